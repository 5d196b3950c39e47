"""Why an agent is not working."""

import math
from enum import Enum
from typing import NamedTuple


class WaitCause(Enum):
    """The values are the journal's, and the report's, names for idle time."""

    PREDECESSOR = "earlier task"
    LAG = "lag"
    DISTANCE = "safety distance"
    BUFFER = "buffer"
    PARTNER = "partner"
    CHANGEOVER = "rest or changeover"
    STATION = "station in use"
    RELEASE = "board not released"
    RETRY = "retry"
    HOLD = "board on hold"
    BREAK = "break"
    FAULT = "station fault"
    OFFLINE = "offline"
    OPERATOR = "operator"
    STOPPED = "cell stopped"
    PLANNING = "planning"
    NO_WORK = "no work"


class Wait(NamedTuple):
    cause: WaitCause
    text: str
    until: float = math.inf
    """When it ends by itself."""
