"""Everything that the dispatcher can ask for."""

from dataclasses import dataclass, field
from typing import NamedTuple

from hrc_scheduler.execution.events import ScanKind
from hrc_scheduler.execution.replanning.request import PlanRequest
from hrc_scheduler.execution.state.records import Kind
from hrc_scheduler.model.geometry import PartTarget, Target
from hrc_scheduler.model.wording import Phrase


class TaskRef(NamedTuple):
    board: str
    task: str
    text: str


@dataclass(frozen=True)
class Instruction:
    """All that a worker's screen shows. msg/WorkerInstruction.msg explains the fields."""

    worker: str
    station: str
    dispatch: str = ""
    board: str = ""
    product: str = ""
    task: str = ""
    text: str = ""
    duration_s: float = 0.0
    started: bool = False
    partner: str = ""
    reason: str = ""
    warning: str = ""
    next_tasks: tuple[TaskRef, ...] = ()
    other_tasks: tuple[TaskRef, ...] = ()
    done_tasks: tuple[str, ...] = ()
    robot_tasks: tuple[str, ...] = ()
    kind: Kind = Kind.TASK
    revision: str = ""
    face: str = ""
    parts: tuple[str, ...] = ()
    fitted_parts: tuple[str, ...] = ()
    missing_parts: tuple[str, ...] = ()
    undo_dispatch: str = ""
    undo_task: TaskRef | None = None
    serial: str = ""
    needs_serial: bool = False
    lots: tuple[str, ...] = ()
    reason_phrase: Phrase = field(default_factory=Phrase)
    warning_phrase: Phrase = field(default_factory=Phrase)
    person: str = ""
    person_name: str = ""
    left_open_by: str = ""


@dataclass(frozen=True)
class SendGoal:
    robot: str
    dispatch: str
    board: str
    task: str
    station: str
    tool: str
    target: Target
    duration_s: float
    partner: str
    step: str
    face: str
    parts: tuple[PartTarget, ...]
    points: tuple[Target, ...]


@dataclass(frozen=True)
class CancelGoal:
    robot: str
    dispatch: str


@dataclass(frozen=True)
class QueryGoal:
    """Ask for the result of a goal that may have been sent before. A goal is never sent twice."""

    robot: str
    dispatch: str


@dataclass(frozen=True)
class ScanTaken:
    """The answer to whoever has scanned."""

    kind: ScanKind
    phrase: Phrase
    parts: tuple[str, ...] = ()


class StopPlanning:
    """End the running solve with the best plan that it has."""


Command = Instruction | SendGoal | CancelGoal | QueryGoal | PlanRequest | StopPlanning | ScanTaken
