"""A YAML or JSON file that has been read, and its way into a model."""

import logging
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from hrc_scheduler.formats.conform import conform
from hrc_scheduler.formats.syntax import line_of, parse_json, parse_yaml
from hrc_scheduler.formats.text import read_text
from hrc_scheduler.model.errors import InputError, Place, quoted, spell_place

_Model = TypeVar("_Model", bound=BaseModel)

_TITLE = re.compile(r"\s*([^\W\d_][^:_={}\[\]\n]*)\n(?=\s*(?:[#{]|---|\w+:))")
_A_LIST = "expected a list, but found {found}; write [a, b], or one `- item` a line"
_A_MAPPING = "expected keys with values, but found {found}; write {{key: value}}"
_A_NUMBER = "expected a number, but found {found}; write one such as 12"
_MESSAGES = {
    "missing": "this key is missing; add it",
    "int_from_float": "{found} is not a whole number; round it, or for times choose a smaller time_unit_s",
    "greater_than_equal": "{found} is too low; write {ge:,} or more",
    "greater_than": "{found} is too low; write more than {gt}",
    "less_than_equal": "{found} is above the limit; write {le:,} or less",
    "int_parsing_size": "{found} is above the limit; write a smaller number",
    "literal_error": "{found} is not possible here; write {expected}",
    "too_short": "this list is empty; add an entry",
    "too_long": "this list is longer than the limit of {max_length:,} entries; shorten it",
    "string_too_short": "this is empty; write a name",
    "string_too_long": "this is longer than the limit of {max_length:,} characters; shorten it",
    "string_type": "expected a name, but found {found}; write one, in quotes if it holds odd characters",
    "bool_parsing": "expected true or false, but found {found}; write one of them",
    "bool_type": "expected true or false, but found {found}; write one of them",
    "tuple_type": _A_LIST,
    "dict_type": _A_MAPPING,
    "model_type": _A_MAPPING,
    "int_type": _A_NUMBER,
    "float_type": _A_NUMBER,
}

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Document:
    path: Path
    text: str
    data: dict[str, Any]

    @classmethod
    def parse(cls, path: Path, text: str, shape: type[BaseModel]) -> "Document":
        """The data has the shape's keys and numbers, and is not validated yet."""
        text = _without_title(path, text, shape)
        try:
            data = parse_json(text) if path.suffix.lower() == ".json" and text.strip() else parse_yaml(text)
            if not isinstance(data, dict):
                found = "is empty" if data is None else "holds no keys"
                raise InputError(f"{found}; expected a YAML or JSON file as docs/format.md describes")
            return cls(path, text, conform(data, shape))
        except InputError as error:
            raise cls(path, text, {}).error(error.message, error.place) from None

    @classmethod
    def read(cls, path: Path, shape: type[BaseModel]) -> "Document":
        return cls.parse(path, read_text(path), shape)

    def validated(self, model: type[_Model]) -> _Model:
        try:
            return validate(model, self.data)
        except InputError as error:
            raise self.error(error.message, error.place) from None

    def error(self, message: str, place: Place | str = ()) -> InputError:
        """Lines are looked up only now, so that a good file is parsed once."""
        if place and not isinstance(place, str) and (line := line_of(self.text, place)):
            place = f"line {line}, {spell_place(place)}"
        return InputError(message, file=str(self.path), place=place)


def _without_title(path: Path, text: str, shape: type[BaseModel]) -> str:
    """A first line of plain words is a title, unless it could be a key that lost its colon."""
    match = _TITLE.match(text[:1000])
    if not match or match[1].split()[0].lower() in shape.model_fields:
        return text
    log.warning("%s: %s is taken for a title; begin it with # to say so", path, quoted(match[1]))
    return text.replace(match[1], "", 1)


def validate(model: type[_Model], data: Mapping[str, Any]) -> _Model:
    """The model of this data, or an `InputError` with the first fault's key path."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        faults = error.errors(include_url=False)
    # A value that fits neither side of a union has a fault for each. The side of the right type tells more.
    fault = faults[0]
    if fault["type"].endswith("_type") and len(faults) > 1 and isinstance(fault["input"], dict):
        beside = faults[1]["loc"][: len(fault["loc"]) - 1] == fault["loc"][:-1]
        fault = faults[1] if beside and fault["loc"][:-1] == _follow(data, fault["loc"]) else fault
    raise _explain(fault, data)


def _explain(fault: Mapping[str, Any], data: Mapping[str, Any]) -> InputError:
    kind, context, place = fault["type"], fault.get("ctx", {}), _follow(data, fault["loc"])
    if isinstance(cause := context.get("error"), InputError):
        return InputError(cause.message, place=(*place, *cause.place))
    if (kind == "missing" and isinstance(fault["loc"][-1], int)) or (kind == "too_long" and context["max_length"] <= 3):
        message = (
            f"{len(fault['input'])} is the wrong number of entries; write [a, b] for a pair or [x, y, z] for a pose"
        )
        return InputError(f"{message}, with decimal points", place=place)
    if kind == "missing":
        place = (*place, fault["loc"][-1])
    if kind not in _MESSAGES:
        return InputError(f"{fault['msg']}; correct it", place=place)
    context = {key: int(value) if isinstance(value, float) else value for key, value in context.items()}
    return InputError(_MESSAGES[kind].format(found=_describe(fault["input"]), **context), place=place)


def _follow(data: Any, location: Place) -> Place:
    """The steps that exist in the data. pydantic adds others, for the sides of a union."""
    place = []
    for step in location:
        if (isinstance(data, dict) and step in data) or (isinstance(data, list) and step in range(len(data))):
            place.append(step)
            data = data[step]  # type: ignore[index]
    return tuple(place)


def _describe(value: object) -> str:
    if isinstance(value, str):
        return quoted(value)
    return {dict: "keys with values", list: "a list", type(None): "nothing"}.get(type(value)) or str(value).lower()
