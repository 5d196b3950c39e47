"""From data as it was typed to what a model expects: numbers, keys in any letter case, keys left empty."""

import re
from collections.abc import Callable
from functools import cache, partial
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from hrc_scheduler.formats.numbers import parse_number
from hrc_scheduler.formats.syntax import NullWord, repeated_key
from hrc_scheduler.model.errors import InputError, quoted, unknown
from hrc_scheduler.model.problem import MAX_ORDER_TASKS

Tidy = Callable[[Any], Any]

_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff]")


def conform(data: Any, annotation: Any) -> Any:
    """What has the wrong shape passes through, for the model to refuse."""
    return _tidy_for(annotation)(data)


@cache
def _tidy_for(annotation: Any) -> Tidy:
    origin, arguments = get_origin(annotation), [item for item in get_args(annotation) if item is not NoneType]
    if origin is Annotated:
        return _tidy_for(arguments[0])
    if origin in (Union, UnionType):
        return partial(_either, _tidy_for(arguments[0]), _tidy_for(arguments[-1]))
    if origin is tuple:
        return partial(_list, _tidy_for(arguments[0]), arguments[-1] is Ellipsis)
    if origin is dict:
        return partial(_table, _tidy_for(arguments[1]))
    if origin is Literal:
        return _word if isinstance(arguments[0], str) else _number
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        fields: dict[str, Any] = {field.alias or name: field for name, field in annotation.model_fields.items()}
        keys = {key: (_tidy_for(field.annotation), field.is_required()) for key, field in fields.items()}
        return partial(_record, keys, annotation.model_config.get("extra") == "ignore")
    return {int: _number, float: _number, bool: _word}.get(annotation, _text)


def _at(step: str | int, tidy: Tidy, value: Any) -> Any:
    try:
        return tidy(value)
    except InputError as error:
        error.place = (step, *error.place)
        raise


def _text(value: Any) -> Any:
    """Names are printed, and a terminal obeys control characters."""
    if isinstance(value, str) and not value.isprintable() and _CONTROL.search(value):
        raise InputError(f"{quoted(value)} holds a control character; remove it")
    return value


def _word(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _number(value: Any) -> Any:
    return parse_number(value) if isinstance(value, str) else value


def _either(first: Tidy, last: Tidy, value: Any) -> Any:
    """The models' unions put the scalar first and the table last."""
    return last(value) if isinstance(value, dict) else first(value)


def _list(tidy: Tidy, any_length: bool, value: Any) -> Any:
    if any_length and isinstance(value, str):
        value = [value]
    if isinstance(value, list) and len(value) > MAX_ORDER_TASKS:
        raise InputError(f"this list is longer than the limit of {MAX_ORDER_TASKS:,} entries; shorten it")
    return [_at(index, tidy, item) for index, item in enumerate(value)] if isinstance(value, list) else value


def _table(tidy: Tidy, value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    table = {}
    for key, item in value.items():
        _refuse_split_number(key, item)
        table[_text(key)] = _at(key, tidy, item)
    return table


def _record(keys: dict[str, tuple[Tidy, bool]], ignore_others: bool, value: Any) -> Any:
    if not isinstance(value, dict):
        return _text(value)
    record = {}
    for typed, item in value.items():
        key = typed if typed in keys else typed.strip().lower()
        if key not in keys:
            if ignore_others or key == "$schema":
                continue
            _refuse_split_number(typed, item)
            raise unknown("key", typed, keys, (typed,))
        if key in record:
            raise repeated_key(key, (typed,))
        tidy, required = keys[key]
        if item is not None and (required or not isinstance(item, NullWord)):
            record[key] = _at(key, tidy, item)
    return record


def _refuse_split_number(key: str, value: Any) -> None:
    """YAML reads `{time: 1,5}` as two keys."""
    if value is None and key.isdecimal():
        raise InputError(f"the comma before {key} begins a new key; write decimals with a point inside brackets")
