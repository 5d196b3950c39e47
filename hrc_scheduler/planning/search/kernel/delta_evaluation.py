"""Judge a change to a short segment of the list without timing the rest.

The operations before the cursor have their ends, and those after the segment have their tails. So the makespan is the
longest path through the segment's new times, or past them.
"""

# mypy: warn-return-any=false

import math

from hrc_scheduler.planning.search.kernel.apart import are_apart, held_up_by_zone
from hrc_scheduler.planning.search.kernel.jit import inlined, shared
from hrc_scheduler.planning.search.kernel.records import NEVER, NONE, UNPLACED, Array, Search
from hrc_scheduler.planning.search.kernel.rules import (
    changeover,
    copy,
    crew,
    duration,
    enough_ended_at,
    mode_cost,
    number,
    place,
    unplace,
)


@inlined
def held_up(search: Search, operation: int, position: int) -> int:
    """The longest path from this operation's end through the operations from `position` on that wait for it."""
    this, longest = search.operations[operation], 0
    for index in range(this.first_hold, this.stop_hold):
        arc = search.arcs[index]
        path = arc.lag + search.operations[arc.operation].tail
        longest = max(longest, path if search.operations[arc.operation].position >= position else 0)
    return longest


@inlined
def longest_through_zones(search: Search, end: Array, operation: int, position: int, longest: int) -> int:
    """The longest path from this group to what keeps apart from it from `position` on, or `longest`."""
    while operation != NONE:
        if search.operations[operation].keeps_apart:
            longest = end[operation] + held_up_by_zone(search, operation, position, longest - end[operation])
        operation = search.operations[operation].next_in_group
    return longest


@inlined
def choose_among_groups(search: Search, end: Array, operation: int) -> None:
    """Of each `after_any` group, only the members that end soonest hold this operation up."""
    while operation != NONE:
        for group in range(search.operations[operation].first_group, search.operations[operation].stop_group):
            enough = enough_ended_at(search, end, group)
            for index in range(search.groups[group].first, search.groups[group].stop):
                arc = search.arcs[index]
                counts = end[arc.operation] != UNPLACED and end[arc.operation] + arc.lag <= enough
                if arc.operation != search.origin:
                    search.arcs[arc.mirror].lag = arc.lag if counts else UNPLACED
        operation = search.operations[operation].next_in_group


@shared
def trace_back(search: Search, first: int, stop: int) -> None:
    """Work out the tails of these positions from those after them."""
    surrogate_weight, operations = search.surrogate_weight, search.operations
    for position in range(first, stop):
        number(search, search.order[position], position)
    for position in range(stop - 1, first - 1, -1):
        upcoming, operation = search.upcoming[position], search.order[position]
        copy(search.upcoming[position + 1], upcoming, search.agent_count)
        longest, mode_costs = 0, search.mode_cost_from[position + 1]
        while operation != NONE:
            after = held_up(search, operation, position + 1)
            for agent in crew(search, operation):
                if agent != NONE:
                    if upcoming[agent] != NONE:
                        wait, cost = changeover(search, agent, operation, upcoming[agent], surrogate_weight)
                        after = max(after, wait + operations[upcoming[agent]].tail)
                        mode_costs += cost
                    upcoming[agent] = operation
            if operations[operation].keeps_apart:
                after = held_up_by_zone(search, operation, position + 1, after)
            longest = max(longest, duration(search, operation) + after)
            mode_costs += mode_cost(search, operation, surrogate_weight)
            operation = operations[operation].next_in_group
        search.mode_cost_from[position], operation = mode_costs, search.order[position]
        while operation != NONE:
            search.operations[operation].tail = longest
            operation = operations[operation].next_in_group


@inlined
def join(search: Search, end: Array, last: Array, position: int, longest: int, mode_costs: float) -> tuple[int, float]:
    """The longest path and all mode costs, if the agents go from their `last` operations to the list at `position`."""
    for agent in range(search.agent_count):
        operation = search.upcoming[position, agent]
        if operation != NONE:
            wait, cost = changeover(search, agent, last[agent], operation, search.surrogate_weight)
            longest = max(longest, end[last[agent]] + wait + search.operations[operation].tail)
            mode_costs += cost
    return longest, mode_costs + search.mode_cost_from[position]


@inlined
def energy_of(search: Search, longest: int, mode_costs: float) -> float:
    return (search.makespan_weight - search.surrogate_weight) * longest + mode_costs


@inlined
def survey(search: Search, cursor: int, stop: int) -> float:
    """Note the paths that leap from before the cursor to the positions before `stop`. Returns the plan's energy."""
    longest = search.bypass[stop]
    for position in range(stop - 1, cursor - 1, -1):
        operation = search.operations[search.order[position]]
        longest = max(longest, operation.freed + operation.tail)
        search.bypass[position] = longest
    longest, mode_costs = join(search, search.head.end, search.head.last, cursor, longest, 0.0)
    return energy_of(search, longest, mode_costs)


@inlined
def pass_by(search: Search, operation: int) -> None:
    """Move the cursor past a group."""
    search.passed_cost += place(search, search.head.end, search.head.last, operation, 0, 0.0)[1]
    if operation >= search.first_gate:
        search.passed_end = max(search.passed_end, search.head.end[operation])
    while operation != NONE:
        for index in range(search.operations[operation].first_hold, search.operations[operation].stop_hold):
            arc = search.arcs[index]
            follower = search.operations[search.operations[arc.operation].leader]
            follower.freed = max(follower.freed, search.head.end[operation] + arc.lag)
        if search.operations[operation].keeps_apart:
            _leave_zone(search, operation)
        operation = search.operations[operation].next_in_group


@inlined
def _leave_zone(search: Search, operation: int) -> None:
    """Tell the operations that moves will soon reach when this one lets them start."""
    first = search.operations[operation].position + 1
    for position in range(first, min(first + search.lookahead, search.size)):
        other = search.order[position]
        leader = search.operations[other]
        while other != NONE:
            freed = search.head.end[operation] if are_apart(search, operation, other) else 0
            leader.freed = max(leader.freed, freed)
            other = search.operations[other].next_in_group


@inlined
def estimate(search: Search, cursor: int, size: int) -> float:
    """The energy of the plan with `search.segment` in place of the next `size` positions."""
    end, last = search.head.end, search.trial_last
    copy(search.head.last, last, search.agent_count)
    longest, mode_costs, energy = search.bypass[cursor + size], 0.0, math.inf
    for distance in range(size):
        operation = search.segment[distance]
        start, cost = place(search, end, last, operation, 0, search.surrogate_weight)
        if start >= NEVER:
            break
        mode_costs += cost
        while operation != NONE:
            longest = max(longest, end[operation] + held_up(search, operation, cursor + size))
            operation = search.operations[operation].next_in_group
    else:
        longest, mode_costs = join(search, end, last, cursor + size, longest, mode_costs)
        for distance in range(size if search.uses_apart_table else 0):
            longest = longest_through_zones(search, end, search.segment[distance], cursor + size, longest)
        energy = energy_of(search, longest, mode_costs)
    return energy


@inlined
def forget(search: Search, size: int) -> None:
    """Drop the times of an estimate."""
    for distance in range(size):
        unplace(search, search.head.end, search.segment[distance])
