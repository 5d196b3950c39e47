"""Who has been heard from. None of this is in the journal: after a restart, everybody must speak again."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from hrc_scheduler.execution.events import StationState


@dataclass
class Heartbeat:
    """What a station last said."""

    state: StationState | None = None
    """None once it has fallen silent."""
    since: float = 0.0
    """When that state began."""
    detail: str = ""
    heard_at: float = 0.0
    stamp: float | None = None
    late_stamp: float | None = None


@dataclass
class FailureStreak:
    """A robot's failed goals since the last that it finished."""

    count: int = 0
    tasks: set[tuple[str, str]] = field(default_factory=set)
    pause_s: float = 0.0
    """How long it was last left out for."""
    left_out_until: float | None = None


class Presence:
    def __init__(self, stations: Iterable[str]) -> None:
        self.stations = {station: Heartbeat() for station in stations}
        self.stamps_count_from = 0.0
        """Just after the clock has jumped, heartbeats with the old time are still on their way."""
        self.robots: set[str] = set()
        """Those whose action server is there."""
        self.goals_heard_at: dict[str, float] = {}
        """For each goal whose cobot may still answer, its last sign of life."""
        self.streaks: dict[str, FailureStreak] = {}
        self.switched_off: dict[str, str] = {}
        """For each station and robot that fell silent in time off, the alert for if it is not back when work starts."""
        self.lost_one_at = math.inf
        """When a robot or a station dropped out, if the tasks that were left to it have not been looked at since."""

    def can_take_goals(self, robot: str) -> bool:
        return robot in self.robots and (robot not in self.streaks or self.streaks[robot].left_out_until is None)

    def note_loss(self, now: float) -> None:
        self.lost_one_at = min(self.lost_one_at, now)
