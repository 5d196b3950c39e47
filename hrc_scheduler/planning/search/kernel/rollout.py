"""A rollout: make a whole list, one operation after another, by a policy. `rules.place` gives each its time."""

# mypy: warn-return-any=false

import math

import numpy as np

from hrc_scheduler.planning.search.kernel.choice import choose
from hrc_scheduler.planning.search.kernel.jit import inlined, shared
from hrc_scheduler.planning.search.kernel.records import NEVER, NONE, UNPLACED, Search
from hrc_scheduler.planning.search.kernel.rollout_records import OFFERED, Rollout
from hrc_scheduler.planning.search.kernel.rules import crew, enough_ended_at, place, unblocked_at

PLACING_EFFORT = 5


@shared
def roll_out(search: Search, rollout: Rollout, followed: int) -> None:
    """Follow the kept listing for so many positions, and then the trial policy. The result is `rollout.made`.

    Its cost is infinite at a dead end. Nothing is delayed for a `max_lag`; a miss is charged for instead.
    """
    made, kept, position, cost = rollout.made, rollout.kept, 0, 0.0
    _begin(search, rollout)
    made.cost, is_choosing = math.inf, False
    while rollout.size < search.size:
        if position < followed:
            leader = kept.order[position]
            position += 1
            if leader >= search.first_gate:
                continue
            _follow(search, rollout, leader)
        else:
            if not is_choosing:
                is_choosing = True
                for station in range(rollout.station_count):
                    _admit(search, rollout, station)
            leader, way = choose(search, rollout)
            if leader == NONE or not _staff(search, rollout, leader, way):
                return
        cost += _append(search, rollout, leader)
        gate = search.boards[search.operations[leader].board].gate
        if rollout.operations[gate].waiting == 0:
            _close(search, rollout, gate)
            if is_choosing:
                _admit(search, rollout, search.operations[leader].station)
    _score(search, rollout, cost)


@inlined
def _begin(search: Search, rollout: Rollout) -> None:
    rollout.size = rollout.ready_count = rollout.first_waiting = rollout.backlog = rollout.overrun = 0
    for agent in range(search.agent_count):
        search.exact.last[agent] = search.agents[agent].release
    for number in range(rollout.station_count):
        station = rollout.stations[number]
        station.free, station.is_taken = station.first_free, False
        rollout.lines[station.line].backlog = rollout.lines[station.line].end = 0
    for number in range(search.board_count):
        board = rollout.boards[number]
        board.line, rollout.made.stations[number] = rollout.trial.line[number], NONE
        rollout.made.arrivals[number] = NONE
        rollout.lines[board.line].backlog += board.work
        rollout.backlog += board.work


@inlined
def _follow(search: Search, rollout: Rollout, operation: int) -> None:
    board = search.operations[operation].board
    if rollout.made.stations[board] == NONE:
        _lay(search, rollout, board, rollout.kept.stations[board])
    while operation != NONE:
        search.operations[operation].mode = rollout.kept.modes[operation]
        operation = search.operations[operation].next_in_group


@shared
def _admit(search: Search, rollout: Rollout, number: int) -> None:
    """An empty station takes the first board of its line that can lie there."""
    station, sequence, laid_at = rollout.stations[number], rollout.trial.sequence, rollout.made.stations
    while rollout.first_waiting < search.board_count and laid_at[sequence[rollout.first_waiting]] != NONE:
        rollout.first_waiting += 1
    for position in range(rollout.first_waiting, search.board_count):
        if station.is_taken:
            return
        board = sequence[position]
        if laid_at[board] == NONE and rollout.boards[board].line == station.line and rollout.can_lie[board, number]:
            _lay(search, rollout, board, np.uint16(number))  # type: ignore[arg-type]


@shared
def _lay(search: Search, rollout: Rollout, number: int, at: int) -> None:
    board, station = rollout.boards[number], rollout.stations[at]
    rollout.made.stations[number], station.is_taken = at, True
    board.arrival = board.moved_at = 0 if board.is_begun else station.free
    board.level, board.capacity = search.boards[number].first_level, station.capacity
    for index in range(board.first_family, board.stop_family):
        family = rollout.families[index]
        first_modes = rollout.first_modes[rollout.operations[family.sample].task_type]
        family.ready, family.first_mode, family.stop_mode = 0, first_modes[at], first_modes[at + 1]
    gate = rollout.operations[search.boards[number].gate]
    gate.waiting, search.operations[search.boards[number].gate].station = gate.waits, at
    for operation in range(board.first_operation, board.stop_operation):
        search.operations[operation].station, search.exact.end[operation] = at, UNPLACED
        rollout.operations[operation].waiting = rollout.operations[operation].waits
    for operation in range(board.first_operation, board.stop_operation):
        if rollout.operations[operation].waiting == 0 and search.operations[operation].leader == operation:
            _offer(search, rollout, operation)


@inlined
def _offer(search: Search, rollout: Rollout, leader: int) -> None:
    """All that this group follows by `after` is placed. It is ready unless `after_any` wants more."""
    member, end = rollout.operations[leader], search.exact.end
    family, operation = rollout.families[member.family], leader
    ready_at = rollout.boards[family.board].arrival
    while operation != NONE:
        ready_at = max(ready_at, unblocked_at(search, end, operation))
        for group in range(search.operations[operation].first_group, search.operations[operation].stop_group):
            ready_at = max(ready_at, enough_ended_at(search, end, group))
        operation = search.operations[operation].next_in_group
    if ready_at < NEVER:
        if family.ready == 0:
            family.place, family.ready_since = rollout.ready_count, ready_at
            rollout.ready_families[rollout.ready_count] = member.family
            rollout.ready_count += 1
        family.ready |= np.uint64(1) << np.uint64(member.bit)
        family.ready_since = min(family.ready_since, ready_at)
        member.ready_at, member.waiting = ready_at, OFFERED


@inlined
def _withdraw(rollout: Rollout, leader: int) -> None:
    member = rollout.operations[leader]
    family = rollout.families[member.family]
    family.ready ^= np.uint64(1) << np.uint64(member.bit)
    if family.ready == 0:
        rollout.ready_count -= 1
        moved = rollout.ready_families[rollout.ready_count]
        rollout.ready_families[family.place], rollout.families[moved].place = moved, family.place


@inlined
def _staff(search: Search, rollout: Rollout, leader: int, way: int) -> bool:
    """Give the leader this mode, or failing that the next that leaves agents for the rest of its group."""
    this = search.operations[leader]
    first_modes = rollout.first_modes[rollout.operations[leader].task_type]
    first, count = first_modes[this.station], first_modes[this.station + 1] - first_modes[this.station]
    this.mode = first + way
    if this.next_in_group == NONE:
        return True
    for tried in range(count):
        this.mode = first + (way + tried) % count
        if _staff_rest(search, rollout, leader):
            return True
    return False


@shared
def _staff_rest(search: Search, rollout: Rollout, leader: int) -> bool:
    """Each takes the agent that would end it soonest, among those that the group has not taken yet."""
    operation, station = search.operations[leader].next_in_group, search.operations[leader].station
    while operation != NONE:
        first_modes, soonest = rollout.first_modes[rollout.operations[operation].task_type], NEVER
        for number in range(first_modes[station], first_modes[station + 1]):
            mode, other = search.modes[number], leader
            end = search.exact.end[search.exact.last[mode.agent]] + mode.duration
            while other != operation:
                for agent in crew(search, other):
                    if agent != NONE and (agent == mode.agent or agent == mode.partner):
                        end = NEVER
                other = search.operations[other].next_in_group
            if end < soonest:
                soonest, search.operations[operation].mode = end, number
        if soonest == NEVER:
            return False
        operation = search.operations[operation].next_in_group
    return True


@inlined
def _append(search: Search, rollout: Rollout, leader: int) -> float:
    """Place a ready group. Returns its mode costs."""
    this, made = search.operations[leader], rollout.made
    board = rollout.boards[this.board]
    earliest = board.moved_at if this.moves_parts and board.capacity < NEVER else board.arrival
    start, cost = place(search, search.exact.end, search.exact.last, leader, earliest, 0.0)
    if this.moves_parts:
        board.level, board.moved_at = board.level + this.parts, start
    made.order[rollout.size] = leader
    made.arrivals[this.board] = min(made.arrivals[this.board], rollout.size)
    rollout.size += 1
    search.effort += PLACING_EFFORT
    _withdraw(rollout, leader)
    operation = leader
    while operation != NONE:
        made.modes[operation] = search.operations[operation].mode
        rollout.lines[board.line].backlog -= rollout.operations[operation].shortest
        rollout.backlog -= rollout.operations[operation].shortest
        if rollout.operations[operation].has_deadline:
            rollout.overrun += _overrun(search, operation, start)
        _tell_followers(search, rollout, operation)
        operation = search.operations[operation].next_in_group
    return cost


@inlined
def _overrun(search: Search, operation: int, start: int) -> int:
    this = search.operations[operation]
    deadline = this.latest
    for arc in range(this.first_wait, this.stop_wait):
        deadline = min(deadline, search.exact.end[search.arcs[arc].operation] + search.arcs[arc].max_lag)
    return max(0, start - deadline)


@inlined
def _tell_followers(search: Search, rollout: Rollout, operation: int) -> None:
    this = search.operations[operation]
    for arc in range(this.first_hold, this.stop_hold):
        leader = search.operations[search.arcs[arc].operation].leader
        follower = rollout.operations[leader]
        if arc < this.first_group_hold:
            follower.waiting -= 1
        if follower.waiting == 0 and leader < search.first_gate:
            _offer(search, rollout, leader)


@inlined
def _close(search: Search, rollout: Rollout, gate: int) -> None:
    """The board is done, and leaves its station."""
    station = rollout.stations[search.operations[gate].station]
    search.exact.end[gate] = unblocked_at(search, search.exact.end, gate)
    station.free, station.is_taken = max(station.free, search.exact.end[gate]), False
    rollout.lines[station.line].end = max(rollout.lines[station.line].end, station.free)
    rollout.made.order[rollout.size] = gate
    rollout.size += 1


@inlined
def _score(search: Search, rollout: Rollout, mode_costs: float) -> None:
    makespan, late, line_ends = search.fixed_end, 0, 0
    for number in range(search.board_count):
        board = search.boards[number]
        makespan = max(makespan, search.exact.end[board.gate])
        late += max(0, search.exact.end[board.gate] - board.due)
    for line in range(rollout.line_count):
        line_ends += rollout.lines[line].end
    penalties = search.tardiness_weight * late + rollout.overrun_weight * rollout.overrun
    rollout.made.cost = search.makespan_weight * makespan + mode_costs + penalties
    rollout.made.imbalance = search.makespan_weight * (makespan - line_ends / rollout.line_count)
