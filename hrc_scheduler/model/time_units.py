"""Changes the unit of every time in a model. A field is a time if its type has the mark of `base.Time`."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, get_args

from hrc_scheduler.model.base import IS_TIME, Model

_Model = TypeVar("_Model", bound=Model)


def rescaled(model: _Model, convert: Callable[[int], int]) -> _Model:
    """A copy with each time converted, in the models within it too. All else is carried over."""
    times = time_fields(type(model))
    changes = {}
    for name in model.model_fields_set:
        value = getattr(model, name)
        if (converted := _converted(value, convert, name in times)) != value:
            changes[name] = converted
    return model.replace(**changes) if changes else model


@cache
def time_fields(kind: type[Model]) -> frozenset[str]:
    return frozenset(
        name for name, field in kind.model_fields.items() if IS_TIME in field.metadata or _is_marked(field.annotation)
    )


def _is_marked(annotation: object) -> bool:
    return annotation == IS_TIME or any(map(_is_marked, get_args(annotation)))


def _converted(value: Any, convert: Callable[[int], int], is_time: bool) -> Any:
    match value:
        case int() if is_time:
            return convert(value)
        case Model():
            return rescaled(value, convert)
        case dict():
            return {key: _converted(item, convert, is_time) for key, item in value.items()}
        case tuple():
            return tuple(_converted(item, convert, is_time) for item in value)
    return value
