"""Boards: ordering one, steering it, and reading its state and its record."""

import json
from typing import Annotated, Any, Literal

from pydantic import Field

from hrc_scheduler.hmi.api.coordinator import SLICE, Coordinator
from hrc_scheduler.hmi.api.errors import ApiError
from hrc_scheduler.hmi.api.events import Event
from hrc_scheduler.hmi.api.fields import Answer, GivenTime, Name, OptionalCellTime, Reason, ros_seconds
from hrc_scheduler.hmi.api.operations import Created, Operations
from hrc_scheduler.hmi.link import Data
from hrc_scheduler.model.base import MAX_TIME, Model
from hrc_scheduler.model.errors import quoted

MAX_LISTED = 200
COMMAND_ERRORS = (404, 409)

BoardState = Literal["queued", "in_progress", "on_hold", "done", "scrapped"]

operations = Operations("boards")


class Dates(Model):
    release: GivenTime | None = None
    """Nothing starts before this time."""
    due: GivenTime | None = None
    """The time by which the work should end."""


class OrderTerms(Dates):
    product: Name
    station: Name | None = None
    """Where it must be built. Without one, the planner chooses."""
    rush: bool = False
    """Put it ahead of the others."""
    hold: bool = False
    """Start nothing until the hold is ended."""

    def as_request(self) -> Data:
        """The fields of `OrderBoards` that do not name the boards."""
        return {
            "product_id": self.product,
            "station_id": self.station,
            "rush": self.rush,
            "hold": self.hold,
            "release_s": ros_seconds(self.release),
            "due_s": ros_seconds(self.due),
        }


class BoardRequest(OrderTerms):
    serial: Name | None = None
    """Its serial number. At loading, no other one is then accepted."""
    order: Name | None = None
    """The order that it counts towards."""


class Explanation(Model):
    reason: Reason = ""
    """Why, for the board's record."""


class Rework(Explanation):
    """A task, a part, or one part of a task."""

    task: Name | None = None
    part: Name | None = None
    """Without a task, all work on the part is done again. A part that was missing is to hand now."""


class Move(Model):
    station: Name


class BoardSummary(Answer):
    id: str = Field(validation_alias="board_id")
    product: str = Field(validation_alias="product_id")
    revision: str
    """The revision of the product that it is built by."""
    order: str = Field(validation_alias="order_id")
    serial: str
    """Its serial number. Without one, its id."""
    state: BoardState
    station: str = Field(validation_alias="station_id")
    """Where it lies or is planned to. May be empty."""
    rush: bool
    release: OptionalCellTime
    due: OptionalCellTime
    expected_end: OptionalCellTime
    """When it should end, or has ended. Null if nobody can say, as during a hold or before the first plan."""
    late_s: float
    """Working time from `due` to that end, or to now if none is expected. Negative is time to spare."""
    task_count: int
    tasks_done: int | None
    """Null for a scrapped board."""
    missing_parts: tuple[str, ...]
    set_aside: str
    """Why it cannot go on by itself. Mostly empty."""
    archived: bool
    """Its record has moved to an archive. Without that file, its history is empty."""


class Board(BoardSummary):
    history: tuple[Event, ...]
    """All its events but the starts of tasks, oldest first."""


class BoardPage(Answer):
    boards: tuple[BoardSummary, ...]
    next_after: int | None
    """Give this as `after` for the next page. Null on the last."""


@operations.route("GET", "/boards")
async def list_boards(
    coordinator: Coordinator,
    state: Annotated[tuple[BoardState, ...], Field(max_length=5, description="Only boards in these states.")] = (),
    order: Annotated[Name | None, Field(description="Only the boards of this order.")] = None,
    lot: Annotated[Name | None, Field(description="Only boards that were given a part of this lot.")] = None,
    after: Annotated[int, Field(ge=0, le=MAX_TIME, description="The `next_after` of the last page.")] = 0,
    limit: Annotated[int, Field(ge=1, le=MAX_LISTED)] = 50,
) -> BoardPage:
    """List boards in their order of arrival, a page at a time."""
    boards: list[BoardSummary] = []
    while len(boards) < limit:
        wanted = min(SLICE, limit - len(boards))
        page = await coordinator.ask("list_boards", states=state, order_id=order, lot=lot, after=after, limit=wanted)
        boards += [BoardSummary.of(_board_data(status), page) for status in page["boards"]]
        after = page["next_after"]
        if not after:
            break
    return BoardPage(boards=tuple(boards), next_after=after or None)


@operations.route("PUT", "/boards/{board_id}", errors=(409, 422))
async def order_board(
    coordinator: Coordinator, board_id: Name, body: BoardRequest
) -> BoardSummary | Created[BoardSummary]:
    """Order a board.

    If the id is known with this product, nothing changes, even if the board has ended or the other keys differ.
    """
    async with coordinator.ordering():
        if body.order:
            await _require_product_of_order(coordinator, body.order, body.product)
        is_serial_new = body.serial and await find_summary(coordinator, board_id) is None
        placed = await coordinator.change(
            "order_boards",
            board_ids=[board_id],
            serials=[body.serial] if body.serial else [],
            order_id=body.order,
            places={"unknown_product": "product", "conflict": "serial" if is_serial_new else "board_id"},
            **body.as_request(),
        )
    summary = await _summary(coordinator, board_id)
    return Created(summary) if placed["new_ids"] else summary


@operations.route("GET", "/boards/{board_id}", errors=(404,))
async def get_board(coordinator: Coordinator, board_id: Name) -> Board:
    """Get any board's state, expected end and history."""
    try:
        found = await _find(coordinator, board_id, with_record=True)
        history = record_in(found)["history"]
    except ApiError as refused:
        if refused.error.status != 404:
            raise
        # The board may be known, and only its archive gone.
        found, history = await _find(coordinator, board_id, with_record=False), []
    return Board.of(_board_data(found["board"]) | {"history": history}, found)


@operations.route("PUT", "/boards/{board_id}/dates", errors=COMMAND_ERRORS)
async def set_dates(coordinator: Coordinator, board_id: Name, body: Dates) -> BoardSummary:
    """Replace an open board's release and due times. One that is left out is cleared."""
    board = await _summary(coordinator, board_id)
    if board.state in ("done", "scrapped"):
        raise ApiError(409, f"this board is {board.state}; only an open board's dates can be changed", "board_id")
    terms = OrderTerms.model_construct(product=board.product, rush=board.rush, release=body.release, due=body.due)
    await coordinator.change(
        "order_boards", board_ids=[board_id], order_id=board.order, update=True, **terms.as_request()
    )
    return await _summary(coordinator, board_id)


@operations.route("PUT", "/boards/{board_id}/hold", errors=COMMAND_ERRORS)
async def hold_board(coordinator: Coordinator, board_id: Name, body: Explanation) -> BoardSummary:
    """Start nothing more on a board. If it has begun, it keeps its station."""
    return await _command(coordinator, board_id, "hold", reason=body.reason)


@operations.route("DELETE", "/boards/{board_id}/hold", errors=COMMAND_ERRORS)
async def release_board(coordinator: Coordinator, board_id: Name) -> BoardSummary:
    """End a hold. For a board that is set aside for missing parts, this says that they are all to hand."""
    return await _command(coordinator, board_id, "release")


@operations.route("PUT", "/boards/{board_id}/rush", errors=COMMAND_ERRORS)
async def rush_board(coordinator: Coordinator, board_id: Name) -> BoardSummary:
    """Put a board ahead of the others."""
    return await _command(coordinator, board_id, "rush")


@operations.route("DELETE", "/boards/{board_id}/rush", errors=COMMAND_ERRORS)
async def unrush_board(coordinator: Coordinator, board_id: Name) -> BoardSummary:
    """Give a board its usual place in the queue."""
    return await _command(coordinator, board_id, "unrush")


@operations.route("PUT", "/boards/{board_id}/station", errors=(*COMMAND_ERRORS, 422))
async def move_board(coordinator: Coordinator, board_id: Name, body: Move) -> BoardSummary:
    """Build a board at another station. If it has begun, people are asked to take it there."""
    return await _command(coordinator, board_id, "move", station_id=body.station, invalid_place="station")


@operations.route("PUT", "/boards/{board_id}/scrap", errors=COMMAND_ERRORS)
async def scrap_board(coordinator: Coordinator, board_id: Name, body: Explanation) -> BoardSummary:
    """Give a board up for good, even one that is done."""
    return await _command(coordinator, board_id, "scrap", reason=body.reason)


@operations.route("PUT", "/boards/{board_id}/reworks/{rework_id}", errors=(*COMMAND_ERRORS, 422))
async def rework_board(coordinator: Coordinator, board_id: Name, rework_id: Name, body: Rework) -> BoardSummary:
    """Have finished work done again, with all that depends on it, even after the board has ended.

    Choose any `rework_id` that is new for this board. A request that repeats it changes nothing, whatever its body.
    """
    if not (body.task or body.part):
        raise ApiError(400, "this names nothing to do again; give a task, a part or both", "task")
    work = {"task_id": body.task, "part": body.part, "request_id": rework_id, "reason": body.reason}
    return await _command(coordinator, board_id, "rework", invalid_place="part" if body.part else "task", **work)


async def _command(
    coordinator: Coordinator, board_id: str, command: str, invalid_place: str = "", **more: Any
) -> BoardSummary:
    places = {"not_found": "board_id", "conflict": "board_id", "invalid": invalid_place}
    await coordinator.change("command_board", board_id=board_id, command=command, places=places, **more)
    return await _summary(coordinator, board_id)


def record_in(found: Data) -> Data:
    """The record in a response of `get_board`. It leaves out what is 0, even a time."""
    record: Data = json.loads(found["record"])
    return record | {"history": [{"time_s": 0} | event for event in record["history"]]}


async def find_summary(coordinator: Coordinator, board_id: str) -> BoardSummary | None:
    try:
        return await _summary(coordinator, board_id)
    except ApiError as refused:
        if refused.error.status != 404:
            raise
        return None


async def _require_product_of_order(coordinator: Coordinator, order_id: str, product: str) -> None:
    for board in (await coordinator.ask("list_boards", order_id=order_id, limit=1))["boards"]:
        if board["product_id"] != product:
            raise ApiError(409, f"this order is for {quoted(board['product_id'])}; name another order", "order")


async def _summary(coordinator: Coordinator, board_id: str) -> BoardSummary:
    found = await _find(coordinator, board_id, with_record=False)
    return BoardSummary.of(_board_data(found["board"]), found)


async def _find(coordinator: Coordinator, board_id: str, with_record: bool) -> Data:
    found = await coordinator.ask(
        "get_board", board=board_id, with_record=with_record, places={"not_found": "board_id"}
    )
    if (owner := found["board"]["board_id"]) != board_id:
        raise ApiError(404, f"this is the serial number of a board; ask for {quoted(owner)}", "board_id")
    return found


def _board_data(status: Data) -> Data:
    """A `BoardStatus` says "none" in several ways."""
    tasks_done = {"done": status["task_count"], "scrapped": None}.get(status["state"], len(status["done_tasks"]))
    return status | {
        "release": status["release_s"] or None,
        "due": status["due_s"] if status["has_due"] else None,
        "expected_end": status["expected_end_s"] if status["expected_end_s"] >= 0 else None,
        "tasks_done": tasks_done,
    }
