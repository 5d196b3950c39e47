"""Cuts a board's stay into phases. A task that all others precede or follow, such as a turn, ends a phase."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from hrc_scheduler.planning.bounds.heads_tails import Relaxation
from hrc_scheduler.planning.instance import OpenBoard, Operation

SAMPLED_NEIGHBOURS = 48


class Phase(NamedTuple):
    """Operations that all lie between the end of the phase before and the start of the next."""

    boards: Sequence[OpenBoard]
    """Like boards, which all have this phase. The operations are those of the first."""
    operations: Sequence[Operation]
    closing: Operation | None
    """The last operation, if it follows all the others."""
    exclusive: set[int]
    """Operations of which no two can overlap."""
    longest_path: int


def phases_of(relaxation: Relaxation) -> Iterator[Phase]:
    like_boards: dict[object, list[OpenBoard]] = defaultdict(list)
    for board in relaxation.instance.boards.values():
        like_boards[board.id if board.begun else (board.board.product, *board.stations)].append(board)
    # A cut at a task with a tool would hide the change to the next task's tool.
    changed_tools = {setup.from_tool for setup in relaxation.problem.setups}
    for boards in like_boards.values():
        barriers, members = _barriers(boards[0].operations), []
        for operation in boards[0].operations:
            members.append(operation)
            closes = operation.index in barriers and operation.task.tool not in changed_tools
            if closes or operation is boards[0].operations[-1]:
                exclusive = _clique(relaxation, [member for member in members if member.index not in barriers])
                exclusive.update(member.index for member in members if member.index in barriers)
                yield Phase(
                    boards, members, operation if closes else None, exclusive, _longest_path(relaxation, members)
                )
                members = []


def _barriers(operations: Sequence[Operation]) -> set[int]:
    """The operations that `after` orders with all others.

    That is so if each earlier one has a follower no later than it, and each later one a predecessor no earlier.
    """
    first, count = operations[0].index, len(operations)
    first_follower, last_predecessor = [count] * count, [-1] * count
    for place, operation in enumerate(operations):
        for before in (arc.operation - first for arc in operation.after):
            first_follower[before] = min(first_follower[before], place)
            last_predecessor[place] = max(last_predecessor[place], before)
    earlier_join_by = list(accumulate(first_follower, max, initial=0))
    later_fork_from = list(accumulate(reversed(last_predecessor), min, initial=count))[::-1]
    return {first + place for place in range(count) if earlier_join_by[place] <= place <= later_fork_from[place + 1]}


def _clique(relaxation: Relaxation, operations: Sequence[Operation]) -> set[int]:
    """Operations that all keep apart from each other, picked greedily from the most crowded spot outwards."""
    if not operations:
        return set()
    neighbours = relaxation.instance.boards[operations[0].board].neighbours
    numbers = np.array([operation.number for operation in operations])
    sample = slice(None, None, 1 + len(operations) // SAMPLED_NEIGHBOURS)
    rows = neighbours.rows(numbers[sample].tolist())
    crowding = np.array([relaxation.shortest[operation.index] for operation in operations[sample]]) @ rows[:, numbers]
    clique, fits = set(), np.ones(rows.shape[1], bool)
    for place in np.argsort(-crowding, kind="stable").tolist():
        if fits[operations[place].number]:
            clique.add(operations[place].index)
            fits &= neighbours.row(operations[place].number)
    return clique


def _longest_path(relaxation: Relaxation, operations: Sequence[Operation]) -> int:
    """From the end of the phase before. Links to anything earlier are left out."""
    ends = {operations[0].index - 1: 0}
    for operation in operations:
        start = max((ends[arc.operation] + arc.lag for arc in operation.after if arc.operation in ends), default=0)
        ends[operation.index] = start + relaxation.shortest[operation.index]
    return max(ends.values())
