"""The plan in force, indexed for dispatching."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from statistics import fmean

from hrc_scheduler.execution.state.plan import LivePlan, Step


class Agenda:
    """A step stays on it until it is done, so a task that fails is tried again in its old place."""

    def __init__(self, plan: LivePlan, reason: str = "") -> None:
        self.plan = plan
        self.reason = reason
        self.drifted = False
        self.by_board: dict[str, list[Step]] = {}
        self.by_task: dict[tuple[str, str], Step] = {}
        self.boards_at: dict[str, list[str]] = {}
        self.planned_end: dict[tuple[str, str], float] = {}
        self.board_end: dict[str, float] = {}
        self._queues: dict[str, deque[Step]] = defaultdict(deque)
        for step in plan.steps:
            self._add(step)
        self.mean_task_s = fmean(step.end - step.start for step in plan.steps) if plan.steps else 0.0

    def queue(self, agent: str, is_over: Callable[[Step], bool]) -> Iterator[Step]:
        """The agent's steps, from its first that is not over."""
        queue = self._queues[agent]
        while queue and is_over(queue[0]):
            queue.popleft()
        return iter(tuple(queue))

    def _add(self, step: Step) -> None:
        if step.board not in self.by_board:
            self.boards_at.setdefault(step.station, []).append(step.board)
        self.by_board.setdefault(step.board, []).append(step)
        self.board_end[step.board] = max(step.end, self.board_end.get(step.board, 0.0))
        for assignment in step.assignments:
            self.by_task[step.board, assignment.task] = step
            self.planned_end[step.board, assignment.task] = step.start + assignment.duration_s
        for agent in step.agents:
            self._queues[agent].append(step)
