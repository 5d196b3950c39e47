"""The rules that push an operation later: `after`, `after_any`, `apart`, `together`, and the agent's own."""

# mypy: warn-return-any=false

import numpy as np

from hrc_scheduler.planning.search.kernel.apart import zone_free_at
from hrc_scheduler.planning.search.kernel.jit import inlined
from hrc_scheduler.planning.search.kernel.records import NEVER, NONE, UNPLACED, Array, Search


@inlined
def crew(search: Search, operation: int) -> tuple[int, int]:
    """The operation's agent and partner. Either may be `NONE`."""
    mode = search.modes[search.operations[operation].mode]
    return mode.agent, mode.partner


@inlined
def duration(search: Search, operation: int) -> int:
    return search.modes[search.operations[operation].mode].duration


@inlined
def mode_cost(search: Search, operation: int, surrogate_weight: float) -> float:
    """What the operation's mode costs. The surrogate objective adds the price of the agents' time."""
    mode = search.modes[search.operations[operation].mode]
    return mode.cost + surrogate_weight * mode.load


@inlined
def changeover(search: Search, agent: int, first: int, second: int, surrogate_weight: float) -> tuple[int, float]:
    """The agent's wait between two operations, and what it costs."""
    here, there = search.operations[first], search.operations[second]
    setup = search.setups[search.agents[agent].first_setup + here.tool * search.tool_count + there.tool]
    time, cost = setup.time, setup.cost
    if here.board != there.board and here.board != NONE:
        is_robot = np.uint8(search.agents[agent].is_robot)
        time = max(time, search.travel_times[is_robot, here.station, there.station])
        cost += search.switch_weight * is_robot
    if there.usual_before != first:
        cost += there.stability_penalty
    mode = search.modes[here.mode]
    rest = mode.rest if mode.agent == agent else mode.partner_rest
    wait = max(time, rest)
    return wait, cost + surrogate_weight * search.agents[agent].price * (wait - rest)


@inlined
def enough_ended_at(search: Search, end: Array, index: int) -> int:
    """When the needed number of an `after_any` group's waits are over."""
    group, arcs, soonest = search.groups[index], search.arcs, NEVER
    for candidate in range(group.first, group.stop):
        at = end[arcs[candidate].operation] + arcs[candidate].lag
        if end[arcs[candidate].operation] != UNPLACED and at < soonest:
            over = 0
            for arc in range(group.first, group.stop):
                over += end[arcs[arc].operation] != UNPLACED and end[arcs[arc].operation] + arcs[arc].lag <= at
            if over >= group.needed:
                soonest = at
    return soonest


@inlined
def unblocked_at(search: Search, end: Array, operation: int) -> int:
    """When the placed operations that this one follows, or has `apart` arcs to, let it start."""
    this, arcs = search.operations[operation], search.arcs
    at = this.earliest
    for arc in range(this.first_wait, this.stop_apart):
        at = max(at, end[arcs[arc].operation] + arcs[arc].lag)
    return at


@inlined
def place(
    search: Search, end: Array, last: Array, leader: int, start: int, surrogate_weight: float
) -> tuple[int, float]:
    """Start a group as early as the rules allow, from `start` on. Returns the start, or `NEVER`, and the mode costs."""
    operations, operation, mode_costs = search.operations, leader, 0.0
    while operation != NONE:
        start = max(start, unblocked_at(search, end, operation))
        for group in range(operations[operation].first_group, operations[operation].stop_group):
            start = max(start, enough_ended_at(search, end, group))
        if search.uses_apart_table:
            _note_predecessors(search, last, operation)
        for agent in crew(search, operation):
            if agent != NONE:
                wait, cost = changeover(search, agent, last[agent], operation, surrogate_weight)
                start = NEVER if operations[last[agent]].leader == leader else max(start, end[last[agent]] + wait)
                mode_costs += cost
                last[agent] = operation
        if operations[operation].keeps_apart and start < NEVER:
            start = zone_free_at(search, end, last, operation, start)
        mode_costs += mode_cost(search, operation, surrogate_weight)
        operation = operations[operation].next_in_group
    operation = leader
    while operation != NONE:
        end[operation] = start + duration(search, operation)
        operation = operations[operation].next_in_group
    return start, mode_costs


@inlined
def _note_predecessors(search: Search, last: Array, operation: int) -> None:
    agent, partner = crew(search, operation)
    if agent != NONE:
        search.operations[operation].agent_before = last[agent]
    if partner != NONE:
        search.operations[operation].partner_before = last[partner]


@inlined
def unplace(search: Search, end: Array, operation: int) -> None:
    while operation != NONE:
        end[operation] = UNPLACED
        operation = search.operations[operation].next_in_group


@inlined
def clear(search: Search, end: Array, last: Array) -> None:
    """Go back to the snapshot."""
    for leader in search.order[: search.size]:
        unplace(search, end, leader)
    for agent in range(search.agent_count):
        last[agent] = search.agents[agent].release


@inlined
def copy(source: Array, target: Array, count: int) -> None:
    for index in range(count):
        target[index] = source[index]


@inlined
def number(search: Search, operation: int, position: int) -> None:
    while operation != NONE:
        search.operations[operation].position = position
        operation = search.operations[operation].next_in_group
