"""A board's record, for audits."""

from datetime import datetime

from pydantic import Field

from hrc_scheduler.hmi.api.boards import BoardState, record_in
from hrc_scheduler.hmi.api.coordinator import Coordinator
from hrc_scheduler.hmi.api.events import Event
from hrc_scheduler.hmi.api.fields import Answer, Name
from hrc_scheduler.hmi.api.operations import Operations

operations = Operations("traces")


class TracedPart(Answer):
    """A part of the product. Unless it is `installed`, the keys after that are empty."""

    reference: str
    value: str
    package: str = Field(validation_alias="package_name")
    bin: str
    installed: bool
    lot: str
    time: datetime | None
    station: str = Field(validation_alias="station_id")
    agent: str = Field(validation_alias="agent_id")
    person: str = Field(validation_alias="person_id")


class Trace(Answer):
    board: str = Field(validation_alias="board_id")
    serial: str
    order: str = Field(validation_alias="order_id")
    product: str = Field(validation_alias="product_id")
    revision: str
    state: BoardState
    people: dict[str, str]
    """By id, the names of those who have worked on it, as far as the cell knows them."""
    parts: tuple[TracedPart, ...]
    history: tuple[Event, ...]
    """All its events but the starts of tasks, oldest first."""


@operations.route("GET", "/traces/{serial}", errors=(404,))
async def get_trace(coordinator: Coordinator, serial: Name) -> Trace:
    """Get a board's record by its serial number or its id: each part, by whom, when and from which lot."""
    found = await coordinator.ask("get_board", board=serial, with_record=True, places={"not_found": "serial"})
    record = record_in(found)
    parts = [part | {"time": part["time_s"] or None} for part in record["parts"]]
    return Trace.of(record | {"parts": parts})
