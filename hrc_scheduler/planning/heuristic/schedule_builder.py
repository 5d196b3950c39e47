"""A plan that grows at its end: each group of operations starts as early as the rules allow after those before it."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

from hrc_scheduler.model.cell import Mode, Spot
from hrc_scheduler.model.snapshot import AgentAvailability
from hrc_scheduler.planning.instance import NEVER, Instance, Operation, Placement, Plan

MAX_CREWS = 200

Crew = tuple[Mode, ...]
"""A mode for each operation of a group."""


class _Tally(NamedTuple):
    """Where a board stands after its placed operations."""

    end: int
    level: int
    buffer_moved: int = 0
    """The last start of an operation that fills or empties the buffer. Those start in the order of placing."""


class _Step(NamedTuple):
    operations: Sequence[Operation]
    crew: Crew
    # What the step replaced, to take it back.
    releases: dict[str, AgentAvailability]
    tally: _Tally


class ScheduleBuilder:
    """Boards are opened one after another at each station, and their operations appended."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.problem = instance, instance.problem
        self.stations: dict[str, str] = {}
        self.queues: dict[str, list[str]] = {station: [] for station in instance.station_free}
        self.releases = {agent.id: instance.snapshot.release_of(agent.id) for agent in self.problem.agents}
        self.start = [NEVER] * len(instance.operations)
        self.end = [*self.start, 0]
        self.steps: list[_Step] = []
        self._held = [0] * len(instance.operations)
        self._spots: dict[int, Spot] = {}
        self._step_of = [0] * len(instance.operations)
        self._board_before: dict[str, str | None] = {}
        self._tallies = {board.id: _Tally(board.busy_until, board.level) for board in instance.boards.values()}

    def plan(self) -> Plan:
        pairs = (pair for step in self.steps for pair in zip(step.operations, step.crew, strict=True))
        return Plan(
            [Placement(operation.index, mode, self.start[operation.index]) for operation, mode in pairs],
            dict(self.stations),
        )

    def station_free(self, station: str) -> int:
        queue = self.queues[station]
        return max(self.instance.station_free[station], self._tallies[queue[-1]].end if queue else 0)

    def open(self, board: str, station: str) -> None:
        """Lay a board at a station. All operations of the board before it there must be placed first."""
        queue = self.queues[station]
        self.stations[board], self._board_before[board] = station, queue[-1] if queue else None
        queue.append(board)
        opened = self.instance.boards[board]
        for operation in opened.operations:
            self._spots[operation.index] = Spot(board, station, operation.task.tool)
            self._held[operation.index] = max(
                operation.earliest, 0 if opened.begun else self.instance.station_free[station]
            )

    def withdraw(self, boards: Iterable[str], steps: int) -> None:
        """Undo the opening of these boards, and all but the first `steps` steps."""
        self._take_back(steps)
        for board in boards:
            self.queues[self.stations.pop(board)].remove(board)

    def group_of(self, operation: Operation) -> list[Operation]:
        return [self.instance.operations[member] for member in operation.group]

    def crews(self, operations: Sequence[Operation]) -> list[Crew]:
        """The ways to staff a group."""
        modes = [operation.modes[self.stations[operation.board]] for operation in operations]
        if len(operations) == 1:
            return [(mode,) for mode in modes[0]]
        return [crew for crew in islice(product(*modes), MAX_CREWS) if _can_start_together(operations, crew)]

    def ready_at(self, operations: Sequence[Operation]) -> int:
        """When the board lets a group start; `NEVER` or later while it waits for an operation that is not placed."""
        end, before = self.end, self._board_before[operations[0].board]
        ready = self._tallies[before].end if before else 0
        for operation in operations:
            ready = max(ready, self._held[operation.index])
            for arc in operation.after:
                ready = max(ready, end[arc.operation] + arc.lag)
            for arcs, needed in operation.after_any:
                ready = max(ready, sorted(end[arc.operation] + arc.lag for arc in arcs)[needed - 1])
            for other in operation.apart:
                if ready < end[other] < NEVER:
                    ready = end[other]
            if operation.task.buffer and self._capacity(operation.board) is not None:
                ready = max(ready, self._tallies[operation.board].buffer_moved)
        return ready

    def free_at(self, operations: Sequence[Operation], crew: Crew) -> int:
        """When the crew can be there."""
        free = 0.0
        for operation, mode in zip(operations, crew, strict=True):
            spot = self._spots[operation.index]
            for name in mode.agents:
                free = max(free, self.releases[name].earliest_start(self.problem, self.problem.agent_by_id[name], spot))
        return int(free)

    def has_room(self, operations: Sequence[Operation]) -> bool:
        capacity = self._capacity(operations[0].board)
        return (
            capacity is None
            or self._tallies[operations[0].board].level + sum(operation.task.buffer for operation in operations)
            <= capacity
        )

    def _capacity(self, board: str) -> int | None:
        return self.problem.station_by_id[self.stations[board]].buffer

    def append(self, operations: Sequence[Operation], crew: Crew) -> bool:
        """Add a group, and delay earlier ones where a `max_lag` needs it. If that fails, nothing changes."""
        self._put(operations, crew)
        if not any(self._missed_lags(operations)):
            return True
        held, steps = list(self._held), self.steps[:-1]
        closed, first = self._close_gaps()
        if not closed:
            self._held = held
            self._retime(first, steps)
        return closed

    def _take_back(self, kept: int) -> None:
        while len(self.steps) > kept:
            operations, _, releases, tally = self.steps.pop()
            self.releases.update(releases)
            self._tallies[operations[0].board] = tally
            for operation in operations:
                self.start[operation.index] = self.end[operation.index] = NEVER

    def _put(self, operations: Sequence[Operation], crew: Crew) -> None:
        start, board = max(self.ready_at(operations), self.free_at(operations, crew)), operations[0].board
        step = _Step(operations, crew, {}, self._tallies[board])
        last_end, level, buffer_moved = step.tally
        for operation, (agents, duration) in zip(operations, crew, strict=True):
            end = start + duration
            self.start[operation.index], self.end[operation.index], self._step_of[operation.index] = (
                start,
                end,
                len(self.steps),
            )
            for name in agents:
                step.releases[name] = self.releases[name]
                agent = self.problem.agent_by_id[name]
                self.releases[name] = AgentAvailability.after(agent, operation.task, self._spots[operation.index], end)
            last_end = max(last_end, end)
            if operation.task.buffer:
                level, buffer_moved = level + operation.task.buffer, start
        self._tallies[board] = _Tally(last_end, level, buffer_moved)
        self.steps.append(step)

    def _missed_lags(self, operations: Sequence[Operation]) -> Iterator[tuple[Operation, int]]:
        """Each operation that would have to start later, and by how much. A missed `max_lag` counts as `NEVER`."""
        for operation in operations:
            if self.start[operation.index] > operation.latest:
                yield operation, NEVER
            for arc in operation.after:
                if (excess := self.start[operation.index] - self.end[arc.operation] - arc.max_lag) > 0:
                    yield self.instance.operations[arc.operation], excess

    def _close_gaps(self) -> tuple[bool, int]:
        """Delay predecessors until every `max_lag` holds. Returns whether it does, and the first step that moved."""
        first, newest = len(self.steps) - 1, self.steps[-1].operations[0].index
        start = self.start[newest]
        for _ in range(len(self.steps)):
            missed = [miss for step in self.steps[first:] for miss in self._missed_lags(step.operations)]
            # Once the delay comes round to the newest group, the gap can never close.
            if self.start[newest] > start or any(excess == NEVER for _, excess in missed):
                break
            if not missed:
                return True, first
            for operation, excess in missed:
                self._held[operation.index] = max(self._held[operation.index], self.start[operation.index] + excess)
                first = min(first, self._step_of[operation.index])
            self._retime(first, list(self.steps))
        return False, first

    def _retime(self, first: int, steps: Sequence[_Step]) -> None:
        self._take_back(first)
        for step in steps[first:]:
            self._put(step.operations, step.crew)


def _can_start_together(operations: Sequence[Operation], crew: Crew) -> bool:
    """Nobody is on two operations, and no two operations that take time must keep apart."""
    agents = [name for mode in crew for name in mode.agents]
    lasting = {operation.index: operation for operation, mode in zip(operations, crew, strict=True) if mode.duration}
    return len(set(agents)) == len(agents) and all(
        lasting.keys().isdisjoint(operation.apart) for operation in lasting.values()
    )
