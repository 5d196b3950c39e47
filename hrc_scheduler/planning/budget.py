"""How long a planner may work."""

import gc
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Protocol

WORK_PER_SECOND = 1000
GRACE_S = 20.0
POLL_S = 0.01


class OverBudgetError(Exception):
    """A step cannot be done in the time or the memory at hand. The planner goes on without it."""


class Stop(Protocol):
    """A `threading.Event`, or anything like it."""

    def is_set(self) -> bool: ...


@dataclass(frozen=True)
class Budget:
    """The time or work that a planner may spend. It returns sooner if it proves its plan optimal."""

    seconds: float = 10.0
    work: int | None = None
    """A fixed amount of work in place of `seconds`, for a repeatable plan. One unit takes about a millisecond."""
    threads: int = 2
    stop: Stop | None = None
    """Once this is set, the planner returns the best plan so far."""


class Deadline:
    """What is left of a budget. Under a fixed amount of work, time passes only when work is charged."""

    def __init__(self, budget: Budget, seconds: float | None = None, parent: "Deadline | None" = None) -> None:
        self.budget = budget
        self.repeatable = budget.work is not None
        whole = budget.seconds if budget.work is None else budget.work / WORK_PER_SECOND
        self.seconds = whole if seconds is None else seconds
        self._parent = parent
        self._began = time.monotonic()
        self._charged = 0.0

    @property
    def spent(self) -> float:
        return self._charged if self.repeatable else time.monotonic() - self._began

    @property
    def left(self) -> float:
        left = self.seconds - self.spent
        return 0.0 if left < 1e-6 or self.stopped else left

    @property
    def stopped(self) -> bool:
        return self.budget.stop is not None and self.budget.stop.is_set()

    def require_time(self, seconds: float = 0) -> None:
        """Charge for a small step that is about to be taken."""
        self.charge(seconds)
        if not self.left:
            raise OverBudgetError

    def charge(self, seconds: float) -> None:
        self._charged += seconds
        if self._parent:
            self._parent.charge(seconds)

    def lasting(self, seconds: float) -> "Deadline":
        """A deadline for one step of the work."""
        return Deadline(self.budget, seconds, self)

    def at_most(self, seconds: float) -> "Deadline":
        return self.lasting(min(self.left, seconds))

    def share(self, fraction: float) -> "Deadline":
        return self.lasting(self.left * fraction)

    def grace(self, seconds: float = GRACE_S) -> "Deadline":
        """A deadline for finding any valid plan at all, which matters more than the time limit."""
        return self.lasting(max(self.left, seconds))


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """With numba and OR-Tools loaded, one full collection takes longer than a whole first plan."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
