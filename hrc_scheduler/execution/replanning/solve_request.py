"""Answers one request for a plan."""

import math
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace

from hrc_scheduler.execution.replanning.curing import with_curing_in_time_off
from hrc_scheduler.execution.replanning.problem_builder import LiveProblem
from hrc_scheduler.execution.replanning.request import LAST_CHANCE, BoardProgress, Method, PlanRequest
from hrc_scheduler.execution.replanning.stability import StabilityFilter
from hrc_scheduler.execution.replanning.throttle import Throttle
from hrc_scheduler.execution.replanning.waivers import with_waivers, without_max_lags
from hrc_scheduler.execution.state.plan import LivePlan
from hrc_scheduler.model.errors import InputError, NoScheduleError
from hrc_scheduler.model.schedule import Schedule
from hrc_scheduler.planning import Budget, solve
from hrc_scheduler.planning.budget import WORK_PER_SECOND, Stop

# Nobody waits for an improvement, so it runs for longer, on one thread.
IMPROVEMENT_S = 3.0

Offer = Callable[[LivePlan], None]


@dataclass
class _StopOncePlanned:
    """A solve that is stopped with no plan would look like one that has none."""

    stop: Stop | None
    has_plan: bool = False

    def is_set(self) -> bool:
        return self.has_plan and self.stop is not None and self.stop.is_set()


def answer(request: PlanRequest, method: Method, stop: Stop | None = None, offer: Offer | None = None) -> LivePlan:
    """The final plan; earlier ones go to `offer`.

    If some boards have no valid plan, it only names them, so that the next request leaves them out.
    """
    if not request.boards:
        return LivePlan(request.number)
    if misfits := {board.id: why for board in request.boards if (why := _why_no_shift_fits(request, board))}:
        return LivePlan(request.number, unplannable=misfits)
    if request.improving:
        seconds = method.seconds if method.repeatable else max(method.seconds, IMPROVEMENT_S)
        method, offer = replace(method, seconds=seconds, threads=1), None
    try:
        return _plan(request, method, stop, offer)
    except (NoScheduleError, InputError):
        if request.improving:
            return LivePlan(request.number)
    return _plan_what_is_possible(request, method, stop, offer)


def _why_no_shift_fits(request: PlanRequest, board: BoardProgress) -> str:
    for task, start in request.held_tasks(board).items():
        if start == math.inf:
            return (
                f"the max_lags from {task} on fit between no two breaks or nights of the calendar; "
                "order overtime, or change the calendar or the product"
            )
    return ""


def _plan_what_is_possible(request: PlanRequest, method: Method, stop: Stop | None, offer: Offer | None) -> LivePlan:
    quick = replace(LAST_CHANCE, repeatable=method.repeatable)

    def why_no_plan(*boards: BoardProgress) -> str:
        try:
            _plan(replace(request, boards=boards, previous=(), announced={}), quick, None, None)
        except (NoScheduleError, InputError) as error:
            return str(error)
        return ""

    if unplannable := {board.id: why for board in request.boards if (why := why_no_plan(without_max_lags(board)))}:
        return LivePlan(request.number, unplannable=unplannable)
    possible = replace(request, boards=with_waivers(request.boards, lambda boards: not why_no_plan(*boards)))
    try:
        return _plan(possible, method, stop, offer)
    except NoScheduleError:
        # A plan may exist, but none was found in time.
        return _plan(replace(request, boards=tuple(map(without_max_lags, request.boards))), quick, None, None)


def _plan(request: PlanRequest, method: Method, stop: Stop | None, offer: Offer | None) -> LivePlan:
    live_problem = LiveProblem(request)
    stability, stop_once_planned = StabilityFilter(live_problem), _StopOncePlanned(stop)
    work = round(method.seconds * WORK_PER_SECOND) if method.repeatable else None
    with ExitStack() as cleanup:
        throttle = None
        if offer is not None:
            throttle = cleanup.enter_context(closing(Throttle(lambda found: offer(stability.plan(found, final=False)))))

        def on_plan(found: Schedule) -> None:
            stop_once_planned.has_plan = True
            if throttle is not None:
                throttle.put(found)

        best = solve(
            live_problem.problem,
            live_problem.snapshot,
            Budget(method.seconds, work, method.threads, stop and stop_once_planned),
            method=method.name,
            order=method.order,
            seed=(method.seed + request.number) % 2**31,
            previous=stability.present or live_problem.hint(),
            on_plan=on_plan if stop or offer else None,
            explain=False,
            # Only a simulation is repeatable, and it shows nobody the bound.
            tight_bound=not method.repeatable,
        )
    return with_curing_in_time_off(request, stability.plan(best, final=True))
