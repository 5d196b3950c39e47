"""A plan that grows at its end: each group of operations starts as early as the rules allow after those before it.

This is the one place in Python that turns an order into times. The heuristic, warm starts, live retiming and the
bottleneck report all use it, and a property test holds the compiled kernel to it.
"""

from bisect import bisect_left, insort
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, islice, product
from typing import NamedTuple

from hrc_scheduler.model.cell import Mode, Spot
from hrc_scheduler.model.snapshot import AgentAvailability
from hrc_scheduler.planning.heuristic import start_cause as kinds
from hrc_scheduler.planning.heuristic.start_cause import StartCause, latest
from hrc_scheduler.planning.instance import NEVER, ORIGIN, Instance, Operation, Placement, Plan

MAX_CREWS = 200

Group = Sequence[Operation]
"""Operations of one board that start together. Mostly there is one."""
Crew = tuple[Mode, ...]
"""A mode for each operation of a group."""


class _Buffer(NamedTuple):
    """A board's parts in the buffer, after its placed operations."""

    level: int
    last_move: StartCause | None = None
    """Operations that fill or empty the buffer start in the order of placing."""


class _Entry(NamedTuple):
    group: Group
    crew: Crew
    cause: StartCause
    # What the entry replaced, to take it back.
    releases: dict[str, AgentAvailability]
    last_operations: dict[str, int]
    buffer: _Buffer


class ScheduleBuilder:
    """Boards are opened one after another at each station, and their groups appended."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.problem = instance, instance.problem
        self.stations: dict[str, str] = {}
        self.queues: dict[str, list[str]] = {station: [] for station in instance.station_free}
        self.releases = {agent.id: instance.snapshot.release_of(agent.id) for agent in self.problem.agents}
        self.start = [NEVER] * len(instance.operations)
        self.end = [*self.start, 0]
        self.entries: list[_Entry] = []
        self._position_of = [0] * len(instance.operations)
        self._last_operations = dict.fromkeys(self.releases, ORIGIN)
        self._held_until: dict[int, int] = {}
        """Operations that were delayed to keep a follower's `max_lag`."""
        self._board_before: dict[str, str | None] = {}
        self._buffers = {board.id: _Buffer(board.level) for board in instance.boards.values()}
        self._ends: dict[str, list[tuple[int, int]]] = {board: [] for board in instance.boards}
        """For each board, the end and the index of each placed operation, sorted."""

    def plan(self) -> Plan:
        pairs = (pair for entry in self.entries for pair in zip(entry.group, entry.crew, strict=True))
        placements = [Placement(operation.index, mode, self.start[operation.index]) for operation, mode in pairs]
        return Plan(placements, dict(self.stations))

    def cause_of(self, operation: int) -> StartCause:
        """Why a placed operation starts no earlier."""
        return self.entries[self._position_of[operation]].cause

    def is_placed(self, operation: int) -> bool:
        return self.end[operation] < NEVER

    # Boards and stations

    def station_free(self, station: str) -> int:
        queue = self.queues[station]
        return max(self.instance.station_free[station], self._departure(queue[-1]).until if queue else 0)

    def is_vacant(self, station: str) -> bool:
        """Whether all operations of the station's last board are placed."""
        queue = self.queues[station]
        return not queue or len(self._ends[queue[-1]]) == len(self.instance.boards[queue[-1]].operations)

    def open(self, board: str, station: str) -> None:
        """Lay a board at a vacant station."""
        queue = self.queues[station]
        self.stations[board], self._board_before[board] = station, queue[-1] if queue else None
        queue.append(board)

    def withdraw(self, boards: Iterable[str], kept: int) -> None:
        """Undo the opening of these boards, and all but the first `kept` entries."""
        self._take_back(kept)
        for board in boards:
            self.queues[self.stations.pop(board)].remove(board)
            for operation in self.instance.boards[board].operations:
                self._held_until.pop(operation.index, None)

    def _departure(self, board: str) -> StartCause:
        end, last = self._ends[board][-1] if self._ends[board] else (0, ORIGIN)
        return StartCause(max(end, self.instance.boards[board].busy_until), kinds.OTHER, last)

    # What may be appended

    def is_ready(self, group: Group) -> bool:
        """Whether enough predecessors are placed."""
        end = self.end
        for operation in group:
            for arc in operation.after:
                if end[arc.operation] == NEVER:
                    return False
            for arcs, needed in operation.after_any:
                if sum(end[arc.operation] < NEVER for arc in arcs) < needed:
                    return False
        return True

    def has_room(self, group: Group) -> bool:
        board = group[0].board
        if (capacity := self._capacity(board)) is None:
            return True
        return self._buffers[board].level + sum(operation.task.buffer for operation in group) <= capacity

    def crews(self, group: Group) -> list[Crew]:
        """The ways to staff a group."""
        modes = [operation.modes[self.stations[operation.board]] for operation in group]
        if len(group) == 1:
            return [(mode,) for mode in modes[0]]
        return [crew for crew in islice(product(*modes), MAX_CREWS) if self._can_start_together(group, crew)]

    def _can_start_together(self, group: Group, crew: Crew) -> bool:
        """Nobody is on two operations, and no two operations that take time must keep apart."""
        agents = [name for mode in crew for name in mode.agents]
        lasting = [operation for operation, mode in zip(group, crew, strict=True) if mode.duration]
        clash = any(self.instance.are_apart(*pair) for pair in combinations(lasting, 2))
        return len(set(agents)) == len(agents) and not clash

    def _capacity(self, board: str) -> int | None:
        return self.problem.station_by_id[self.stations[board]].buffer

    # When it could start

    def causes(self, group: Group, crew: Crew | None) -> list[StartCause]:
        """All that a ready group waits for; without a crew, all but its agents. The latest is its start."""
        causes = [] if crew is None else self._crew_causes(group, crew)
        for operation in group:
            causes += self._predecessor_causes(operation)
            causes += self._board_causes(operation)
        for operation in group:
            if neighbour := self._safety_cause(operation, latest(causes).until):
                causes.append(neighbour)
        return causes

    def ready_at(self, group: Group) -> int:
        """When the board lets a ready group start."""
        return latest(self.causes(group, None)).until

    def free_at(self, group: Group, crew: Crew) -> int:
        """When the crew can be there."""
        return latest(self._crew_causes(group, crew)).until

    def agent_cause(self, name: str, operation: Operation) -> StartCause:
        """Rest, switch or walk, and tool change run side by side, so the longest takes the blame."""
        release, agent, spot = self.releases[name], self.problem.agent_by_id[name], self._spot_of(operation)
        until, kind = release.earliest_start(self.problem, agent, spot), kinds.REST
        if release.spot and until > release.at:
            changeover = self.problem.changeover(agent, release.spot, spot)
            travel = kinds.SWITCHING if agent.is_robot else kinds.WALKING
            kind = travel if changeover.travel == changeover.time else kinds.TOOL_CHANGES
        return StartCause(int(until), kind, self._last_operations[name])

    def _crew_causes(self, group: Group, crew: Crew) -> list[StartCause]:
        staffed = zip(group, crew, strict=True)
        return [self.agent_cause(name, operation) for operation, mode in staffed for name in mode.agents]

    def _predecessor_causes(self, operation: Operation) -> Iterator[StartCause]:
        for before, lag, _ in operation.after:
            yield StartCause(self.end[before] + lag, kinds.LAGS, before)
        for arcs, needed in operation.after_any:
            until, before = sorted((self.end[arc.operation] + arc.lag, arc.operation) for arc in arcs)[needed - 1]
            yield StartCause(until, kinds.LAGS, before)

    def _board_causes(self, operation: Operation) -> Iterator[StartCause]:
        board = operation.board
        # An operation that follows another has waited for the station through that one.
        if not operation.after and not self.instance.boards[board].begun:
            if before := self._board_before[board]:
                yield self._departure(before)
            yield StartCause(self.instance.station_free[self.stations[board]], kinds.RELEASE)
        yield StartCause(operation.earliest, kinds.RELEASE)
        if operation.index in self._held_until:
            yield StartCause(self._held_until[operation.index], kinds.OTHER)
        if operation.task.buffer and self._capacity(board) is not None and (move := self._buffers[board].last_move):
            yield move

    def _safety_cause(self, operation: Operation, otherwise: int) -> StartCause | None:
        """The neighbour that ends last, if that is later than the operation could start otherwise."""
        neighbours, operations = self.instance.boards[operation.board].neighbours, self.instance.operations
        for end, other in reversed(self._ends[operation.board]):
            if end <= otherwise:
                break
            if neighbours.are_apart(operation.number, operations[other].number):
                return StartCause(end, kinds.SAFETY, other)
        return None

    def _spot_of(self, operation: Operation) -> Spot:
        return Spot(operation.board, self.stations[operation.board], operation.task.tool)

    # Appending and taking back

    def append(self, group: Group, crew: Crew) -> bool:
        """Add a ready group, and delay earlier ones where a `max_lag` needs it. If that fails, nothing changes."""
        self._place_earliest(group, crew)
        if not any(self._missed_lags(group)):
            return True
        held_before = dict(self._held_until)
        closed, first = self._close_gaps()
        if not closed:
            self._held_until = held_before
            self._retime(first, self.entries[first:-1])
        return closed

    def place(self, group: Group, crew: Crew, start: int, cause: StartCause) -> None:
        """Add a group at a start that the caller answers for."""
        board = group[0].board
        entry = _Entry(group, crew, cause, {}, {}, self._buffers[board])
        for operation, (agents, duration) in zip(group, crew, strict=True):
            index, end = operation.index, start + duration
            self.start[index], self.end[index], self._position_of[index] = start, end, len(self.entries)
            insort(self._ends[board], (end, index))
            for name in agents:
                entry.releases[name], entry.last_operations[name] = self.releases[name], self._last_operations[name]
                agent = self.problem.agent_by_id[name]
                self.releases[name] = AgentAvailability.after(agent, operation.task, self._spot_of(operation), end)
                self._last_operations[name] = index
            if operation.task.buffer:
                level = self._buffers[board].level + operation.task.buffer
                self._buffers[board] = _Buffer(level, StartCause(start, kinds.OTHER, cause.operation))
        self.entries.append(entry)

    def _place_earliest(self, group: Group, crew: Crew) -> None:
        cause = latest(self.causes(group, crew))
        self.place(group, crew, cause.until, cause)

    def _take_back(self, kept: int) -> None:
        while len(self.entries) > kept:
            entry = self.entries.pop()
            board = entry.group[0].board
            self.releases.update(entry.releases)
            self._last_operations.update(entry.last_operations)
            self._buffers[board], ends = entry.buffer, self._ends[board]
            for index in (operation.index for operation in entry.group):
                del ends[bisect_left(ends, (self.end[index], index))]
                self.start[index] = self.end[index] = NEVER

    def _missed_lags(self, group: Group) -> Iterator[tuple[int, int]]:
        """Each operation that would have to start later, and by how much. A missed deadline counts as `NEVER`."""
        for operation in group:
            if self.start[operation.index] > operation.latest:
                yield operation.index, NEVER
            for arc in operation.after:
                if (excess := self.start[operation.index] - self.end[arc.operation] - arc.max_lag) > 0:
                    yield arc.operation, excess

    def _close_gaps(self) -> tuple[bool, int]:
        """Delay predecessors until every `max_lag` holds. Returns whether it does, and the first entry that moved."""
        first, newest = len(self.entries) - 1, self.entries[-1].group[0].index
        start = self.start[newest]
        for _ in range(len(self.entries)):
            missed = [miss for entry in self.entries[first:] for miss in self._missed_lags(entry.group)]
            # Once the delay comes round to the newest group, the gap can never close.
            if self.start[newest] > start or any(excess == NEVER for _, excess in missed):
                break
            if not missed:
                return True, first
            for index, excess in missed:
                self._held_until[index] = max(self._held_until.get(index, 0), self.start[index] + excess)
                first = min(first, self._position_of[index])
            self._retime(first, self.entries[first:])
        return False, first

    def _retime(self, first: int, entries: Sequence[_Entry]) -> None:
        """Replace all entries from the `first` on with these, placed anew."""
        self._take_back(first)
        for entry in entries:
            self._place_earliest(entry.group, entry.crew)
