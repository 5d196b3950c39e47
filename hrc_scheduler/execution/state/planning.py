"""The plan in force, and the making of the next."""

from dataclasses import dataclass
from typing import NamedTuple

from hrc_scheduler.execution.state.agenda import Agenda
from hrc_scheduler.execution.state.outbox import Outbox
from hrc_scheduler.execution.state.plan import LivePlan
from hrc_scheduler.execution.state.records import Counters


class PendingReplan(NamedTuple):
    """The need for a new plan."""

    reason: str
    at: float
    urgent: bool


@dataclass
class Solve:
    """The request that the planner is working on."""

    request: int
    reason: str
    stopping: bool = False


class Planning:
    """Anybody may call `want`. All else is changed by replanning/triggers.py alone."""

    def __init__(self, gather_s: float, counters: Counters, outbox: Outbox) -> None:
        self.agenda = Agenda(LivePlan())
        self.pending: PendingReplan | None = None
        self.solving: Solve | None = None
        self.requests = 0
        self.unplannable: dict[str, tuple[float, str]] = {}
        """Boards without a valid plan: until when they are left out, and why."""
        self._gather_s, self._counters, self._outbox = gather_s, counters, outbox

    def want(self, reason: str, urgent: bool = True, delay_s: float = 0.0) -> None:
        """Ask for a new plan. An urgent need cuts the running solve short, and names the next one."""
        self._outbox.changed = True
        if self.pending is None or (urgent and not self.pending.urgent):
            self.pending = PendingReplan(reason, self._counters.now + max(delay_s, self._gather_s), urgent)
