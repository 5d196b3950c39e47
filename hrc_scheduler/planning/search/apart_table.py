"""The kernel's table of which operations keep apart: a row of bits for each, shared by like boards."""

from collections.abc import Iterator, Sequence

import numpy as np

from hrc_scheduler.planning.budget import Deadline, OverBudgetError
from hrc_scheduler.planning.instance import OpenBoard
from hrc_scheduler.planning.search.kernel.records import MAX_APART_WORDS, WORD_BITS, Array

ROWS_AT_ONCE = 512


class ApartTable:
    """`like_boards` holds lists of boards with the same tasks left."""

    def __init__(self, like_boards: Sequence[Sequence[OpenBoard]], deadline: Deadline) -> None:
        count = sum(len(board.operations) for boards in like_boards for board in boards)
        self.rows, self.columns = np.zeros(count, np.int64), np.zeros(count, np.int64)
        """For each operation, the first word of its row, and its bit in the other rows."""
        self.crowding = np.zeros(count)
        """For each operation, the share of its board's operations that it keeps apart from."""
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
            for board in boards:
                own = span_of(board)
                self.rows[own], self.columns[own] = size + places * width, places
                self.crowding[own] = np.concatenate(degrees) / len(places)
            size += len(places) * width
        self.words = np.concatenate(parts)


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
