"""Exact times, with the rules that an estimate leaves out: buffers, `max_lag` and due times.

A block is a stretch of the list that no `max_lag` leads into or out of, so it can be timed on its own.
"""

# mypy: warn-return-any=false

import math

from hrc_scheduler.planning.search.kernel.jit import inlined, shared
from hrc_scheduler.planning.search.kernel.records import NEVER, NONE, UNPLACED, Search
from hrc_scheduler.planning.search.kernel.rules import clear, copy, duration, number, place, unplace

PLACING_EFFORT = 3


@inlined
def start_of(search: Search, operation: int) -> int:
    return search.exact.end[operation] - duration(search, operation)


@inlined
def _fits_buffers(search: Search, first: int, stop: int) -> bool:
    """A board's operations that touch the buffer start in list order, so the level depends on the list alone."""
    for position in range(first, stop):
        board = search.boards[search.operations[search.order[position]].board]
        board.level, board.mover = board.passed_level, board.passed_mover
    for position in range(first, stop):
        operation = search.operations[search.order[position]]
        board = search.boards[operation.board]
        if operation.moves_parts and board.capacity < NEVER:
            board.level += operation.parts
            operation.mover_before, board.mover = board.mover, search.order[position]
            if board.level > board.capacity:
                return False
    return True


@inlined
def _hold_predecessors(search: Search, operation: int, position: int) -> int:
    """Delay what ended too long before this group. Returns the first position to place anew, or `NONE` if hopeless."""
    operations, end, start = search.operations, search.exact.end, start_of(search, operation)
    while operation != NONE:
        if start > operations[operation].latest:
            return NONE
        for index in range(operations[operation].first_wait, operations[operation].stop_wait):
            arc = search.arcs[index]
            gap = start - end[arc.operation]
            if end[arc.operation] == UNPLACED or gap < arc.lag:
                return NONE
            if gap > arc.max_lag:
                leader = operations[operations[arc.operation].leader]
                leader.held = max(leader.held, start_of(search, arc.operation) + gap - arc.max_lag)
                position = min(position, leader.position)
        operation = operations[operation].next_in_group
    return position


@shared
def time_block(search: Search, first: int, stop: int, surrogate_weight: float) -> float:
    """Time a block, going back where a `max_lag` delays an earlier operation. Returns its mode costs, or infinity."""
    order, end, last = search.order, search.exact.end, search.exact.last
    if not _fits_buffers(search, first, stop):
        return math.inf
    for position in range(first, stop):
        unplace(search, end, order[position])
        search.operations[order[position]].held = 0
    copy(search.before[first], last, search.agent_count)
    position, furthest, furthest_start, mode_costs = first, -1, 0, 0.0
    while position < stop:
        search.effort += PLACING_EFFORT
        operation = search.operations[order[position]]
        start, cost = place(
            search,
            end,
            last,
            order[position],
            max(operation.held, start_of(search, operation.mover_before)),
            surrogate_weight,
        )
        copy(last, search.before[position + 1], search.agent_count)
        if position > furthest:
            furthest, furthest_start, mode_costs = position, start, mode_costs + cost
        # Once a delay comes round to the operation that asked for it, the gap can never close.
        if start >= NEVER or (position == furthest and start > furthest_start):
            return math.inf
        resume = _hold_predecessors(search, order[position], position + 1)
        if resume == NONE:
            return math.inf
        if resume <= position:
            copy(search.before[resume], last, search.agent_count)
            for undone in range(resume, position + 1):
                unplace(search, end, order[undone])
        position = resume
    return mode_costs


@shared
def rewind(search: Search) -> None:
    """Forget all exact times."""
    clear(search, search.exact.end, search.before[0])
    for position in range(search.size):
        number(search, search.order[position], position)
    for index in range(search.board_count):
        board = search.boards[index]
        board.passed_level, board.passed_mover = board.first_level, search.origin


@inlined
def exact_cost(search: Search) -> float:
    """The objective of the whole list, or infinity if it breaks a rule."""
    rewind(search)
    cost, makespan = time_block(search, 0, search.size, 0.0), search.fixed_end
    for index in range(search.board_count):
        board = search.boards[index]
        board.lateness = max(0, search.exact.end[board.gate] - board.due)
        makespan = max(makespan, search.exact.end[board.gate])
        cost += search.tardiness_weight * board.lateness
    return cost + search.makespan_weight * makespan


@inlined
def sort_by_start(search: Search) -> None:
    """Keep operations that are close in time close in the list. The sort is stable, so the plan stays the same."""
    order = search.order
    for filled in range(search.first + 1, search.stop):
        leader, position = order[filled], filled
        while position > search.first and start_of(search, order[position - 1]) > start_of(search, leader):
            order[position] = order[position - 1]
            position -= 1
        order[position] = leader
