"""The plan in force, and the making of the next."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from hrc_scheduler.execution.state.agenda import Agenda
from hrc_scheduler.execution.state.board_record import BoardRecord
from hrc_scheduler.execution.state.outbox import Outbox
from hrc_scheduler.execution.state.plan import LivePlan, MaxLag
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
    asked_at: float
    stopping: bool = False


class Planning:
    """Anybody may call `want` and `want_for`. All else is changed by replanning/triggers.py alone."""

    def __init__(self, gather_s: float, counters: Counters, outbox: Outbox) -> None:
        self.agenda = Agenda(LivePlan())
        self.pending: PendingReplan | None = None
        self.horizon: frozenset[str] = frozenset()
        """The boards of the last request, if it left others in the queue."""
        self.changes_beyond_horizon: dict[str, PendingReplan] = {}
        """By board. They need a new plan only if the board now belongs in it."""
        self.solving: Solve | None = None
        self.improving: Solve | None = None
        """The planner is using idle time to look for a better plan. Nobody waits for that."""
        self.improve_at = math.inf
        self.fruitless_improvements = 0
        self.requests = 0
        self.next_release = math.inf
        """The first release of a board that the last request left out for that reason."""
        self.waived: dict[str, frozenset[MaxLag]] = {}
        """By board, the max_lags that are known to be out of reach."""
        self.unplannable: dict[str, tuple[float, str]] = {}
        """Boards without a valid plan: until when they are left out, and why."""
        self._gather_s, self._counters, self._outbox = gather_s, counters, outbox

    def want(self, reason: str, urgent: bool = True, delay_s: float = 0.0) -> None:
        """Ask for a new plan. An urgent need cuts the running solve short, and names the next one."""
        self._outbox.changed = True
        if self.pending is None or (urgent and not self.pending.urgent):
            self.pending = PendingReplan(reason, self._counters.now + max(delay_s, self._gather_s), urgent)

    def want_for(self, board: BoardRecord, reason: str, urgent: bool = True) -> None:
        """The same for a change of one board. Work on the back of a long queue must not cut every solve short."""
        is_planned = board.id in self.horizon or board.id in self.agenda.by_board
        if is_planned or board.station is not None or not self.horizon:
            self.want(reason, urgent)
        else:
            self._outbox.changed = True
            change = PendingReplan(reason, self._counters.now + self._gather_s, urgent)
            self.changes_beyond_horizon.setdefault(board.id, change)
