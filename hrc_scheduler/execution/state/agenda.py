"""The plan in force, indexed for dispatching."""

from collections import defaultdict, deque
from collections.abc import Callable
from statistics import fmean

from hrc_scheduler.execution.state.plan import LivePlan, PlanEntry


class Agenda:
    """An entry stays on it until it is done, so a task that fails is tried again in its old place."""

    def __init__(self, plan: LivePlan, reason: str = "") -> None:
        self.plan = plan
        self.reason = reason
        self.drifted = False
        self.by_board: dict[str, list[PlanEntry]] = {}
        self.by_task: dict[tuple[str, str], PlanEntry] = {}
        self.boards_at: dict[str, list[str]] = {}
        self.planned_end: dict[tuple[str, str], float] = {}
        self.board_end: dict[str, float] = {}
        self.wait_before: dict[tuple[str, str, str], float] = {}
        """By agent, board and task: for how long the plan has the agent idle before it."""
        self._queues: dict[str, deque[PlanEntry]] = defaultdict(deque)
        for entry in plan.entries:
            self._add(entry)
        self.mean_task_s = fmean(entry.end - entry.start for entry in plan.entries) if plan.entries else 0.0

    def queue(self, agent: str) -> tuple[PlanEntry, ...]:
        """The agent's entries. Some may be over."""
        return tuple(self._queues.get(agent, ()))

    def drop_finished(self, is_over: Callable[[PlanEntry], bool]) -> None:
        """Each queue then begins with an entry that is not over, so that a long plan is no slower to follow."""
        for queue in self._queues.values():
            while queue and is_over(queue[0]):
                queue.popleft()

    def _add(self, entry: PlanEntry) -> None:
        if entry.board not in self.by_board:
            self.boards_at.setdefault(entry.station, []).append(entry.board)
        self.by_board.setdefault(entry.board, []).append(entry)
        self.board_end[entry.board] = max(entry.end, self.board_end.get(entry.board, 0.0))
        for assignment in entry.assignments:
            self.by_task[entry.board, assignment.task] = entry
            self.planned_end[entry.board, assignment.task] = entry.start + assignment.duration_s
        for agent in entry.agents:
            queue = self._queues[agent]
            free_at = queue[-1].end if queue else self.plan.entries[0].start
            self.wait_before[agent, entry.board, entry.task_of(agent)] = max(0.0, entry.start - free_at)
            queue.append(entry)
