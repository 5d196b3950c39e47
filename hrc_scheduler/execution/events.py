"""Everything that the dispatcher can hear."""

from dataclasses import dataclass
from enum import Enum

from hrc_scheduler.execution.state.board_record import BoardNews
from hrc_scheduler.execution.state.plan import LivePlan
from hrc_scheduler.model.person import Person
from hrc_scheduler.model.product import Product


class StationState(Enum):
    READY = "ready"
    BREAK = "break"
    FAULT = "fault"


class Answer(Enum):
    """What a worker says of an instruction."""

    STARTED = "started"
    DONE = "done"
    REFUSED = "refused"
    FAILED = "failed"


class GoalOutcome(Enum):
    """How a cobot's goal ended."""

    DONE = "done"
    REJECTED = "rejected"
    NOT_DONE = "not done"
    UNKNOWN = "unknown"


class Verb(Enum):
    """What a supervisor can do with a board."""

    ADD = "add"
    HOLD = "hold"
    RELEASE = "release"
    RUSH = "rush"
    UNRUSH = "unrush"
    SCRAP = "scrap"
    REWORK = "rework"
    MOVE = "move"


class ShownTask(Enum):
    """What somebody who signs out says of the task on their screen."""

    LEFT_OPEN = "left open"
    DONE = "done"
    NOT_BEGUN = "not begun"


class ScanKind(Enum):
    """What a scanned code is."""

    SERIAL = "serial"
    LOT = "lot"
    BIN = "bin"
    BADGE = "badge"


class Event:
    """Something that has happened."""


class Tick(Event):
    """Time has passed."""


class ReplanAsked(Event):
    """Somebody wants a new plan."""


@dataclass(frozen=True)
class StationHeard(Event):
    station: str
    state: StationState
    detail: str = ""
    stamp: float | None = None


@dataclass(frozen=True)
class BoardHeard(Event):
    board: str
    news: BoardNews
    stamp: float | None = None


@dataclass(frozen=True)
class BoardCommanded(Event):
    board: str
    verb: Verb
    product: str = ""
    due: float | None = None
    task: str = ""
    request: str = ""
    part: str = ""
    station: str = ""
    reason: str = ""


@dataclass(frozen=True)
class BoardsOrdered(Event):
    """srv/OrderBoards.srv explains the fields."""

    boards: tuple[str, ...]
    news: BoardNews
    order: str = ""
    serials: tuple[str, ...] = ()
    update: bool = False


@dataclass(frozen=True)
class Scanned(Event):
    """srv/Scan.srv explains the fields. With no `kind`, the dispatcher tells which it is."""

    station: str
    code: str
    kind: ScanKind | None = None
    board: str = ""
    parts: tuple[str, ...] = ()
    replace: bool = False


@dataclass(frozen=True)
class ProductsAdded(Event):
    products: tuple[Product, ...]


@dataclass(frozen=True)
class WorkerReported(Event):
    worker: str
    dispatch: str
    answer: Answer
    detail: str = ""


@dataclass(frozen=True)
class WorkerPicked(Event):
    worker: str
    dispatch: str
    board: str
    task: str


@dataclass(frozen=True)
class WorkerUndid(Event):
    """The Done for this dispatch was a mistake."""

    worker: str
    dispatch: str


@dataclass(frozen=True)
class PartReported(Event):
    """One part of the shown task is missing or, if `bad`, damaged or wrong."""

    worker: str
    dispatch: str
    part: str
    bad: bool = False
    detail: str = ""


@dataclass(frozen=True)
class SignedIn(Event):
    """A person, known by id or by badge, takes the worker's stations from whoever had them."""

    worker: str
    person: str = ""
    badge: str = ""


@dataclass(frozen=True)
class SignedOut(Event):
    worker: str
    person: str = ""
    """If it is given, nobody else is signed out."""
    dispatch: str = ""
    shown_task: ShownTask = ShownTask.LEFT_OPEN


@dataclass(frozen=True)
class TaskWithdrawn(Event):
    """A supervisor takes a task that is not done off a worker's screen."""

    dispatch: str


@dataclass(frozen=True)
class PersonSet(Event):
    """A new hire, or a change of somebody's name, badge or skills."""

    person: Person
    keeps_badge: bool = False


@dataclass(frozen=True)
class PersonRemoved(Event):
    person: str


@dataclass(frozen=True)
class RobotSeen(Event):
    robot: str
    online: bool


@dataclass(frozen=True)
class GoalAccepted(Event):
    dispatch: str


@dataclass(frozen=True)
class GoalProgressed(Event):
    dispatch: str


@dataclass(frozen=True)
class GoalEnded(Event):
    dispatch: str
    outcome: GoalOutcome
    detail: str = ""


@dataclass(frozen=True)
class OperatorAnswered(Event):
    dispatch: str
    done: bool


@dataclass(frozen=True)
class Paused(Event):
    paused: bool


@dataclass(frozen=True)
class OvertimeSet(Event):
    """The cell works in this span, whatever its calendar says."""

    start: float
    end: float


class OvertimeCancelled(Event):
    """All overtime from now on is called off."""


@dataclass(frozen=True)
class Halted(Event):
    """Nothing may be dispatched, for this reason. An empty reason ends the halt."""

    reason: str


@dataclass(frozen=True)
class Noticed(Event):
    """Something outside the dispatcher that deserves an alert."""

    text: str


@dataclass(frozen=True)
class PlanFound(Event):
    plan: LivePlan


@dataclass(frozen=True)
class PlanningFailed(Event):
    request: int
    reason: str
