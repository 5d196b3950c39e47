"""The entries of the event log. They are part of the journal's format, and msg/CellEvent.msg explains their fields.

`trace` reads them too, and starts quickly because this module needs no library.
"""

import json
from dataclasses import dataclass
from enum import Enum
from typing import Any


class EventKind(str, Enum):
    """In the order in which the log tells of what happens at one moment."""

    CELL_STATE = "cell_state"
    STATION_STATE = "station_state"
    ROBOT_STATE = "robot_state"
    BOARD_ORDERED = "board_ordered"
    SERIAL_TIED = "serial_tied"
    LOT_SCANNED = "lot_scanned"
    TASK_UNDONE = "task_undone"
    PART_MISSING = "part_missing"
    BOARD_REWORKED = "board_reworked"
    BOARD_STARTED = "board_started"
    QUESTION_CLOSED = "question_closed"
    TASK_DONE = "task_done"
    TASK_NOT_DONE = "task_not_done"
    BOARD_HELD = "board_held"
    BOARD_RELEASED = "board_released"
    BOARD_DONE = "board_done"
    BOARD_SCRAPPED = "board_scrapped"
    SIGNED_OUT = "signed_out"
    SIGNED_IN = "signed_in"
    TASK_STARTED = "task_started"
    QUESTION_ASKED = "question_asked"
    ALERT = "alert"


@dataclass
class InstalledPart:
    reference: str
    value: str = ""
    package_name: str = ""
    bin: str = ""
    lot: str = ""


@dataclass
class CellEvent:
    kind: EventKind
    time_s: float = 0.0
    at_s: float = 0.0
    board_id: str = ""
    serial: str = ""
    order_id: str = ""
    product_id: str = ""
    revision: str = ""
    visit: int = 0
    station_id: str = ""
    agent_id: str = ""
    by_robot: bool = False
    person_id: str = ""
    dispatch_id: str = ""
    task_id: str = ""
    step: str = ""
    duration_s: float = 0.0
    tasks: tuple[str, ...] = ()
    parts: tuple[str, ...] = ()
    installed: tuple[InstalledPart, ...] = ()
    removed: tuple[str, ...] = ()
    lot: str = ""
    state: str = ""
    previous: str = ""
    detail: str = ""

    def to_json(self) -> str:
        """Most fields are empty in most events, and are left out."""
        return _encode(_filled_fields(self))

    @classmethod
    def from_json(cls, text: str) -> "CellEvent":
        return cls.from_data(json.loads(text))

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "CellEvent":
        fields = dict(data)
        fields.update((name, tuple(data[name])) for name in ("tasks", "parts", "removed") if name in data)
        fields["kind"] = EventKind(data["kind"])
        fields["installed"] = tuple(InstalledPart(**part) for part in data.get("installed", ()))
        return cls(**fields)


def _filled_fields(entry: CellEvent | InstalledPart) -> dict[str, Any]:
    return {name: value for name, value in vars(entry).items() if value}


_encode = json.JSONEncoder(separators=(",", ":"), ensure_ascii=False, default=_filled_fields).encode
