"""Answers one request for a plan."""

from collections.abc import Callable
from contextlib import ExitStack, closing

from hrc_scheduler.execution.replanning.problem_builder import Deadlines, Outlook
from hrc_scheduler.execution.replanning.request import LAST_CHANCE, BoardOutlook, Method, PlanRequest
from hrc_scheduler.execution.replanning.stability import Steadier
from hrc_scheduler.execution.replanning.throttle import Relay
from hrc_scheduler.execution.state.plan import Plan
from hrc_scheduler.model.errors import InputError, NoScheduleError
from hrc_scheduler.planning import Budget, solve
from hrc_scheduler.planning.budget import WORK_PER_SECOND, Stop


def answer(
    request: PlanRequest, method: Method, stop: Stop | None = None, offer: Callable[[Plan], None] | None = None
) -> Plan:
    """The final plan; earlier ones go to `offer`.

    If some boards have no valid plan, it only names them, so that the next request leaves them out.
    """
    if not request.boards:
        return Plan(request.number)
    for deadlines in Deadlines if any(board.product.deadline_links for board in request.boards) else [Deadlines.ALL]:
        try:
            return _plan(Outlook(request, request.boards, deadlines), method, stop, offer)
        except (NoScheduleError, InputError):
            continue
    unplannable = {board.id: reason for board in request.boards if (reason := _why_not(request, board))}
    if unplannable:
        return Plan(request.number, unplannable=unplannable)
    return _plan(Outlook(request, request.boards, Deadlines.NONE), LAST_CHANCE, None, None)


def _plan(outlook: Outlook, method: Method, stop: Stop | None, offer: Callable[[Plan], None] | None) -> Plan:
    steadier = Steadier(outlook)
    work = round(method.seconds * WORK_PER_SECOND) if method.repeatable else None
    with ExitStack() as cleanup:
        on_plan = None
        if offer is not None:
            relay = Relay(lambda better: offer(steadier.plan(better, final=False)))
            on_plan = cleanup.enter_context(closing(relay)).put
        found = solve(
            outlook.problem,
            outlook.snapshot,
            Budget(method.seconds, work, method.threads, stop),
            method=method.name,
            order=method.order,
            seed=(method.seed + outlook.request.number) % 2**31,
            previous=steadier.present or outlook.hint(),
            on_plan=on_plan,
            explain=False,
        )
    return steadier.plan(found, final=True)


def _why_not(request: PlanRequest, board: BoardOutlook) -> str:
    try:
        _plan(Outlook(request, [board], Deadlines.NONE), LAST_CHANCE, None, None)
    except (NoScheduleError, InputError) as error:
        return str(error)
    return ""
