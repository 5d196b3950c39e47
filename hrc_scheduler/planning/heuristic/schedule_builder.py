"""A plan that grows at its end: each group of jobs starts as early as the rules allow after those before it."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

from hrc_scheduler.model.cell import Mode, Spot
from hrc_scheduler.model.snapshot import Release
from hrc_scheduler.planning.instance import NEVER, Backlog, Job, Placement, Plan

MAX_CREWS = 200

Crew = tuple[Mode, ...]
"""A mode for each job of a group."""


class _Tally(NamedTuple):
    """Where a board stands after its placed jobs."""

    end: int
    level: int
    buffer_moved: int = 0
    """The last start of a job that fills or empties the buffer. Such jobs start in the order of placing."""


class _Step(NamedTuple):
    jobs: Sequence[Job]
    crew: Crew
    # What the step replaced, to take it back.
    releases: dict[str, Release]
    tally: _Tally


class Timeline:
    """Boards are opened one after another at each station, and their jobs appended."""

    def __init__(self, backlog: Backlog) -> None:
        self.backlog, self.problem = backlog, backlog.problem
        self.stations: dict[str, str] = {}
        self.queues: dict[str, list[str]] = {station: [] for station in backlog.station_free}
        self.releases = {agent.id: backlog.snapshot.release_of(agent.id) for agent in self.problem.agents}
        self.start = [NEVER] * len(backlog.jobs)
        self.end = [*self.start, 0]
        self.steps: list[_Step] = []
        self._held = [0] * len(backlog.jobs)
        self._spots: dict[int, Spot] = {}
        self._step_of = [0] * len(backlog.jobs)
        self._board_before: dict[str, str | None] = {}
        self._tallies = {board.id: _Tally(board.busy_until, board.level) for board in backlog.boards.values()}

    def plan(self) -> Plan:
        pairs = (pair for step in self.steps for pair in zip(step.jobs, step.crew, strict=True))
        return Plan([Placement(job.index, mode, self.start[job.index]) for job, mode in pairs], dict(self.stations))

    def station_free(self, station: str) -> int:
        queue = self.queues[station]
        return max(self.backlog.station_free[station], self._tallies[queue[-1]].end if queue else 0)

    def open(self, board: str, station: str) -> None:
        """Lay a board at a station. All jobs of the board before it there must be placed first."""
        queue = self.queues[station]
        self.stations[board], self._board_before[board] = station, queue[-1] if queue else None
        queue.append(board)
        opened = self.backlog.boards[board]
        for job in opened.jobs:
            self._spots[job.index] = Spot(board, station, job.task.tool)
            self._held[job.index] = max(job.earliest, 0 if opened.begun else self.backlog.station_free[station])

    def withdraw(self, boards: Iterable[str], steps: int) -> None:
        """Undo the opening of these boards, and all but the first `steps` steps."""
        self._take_back(steps)
        for board in boards:
            self.queues[self.stations.pop(board)].remove(board)

    def group_of(self, job: Job) -> list[Job]:
        return [self.backlog.jobs[member] for member in job.group]

    def crews(self, jobs: Sequence[Job]) -> list[Crew]:
        """The ways to staff a group."""
        modes = [job.modes[self.stations[job.board]] for job in jobs]
        if len(jobs) == 1:
            return [(mode,) for mode in modes[0]]
        return [crew for crew in islice(product(*modes), MAX_CREWS) if _can_start_together(jobs, crew)]

    def ready_at(self, jobs: Sequence[Job]) -> int:
        """When the board lets a group start; `NEVER` or later while it waits for a job that is not placed."""
        end, before = self.end, self._board_before[jobs[0].board]
        ready = self._tallies[before].end if before else 0
        for job in jobs:
            ready = max(ready, self._held[job.index])
            for arc in job.after:
                ready = max(ready, end[arc.job] + arc.lag)
            for arcs, needed in job.after_any:
                ready = max(ready, sorted(end[arc.job] + arc.lag for arc in arcs)[needed - 1])
            for other in job.apart:
                if ready < end[other] < NEVER:
                    ready = end[other]
            if job.task.buffer and self._capacity(job.board) is not None:
                ready = max(ready, self._tallies[job.board].buffer_moved)
        return ready

    def free_at(self, jobs: Sequence[Job], crew: Crew) -> int:
        """When the crew can be there."""
        free = 0.0
        for job, mode in zip(jobs, crew, strict=True):
            spot = self._spots[job.index]
            for name in mode.agents:
                free = max(free, self.releases[name].earliest_start(self.problem, self.problem.agent_by_id[name], spot))
        return int(free)

    def has_room(self, jobs: Sequence[Job]) -> bool:
        capacity = self._capacity(jobs[0].board)
        return capacity is None or self._tallies[jobs[0].board].level + sum(job.task.buffer for job in jobs) <= capacity

    def _capacity(self, board: str) -> int | None:
        return self.problem.station_by_id[self.stations[board]].buffer

    def append(self, jobs: Sequence[Job], crew: Crew) -> bool:
        """Add a group, and delay earlier ones where a `max_lag` needs it. If that fails, nothing changes."""
        self._put(jobs, crew)
        if not any(self._missed_lags(jobs)):
            return True
        held, steps = list(self._held), self.steps[:-1]
        closed, first = self._close_gaps()
        if not closed:
            self._held = held
            self._retime(first, steps)
        return closed

    def _take_back(self, kept: int) -> None:
        while len(self.steps) > kept:
            jobs, _, releases, tally = self.steps.pop()
            self.releases.update(releases)
            self._tallies[jobs[0].board] = tally
            for job in jobs:
                self.start[job.index] = self.end[job.index] = NEVER

    def _put(self, jobs: Sequence[Job], crew: Crew) -> None:
        start, board = max(self.ready_at(jobs), self.free_at(jobs, crew)), jobs[0].board
        step = _Step(jobs, crew, {}, self._tallies[board])
        last_end, level, buffer_moved = step.tally
        for job, (agents, duration) in zip(jobs, crew, strict=True):
            end = start + duration
            self.start[job.index], self.end[job.index], self._step_of[job.index] = start, end, len(self.steps)
            for name in agents:
                step.releases[name] = self.releases[name]
                agent = self.problem.agent_by_id[name]
                self.releases[name] = Release.after(agent, job.task, self._spots[job.index], end)
            last_end = max(last_end, end)
            if job.task.buffer:
                level, buffer_moved = level + job.task.buffer, start
        self._tallies[board] = _Tally(last_end, level, buffer_moved)
        self.steps.append(step)

    def _missed_lags(self, jobs: Sequence[Job]) -> Iterator[tuple[Job, int]]:
        """Each job that would have to start later, and by how much. A deadline that has passed counts as `NEVER`."""
        for job in jobs:
            if self.start[job.index] > job.latest:
                yield job, NEVER
            for arc in job.after:
                if (excess := self.start[job.index] - self.end[arc.job] - arc.max_lag) > 0:
                    yield self.backlog.jobs[arc.job], excess

    def _close_gaps(self) -> tuple[bool, int]:
        """Delay predecessors until every `max_lag` holds. Returns whether it does, and the first step that moved."""
        first, newest = len(self.steps) - 1, self.steps[-1].jobs[0].index
        start = self.start[newest]
        for _ in range(len(self.steps)):
            missed = [miss for step in self.steps[first:] for miss in self._missed_lags(step.jobs)]
            # Once the delay comes round to the newest group, the gap can never close.
            if self.start[newest] > start or any(excess == NEVER for _, excess in missed):
                break
            if not missed:
                return True, first
            for job, excess in missed:
                self._held[job.index] = max(self._held[job.index], self.start[job.index] + excess)
                first = min(first, self._step_of[job.index])
            self._retime(first, list(self.steps))
        return False, first

    def _retime(self, first: int, steps: Sequence[_Step]) -> None:
        self._take_back(first)
        for step in steps[first:]:
            self._put(step.jobs, step.crew)


def _can_start_together(jobs: Sequence[Job], crew: Crew) -> bool:
    """Nobody is on two jobs, and no two jobs that take time must keep apart."""
    agents = [name for mode in crew for name in mode.agents]
    lasting = {job.index: job for job, mode in zip(jobs, crew, strict=True) if mode.duration}
    return len(set(agents)) == len(agents) and all(lasting.keys().isdisjoint(job.apart) for job in lasting.values())
