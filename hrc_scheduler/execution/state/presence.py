"""Who has been heard from. None of this is in the journal: after a restart, everybody must speak again."""

from collections.abc import Iterable
from dataclasses import dataclass

from hrc_scheduler.execution.events import StationState


@dataclass
class Heartbeat:
    """What a station last said."""

    state: StationState | None = None
    """None once it has fallen silent."""
    detail: str = ""
    heard_at: float = 0.0
    stamp: float | None = None
    late_stamp: float | None = None


class Presence:
    def __init__(self, stations: Iterable[str]) -> None:
        self.stations = {station: Heartbeat() for station in stations}
        self.robots: set[str] = set()
        """Those whose action server is there."""
        self.goals_heard_at: dict[str, float] = {}
        """For each goal whose cobot may still answer, its last sign of life."""
