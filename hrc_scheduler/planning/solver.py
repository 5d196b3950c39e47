"""The one way in to all planners."""

from random import Random

from hrc_scheduler.model.errors import NoScheduleError, unknown
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Schedule
from hrc_scheduler.model.snapshot import EMPTY, Snapshot
from hrc_scheduler.planning.backlog import Backlog
from hrc_scheduler.planning.budget import Budget, Clock
from hrc_scheduler.planning.heuristic import plan_by_priority
from hrc_scheduler.planning.incumbent import Incumbent, OnPlan
from hrc_scheduler.planning.orders import DEFAULT_ORDER, ORDERS, tries

METHODS = ("auto", "cpsat", "heuristic", "matheuristic")


def warm_up() -> None:
    """Compile or load the kernels."""


def solve(
    problem: Problem,
    snapshot: Snapshot = EMPTY,
    budget: Budget = Budget(),
    *,
    method: str = "auto",
    order: str | None = None,
    seed: int = 0,
    previous: Schedule | None = None,
    on_plan: OnPlan | None = None,
) -> Schedule:
    if method not in METHODS:
        raise unknown("method", method, METHODS)
    if order not in (None, *ORDERS):
        raise unknown("order", str(order), ORDERS)
    clock, backlog, chance = Clock(budget), Backlog(problem, snapshot), Random(seed)
    best = Incumbent(backlog, 0, on_plan)
    for _ in range(tries(order or DEFAULT_ORDER)):
        best.offer(plan_by_priority(backlog, order or DEFAULT_ORDER, chance, clock))
    if (schedule := best.schedule) is None:
        raise NoScheduleError("no schedule was found")
    return schedule
