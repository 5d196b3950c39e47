"""The plan in force, indexed for dispatching."""

from collections import defaultdict, deque
from collections.abc import Callable
from statistics import fmean

from hrc_scheduler.execution.state.plan import LivePlan, PlanEntry
from hrc_scheduler.model.working_time import ALWAYS, WorkingTime


class Agenda:
    """An entry stays on it until it is done, so a task that fails is tried again in its old place."""

    def __init__(self, plan: LivePlan, reason: str = "", working_time: WorkingTime = ALWAYS) -> None:
        self.plan = plan
        self.reason = reason
        self.drifted = False
        self.by_board: dict[str, list[PlanEntry]] = {}
        self.by_task: dict[tuple[str, str], PlanEntry] = {}
        self.boards_at: dict[str, list[str]] = {}
        self.planned_end: dict[tuple[str, str], float] = {}
        self.board_end: dict[str, float] = {}
        self._free_before: dict[tuple[str, str, str], float] = {}
        """By agent, board and task: when the agent's entry before it ends."""
        self._queues: dict[str, deque[PlanEntry]] = defaultdict(deque)
        self._working_time = working_time
        free_at: dict[str, float] = defaultdict(lambda: plan.entries[0].start)
        for entry in plan.entries:
            self._add(entry, free_at)
        self.mean_task_s = fmean(entry.duration_s for entry in plan.entries) if plan.entries else 0.0

    def queue(self, agent: str) -> tuple[PlanEntry, ...]:
        """The agent's entries. Some may be over."""
        return tuple(self._queues.get(agent, ()))

    def end_of(self, entry: PlanEntry) -> float:
        return self._working_time.after(entry.start, entry.duration_s)

    def wait_before(self, agent: str, board: str, task: str) -> float:
        """For how much working time the plan has the agent idle before the task."""
        if (free_at := self._free_before.get((agent, board, task))) is None:
            return 0.0
        return max(0.0, self._working_time.between(free_at, self.by_task[board, task].start))

    def drop_finished(self, is_over: Callable[[PlanEntry], bool]) -> None:
        """Each queue then begins with an entry that is not over, so that a long plan is no slower to follow."""
        for queue in self._queues.values():
            while queue and is_over(queue[0]):
                queue.popleft()

    def _add(self, entry: PlanEntry, free_at: dict[str, float]) -> None:
        """A report that comes meanwhile waits for this, so each end is worked out once."""
        board, entry_end = entry.board, entry.start
        if board not in self.by_board:
            self.boards_at.setdefault(entry.station, []).append(board)
            self.by_board[board], self.board_end[board] = [], 0.0
        self.by_board[board].append(entry)
        for task, agents, duration_s in entry.assignments:
            self.by_task[board, task] = entry
            self.planned_end[board, task] = end = self._working_time.after(entry.start, duration_s)
            entry_end = max(entry_end, end)
            for agent in agents:
                self._free_before[agent, board, task] = free_at[agent]
                self._queues[agent].append(entry)
        for agent in entry.agents:
            free_at[agent] = entry_end
        self.board_end[board] = max(self.board_end[board], entry_end)
