"""The changes that the search tries. Each reorders a segment that begins at the cursor, and may change modes.

Most mark the operations that they shift, and drag along whatever must stay behind or ahead of them. A move writes the
new order to `search.segment` and returns its size, or 0 if it finds nothing to do.
"""

# mypy: warn-return-any=false

from hrc_scheduler.planning.search.kernel.jit import inlined
from hrc_scheduler.planning.search.kernel.records import NONE, Search
from hrc_scheduler.planning.search.kernel.rng import below, fraction
from hrc_scheduler.planning.search.kernel.rules import crew

REASSIGNING = 0.4
PASSING_OTHERS = 0.1
"""How often an operation passes other agents' operations, which matters for `apart` and buffers."""
ONE_MORE = 0.6
PARTNERS_TRIED = 4


@inlined
def propose(search: Search, cursor: int, stop: int) -> int:
    """A random move within the positions before `stop`."""
    search.mark += 1
    search.changes = 0
    draw = fraction(search)
    if draw < search.move_limits[0]:
        return _postpone(search, cursor, stop)
    if draw < search.move_limits[1]:
        return _advance(search, cursor, stop)
    if draw < search.move_limits[2]:
        return _trade(search, cursor, stop)
    if draw < search.move_limits[3]:
        return _swap_runs(search, cursor, stop)
    return _exchange(search, cursor, stop)


@inlined
def undo_modes(search: Search) -> None:
    for change in range(search.changes - 1, -1, -1):
        search.operations[search.changed[change, 0]].mode = search.changed[change, 1]


@inlined
def _postpone(search: Search, cursor: int, stop: int) -> int:
    """The operation at the cursor, perhaps with another agent, goes after a few of that agent's next operations."""
    operation = _member(search, search.order[cursor])
    reassigned = fraction(search) < REASSIGNING and _reassign(search, operation)
    agent = crew(search, operation)[0]
    if agent == NONE:
        return 0
    target = _skip(search, agent, cursor, _few(search) - reassigned, stop)
    if not reassigned and (target == cursor or fraction(search) < PASSING_OTHERS):
        target = min(stop - 1, cursor + _few(search))
    _mark(search, operation)
    return _sink_marked(search, cursor, target + 1)


@inlined
def _advance(search: Search, cursor: int, stop: int) -> int:
    """An operation from further on goes before the one at the cursor, and takes that operation's agent."""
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
    """The operation at the cursor goes to another agent, who gives one of its next operations in return."""
    operation = _member(search, search.order[cursor])
    giver = crew(search, operation)[0]
    if not _reassign(search, operation):
        return 0
    taker = crew(search, operation)[0]
    in_same_group = search.upcoming[cursor, taker] != search.upcoming[cursor + 1, taker]
    position = _skip(search, taker, cursor, _few(search) - in_same_group, stop)
    other = search.upcoming[position, taker]
    if other == NONE or search.operations[other].position != position or not _assign(search, other, giver):
        return 0
    if below(search, 2):
        _mark(search, other)
        return _lift_marked(search, cursor, position + 1)
    if below(search, 2):
        _mark(search, operation)
    return _sink_marked(search, cursor, position + 1)


@inlined
def _swap_runs(search: Search, cursor: int, stop: int) -> int:
    """An agent's run of operations on one board with one tool changes places with the run that follows it."""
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
def _exchange(search: Search, cursor: int, stop: int) -> int:
    """The operation at the cursor and a like one further on take each other's place and agent. All else stays put."""
    one = search.order[cursor]
    for _ in range(PARTNERS_TRIED):
        position = cursor + below(search, stop - cursor)
        other = search.order[position]
        if position > cursor and _are_alike(search, one, other):
            agent, other_agent = crew(search, one)[0], crew(search, other)[0]
            if not _may_change_places(search, one, other):
                return 0
            if agent != other_agent and not (_assign(search, one, other_agent) and _assign(search, other, agent)):
                return 0
            for distance in range(position - cursor):
                search.segment[distance] = search.order[cursor + distance]
            search.segment[0], search.segment[position - cursor] = other, one
            return position - cursor + 1
    return 0


@inlined
def _are_alike(search: Search, first: int, second: int) -> bool:
    one, other = search.operations[first], search.operations[second]
    are_single = one.next_in_group == NONE and other.next_in_group == NONE
    return one.board == other.board and one.tool == other.tool and are_single and max(first, second) < search.first_gate


@inlined
def _may_change_places(search: Search, first: int, second: int) -> bool:
    """Whether no `after` ties either of them to the other, or to anything between them."""
    one, other = search.operations[first], search.operations[second]
    for arc in range(one.first_hold, one.first_group_hold):
        if search.operations[search.arcs[arc].operation].position <= other.position:
            return False
    for arc in range(other.first_wait, other.stop_wait):
        before = search.arcs[arc].operation
        if before != search.origin and search.operations[before].position >= one.position:
            return False
    return True


@inlined
def _end_of_run(search: Search, agent: int, position: int, stop: int) -> int:
    """Runs are cut short at random, so that parts of them move too."""
    first = search.operations[search.order[position]]
    while below(search, 5):
        following = _skip(search, agent, position, 1, stop)
        operation = search.operations[search.order[following]]
        if following == position or operation.board != first.board or operation.tool != first.tool:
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
    """The position of the agent's `count`-th operation after `position`, or of its last one before `stop`."""
    for _ in range(count):
        operation = search.upcoming[position + 1, agent]
        if operation == NONE or search.operations[operation].position >= stop:
            break
        position = search.operations[operation].position
    return position


@inlined
def _member(search: Search, operation: int) -> int:
    """A random operation of a group."""
    while search.operations[operation].next_in_group != NONE and below(search, 2):
        operation = search.operations[operation].next_in_group
    return operation


@inlined
def _reassign(search: Search, operation: int) -> bool:
    this = search.operations[operation]
    others = this.stop_mode - (this.first_mode + 1)
    if others < 1:
        return False
    mode = this.first_mode + below(search, others)
    _set_mode(search, operation, mode + (mode >= this.mode))
    return True


@inlined
def _assign(search: Search, operation: int, agent: int) -> bool:
    this = search.operations[operation]
    for mode in range(this.first_mode, this.stop_mode):
        if search.modes[mode].agent == agent:
            _set_mode(search, operation, mode)
            return True
    return False


@inlined
def _set_mode(search: Search, operation: int, mode: int) -> None:
    search.changed[search.changes, 0], search.changed[search.changes, 1] = operation, search.operations[operation].mode
    search.changes += 1
    search.operations[operation].mode = mode


@inlined
def _mark(search: Search, operation: int) -> None:
    search.operations[search.operations[operation].leader].mark = search.mark


@inlined
def _is_marked(search: Search, operation: int) -> bool:
    return search.operations[search.operations[operation].leader].mark == search.mark


@inlined
def _sink_marked(search: Search, cursor: int, stop: int) -> int:
    """The marked operations, and all that follow them by `after`, go to the end of the segment."""
    for position in range(cursor + 1, stop):
        operation = search.order[position]
        while operation != NONE:
            for arc in range(search.operations[operation].first_wait, search.operations[operation].stop_wait):
                if _is_marked(search, search.arcs[arc].operation):
                    _mark(search, operation)
            operation = search.operations[operation].next_in_group
    return _partition(search, cursor, stop, False)


@inlined
def _lift_marked(search: Search, cursor: int, stop: int) -> int:
    """The marked operations, and all that they follow by `after`, go to the start of the segment."""
    for position in range(stop - 1, cursor, -1):
        operation = search.order[position] if _is_marked(search, search.order[position]) else NONE
        while operation != NONE:
            for arc in range(search.operations[operation].first_wait, search.operations[operation].stop_wait):
                _mark(search, search.arcs[arc].operation)
            operation = search.operations[operation].next_in_group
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
