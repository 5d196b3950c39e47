"""Answers one request for a plan."""

from collections.abc import Callable
from contextlib import ExitStack, closing

from hrc_scheduler.execution.replanning.problem_builder import LiveProblem, MaxLagScope
from hrc_scheduler.execution.replanning.request import LAST_CHANCE, BoardProgress, Method, PlanRequest
from hrc_scheduler.execution.replanning.stability import StabilityFilter
from hrc_scheduler.execution.replanning.throttle import Throttle
from hrc_scheduler.execution.state.plan import LivePlan
from hrc_scheduler.model.errors import InputError, NoScheduleError
from hrc_scheduler.planning import Budget, solve
from hrc_scheduler.planning.budget import WORK_PER_SECOND, Stop


def answer(
    request: PlanRequest, method: Method, stop: Stop | None = None, offer: Callable[[LivePlan], None] | None = None
) -> LivePlan:
    """The final plan; earlier ones go to `offer`.

    If some boards have no valid plan, it only names them, so that the next request leaves them out.
    """
    if not request.boards:
        return LivePlan(request.number)
    for max_lag_scope in (
        MaxLagScope if any(board.product.max_lag_links for board in request.boards) else [MaxLagScope.ALL]
    ):
        try:
            return _plan(LiveProblem(request, request.boards, max_lag_scope), method, stop, offer)
        except (NoScheduleError, InputError):
            continue
    unplannable = {board.id: reason for board in request.boards if (reason := _why_not(request, board))}
    if unplannable:
        return LivePlan(request.number, unplannable=unplannable)
    return _plan(LiveProblem(request, request.boards, MaxLagScope.NONE), LAST_CHANCE, None, None)


def _plan(
    live_problem: LiveProblem, method: Method, stop: Stop | None, offer: Callable[[LivePlan], None] | None
) -> LivePlan:
    stability = StabilityFilter(live_problem)
    work = round(method.seconds * WORK_PER_SECOND) if method.repeatable else None
    with ExitStack() as cleanup:
        on_plan = None
        if offer is not None:
            throttle = Throttle(lambda better: offer(stability.plan(better, final=False)))
            on_plan = cleanup.enter_context(closing(throttle)).put
        found = solve(
            live_problem.problem,
            live_problem.snapshot,
            Budget(method.seconds, work, method.threads, stop),
            method=method.name,
            order=method.order,
            seed=(method.seed + live_problem.request.number) % 2**31,
            previous=stability.present or live_problem.hint(),
            on_plan=on_plan,
            explain=False,
        )
    return stability.plan(found, final=True)


def _why_not(request: PlanRequest, board: BoardProgress) -> str:
    try:
        _plan(LiveProblem(request, [board], MaxLagScope.NONE), LAST_CHANCE, None, None)
    except (NoScheduleError, InputError) as error:
        return str(error)
    return ""
