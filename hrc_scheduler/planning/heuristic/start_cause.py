"""Why an operation starts no earlier than it does."""

from collections.abc import Iterable
from operator import itemgetter
from typing import NamedTuple

from hrc_scheduler.planning.instance import ORIGIN

REST = "rest"
"""The agent's last task and the rest after it, if there is one."""
SWITCHING = "switching"
WALKING = "walking"
TOOL_CHANGES = "tool changes"
LAGS = "lags"
"""A predecessor and the lag after it, if there is one."""
SAFETY = "safety distance"
RELEASE = "release times"
"""The board's release, and all that a snapshot has turned into a time."""
OTHER = "other waits"
"""The station's last board, the order in a buffer, or a follower's `max_lag`."""


class StartCause(NamedTuple):
    """Something that keeps an operation from starting before `until`."""

    until: int
    kind: str
    operation: int = ORIGIN
    """The operation from whose end the wait counts."""


def latest(causes: Iterable[StartCause]) -> StartCause:
    """The cause that decides. Of equal ones, the first takes the blame."""
    return max(causes, key=itemgetter(0))
