"""What the dispatcher knows and the journal keeps. Times are seconds of cell time.

These fields are the journal's format: a new one needs a default, and any other change needs a migration.
"""

from dataclasses import dataclass, field
from enum import Enum
from typing import Annotated

from pydantic import Field

from hrc_scheduler.execution.clock import SteadyTime
from hrc_scheduler.execution.state.board_record import BoardRecord, Span
from hrc_scheduler.execution.state.cell_events import CellEvent
from hrc_scheduler.model.part import Side
from hrc_scheduler.model.person import Person
from hrc_scheduler.model.product import Product
from hrc_scheduler.model.snapshot import AgentAvailability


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
    by_worker: bool = False
    """Known to be a worker's, even once the cell file no longer has the agent."""
    left_out: set[str] = field(default_factory=set)
    """The parts of its task that it does not cover."""
    void: bool = False
    """Whatever comes of it does not count, since its board is scrapped or earlier work must be redone."""
    maybe_unseen: bool = False
    """A worker's half of a joint task, which a crash may have kept from their screen while the cobot began."""
    person: str = ""
    """Who was signed in as the worker when it went out. Empty for a robot, and in the work of older journals."""
    left_open_at: float | None = None
    """When that person left without saying whether it was done."""
    asked_as: str = ""
    """The id under which whoever is signed in now is asked about it. Reports under its own id no longer count."""

    @property
    def active(self) -> bool:
        return self.stage in (Stage.HELD, Stage.SENT)

    @property
    def left_open(self) -> bool:
        """Nobody has said yet whether it was done."""
        return self.left_open_at is not None and self.active

    @property
    def start(self) -> float:
        return self.sent_at if self.started_at is None else self.started_at


@dataclass
class Handling:
    """A person is to take a board out, put it back or turn it. Until they confirm, nothing starts at the station."""

    kind: Kind
    station: str
    board: str
    product: str
    revision: str
    face: Side | None = None
    id: str = ""
    """Empty until somebody has been asked."""
    worker: str = ""
    """Who has been asked; with an id and no worker, the operator."""
    sent_at: float = 0.0
    overran: bool = False
    note: str = ""
    """Why the worker did not do it."""

    @property
    def is_question(self) -> bool:
        return bool(self.id) and not self.worker


@dataclass
class CalledOffGoal:
    """A goal whose dispatch was closed without the cobot's word, so that it may yet run."""

    id: str
    robot: str
    board: str
    task: str
    station: str
    accepted: bool
    counted_as_done: bool
    heard_at: float | None = None
    """Its last sign of life since. While there is one, its station is closed."""
    question: str = ""


@dataclass(frozen=True)
class LastDone:
    """A worker's last Done, which they may take back."""

    id: str
    kind: Kind
    board: str
    task: str
    station: str
    at: float
    left_out: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Alert:
    at: float
    text: str


WHOLE_CELL = ""


@dataclass(frozen=True)
class Idle:
    """A spell in which an agent did no task. Time off is a spell of the `WHOLE_CELL`."""

    agent: str
    cause: str
    start: float
    end: float


@dataclass(frozen=True)
class BinLot:
    """The lot that a station's parts of one material come from. Empty if that is not known."""

    station: str
    material: str
    lot: str


@dataclass(frozen=True)
class Samples:
    """The latest ratios of real to nominal duration. With no product and task, they are the pace in general."""

    who: str
    product: str
    """The product's revision."""
    task: str
    ratios: tuple[float, ...]


@dataclass
class Roster:
    """Who may sign in, by id."""

    people: dict[str, Person] = field(default_factory=dict)
    from_file: dict[str, Person] = field(default_factory=dict)
    """What the cell file said at the last start, to tell its changes from those made while running."""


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
    steady_time: SteadyTime | None = None
    """What the steady clock read at `now`."""
    handlings: dict[str, Handling] = field(default_factory=dict)
    """By station."""
    called_off: dict[str, CalledOffGoal] = field(default_factory=dict)
    last_done: dict[str, LastDone] = field(default_factory=dict)
    """By worker."""
    catching_up: bool = False
    """From the restoring of a backup until the cell is resumed, the plant knows better what has been done."""
    samples_by_revision: bool = False
    """Not so in a journal whose samples still name their products by id."""
    overtime: list[Span] = field(default_factory=list)
    """The latest spans that a supervisor has ordered, in order."""
    time_off_noted_until: float | None = None
    signed_in: dict[str, str] = field(default_factory=dict)
    """By worker, the id of the person who has their stations."""
    logged_states: dict[str, dict[str, str]] = field(default_factory=dict)
    """What the event log has last said of stations, robots, people, questions and the cell."""


Record = CellEvent | BinLot | BoardRecord | Dispatch | Alert | Idle | Samples | Product | Counters | Roster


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
    lots: list[BinLot] = field(default_factory=list)
    roster: Roster = field(default_factory=Roster)
