"""Simulated annealing in sweeps: a cursor walks along the list, and a few moves are tried at each position."""

import math

from hrc_scheduler.planning.search.kernel.blocks import begin_blocks, block_energy, open_block
from hrc_scheduler.planning.search.kernel.delta_evaluation import (
    choose_among_groups,
    estimate,
    forget,
    pass_by,
    survey,
    trace_back,
)
from hrc_scheduler.planning.search.kernel.jit import entry, inlined, shared
from hrc_scheduler.planning.search.kernel.moves import propose, undo_modes
from hrc_scheduler.planning.search.kernel.records import Array, Search
from hrc_scheduler.planning.search.kernel.rng import acceptance_threshold, below
from hrc_scheduler.planning.search.kernel.rules import clear, copy, number
from hrc_scheduler.planning.search.kernel.timing import exact_cost, sort_by_start

TRIES = 4
UNFILTERED_ONE_IN = 16
BLOCK_STRIDE = 8
MOVE_EFFORT = 8


@entry
def anneal(memory: Array, sweeps: int) -> float:
    """Sweep at the set temperature, and keep the best list seen. Returns the cost of the last list."""
    search = memory[0]
    cost = math.inf
    for sweep in range(sweeps + 1):
        cost = _settle(search)
        if sweep == sweeps or cost == math.inf or search.halt:
            break
        _sweep(search)
    return cost


@inlined
def _settle(search: Search) -> float:
    cost = exact_cost(search)
    if cost < math.inf:
        sort_by_start(search)
    if cost < search.best_cost:
        search.best_cost = cost
        copy(search.order, search.best_order, search.size)
        for operation in range(search.operation_count):
            search.best_modes[operation] = search.operations[operation].mode
            search.best_ends[operation] = search.exact.end[operation]
    return cost


@shared
def _sweep(search: Search) -> None:
    order, end, last = search.order, search.head.end, search.head.last
    for leader in order[: search.size]:
        choose_among_groups(search, search.exact.end, leader)
        search.operations[leader].freed = search.operations[leader].earliest
    if search.needs_exact_timing:
        begin_blocks(search)
    trace_back(search, 0, search.size)
    clear(search, end, last)
    search.passed_end, search.passed_cost = search.fixed_end, 0.0
    for cursor in range(search.first):
        pass_by(search, order[cursor])
    for cursor in range(search.first, search.stop):
        if search.halt:
            break
        stop = min(cursor + search.lookahead, search.stop)
        if search.needs_exact_timing and cursor % BLOCK_STRIDE == 0:
            open_block(search, cursor, min(stop + BLOCK_STRIDE, search.size))
        search.bypass[stop] = search.passed_end
        search.energy = survey(search, cursor, stop)
        for _ in range(TRIES):
            _try_move(search, cursor, stop)
        pass_by(search, order[cursor])


@shared
def _try_move(search: Search, cursor: int, stop: int) -> None:
    size = propose(search, cursor, stop)
    search.effort += MOVE_EFFORT + 3 * size
    accepted = False
    if size:
        allowed, estimated = acceptance_threshold(search, search.temperature), estimate(search, cursor, size)
        accepted = estimated <= search.energy + allowed
        if search.needs_exact_timing and estimated < math.inf:
            # The estimate knows nothing of due times and `max_lag`, so now and then it must be overruled.
            promising = accepted or below(search, UNFILTERED_ONE_IN) == 0
            accepted = promising and _confirm(search, cursor, size, allowed)
        if accepted:
            search.estimated_cost = search.passed_cost + estimated
            _adopt(search, cursor, size)
        forget(search, size)
    if not accepted:
        undo_modes(search)


@inlined
def _confirm(search: Search, cursor: int, size: int, allowed: float) -> bool:
    """Judge a move by the exact timing of its block."""
    _swap_in(search, cursor, size)
    energy = block_energy(search)
    _swap_in(search, cursor, size)
    if energy == math.inf or energy > search.exact_energy + allowed:
        return False
    search.exact_energy = energy
    return True


@inlined
def _swap_in(search: Search, cursor: int, size: int) -> None:
    """The segment and these positions change their contents, so a second call undoes the first."""
    order, segment = search.order, search.segment
    for distance in range(size):
        order[cursor + distance], segment[distance] = segment[distance], order[cursor + distance]
        number(search, order[cursor + distance], cursor + distance)


@inlined
def _adopt(search: Search, cursor: int, size: int) -> None:
    _swap_in(search, cursor, size)
    for position in range(cursor, cursor + size):
        choose_among_groups(search, search.head.end, search.order[position])
    trace_back(search, cursor, cursor + size)
    search.energy = survey(search, cursor, cursor + size)
