"""Between ROS messages and the plain data of the web pages."""

import math
from array import array
from functools import cache
from typing import Any

from rclpy.serialization import deserialize_message

from hrc_scheduler.hmi.link import Data
from hrc_scheduler.model.base import Model
from hrc_scheduler.msg import StationStatus, WorkstationState

ENUM_FIELDS = ("state", "event", "command", "outcome")
NAMED_FIELDS = ("state", "kind")
UNUSED_FIELDS = ("header",)


def decode(serialized: bytes, kind: Any) -> Data:
    return to_data(deserialize_message(serialized, kind))


def to_data(message: Any) -> Data:
    """A `state` or a `kind` becomes the name of its constant, in lower case."""
    kind: Any = type(message)
    data = {field: _plain(getattr(message, field)) for field in _fields(kind)}
    for field in NAMED_FIELDS:
        if field in data:
            data[field] = _constant_names(kind).get(data[field], "unknown")
    return data


def to_message(request: Model, kind: Any, **more: str) -> Any:
    fields = request.model_dump()
    constants = {field: getattr(kind, fields[field].upper()) for field in ENUM_FIELDS if field in fields}
    numbers = {field: float(value) for field, value in fields.items() if isinstance(value, int)}
    return kind(**fields | constants | numbers | more)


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
    owner = WorkstationState if kind is StationStatus else kind
    constants = {name: getattr(owner, name) for name in dir(owner) if name.isupper()}
    return {value: name.lower() for name, value in constants.items() if isinstance(value, int)}
