"""The rules that push a job later: `after`, `after_any`, `apart`, `together`, and the agent's own."""

# mypy: warn-return-any=false

from hrc_scheduler.planning.search.kernel.jit import inlined
from hrc_scheduler.planning.search.kernel.records import NEVER, NONE, UNPLACED, Array, Search


@inlined
def crew(search: Search, job: int) -> tuple[int, int]:
    """The job's agent and partner. Either may be `NONE`."""
    mode = search.modes[search.jobs[job].mode]
    return mode.agent, mode.partner


@inlined
def duration(search: Search, job: int) -> int:
    return search.modes[search.jobs[job].mode].duration


@inlined
def toll(search: Search, job: int, guidance: float) -> float:
    """What the job's mode costs. Guidance adds the price of the agents' time."""
    mode = search.modes[search.jobs[job].mode]
    return mode.cost + guidance * mode.load


@inlined
def changeover(search: Search, agent: int, first: int, second: int, guidance: float) -> tuple[int, float]:
    """The agent's wait between two jobs, and its toll."""
    here, there = search.jobs[first], search.jobs[second]
    setup, mode = (
        search.setups[search.agents[agent].first_setup + here.tool * search.tool_count + there.tool],
        search.modes[here.mode],
    )
    time, cost = setup.time, setup.cost
    if here.board != there.board and here.board != NONE and search.agents[agent].is_robot:
        time = max(time, search.switch_times[here.station, there.station])
        cost += search.switch_weight
    if there.usual_before != first:
        cost += there.loyalty
    rest = mode.rest if mode.agent == agent else mode.partner_rest
    wait = max(time, rest)
    return wait, cost + guidance * search.agents[agent].price * (wait - rest)


@inlined
def enough_ended_at(search: Search, end: Array, index: int) -> int:
    """When the needed number of an `after_any` group's waits are over."""
    group, arcs, soonest = search.groups[index], search.arcs, NEVER
    for candidate in range(group.first, group.stop):
        at = end[arcs[candidate].job] + arcs[candidate].lag
        if end[arcs[candidate].job] != UNPLACED and at < soonest:
            over = 0
            for arc in range(group.first, group.stop):
                over += end[arcs[arc].job] != UNPLACED and end[arcs[arc].job] + arcs[arc].lag <= at
            if over >= group.needed:
                soonest = at
    return soonest


@inlined
def unblocked_at(search: Search, end: Array, job: int) -> int:
    """When the placed jobs that this one follows, or must keep apart from, let it start."""
    this, arcs = search.jobs[job], search.arcs
    at = this.earliest
    for arc in range(this.first_wait, this.stop_wait):
        at = max(at, end[arcs[arc].job] + arcs[arc].lag)
    return at


@inlined
def place(search: Search, end: Array, last: Array, leader: int, start: int, guidance: float) -> tuple[int, float]:
    """Start a group as early as the rules allow, from `start` on. Returns the start, or `NEVER`, and the tolls."""
    jobs, job, tolls = search.jobs, leader, 0.0
    while job != NONE:
        start = max(start, unblocked_at(search, end, job))
        for group in range(jobs[job].first_group, jobs[job].stop_group):
            start = max(start, enough_ended_at(search, end, group))
        for agent in crew(search, job):
            if agent != NONE:
                wait, cost = changeover(search, agent, last[agent], job, guidance)
                start = NEVER if jobs[last[agent]].leader == leader else max(start, end[last[agent]] + wait)
                tolls += cost
                last[agent] = job
        tolls += toll(search, job, guidance)
        job = jobs[job].next_in_group
    job = leader
    while job != NONE:
        end[job] = start + duration(search, job)
        job = jobs[job].next_in_group
    return start, tolls


@inlined
def unplace(search: Search, end: Array, job: int) -> None:
    while job != NONE:
        end[job] = UNPLACED
        job = search.jobs[job].next_in_group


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
def number(search: Search, job: int, position: int) -> None:
    while job != NONE:
        search.jobs[job].position = position
        job = search.jobs[job].next_in_group
