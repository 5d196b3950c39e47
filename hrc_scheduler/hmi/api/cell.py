"""The cell as a whole: its state, pausing it, overtime, and its questions."""

from typing import Literal

from pydantic import AliasPath, Field

from hrc_scheduler.hmi.api.coordinator import Coordinator
from hrc_scheduler.hmi.api.fields import Answer, CellTime, GivenTime, Name, cell_seconds
from hrc_scheduler.hmi.api.operations import Operations
from hrc_scheduler.model.base import Model

operations = Operations("cell")


class Reply(Model):
    outcome: Literal["done", "redo"]
    """Whether the task is done, or still to be done. Either says that the cobot has left the zone."""


class Overtime(Model):
    start: GivenTime | None = None
    """Left out, it begins at once."""
    end: GivenTime
    """Up to 24 hours after the start."""


class Span(Answer):
    start: CellTime = Field(validation_alias="start_s")
    end: CellTime = Field(validation_alias="end_s")


class _AboutTask(Answer):
    board: str = Field(validation_alias=AliasPath("task", "board_id"))
    task: str = Field(validation_alias=AliasPath("task", "task_id"))


class Agent(_AboutTask):
    """A worker or a robot, with its task if it has one."""

    id: str = Field(validation_alias="agent_id")
    state: Literal["working", "waiting", "away", "in_doubt"]
    person: str = Field(validation_alias="person_id")
    """Who is signed in as this worker. May be empty."""
    dispatch: str = Field(validation_alias="dispatch_id")
    """Names its present try at the task."""
    reason: str
    """What it waits for, in words."""


class Station(Answer):
    id: str = Field(validation_alias="station_id")
    state: Literal["ready", "break", "fault", "unknown"]
    """Unknown without a heartbeat."""
    detail: str
    board: str = Field(validation_alias="board_id")
    """The board that lies there. May be empty."""


class Question(_AboutTask):
    """Something that waits for a person to look at the board."""

    id: str = Field(validation_alias="dispatch_id")
    kind: Literal["task", "remove_board", "return_board", "turn_board"]
    """A task is in doubt. For the others, do what `text` says and answer done."""
    text: str
    station: str = Field(validation_alias="station_id")
    agent: str = Field(validation_alias="agent_id")


class Alert(Answer):
    time: CellTime = Field(validation_alias="at_s")
    text: str


class Cell(Answer):
    time: CellTime = Field(validation_alias="now_s")
    paused: bool
    halted: str
    """Why nothing at all is dispatched. Empty while the cell runs."""
    boards_open: int
    boards_done: int
    """Since the journal began."""
    agents: tuple[Agent, ...]
    stations: tuple[Station, ...]
    questions: tuple[Question, ...]
    alerts: tuple[Alert, ...]
    """The latest ones, oldest first."""
    breaks: tuple[Span, ...]
    """The calendar's common breaks, from a day ago to a week ahead."""
    off_hours: tuple[Span, ...]
    """Likewise the time between shifts."""
    overtime: tuple[Span, ...]
    """What is under way or still to come."""


@operations.route("GET", "/cell")
async def get_cell(coordinator: Coordinator) -> Cell:
    """Get the state of the cell, its agents and its stations, and its open questions."""
    state = await coordinator.state()
    return Cell.of(state, clock=state)


@operations.route("PUT", "/cell/pause")
async def pause_cell(coordinator: Coordinator) -> Cell:
    """Stop dispatch. Running tasks go on."""
    await coordinator.change("pause")
    return await get_cell(coordinator)


@operations.route("DELETE", "/cell/pause")
async def resume_cell(coordinator: Coordinator) -> Cell:
    """End a pause, or a halt after an internal error."""
    await coordinator.change("resume")
    return await get_cell(coordinator)


@operations.route("PUT", "/cell/overtime", errors=(409, 422))
async def set_overtime(coordinator: Coordinator, body: Overtime) -> Cell:
    """Work outside the calendar's hours, beside any overtime that is ordered already."""
    clock = await coordinator.state()
    start_s = cell_seconds(body.start, clock) if body.start else 0
    await coordinator.change("set_overtime", start_s=start_s, end_s=cell_seconds(body.end, clock))
    return await get_cell(coordinator)


@operations.route("DELETE", "/cell/overtime")
async def cancel_overtime(coordinator: Coordinator) -> Cell:
    """Call off all overtime from now on."""
    await coordinator.change("cancel_overtime")
    return await get_cell(coordinator)


@operations.route("PUT", "/questions/{question_id}/answer", errors=(404, 422))
async def answer_question(coordinator: Coordinator, question_id: Name, body: Reply) -> Cell:
    """Answer an open question. A repeat finds none open, and changes nothing."""
    places = {"not_found": "question_id"}
    await coordinator.change("resolve_dispatch", dispatch_id=question_id, outcome=body.outcome, places=places)
    return await get_cell(coordinator)
