"""The one way in to all planners."""

import math
from importlib import import_module
from random import Random

from hrc_scheduler.model.checker import check
from hrc_scheduler.model.errors import NoScheduleError, unknown
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Schedule
from hrc_scheduler.model.snapshot import EMPTY, Snapshot
from hrc_scheduler.planning import auto
from hrc_scheduler.planning.bounds.assessment import assess, tighten
from hrc_scheduler.planning.bounds.heads_tails import Relaxation
from hrc_scheduler.planning.budget import GRACE_S, Budget, Deadline, without_garbage_collection
from hrc_scheduler.planning.heuristic.board_by_board import plan_by_priority
from hrc_scheduler.planning.heuristic.board_order import DEFAULT_ORDER, ORDERS, tries
from hrc_scheduler.planning.incumbent import Incumbent, OnPlan
from hrc_scheduler.planning.instance import Instance, Plan
from hrc_scheduler.planning.search import loading

METHODS = ("auto", "cpsat", "heuristic", "matheuristic")
DEFAULT_BUDGET = Budget()
SHORT_GRACE_S = 2.0


def warm_up() -> None:
    """Compile or load the search kernel, and load CP-SAT, so that no `solve` spends its budget on that."""
    loading.load_kernel()
    import_module("hrc_scheduler.planning.exact")


def preload(method: str) -> bool:
    """Load what the method needs first, short of compiling it. Returns whether that was enough."""
    if method in ("cpsat", "matheuristic"):
        import_module("hrc_scheduler.planning.exact")
    elif method == "auto":
        if not loading.is_compiled():
            return False
        loading.load_kernel()
    return True


def require_known(method: str, order: str) -> None:
    if method not in METHODS:
        raise unknown("method", method, METHODS)
    if order not in ORDERS:
        raise unknown("order", order, ORDERS)


def solve(
    problem: Problem,
    snapshot: Snapshot = EMPTY,
    budget: Budget = DEFAULT_BUDGET,
    *,
    method: str = "auto",
    order: str | None = None,
    seed: int = 0,
    previous: Schedule | None = None,
    on_plan: OnPlan | None = None,
    explain: bool = True,
    tight_bound: bool = True,
) -> Schedule:
    """The best schedule that the method finds within the budget: checked, and with the snapshot's runs unchanged.

    `order` is the order of boards for the heuristic, which gives most solves their first plan. `previous` is an
    earlier schedule to start from. It may be out of date in any way; if it is still valid, the result is no worse.
    `on_plan` gets each better schedule, in the caller's thread.

    Raises `NoScheduleError` if there is no schedule, or none was found. Under tight rules, the search for a first
    schedule or for the rules that clash may outlast the budget by 20 s. With `explain=False` it does so by 2 s at
    most, and the error names no rules. Without `tight_bound`, no time goes into a bound that the method does not need.
    """
    order = order or DEFAULT_ORDER
    require_known(method, order)
    with without_garbage_collection():
        deadline, instance, rng = Deadline(budget), Instance(problem, snapshot), Random(seed)
        assessment = assess(instance, split_work=tight_bound or method != "heuristic")
        grace = deadline.grace(GRACE_S if explain else SHORT_GRACE_S)
        _rule_out_the_plainly_impossible(assessment.relaxation)
        best = Incumbent(instance, assessment.bound, on_plan)
        hint = instance.plan_of(previous.tasks, previous.stations) if previous else None
        planner, stable = auto.Auto(best, assessment, rng), bool(hint and hint.placements)
        if stable or method != "auto" or not planner.start(deadline):
            best.offer(plan_by_priority(instance, order, rng, grace, hint))
        if hint:
            _offer_unchanged(best, hint)
    plan = best.plan or _last_resort(best, grace, explain)
    if tight_bound and deadline.left and not best.proved:
        best.raise_bound(tighten(assessment))
    if method == "heuristic":
        for _ in range(tries(order) - (hint is None)):
            if deadline.left:
                best.offer(plan_by_priority(instance, order, rng, deadline))
    elif deadline.left and not best.proved:
        if method == "auto":
            planner.improve(deadline, stable)
        elif method == "cpsat":
            auto.solve_exactly(best, rng, deadline)
        else:
            _run_matheuristic(best, plan, order, rng, deadline)
    return best.schedule


def _offer_unchanged(best: Incumbent, hint: Plan) -> None:
    """Following an earlier plan's order hardly ever loses anything. Where it does, that plan may still hold."""
    instance = best.instance
    if len(hint.placements) != len(instance.operations) or hint.stations.keys() != instance.boards.keys():
        return
    is_unchanged = best.plan is not None and set(best.plan.placements) == set(hint.placements)
    agents = {name for placement in hint.placements for name in placement.mode.agents}
    if is_unchanged or not agents <= instance.problem.agent_by_id.keys():
        return
    schedule = instance.schedule_of(hint)
    if (schedule.objective or 0) < best.value and not check(instance.problem, schedule, instance.snapshot):
        best.offer(hint)


def _rule_out_the_plainly_impossible(relaxation: Relaxation) -> None:
    instance = relaxation.instance
    for board in instance.boards.values():
        if not board.stations:
            station = instance.snapshot.stations.get(board.id)
            message = f"no schedule exists: {board.id} lies at {station}, where nobody can do some of its tasks"
            raise NoScheduleError(message, proved=True)
    for operation, head in zip(instance.operations, relaxation.heads, strict=True):
        if head > operation.latest:
            name = f"{operation.board}/{operation.task.id}"
            message = f"no schedule exists: a max_lag needs {name} to start by {operation.latest}"
            raise NoScheduleError(f"{message}, but it cannot before {head}; raise the max_lag", proved=True)


def _last_resort(best: Incumbent, deadline: Deadline, explain: bool) -> Plan:
    """The heuristic found nothing, so either some rules clash or the boards must be planned all at once."""
    from hrc_scheduler.planning import exact
    from hrc_scheduler.planning.exact import conflicts

    hopeless = conflicts.find_hopeless(best.instance, deadline.share(0.5))
    if hopeless is None:
        outcome = exact.find_any(best.instance, deadline)
        best.offer(outcome.plan)
        hopeless = best.instance if outcome.bound == math.inf else None
    if hopeless:
        message = f"no schedule exists for {', '.join(hopeless.boards)}"
        raise NoScheduleError(
            f"{message}. {conflicts.explain(hopeless, deadline)}" if explain else message, proved=True
        )
    if best.plan is None:
        raise NoScheduleError("no schedule was found in time; allow more time, or relax max_lag, together or buffer")
    return best.plan


def _run_matheuristic(best: Incumbent, plan: Plan, order: str, rng: Random, deadline: Deadline) -> None:
    from hrc_scheduler.planning.matheuristic import plan_by_windows

    for left in range(tries(order), 0, -1):
        if deadline.left:
            best.offer(plan_by_windows(best.instance, order, rng, deadline.share(1 / left), plan))
