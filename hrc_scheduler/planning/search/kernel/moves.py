"""The changes that the search tries. Each reorders a segment that begins at the cursor, and may change modes.

A move marks the jobs that it shifts, and drags along whatever must stay behind or ahead of them. It writes the new
order to `search.segment` and returns its size, or 0 if it finds nothing to do.
"""

# mypy: warn-return-any=false

from hrc_scheduler.planning.search.kernel.jit import inlined
from hrc_scheduler.planning.search.kernel.records import NONE, Search
from hrc_scheduler.planning.search.kernel.rng import below, fraction
from hrc_scheduler.planning.search.kernel.rules import crew

# How often each kind of move is drawn. The rest swap runs.
POSTPONING, ADVANCING, TRADING = 0.33, 0.33, 0.19
REASSIGNING = 0.4
PASSING_OTHERS = 0.1
"""How often a job passes other agents' jobs, which matters for `apart` and buffers."""
ONE_MORE = 0.6


@inlined
def propose(search: Search, cursor: int, stop: int) -> int:
    """A random move within the positions before `stop`."""
    search.mark += 1
    search.changes = 0
    draw = fraction(search)
    if draw < POSTPONING:
        return _postpone(search, cursor, stop)
    if draw < POSTPONING + ADVANCING:
        return _advance(search, cursor, stop)
    if draw < POSTPONING + ADVANCING + TRADING:
        return _trade(search, cursor, stop)
    return _swap_runs(search, cursor, stop)


@inlined
def undo_modes(search: Search) -> None:
    for change in range(search.changes - 1, -1, -1):
        search.jobs[search.changed[change, 0]].mode = search.changed[change, 1]


@inlined
def _postpone(search: Search, cursor: int, stop: int) -> int:
    """The job at the cursor, perhaps with another agent, goes after a few of that agent's next jobs."""
    job = _member(search, search.order[cursor])
    reassigned = fraction(search) < REASSIGNING and _reassign(search, job)
    agent = crew(search, job)[0]
    if agent == NONE:
        return 0
    target = _skip(search, agent, cursor, _few(search) - reassigned, stop)
    if not reassigned and (target == cursor or fraction(search) < PASSING_OTHERS):
        target = min(stop - 1, cursor + _few(search))
    _mark(search, job)
    return _sink_marked(search, cursor, target + 1)


@inlined
def _advance(search: Search, cursor: int, stop: int) -> int:
    """A job from further on goes before the one at the cursor, and takes that job's agent."""
    agent = crew(search, search.order[cursor])[0]
    if agent == NONE:
        return 0
    if fraction(search) < REASSIGNING:
        position = cursor + below(search, 1 + below(search, stop - cursor))
        if not _assign(search, _member(search, search.order[position]), agent):
            return 0
    else:
        position = _skip(search, agent, cursor, _few(search), stop)
    _mark(search, search.order[position])
    return _lift_marked(search, cursor, position + 1)


@inlined
def _trade(search: Search, cursor: int, stop: int) -> int:
    """The job at the cursor goes to another agent, who gives one of its next jobs in return."""
    job = _member(search, search.order[cursor])
    giver = crew(search, job)[0]
    if not _reassign(search, job):
        return 0
    taker = crew(search, job)[0]
    in_same_group = search.upcoming[cursor, taker] != search.upcoming[cursor + 1, taker]
    position = _skip(search, taker, cursor, _few(search) - in_same_group, stop)
    other = search.upcoming[position, taker]
    if other == NONE or search.jobs[other].position != position or not _assign(search, other, giver):
        return 0
    if below(search, 2):
        _mark(search, other)
        return _lift_marked(search, cursor, position + 1)
    if below(search, 2):
        _mark(search, job)
    return _sink_marked(search, cursor, position + 1)


@inlined
def _swap_runs(search: Search, cursor: int, stop: int) -> int:
    """An agent's run of jobs on one board with one tool changes places with the run that follows it."""
    agent = crew(search, search.order[cursor])[0]
    if agent == NONE:
        return 0
    first_end = _end_of_run(search, agent, cursor, stop)
    second = _skip(search, agent, first_end, 1, stop)
    if second == first_end:
        return 0
    second_end = _end_of_run(search, agent, second, stop)
    sinks = below(search, 2)
    first, last = (cursor, first_end) if sinks else (second, second_end)
    for position in range(first, last + 1):
        if crew(search, search.order[position])[0] == agent:
            _mark(search, search.order[position])
    return _sink_marked(search, cursor, second_end + 1) if sinks else _lift_marked(search, cursor, second_end + 1)


@inlined
def _end_of_run(search: Search, agent: int, position: int, stop: int) -> int:
    """Runs are cut short at random, so that parts of them move too."""
    first = search.jobs[search.order[position]]
    while below(search, 5):
        following = _skip(search, agent, position, 1, stop)
        job = search.jobs[search.order[following]]
        if following == position or job.board != first.board or job.tool != first.tool:
            break
        position = following
    return position


@inlined
def _few(search: Search) -> int:
    """1 or more, and mostly few."""
    count = 1
    while fraction(search) < ONE_MORE:
        count += 1
    return count


@inlined
def _skip(search: Search, agent: int, position: int, count: int, stop: int) -> int:
    """The position of the agent's `count`-th job after `position`, or of its last one before `stop`."""
    for _ in range(count):
        job = search.upcoming[position + 1, agent]
        if job == NONE or search.jobs[job].position >= stop:
            break
        position = search.jobs[job].position
    return position


@inlined
def _member(search: Search, job: int) -> int:
    """A random job of a group."""
    while search.jobs[job].next_in_group != NONE and below(search, 2):
        job = search.jobs[job].next_in_group
    return job


@inlined
def _reassign(search: Search, job: int) -> bool:
    this = search.jobs[job]
    others = this.stop_mode - (this.first_mode + 1)
    if others < 1:
        return False
    mode = this.first_mode + below(search, others)
    _set_mode(search, job, mode + (mode >= this.mode))
    return True


@inlined
def _assign(search: Search, job: int, agent: int) -> bool:
    this = search.jobs[job]
    for mode in range(this.first_mode, this.stop_mode):
        if search.modes[mode].agent == agent:
            _set_mode(search, job, mode)
            return True
    return False


@inlined
def _set_mode(search: Search, job: int, mode: int) -> None:
    search.changed[search.changes, 0], search.changed[search.changes, 1] = job, search.jobs[job].mode
    search.changes += 1
    search.jobs[job].mode = mode


@inlined
def _mark(search: Search, job: int) -> None:
    search.jobs[search.jobs[job].leader].mark = search.mark


@inlined
def _is_marked(search: Search, job: int) -> bool:
    return search.jobs[search.jobs[job].leader].mark == search.mark


@inlined
def _sink_marked(search: Search, cursor: int, stop: int) -> int:
    """The marked jobs, and all that follow them by `after`, go to the end of the segment."""
    for position in range(cursor + 1, stop):
        job = search.order[position]
        while job != NONE:
            for arc in range(search.jobs[job].first_wait, search.jobs[job].stop_after):
                if _is_marked(search, search.arcs[arc].job):
                    _mark(search, job)
            job = search.jobs[job].next_in_group
    return _partition(search, cursor, stop, False)


@inlined
def _lift_marked(search: Search, cursor: int, stop: int) -> int:
    """The marked jobs, and all that they follow by `after`, go to the start of the segment."""
    for position in range(stop - 1, cursor, -1):
        job = search.order[position] if _is_marked(search, search.order[position]) else NONE
        while job != NONE:
            for arc in range(search.jobs[job].first_wait, search.jobs[job].stop_after):
                _mark(search, search.arcs[arc].job)
            job = search.jobs[job].next_in_group
    return _partition(search, cursor, stop, True)


@inlined
def _partition(search: Search, cursor: int, stop: int, marked_first: bool) -> int:
    size, changes = 0, search.changes > 0
    for marked in (marked_first, not marked_first):
        for position in range(cursor, stop):
            if _is_marked(search, search.order[position]) == marked:
                search.segment[size] = search.order[position]
                changes |= position != cursor + size
                size += 1
    return size if changes else 0
