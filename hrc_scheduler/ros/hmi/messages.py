"""Between ROS messages and the plain data of the web pages."""

import math
from array import array
from functools import cache
from typing import Any

from rclpy.serialization import deserialize_message

from hrc_scheduler.hmi.link import Data
from hrc_scheduler.model.base import Model
from hrc_scheduler.msg import BoardStatus, Question, StationStatus, WorkerInstruction, WorkstationState
from hrc_scheduler.ros.running import seconds_of
from hrc_scheduler.srv import ListBoards

NAMED_FIELDS = ("state", "kind", "code", "gap")
UNUSED_FIELDS = ("header",)
_BORROWED_CONSTANTS = {StationStatus: WorkstationState, Question: WorkerInstruction, ListBoards.Request: BoardStatus}


def decode(serialized: bytes, kind: Any) -> Data:
    """With the header's stamp as `time_s`."""
    message = deserialize_message(serialized, kind)
    return to_data(message) | {"time_s": seconds_of(message.header.stamp) or 0.0}


def to_data(message: Any) -> Data:
    """The number in one of `NAMED_FIELDS` becomes the name of its constant, in lower case."""
    kind: Any = type(message)
    data = {field: _plain(getattr(message, field)) for field in _fields(kind)}
    for field in NAMED_FIELDS:
        if isinstance(data.get(field), int):
            data[field] = _constant_names(kind).get(data[field], "unknown")
    return data


def to_message(request: Model | Data, kind: Any, **more: str) -> Any:
    """Text for a field that holds a number is the name of a constant, in lower case."""
    types = kind.get_fields_and_field_types()
    fields = dict(request) | more
    return kind(**{field: _typed(value, types[field], kind) for field, value in fields.items()})


def _typed(value: Any, field_type: str, kind: Any) -> Any:
    if field_type == "uint8" and isinstance(value, str):
        return getattr(_owner_of_constants(kind), value.upper())
    if field_type == "sequence<uint8>":
        return [_typed(item, "uint8", kind) for item in value]
    return float(value) if field_type == "double" else value


def _plain(value: Any) -> Any:
    if isinstance(value, str | int):
        return value
    if isinstance(value, float):
        return round(value, 3) if math.isfinite(value) else None  # JSON has no infinity.
    return [_plain(item) for item in value] if isinstance(value, list | array) else to_data(value)


@cache
def _fields(kind: Any) -> list[str]:
    return [field for field in kind.get_fields_and_field_types() if field not in UNUSED_FIELDS]


@cache
def _constant_names(kind: Any) -> dict[int, str]:
    owner = _owner_of_constants(kind)
    constants = {name: getattr(owner, name) for name in dir(owner) if name.isupper()}
    return {value: name.lower() for name, value in constants.items() if isinstance(value, int)}


def _owner_of_constants(kind: Any) -> Any:
    return _BORROWED_CONSTANTS.get(kind, kind)
