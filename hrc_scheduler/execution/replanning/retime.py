"""What an order of entries comes to, if it is followed from the present state."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from hrc_scheduler.execution.state.plan import PlanEntry
from hrc_scheduler.model.cell import Spot
from hrc_scheduler.model.checker import check
from hrc_scheduler.model.objective import scored
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.product import Task
from hrc_scheduler.model.schedule import Run, Schedule
from hrc_scheduler.model.snapshot import AgentAvailability, Snapshot

# Each pass holds back the tasks whose successors missed a max_lag in the last.
MAX_PASSES = 12

_Key = tuple[str, str]


class _OutOfOrderError(Exception):
    """An entry comes before one that it needs, or has agents who cannot do it."""


class Retimer:
    def __init__(self, problem: Problem, snapshot: Snapshot) -> None:
        self.problem, self.snapshot = problem, snapshot
        self.neighbours: dict[_Key, list[str]] = defaultdict(list)
        for board in problem.boards:
            for first, second in problem.apart_pairs[board.product]:
                self.neighbours[board.id, first].append(second)
                self.neighbours[board.id, second].append(first)

    def schedule(self, entries: Sequence[PlanEntry]) -> Schedule | None:
        """Each entry as early as those before it allow; None unless that is a valid schedule of the whole problem."""
        held_until: dict[_Key, float] = {}
        for _ in range(MAX_PASSES):
            try:
                runs = _Pass(self, held_until).follow(entries)
            except _OutOfOrderError:
                return None
            if len(runs) < sum(len(product.tasks) for product in self.problem.products):
                return None
            if not (holds := dict(self._holds(runs))):
                stations = {**self.snapshot.stations, **{entry.board: entry.station for entry in entries}}
                schedule = scored(self.problem, list(runs.values()), stations, self.snapshot)
                return None if check(self.problem, schedule, self.snapshot) else schedule
            held_until |= holds
        return None

    def _holds(self, runs: dict[_Key, Run]) -> Iterator[tuple[_Key, float]]:
        for board in self.problem.boards:
            for task, link in self.problem.product_of(board.id).max_lag_links:
                before = runs[board.id, link.task]
                if (excess := runs[board.id, task].start - before.end - (link.max_lag or 0)) > 0:
                    yield (board.id, link.task), before.start + excess


class _Pass:
    def __init__(self, retimer: Retimer, held_until: dict[_Key, float]) -> None:
        self.problem, self.neighbours, self.held_until = retimer.problem, retimer.neighbours, held_until
        self.runs = dict(retimer.snapshot.started)
        self.releases = defaultdict(AgentAvailability, retimer.snapshot.releases)
        self.station_free_at: dict[str, float] = defaultdict(int)
        self.arrival: dict[str, float] = {}
        self.last_buffer_move: dict[str, float] = defaultdict(int)
        for run in self.runs.values():
            station = retimer.snapshot.stations[run.board]
            self.arrival[run.board] = 0
            self.station_free_at[station] = max(self.station_free_at[station], run.end)

    def follow(self, entries: Sequence[PlanEntry]) -> dict[_Key, Run]:
        for entry in entries:
            release = self.problem.board_by_id[entry.board].release
            arrival = self.arrival.setdefault(entry.board, max(release, self.station_free_at[entry.station]))
            tasks = [
                (self.problem.task_of(entry.board, assignment.task), assignment.agents)
                for assignment in entry.assignments
            ]
            durations = [dict(self.problem.modes(task, entry.station)).get(agents) for task, agents in tasks]
            start = max(arrival, release, *(t for task, agents in tasks for t in self._bounds(entry, task, agents)))
            for (task, agents), duration in zip(tasks, durations, strict=True):
                if duration is None:
                    raise _OutOfOrderError
                self._place(entry, task, agents, start, start + duration)
        return self.runs

    def _bounds(self, entry: PlanEntry, task: Task, agents: tuple[str, ...]) -> Iterator[float]:
        board = entry.board
        yield self.held_until.get((board, task.id), 0)
        for link in task.after:
            yield self._nth_end(board, [link.task], 1) + link.lag
        for group in task.after_any:
            yield self._nth_end(board, group.tasks, group.count) + group.lag
        for name in self.neighbours.get((board, task.id), ()):
            if other := self.runs.get((board, name)):
                yield other.end
        if task.buffer > 0 and self.problem.station_by_id[entry.station].buffer is not None:
            yield self.last_buffer_move[board]
        spot = Spot(board, entry.station, task.tool)
        for agent in agents:
            yield self.releases[agent].earliest_start(self.problem, self.problem.agent_by_id[agent], spot)

    def _nth_end(self, board: str, tasks: Sequence[str], count: int) -> float:
        ends = sorted(self.runs[board, name].end for name in tasks if (board, name) in self.runs)
        if len(ends) < count:
            raise _OutOfOrderError
        return ends[count - 1]

    def _place(self, entry: PlanEntry, task: Task, agents: tuple[str, ...], start: float, end: float) -> None:
        self.runs[entry.board, task.id] = Run.by(agents, entry.board, task.id, start, end)
        self.station_free_at[entry.station] = max(self.station_free_at[entry.station], end)
        if task.buffer:
            self.last_buffer_move[entry.board] = max(self.last_buffer_move[entry.board], start)
        for agent in agents:
            spot = Spot(entry.board, entry.station, task.tool)
            self.releases[agent] = AgentAvailability.after(self.problem.agent_by_id[agent], task, spot, end)
