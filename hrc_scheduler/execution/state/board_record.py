"""What the journal keeps of a board. As in `records`, the fields are its format."""

from collections.abc import Collection
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from hrc_scheduler.execution.refusals import ConflictError
from hrc_scheduler.execution.routing.product_graph import ProductGraph
from hrc_scheduler.execution.routing.remaining import postponed_tasks, routing_of
from hrc_scheduler.model.part import Side
from hrc_scheduler.model.product import Product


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
