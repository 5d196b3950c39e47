"""The faults that can be injected, and the random draws that decide when."""

import math
import random
from collections import Counter
from collections.abc import Iterable, Mapping
from enum import Enum

from hrc_scheduler.model.errors import InputError, unknown

DEFAULT_RATE = 0.02
MAX_RATE = 0.5


class Fault(Enum):
    SLOW = "slow"
    REFUSE = "refuse"
    PICK = "pick"
    FAIL = "fail"
    MISTAP = "mistap"
    MISSING = "missing"
    BREAK = "break"
    STATION = "station"
    HEARTBEAT = "heartbeat"
    SIGN_OUT = "signout"
    HAND_OVER = "handover"
    WITHDRAW = "withdraw"
    MOVE = "move"
    RUSH = "rush"
    HOLD = "hold"
    SCRAP = "scrap"
    REWORK = "rework"
    PRODUCT = "product"
    FUTURE = "future"
    REVISION = "revision"
    REJECT = "reject"
    LATE = "late"
    ABORT = "abort"
    INTERRUPT = "interrupt"
    OVERRUN = "overrun"
    SILENCE = "silence"
    RESTART = "restart"
    ECHO = "echo"
    PLANNER = "planner"
    CRASH = "crash"
    DISK = "disk"
    CLOCK = "clock"
    STEP = "step"
    RESTORE = "restore"


# These strike a whole board or the whole cell, so the same rate would make them far more harmful than the rest.
_OF_BOARDS = (Fault.SCRAP, Fault.PRODUCT, Fault.FUTURE, Fault.REVISION)
_OF_HOST = (Fault.CRASH, Fault.PLANNER, Fault.DISK, Fault.CLOCK, Fault.STEP, Fault.RESTORE)
_RARER = dict.fromkeys((*_OF_BOARDS, *_OF_HOST), 0.25)

OF_CREW = (Fault.SIGN_OUT, Fault.HAND_OVER, Fault.WITHDRAW, Fault.MOVE)

# These need people, a cobot or a host that only the virtual shift can play.
_VIRTUAL_ONLY = (*OF_CREW, Fault.LATE, Fault.REVISION, Fault.STEP, Fault.RESTORE)

Rates = Mapping[Fault, float]


def parse_faults(texts: Iterable[str]) -> Rates:
    """Each text is `NAME`, `NAME=RATE` or several of them with commas. `all` names every fault."""
    rates: dict[Fault, float] = {}
    names = [fault.value for fault in Fault]
    for entry in filter(None, (part.strip() for text in texts for part in text.split(","))):
        name, _, figure = entry.partition("=")
        if name != "all" and name not in names:
            raise unknown("fault", name, ["all", *names], ("--fault",))
        for fault in Fault if name == "all" else [Fault(name)]:
            share = _RARER.get(fault, 1.0) if name == "all" or not figure else 1.0
            rates[fault] = share * (_rate(figure) if figure else DEFAULT_RATE)
    return rates


def require_playable_by_nodes(text: str) -> None:
    """`all` simply leaves out what the simulated nodes cannot play."""
    named = [entry.partition("=")[0].strip() for entry in text.split(",")]
    for fault in _VIRTUAL_ONLY:
        if fault.value in named:
            raise InputError(f"the simulated nodes cannot play {fault.value!r}; use `simulate`", place=("--fault",))


def _rate(figure: str) -> float:
    try:
        rate = float(figure)
    except ValueError:
        rate = math.nan
    if not 0 <= rate <= MAX_RATE:
        raise InputError(f"{figure!r} is not a rate; give a number from 0 to {MAX_RATE}", place=("--fault",))
    return rate


class FaultInjector:
    """Decides which faults strike one actor. A rate is the chance for each task, or for each `task_s` of time."""

    def __init__(self, rates: Rates, seed: str, task_s: float) -> None:
        self.random = random.Random(seed)
        self.task_s = task_s
        self.rates = dict(rates)
        self.forced: set[Fault] = set()
        """These strike at the next chance."""
        self.struck: Counter[Fault] = Counter()
        self._asked_at: dict[Fault, float] = {}

    def strikes(self, fault: Fault, chances: float = 1.0) -> bool:
        rate = self.rates.get(fault)
        if fault not in self.forced and not (rate and self.random.random() < rate * chances):
            return False
        self.forced.discard(fault)
        self.struck[fault] += 1
        return True

    def strikes_by(self, fault: Fault, now: float) -> bool:
        """Whether it has struck in the time since this was last asked. Time in which nobody asks counts little."""
        since, self._asked_at[fault] = self._asked_at.get(fault, now), now
        return self.strikes(fault, min(1.0, (now - since) / self.task_s))

    def spell_s(self) -> float:
        """How long a break, a hold or an outage lasts."""
        return self.random.uniform(2, 8) * self.task_s
