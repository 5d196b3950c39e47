"""Why an agent is not working."""

import math
from enum import Enum
from typing import NamedTuple

from hrc_scheduler.model.wording import Phrase


class WaitCause(Enum):
    """The values are the journal's, and the report's, names for idle time."""

    PREDECESSOR = "earlier task"
    LAG = "lag"
    DISTANCE = "safety distance"
    BUFFER = "buffer"
    PARTNER = "partner"
    CHANGEOVER = "rest or changeover"
    STATION = "station in use"
    HANDLING = "board handling"
    RELEASE = "board not released"
    RETRY = "retry"
    HOLD = "board on hold"
    BREAK = "break"
    TIME_OFF = "time off"
    MAX_LAG_CUT = "max_lag before time off"
    UNSTAFFED = "nobody signed in"
    SKILL = "skill"
    FAULT = "station fault"
    OFFLINE = "offline"
    OPERATOR = "operator"
    STOPPED = "cell stopped"
    PLANNING = "planning"
    NO_WORK = "no work"


class Wait(NamedTuple):
    cause: WaitCause
    phrase: Phrase
    until: float = math.inf
    """When it ends by itself."""

    @classmethod
    def of(cls, cause: WaitCause, key: str, until: float = math.inf, **values: object) -> "Wait":
        """`key` names its wording: `wait.<key>` in config/wording/en.yaml."""
        return cls(cause, Phrase.of(f"wait.{key}", **values), until)

    @property
    def text(self) -> str:
        return self.phrase.text
