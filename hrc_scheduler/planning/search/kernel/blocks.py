"""Confirm a move exactly, at a cost that does not grow with the list: only the block around the cursor is timed."""

# mypy: warn-return-any=false

import math

from hrc_scheduler.planning.search.kernel.delta_evaluation import energy_of, held_up, join, longest_through_zones
from hrc_scheduler.planning.search.kernel.jit import inlined, shared
from hrc_scheduler.planning.search.kernel.records import NEVER, NONE, Search
from hrc_scheduler.planning.search.kernel.rules import unplace
from hrc_scheduler.planning.search.kernel.timing import rewind, time_block


@shared
def block_energy(search: Search) -> float:
    """The energy of the plan, with the present block timed exactly and the rest taken from the tails."""
    end, first, stop = search.exact.end, search.block_first, search.block_stop
    mode_costs, longest, late = time_block(search, first, stop, search.surrogate_weight), 0, 0
    if mode_costs == math.inf:
        return math.inf
    for position in range(first, stop):
        operation = search.order[position]
        board = search.boards[search.operations[operation].board]
        if operation == board.gate:
            late += max(0, end[operation] - board.due)
        while operation != NONE:
            longest = max(longest, end[operation] + held_up(search, operation, stop))
            operation = search.operations[operation].next_in_group
    longest, mode_costs = join(search, end, search.exact.last, stop, max(longest, search.block_floor), mode_costs)
    for position in range(first, stop):
        longest = longest_through_zones(search, end, search.order[position], stop, longest)
    # Late boards further on are taken to slip as much as the makespan.
    late += search.late_beyond * longest
    return energy_of(search, longest, mode_costs) + search.tardiness_weight * late


@inlined
def _tied_back_to(search: Search, operation: int) -> int:
    """The first position that this group's deadlines and `max_lag`s reach back to."""
    position = search.operations[operation].position
    while operation != NONE:
        if search.operations[operation].latest < NEVER:
            return 0
        for index in range(search.operations[operation].first_wait, search.operations[operation].stop_wait):
            if search.arcs[index].max_lag < NEVER:
                position = min(position, search.operations[search.arcs[index].operation].position)
        operation = search.operations[operation].next_in_group
    return position


@inlined
def _note_ties(search: Search, first: int, stop: int) -> None:
    """A block may begin or end at a position that nothing from there on is tied across."""
    for position in range(stop - 1, first - 1, -1):
        search.tied_to[position] = min(search.tied_to[position + 1], _tied_back_to(search, search.order[position]))


@inlined
def begin_blocks(search: Search) -> None:
    rewind(search)
    search.block_first, search.block_stop, search.tied_to[search.size] = 0, search.size, search.size


@inlined
def _leave_behind(search: Search, first: int, stop: int) -> None:
    """Give these positions their final times for this sweep."""
    time_block(search, first, stop, 0.0)
    for position in range(first, stop):
        board = search.boards[search.operations[search.order[position]].board]
        board.passed_level, board.passed_mover = board.level, board.mover


@shared
def open_block(search: Search, cursor: int, reach: int) -> None:
    """Go on to a block that holds these positions, and the ends of their boards where those are due."""
    first, stop, passed = cursor, reach, search.block_first
    _note_ties(search, passed, search.block_stop)
    for position in range(cursor, reach):
        board = search.boards[search.operations[search.order[position]].board]
        if board.due < NEVER:
            stop = max(stop, search.operations[board.gate].position + 1)
    while search.tied_to[first] < first:
        first = search.tied_to[first]
    while search.tied_to[stop] < stop:
        stop += 1
    for position in range(first, search.block_stop):
        unplace(search, search.exact.end, search.order[position])
    _leave_behind(search, passed, first)
    search.block_first, search.block_stop, search.block_floor, search.late_beyond = first, stop, search.fixed_end, 0
    for index in range(search.board_count):
        board = search.boards[index]
        search.late_beyond += board.lateness > 0 and search.operations[board.gate].position >= stop
        if search.operations[board.gate].position < first:
            search.block_floor = max(search.block_floor, search.exact.end[board.gate])
    search.exact_energy = block_energy(search)
