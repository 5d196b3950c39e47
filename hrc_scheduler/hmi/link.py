"""What the pages may say to the cell. Fields and constants are named as in the ROS interface, in lower case."""

from typing import Annotated, Any, Literal, Protocol

from pydantic import Field

from hrc_scheduler.model.base import MAX_ID_LENGTH, Amount, Id, Model

# A message from the cell, as plain data.
Data = dict[str, Any]

# The label of a reel holds many fields besides its lot.
MAX_CODE_LENGTH = 2000

# C strings end at a NUL, so ROS would cut the text there.
Text = Annotated[str, Field(max_length=2 * MAX_ID_LENGTH, pattern=r"^[^\x00]*$")]


class WorkerReport(Model):
    """A `TaskReport`."""

    event: Literal["done", "refused", "failed", "picked", "undo", "part_missing", "part_bad"]
    dispatch_id: Text
    board_id: Text = ""
    task_id: Text = ""
    detail: Text = ""
    part: Text = ""
    """Left out of a report about parts, it stands for each of the task's parts."""


class StationReport(Model):
    """A `WorkstationState`."""

    state: Literal["ready", "break", "fault"] = "ready"
    detail: Text = ""


class BoardCommand(Model):
    """A request to `command_board`."""

    command: Literal["add", "hold", "release", "rush", "unrush", "scrap", "rework", "move"]
    board_id: Annotated[Id, Field(pattern=r"^[^\x00]*$")]
    product_id: Text = ""
    due_in_s: Amount = 0
    task_id: Text = ""
    request_id: Text = ""
    part: Text = ""
    reason: Text = ""
    station_id: Text = ""


class SignIn(Model):
    """A request to `command_crew` that a worker's page may make for its own stations."""

    command: Literal["sign_in", "sign_out"]
    person_id: Text = ""
    dispatch_id: Text = ""
    outcome: Literal["left_open", "done", "not_begun"] = "left_open"


class CrewCommand(Model):
    """A request to `command_crew`."""

    command: Literal["sign_in", "sign_out", "withdraw", "set_person", "remove_person"]
    worker_id: Text = ""
    person_id: Text = ""
    dispatch_id: Text = ""
    name: Text = ""
    badge: Text = ""
    drop_badge: bool = False
    skills: tuple[Text, ...] = ()


class ScanReport(Model):
    """A request to `scan`."""

    code: Annotated[str, Field(min_length=1, max_length=MAX_CODE_LENGTH, pattern=r"^[^\x00]*$")]
    kind: Literal["auto", "serial", "lot"] = "auto"
    station_id: Text = ""
    board_id: Text = ""
    parts: tuple[Text, ...] = ()
    replace_serial: bool = False


class Resolution(Model):
    """A request to `resolve_dispatch`."""

    dispatch_id: Text
    outcome: Literal["done", "redo"]


class Overtime(Model):
    """A request to `set_overtime`."""

    start_s: float
    end_s: float


class Trigger(Model):
    """A request that says nothing more than the service's name."""


SERVICES: dict[str, type[Model]] = {
    "command_board": BoardCommand,
    "command_crew": CrewCommand,
    "resolve_dispatch": Resolution,
    "pause": Trigger,
    "resume": Trigger,
    "replan": Trigger,
    "set_overtime": Overtime,
    "cancel_overtime": Trigger,
}


class RefusedError(Exception):
    """Nothing has changed. The text tells the person at the screen why."""

    def __init__(self, message: str, code: str = "", response: Data | None = None) -> None:
        """`code` is the name of a constant of `Refusal`."""
        super().__init__(message)
        self.code = code
        self.response = response or {}


class NoAnswerError(Exception):
    """The coordinator cannot be reached."""


class CellLink(Protocol):
    """The way to the cell."""

    def send_report(self, worker_id: str, report: WorkerReport) -> None: ...

    def send_station_state(self, station_id: str, state: StationReport) -> None: ...

    async def call(self, service: str, request: Model | Data) -> Data:
        """The response. Raises `RefusedError` or `NoAnswerError` unless the coordinator has agreed."""
