"""The best plan so far. Nothing leaves the planners but through here, checked."""

import logging
import math
from collections.abc import Callable
from time import monotonic

from hrc_scheduler.model.checker import check_in_parts
from hrc_scheduler.model.schedule import Schedule
from hrc_scheduler.planning.budget import without_garbage_collection
from hrc_scheduler.planning.instance import Instance, Plan

log = logging.getLogger(__name__)

OnPlan = Callable[[Schedule], None]


class Incumbent:
    """Keeps the best valid plan and the best bound, and passes each better plan on."""

    def __init__(self, instance: Instance, bound: float = 0, on_plan: OnPlan | None = None) -> None:
        self.instance, self.bound = instance, bound
        self.plan: Plan | None = None
        self.value = math.inf
        self.checking_s = 0.0
        """How long it took to check the last plan."""
        self._schedule: Schedule | None = None
        self._on_plan, self._tolerance = on_plan, instance.problem.objective_tolerance

    @property
    def good_enough(self) -> float:
        """A plan that costs no more than this is optimal."""
        return self.bound + self._tolerance(self.bound)

    @property
    def proved(self) -> bool:
        return self.value <= self.good_enough

    @property
    def schedule(self) -> Schedule:
        assert self._schedule is not None
        bound = self.value if self.proved else int(self.bound) if self.bound == int(self.bound) else self.bound
        return self._schedule.replace(lower_bound=bound, status="optimal" if self.proved else "feasible")

    def raise_bound(self, bound: float) -> None:
        if bound > self.value + self._tolerance(self.value):
            log.warning("ignored the bound %s, which is above a valid plan's %s", bound, self.value)
        else:
            self.bound = max(self.bound, bound)

    @without_garbage_collection()
    def offer(self, plan: Plan | None, is_too_late: Callable[[], bool] = lambda: False) -> bool:
        """Adopt the plan if it is better and keeps every rule, unless it gets too late to finish checking that."""
        if plan is None or is_too_late():
            return False
        began = monotonic()
        schedule = self.instance.schedule_of(plan)
        if schedule.objective is None or schedule.objective + self._tolerance(schedule.objective) >= self.value:
            return False
        for findings in check_in_parts(self.instance.problem, schedule, self.instance.snapshot):
            if is_too_late():
                return False
            if violation := next(findings, None):
                log.warning("dropped a plan that breaks a rule: %s", violation)
                return False
        self.plan, self.value, self._schedule = plan, schedule.objective, schedule
        self.checking_s = monotonic() - began
        if self._on_plan:
            self._on_plan(self.schedule)
        return True
