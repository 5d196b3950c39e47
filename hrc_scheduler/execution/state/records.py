"""What the dispatcher knows and the journal keeps. Times are seconds of cell time.

These fields are the journal's format: a new one needs a default, and any other change needs a migration.
"""

from collections.abc import Collection
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import Annotated, NamedTuple

from pydantic import Field

from hrc_scheduler.execution.clock import SteadyTime
from hrc_scheduler.execution.refusals import ConflictError
from hrc_scheduler.execution.routing.product_graph import ProductGraph
from hrc_scheduler.execution.routing.remaining import postponed_tasks, routing_of
from hrc_scheduler.execution.state.cell_events import CellEvent
from hrc_scheduler.model.part import Side
from hrc_scheduler.model.person import Person
from hrc_scheduler.model.product import Product
from hrc_scheduler.model.snapshot import AgentAvailability


class Phase(Enum):
    ACTIVE = "active"
    ON_HOLD = "on hold"
    SCRAPPED = "scrapped"
    DONE = "done"


class Progress(Enum):
    """A board's state, as the outside sees it."""

    QUEUED = "queued"
    IN_PROGRESS = "in_progress"
    ON_HOLD = "on_hold"
    DONE = "done"
    SCRAPPED = "scrapped"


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
    """As it was ordered. `routing` is what is left of it."""
    number: int
    """Its place in the order of arrival."""
    phase: Phase = Phase.ACTIVE
    rush: bool = False
    release: float = 0.0
    due: float | None = None
    pinned: str | None = None
    """The station that the order names."""
    stations: list[str] = field(default_factory=list)
    """Where it can be built; nowhere while it is set aside."""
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
    face: Side | None = None
    """The face that is up, if that is known."""
    must_be_returned: bool = False
    """It is not known to lie in a fixture, so a person must put it there before any more work."""
    must_be_removed: bool = False
    """A person put it back, so a person must take it out again, unless a task unloads it."""
    set_aside: str = ""
    """Why it cannot go on where it is."""
    missing: set[str] = field(default_factory=set)
    """The parts that were reported missing or bad, and are not to hand yet."""
    owed: dict[str, set[str]] = field(default_factory=dict)
    """For each task that is done for only some of its parts, the others. It counts as done while those are missing."""
    partly_done: dict[str, Span] = field(default_factory=dict)
    """When each task in `owed` was last worked at, so that lags after it hold for the parts that it has done."""
    to_unsolder: set[str] = field(default_factory=set)
    """The parts that are to be inserted again, and whose old ones are soldered in."""
    barred_people: dict[str, set[str]] = field(default_factory=dict)
    """By task, the people who would be in `barred` if they were signed in."""
    deferred: frozenset[str] = frozenset()
    """The tasks that are left to somebody with other skills. What follows them waits too."""
    lacking_skill: str = ""
    """A skill that it needs, and that nobody who is signed in has."""
    moving: bool = False
    """It is to leave its station for the one that it is pinned to."""
    order: str = ""
    """The plant's name for the order that it belongs to."""
    serial: str = ""
    """Without one, its id serves."""
    serial_is_ordered: bool = False
    """The order gave the serial numbers, so a scan cannot bring a new one."""
    scanned: bool = False
    visit: int = 0
    """How often a rework has brought it back after it was done."""
    started_at: float | None = None
    """When work began in this visit."""
    archive: str = ""
    """The file that has its whole record. What is left here has no tasks."""

    @property
    def state(self) -> Progress:
        if self.phase is not Phase.ACTIVE:
            return Progress[self.phase.name]
        if self.set_aside:
            return Progress.ON_HOLD
        return Progress.QUEUED if self.station is None else Progress.IN_PROGRESS

    @property
    def workable(self) -> bool:
        return self.phase is Phase.ACTIVE and bool(self.stations)

    @property
    def disturbed(self) -> bool:
        """It has left the order of its product, whose tasks then no longer bring the right face up by themselves."""
        return bool(self.reworked)

    @property
    def has_work(self) -> bool:
        """Some task can be done with the parts and the skills that are to hand."""
        return len(self.done) + len(self.postponed) < len(self.product.tasks)

    @property
    def waits_for_skill(self) -> bool:
        return bool(self.lacking_skill) and not self.stations

    @property
    def is_complete(self) -> bool:
        return len(self.done) == len(self.product.tasks) and not self.missing

    @cached_property
    def graph(self) -> ProductGraph:
        return ProductGraph(self.product)

    @cached_property
    def postponed(self) -> frozenset[str]:
        """The tasks that wait for missing parts, or for somebody with other skills."""
        if not self.missing and not self.deferred:
            return frozenset()
        lacking = {task for part in self.missing for task in self.graph.tasks_of_part[part]}
        emptied = {task for task in lacking if task not in self.done and not self.parts_to_do(task)}
        return postponed_tasks(self.graph, self.done, lacking, emptied, self.deferred)

    @cached_property
    def routing(self) -> Product:
        """The product as it is to be planned and built now."""
        if not self.disturbed and not self.deferred:
            return self.product
        open_tasks = (task for task in self.product.tasks if task.id not in self.done and task.id not in self.postponed)
        parts_to_do = {task.id: self.parts_to_do(task.id) for task in open_tasks if task.parts}
        return routing_of(self.product, self.done, self.postponed, parts_to_do)

    def reroute(self) -> None:
        """To be called after any change of `done`, `owed` or `missing` but a task that is finished in its turn."""
        for cached in ("postponed", "routing"):
            vars(self).pop(cached, None)

    def defer(self, tasks: Collection[str]) -> None:
        if self.deferred != frozenset(tasks):
            self.deferred = frozenset(tasks)
            self.reroute()

    def parts_left(self, task: str) -> set[str]:
        """The parts for which the task has not been done, missing ones included."""
        if task in self.owed:
            return set(self.owed[task])
        return set() if task in self.done else set(self.graph.parts(task))

    def parts_to_do(self, task: str) -> list[str]:
        to_hand = self.parts_left(task) - self.missing
        return [part for part in self.graph.parts(task) if part in to_hand]

    def finish(self, task: str, span: Span, left_out: Collection[str] = ()) -> None:
        """The task has been done for all its parts but those left out."""
        left = self.parts_left(task).intersection(left_out)
        self._owe(task, left, span)
        if left <= self.missing:
            self.done[task] = span
        planned = self.routing.task_by_id.get(task)
        if self.disturbed and (left or planned is None or any(link.task not in self.done for link in planned.after)):
            self.reroute()

    def reopen(self, task: str, parts: Collection[str]) -> None:
        """The task is still to be done for these parts too."""
        left = self.parts_left(task).union(parts)
        is_whole = len(left) == len(set(self.graph.parts(task)))
        span = self.done.pop(task, None) or self.partly_done.get(task)
        self._owe(task, set() if is_whole else left, span)
        if span and not is_whole and left <= self.missing:
            self.done[task] = span
        self.reworked.add(task)
        self.reroute()

    def require_unarchived(self) -> None:
        if self.archive:
            raise ConflictError(f"board {self.id!r} has been archived, and its record can no longer change")

    def buffer_change(self, task: str) -> int:
        return 0 if task in self.counted else self.product.task_by_id[task].buffer

    def _owe(self, task: str, parts: set[str], last_worked: Span | None) -> None:
        self.owed.pop(task, None)
        self.partly_done.pop(task, None)
        if parts:
            self.owed[task] = parts
        if parts and last_worked:
            self.partly_done[task] = last_worked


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
