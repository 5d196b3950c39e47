"""The kernel's table of which operations keep apart: a row of bits for each, shared by like boards."""

from collections.abc import Iterator, Sequence

import numpy as np

from hrc_scheduler.planning.budget import Deadline, OverBudgetError
from hrc_scheduler.planning.instance import OpenBoard
from hrc_scheduler.planning.search.kernel.records import MAX_APART_WORDS, WORD_BITS, Array

ROWS_AT_ONCE = 512
LISTED_NEIGHBOURS = 20
"""With up to so many for each operation, annealing is quicker with an arc for each pair than with the table."""


class ApartTable:
    """`like_boards` holds lists of boards with the same tasks left. Rollouts need the table, so no `may_list`."""

    def __init__(self, like_boards: Sequence[Sequence[OpenBoard]], deadline: Deadline, may_list: bool) -> None:
        count = sum(len(board.operations) for boards in like_boards for board in boards)
        self.rows, self.columns = np.zeros(count, np.int64), np.zeros(count, np.int64)
        """For each operation, the first word of its row, and its bit in the other rows."""
        self.crowding = np.zeros(count)
        """For each operation, the share of its board's operations that it keeps apart from."""
        self.is_listed = np.zeros(count, bool)
        pairs = [np.zeros((0, 2), int)]
        parts: list[Array] = []
        size = 0
        for boards in like_boards:
            places = np.arange(len(boards[0].operations))
            width = words_for(len(places))
            if size + len(places) * width > MAX_APART_WORDS:
                raise OverBudgetError
            degrees = []
            for rows in apart_rows(boards[0], places, deadline):
                parts.append(packed(rows))
                degrees.append(rows.view(np.uint8).sum(axis=1, dtype=np.uint16))
            are_few = len(places) <= ROWS_AT_ONCE and degrees[0].mean() <= LISTED_NEIGHBOURS
            listed = _unordered_pairs(boards[0], rows) if may_list and are_few else None
            for board in boards:
                own = span_of(board)
                if listed is not None:
                    self.is_listed[own] = True
                    pairs.append(own.start + listed)
                self.rows[own], self.columns[own] = size + places * width, places
                self.crowding[own] = np.concatenate(degrees) / len(places)
            size += len(places) * width
        self.words = np.concatenate(parts)
        self.pairs = np.concatenate(pairs)
        """Of the listed operations, both ways round and sorted by the first."""


def _unordered_pairs(board: OpenBoard, rows: Array) -> Array:
    """The places that keep apart, less those that `after` keeps apart anyway."""
    if not rows.any():
        return np.argwhere(rows)
    first, follows = board.operations[0].index, np.eye(len(rows), dtype=bool)
    for place, operation in enumerate(board.operations):
        for arc in operation.after:
            follows[place] |= follows[arc.operation - first]
    return np.argwhere(rows & ~(follows | follows.T))


def span_of(board: OpenBoard) -> slice:
    """The indices of the board's operations."""
    return slice(board.operations[0].index, board.operations[-1].index + 1)


def words_for(bits: int) -> int:
    return -(-bits // WORD_BITS)


def apart_rows(board: OpenBoard, columns: Array, deadline: Deadline) -> Iterator[Array]:
    """A row for each operation of the board, a few at a time. `columns` are places among the board's operations."""
    numbers = np.array([operation.number for operation in board.operations])
    for first in range(0, len(numbers), ROWS_AT_ONCE):
        deadline.require_time()
        yield board.neighbours.rows(numbers[first : first + ROWS_AT_ONCE].tolist()).take(numbers[columns], axis=1)


def packed(rows: Array) -> Array:
    """The rows' bits in whole words, one row after another."""
    words = np.zeros((len(rows), words_for(rows.shape[1])), "<u8")
    octets = np.packbits(rows, axis=1, bitorder="little")
    words.view(np.uint8)[:, : octets.shape[1]] = octets
    return words.ravel()
