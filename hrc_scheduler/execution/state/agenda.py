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
        self.wait_before: dict[tuple[str, str, str], float] = {}
        """By agent, board and task: for how much working time the plan has the agent idle before it."""
        self._queues: dict[str, deque[PlanEntry]] = defaultdict(deque)
        self._working_time = working_time
        for entry in plan.entries:
            self._add(entry)
        self.mean_task_s = fmean(entry.duration_s for entry in plan.entries) if plan.entries else 0.0

    def queue(self, agent: str) -> tuple[PlanEntry, ...]:
        """The agent's entries. Some may be over."""
        return tuple(self._queues.get(agent, ()))

    def end_of(self, entry: PlanEntry) -> float:
        return self._working_time.after(entry.start, entry.duration_s)

    def drop_finished(self, is_over: Callable[[PlanEntry], bool]) -> None:
        """Each queue then begins with an entry that is not over, so that a long plan is no slower to follow."""
        for queue in self._queues.values():
            while queue and is_over(queue[0]):
                queue.popleft()

    def _add(self, entry: PlanEntry) -> None:
        if entry.board not in self.by_board:
            self.boards_at.setdefault(entry.station, []).append(entry.board)
        self.by_board.setdefault(entry.board, []).append(entry)
        self.board_end[entry.board] = max(self.end_of(entry), self.board_end.get(entry.board, 0.0))
        for assignment in entry.assignments:
            self.by_task[entry.board, assignment.task] = entry
            self.planned_end[entry.board, assignment.task] = self._working_time.after(
                entry.start, assignment.duration_s
            )
        for agent in entry.agents:
            queue = self._queues[agent]
            free_at = self.end_of(queue[-1]) if queue else self.plan.entries[0].start
            wait_s = self._working_time.between(free_at, entry.start)
            self.wait_before[agent, entry.board, entry.task_of(agent)] = max(0.0, wait_s)
            queue.append(entry)
