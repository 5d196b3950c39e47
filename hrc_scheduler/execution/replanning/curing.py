"""Shortens a plan by the curing that goes on in time off.

A planner counts a lag in working time, since it cannot know beforehand whether a night will fall into it.
"""

from collections import defaultdict
from dataclasses import replace

from hrc_scheduler.execution.replanning.problem_builder import LiveProblem
from hrc_scheduler.execution.replanning.request import PlanRequest
from hrc_scheduler.execution.replanning.retime import Retimer
from hrc_scheduler.execution.state.plan import LivePlan, PlanEntry

SMALLEST_GAIN_S = 60.0
# Shortening one lag moves those after it, so each round is sure to settle only the first.
MAX_ROUNDS = 6


def with_curing_in_time_off(request: PlanRequest, plan: LivePlan) -> LivePlan:
    """The same order of tasks, with earlier times."""
    if request.cell.calendar is None:
        return plan
    running_count = sum(len(board.running) for board in request.boards)
    known: dict[str, dict[str, float]] = {}
    for _ in range(MAX_ROUNDS):
        planned = plan.entries[running_count:]
        ends = _ends_before_curing_in_time_off(request, planned)
        if ends == known:
            break
        boards = tuple(replace(board, planned_ends=ends.get(board.id, {})) for board in request.boards)
        live_problem = LiveProblem(replace(request, boards=boards, previous=planned))
        schedule = Retimer(live_problem.problem, live_problem.snapshot).schedule(live_problem.previous)
        if schedule is None:
            break
        known, plan = ends, replace(plan, entries=live_problem.for_dispatch(live_problem.entries(schedule)))
    return plan


def _ends_before_curing_in_time_off(
    request: PlanRequest, entries: tuple[PlanEntry, ...]
) -> dict[str, dict[str, float]]:
    """By board and task, the planned ends from which a lag reaches into time off."""
    hours, unit_s = request.working_time, request.cell.time_unit_s
    planned_ends = {
        (entry.board, assignment.task): hours.after(entry.start, assignment.duration_s)
        for entry in entries
        for assignment in entry.assignments
    }
    found: dict[str, dict[str, float]] = defaultdict(dict)
    for board in request.boards:
        for link in (link for task in board.product.tasks for link in task.after if link.lag):
            end, lag_s = planned_ends.get((board.id, link.task)), link.lag * unit_s
            if end is not None and lag_s - hours.between(end, end + lag_s) >= SMALLEST_GAIN_S:
                found[board.id][link.task] = end
    return found
