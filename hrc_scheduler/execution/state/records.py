"""What the dispatcher knows and the journal keeps. Times are seconds of cell time.

These fields are the journal's format: a new one needs a default, and any other change needs a migration.
"""

from dataclasses import dataclass, field
from enum import Enum
from typing import Annotated, NamedTuple

from pydantic import Field

from hrc_scheduler.model.product import Product
from hrc_scheduler.model.snapshot import AgentAvailability


class Phase(Enum):
    ACTIVE = "active"
    ON_HOLD = "on hold"
    SCRAPPED = "scrapped"
    DONE = "done"


class Stage(Enum):
    HELD = "held"
    """A worker's half of a joint task, which is shown once the cobot has accepted the other."""
    SENT = "sent"
    DONE = "done"
    NOT_DONE = "not done"


class Kind(Enum):
    """What an instruction asks for. All but a task are handlings of the board. The values serve as their task ids."""

    TASK = "task"
    REMOVE_BOARD = "remove_board"
    RETURN_BOARD = "return_board"
    TURN_BOARD = "turn_board"


class Span(NamedTuple):
    start: float
    end: float


@dataclass(frozen=True)
class BoardNews:
    """What the plant says of a board. Release and due are on the plant's clock, so that a repeat compares equal."""

    product: str
    phase: Phase = Phase.ACTIVE
    station: str | None = None
    done: tuple[str, ...] = ()
    rush: bool = False
    release: float | None = None
    due: float | None = None


@dataclass
class BoardRecord:
    id: str
    product: Product
    number: int
    """Its place in the order of arrival."""
    phase: Phase = Phase.ACTIVE
    rush: bool = False
    release: float = 0.0
    due: float | None = None
    pinned: str | None = None
    """The station that the order names."""
    stations: list[str] = field(default_factory=list)
    """Where it can be built."""
    station: str | None = None
    """Where it lies, from its first dispatch on."""
    touched: bool = False
    """Work has begun on it, so it stays at that station."""
    done: dict[str, Span] = field(default_factory=dict)
    parts: int = 0
    """Its parts in the station's buffer."""
    counted: set[str] = field(default_factory=set)
    """The tasks that have put in or taken out their part; a second try moves none."""
    failures: dict[str, dict[str, int]] = field(default_factory=dict)
    """By task and agent."""
    barred: dict[str, set[str]] = field(default_factory=dict)
    """By task, the agents who refused it or failed too often."""
    retry_at: dict[str, float] = field(default_factory=dict)
    missed: set[str] = field(default_factory=set)
    """The tasks whose missed max_lag has been reported."""
    reworked: set[str] = field(default_factory=set)
    requests: set[str] = field(default_factory=set)
    """The rework requests that have been carried out."""
    overtaken: int = 0
    """How many later boards have begun while this one was in the plan."""
    news: BoardNews | None = None
    stamp: float | None = None
    ended_at: float | None = None

    def buffer_change(self, task: str) -> int:
        return 0 if task in self.counted else self.product.task_by_id[task].buffer


@dataclass
class Dispatch:
    """One try by one agent at one task. Dispatches that start together share a bundle, and succeed or fail as one."""

    id: str
    bundle: Annotated[str, Field(alias="job")]
    """The id of the first of them."""
    board: str
    product: str
    task: str
    agent: str
    station: str
    stage: Stage
    sent_at: float
    nominal_s: float
    """The time in the product file."""
    expected_s: float
    """That time at the learnt pace."""
    accepted: bool = False
    started_at: float | None = None
    ended_at: float | None = None
    timed: bool = True
    """Nothing disturbed it, so its duration is worth learning from."""
    overran: bool = False
    note: str = ""
    """Why it was not done, or is being called off."""
    question: str = ""
    """What the operator is asked about it, until they answer."""
    answered: bool = False
    settled: bool = False
    """Its whole bundle has ended."""

    @property
    def active(self) -> bool:
        return self.stage in (Stage.HELD, Stage.SENT)

    @property
    def start(self) -> float:
        return self.sent_at if self.started_at is None else self.started_at


@dataclass(frozen=True)
class Alert:
    at: float
    text: str


@dataclass(frozen=True)
class Idle:
    """A spell in which an agent did no task."""

    agent: str
    cause: str
    start: float
    end: float


@dataclass(frozen=True)
class Samples:
    """The latest ratios of real to nominal duration. With no product and task, they are the pace in general."""

    who: str
    product: str
    task: str
    ratios: tuple[float, ...]


@dataclass
class Counters:
    """The state of the cell as a whole."""

    name: str
    """Starts every dispatch id, so that no two journals share one."""
    now: float = 0.0
    outside_time: float | None = None
    """What the outside clock read at `now`."""
    dispatches: int = 0
    boards: int = 0
    boards_done: int = 0
    revision: int = 0
    paused: bool = False
    last_releases: Annotated[dict[str, list[AgentAvailability]], Field(alias="trails")] = field(default_factory=dict)
    """In time units: each agent's release from its last finished task, then from its last try since."""


Record = BoardRecord | Dispatch | Alert | Idle | Samples | Product


@dataclass
class RestoredState:
    """What a dispatcher starts from."""

    counters: Counters
    boards: list[BoardRecord] = field(default_factory=list)
    """The open boards, and the last ones to end."""
    dispatches: list[Dispatch] = field(default_factory=list)
    """Those of open bundles, and the last ones to be done."""
    products: list[Product] = field(default_factory=list)
    """Those that were added while running."""
    samples: list[Samples] = field(default_factory=list)
    alerts: list[Alert] = field(default_factory=list)
