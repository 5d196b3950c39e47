"""Judge a change to a short segment of the list without timing the rest.

The jobs before the cursor have their ends, and those after the segment have their tails. So the makespan is the
longest path through the segment's new times, or past them.
"""

# mypy: warn-return-any=false

import math

from hrc_scheduler.planning.search.kernel.jit import inlined, shared
from hrc_scheduler.planning.search.kernel.records import NEVER, NONE, UNPLACED, Array, Search
from hrc_scheduler.planning.search.kernel.rules import (
    changeover,
    copy,
    crew,
    duration,
    enough_ended_at,
    number,
    place,
    toll,
    unplace,
)


@inlined
def held_up(search: Search, job: int, position: int) -> int:
    """The longest path from this job's end through the jobs from `position` on that wait for it."""
    this, longest = search.jobs[job], 0
    for index in range(this.first_hold, this.stop_hold):
        arc = search.arcs[index]
        path = arc.lag + search.jobs[arc.job].tail
        longest = max(longest, path if search.jobs[arc.job].position >= position else 0)
    return longest


@inlined
def choose_among_groups(search: Search, end: Array, job: int) -> None:
    """Of each `after_any` group, only the members that end soonest hold this job up."""
    while job != NONE:
        for group in range(search.jobs[job].first_group, search.jobs[job].stop_group):
            enough = enough_ended_at(search, end, group)
            for index in range(search.groups[group].first, search.groups[group].stop):
                arc = search.arcs[index]
                counts = end[arc.job] != UNPLACED and end[arc.job] + arc.lag <= enough
                if arc.job != search.origin:
                    search.arcs[arc.mirror].lag = arc.lag if counts else UNPLACED
        job = search.jobs[job].next_in_group


@shared
def trace_back(search: Search, first: int, stop: int) -> None:
    """Work out the tails of these positions from those after them."""
    guidance, jobs = search.guidance, search.jobs
    for position in range(first, stop):
        number(search, search.order[position], position)
    for position in range(stop - 1, first - 1, -1):
        upcoming, job = search.upcoming[position], search.order[position]
        copy(search.upcoming[position + 1], upcoming, search.agent_count)
        longest, tolls = 0, search.toll_from[position + 1]
        while job != NONE:
            after = held_up(search, job, position + 1)
            for agent in crew(search, job):
                if agent != NONE:
                    if upcoming[agent] != NONE:
                        wait, cost = changeover(search, agent, job, upcoming[agent], guidance)
                        after, tolls = max(after, wait + search.jobs[upcoming[agent]].tail), tolls + cost
                    upcoming[agent] = job
            longest, tolls = max(longest, duration(search, job) + after), tolls + toll(search, job, guidance)
            job = jobs[job].next_in_group
        search.toll_from[position], job = tolls, search.order[position]
        while job != NONE:
            search.jobs[job].tail = longest
            job = jobs[job].next_in_group


@inlined
def join(search: Search, end: Array, last: Array, position: int, longest: int, tolls: float) -> tuple[int, float]:
    """The longest path and all tolls, once the agents go on from their `last` jobs to the list from `position` on."""
    for agent in range(search.agent_count):
        job = search.upcoming[position, agent]
        if job != NONE:
            wait, cost = changeover(search, agent, last[agent], job, search.guidance)
            longest, tolls = max(longest, end[last[agent]] + wait + search.jobs[job].tail), tolls + cost
    return longest, tolls + search.toll_from[position]


@inlined
def _energy(search: Search, last: Array, position: int, longest: int, tolls: float) -> float:
    longest, tolls = join(search, search.head.end, last, position, longest, tolls)
    return (search.makespan_weight - search.guidance) * longest + tolls


@inlined
def survey(search: Search, cursor: int, stop: int) -> float:
    """Note the paths that leap from before the cursor to the positions before `stop`. Returns the plan's energy."""
    longest = search.bypass[stop]
    for position in range(stop - 1, cursor - 1, -1):
        job = search.jobs[search.order[position]]
        longest = max(longest, job.freed + job.tail)
        search.bypass[position] = longest
    return _energy(search, search.head.last, cursor, longest, 0.0)


@inlined
def pass_by(search: Search, job: int) -> None:
    """Move the cursor past a group."""
    place(search, search.head.end, search.head.last, job, 0, 0.0)
    while job != NONE:
        for index in range(search.jobs[job].first_hold, search.jobs[job].stop_hold):
            arc = search.arcs[index]
            follower = search.jobs[search.jobs[arc.job].leader]
            follower.freed = max(follower.freed, search.head.end[job] + arc.lag)
        job = search.jobs[job].next_in_group


@inlined
def estimate(search: Search, cursor: int, size: int) -> float:
    """The energy of the plan with `search.segment` in place of the next `size` positions."""
    end, last = search.head.end, search.trial_last
    copy(search.head.last, last, search.agent_count)
    longest, tolls, energy = search.bypass[cursor + size], 0.0, math.inf
    for distance in range(size):
        job = search.segment[distance]
        start, cost = place(search, end, last, job, 0, search.guidance)
        if start >= NEVER:
            break
        tolls += cost
        while job != NONE:
            longest = max(longest, end[job] + held_up(search, job, cursor + size))
            job = search.jobs[job].next_in_group
    else:
        energy = _energy(search, last, cursor + size, longest, tolls)
    return energy


@inlined
def forget(search: Search, size: int) -> None:
    """Drop the times of an estimate."""
    for distance in range(size):
        unplace(search, search.head.end, search.segment[distance])
