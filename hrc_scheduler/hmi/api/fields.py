"""The ids and times of the API, and the base of its answers."""

import re
from datetime import datetime, timedelta, timezone
from typing import Annotated, TypeVar

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, ValidationInfo

from hrc_scheduler.hmi.link import Data
from hrc_scheduler.model.base import Id, Model
from hrc_scheduler.model.errors import InputError, quoted

MAX_REASON_LENGTH = 500
EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)
LAST_MOMENT = datetime(9999, 1, 1, tzinfo=timezone.utc)
_NO_CONTROL_CHARACTER = r"^[^\x00-\x1f\x7f-\x9f]*$"
_NO_CONTROL_CHARACTER_BUT_LAYOUT = r"^[^\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]*$"
_RFC_3339 = re.compile(r"\d{4}-\d\d-\d\d[Tt ]\d\d:\d\d:\d\d(\.\d+)?([Zz]|[+-]\d\d:\d\d)")

_Answer = TypeVar("_Answer", bound="Answer")


def _without_control_characters(name: str) -> str:
    """pydantic's own check would quote the pattern at the user."""
    if not re.fullmatch(_NO_CONTROL_CHARACTER, name):
        raise InputError(f"{quoted(name)} holds a control character; remove it")
    return name


def _with_offset(value: object) -> object:
    """pydantic would also take a number, or a time that could be in any zone."""
    if not (isinstance(value, str) and _RFC_3339.fullmatch(value)):
        raise InputError("expected a time with its offset from UTC; write one such as 2030-05-17T14:30:00+02:00")
    return value


def _from_cell_time(seconds: float | None, info: ValidationInfo) -> datetime | None:
    """In whole seconds, so that a time reads as it was given although two clocks stand between."""
    clock: Data = info.context or {}
    if seconds is None:
        return None
    since_epoch_s = clock["time_s"] + (seconds - clock["now_s"]) / clock["speed"]
    return EPOCH + timedelta(seconds=round(min(max(since_epoch_s, 0), LAST_MOMENT.timestamp())))


Name = Annotated[
    Id, Field(json_schema_extra={"pattern": _NO_CONTROL_CHARACTER}), AfterValidator(_without_control_characters)
]
Reason = Annotated[str, Field(max_length=MAX_REASON_LENGTH, pattern=_NO_CONTROL_CHARACTER_BUT_LAYOUT)]
GivenTime = Annotated[datetime, BeforeValidator(_with_offset)]
CellTime = Annotated[datetime, BeforeValidator(_from_cell_time)]
OptionalCellTime = Annotated[datetime | None, BeforeValidator(_from_cell_time)]


def ros_seconds(moment: datetime | None) -> float:
    """0 means none. So does any time up to the epoch, since some order systems write the year 1 for no date."""
    return 0.0 if moment is None else max((moment - EPOCH).total_seconds(), 0.0)


def cell_seconds(moment: datetime, clock: Data) -> float:
    """In whole seconds, so that a repeated request comes to the same number."""
    return float(round(clock["now_s"] + (ros_seconds(moment) - clock["time_s"]) * clock["speed"]))


class Answer(Model):
    """Made from a message's data. A field's alias is its name in the message."""

    model_config = ConfigDict(extra="ignore")

    @classmethod
    def of(cls: type[_Answer], data: Data, clock: Data | None = None) -> _Answer:
        """`clock` is a message with `now_s`, `time_s` and `speed`, which tie cell time to the time of day."""
        return cls.model_validate(data, context=clock)
