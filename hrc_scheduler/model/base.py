"""What all file models share."""

from collections.abc import Iterable
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from hrc_scheduler.model.errors import InputError

MAX_TIME = 10**9
MAX_ID_LENGTH = 200


def _not_a_truth_value(value: object) -> object:
    if isinstance(value, bool):
        raise InputError(f"{str(value).lower()} is not a number; write a number")
    return value


Id = Annotated[str, Field(min_length=1, max_length=MAX_ID_LENGTH)]
Whole = Annotated[int, Field(ge=0, le=MAX_TIME), BeforeValidator(_not_a_truth_value)]
IS_TIME = "time units"
Time = Annotated[Whole, IS_TIME]
"""A number of the cell's time units. The mark lets code that changes the unit find every such field."""
Amount = Annotated[float, Field(ge=0, le=MAX_TIME), BeforeValidator(_not_a_truth_value)]
TimeUnit = Annotated[float, Field(gt=0, le=MAX_TIME), BeforeValidator(_not_a_truth_value)]
Coordinate = Annotated[float, Field(ge=-1e6, le=1e6), BeforeValidator(_not_a_truth_value)]

_Self = TypeVar("_Self", bound="Model")


class Model(BaseModel):
    """Immutable, and strict about keys."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        populate_by_name=True,
        use_attribute_docstrings=True,
    )

    def replace(self: _Self, **changes: Any) -> _Self:
        """A validated copy with some fields changed. `model_copy` would carry stale cached properties along."""
        return type(self)(**{name: getattr(self, name) for name in self.model_fields_set} | changes)

    def to_data(self) -> dict[str, Any]:
        """The keys that were given, as they stand in a file."""
        return self.model_dump(mode="json", by_alias=True, exclude_unset=True, exclude_none=True)


def require_unique_ids(key: str, ids: Iterable[str], field: str = "id") -> None:
    seen: set[str] = set()
    for index, name in enumerate(ids):
        if name in seen:
            raise InputError(
                f"the {field} {name!r} is used twice; give each its own {field}", place=(key, index, field)
            )
        seen.add(name)
