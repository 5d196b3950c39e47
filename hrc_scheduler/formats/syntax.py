"""YAML and JSON text to plain data. Scalars stay as they were typed: only the models know which ones are numbers."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import yaml

from hrc_scheduler.model.errors import InputError, Place, quoted

MAX_DEPTH = 32
MAX_VALUES = 3_000_000
MAX_ALIASED_VALUES = 200_000

_Parser = yaml.CBaseLoader if yaml.__with_libyaml__ else yaml.BaseLoader
_LAYOUT_SPACES = re.compile("(?:^|(?<=[:,-]))[ \xa0]+", re.MULTILINE)
_NULLS = frozenset(("~", "null", "Null", "NULL"))
_PLAIN_TAGS = frozenset(f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "map", "seq"))


class NullWord(str):
    """YAML's unquoted `null`: nothing where a key is optional, and a name where one is needed."""


class _MergeKey(str):
    """An unquoted `<<`."""


_MERGE = _MergeKey("<<")


def parse_json(text: str) -> Any:
    _refuse_plainly_too_many(text)
    try:
        return json.loads(text, object_pairs_hook=_unique_keys, parse_int=str, parse_float=str, parse_constant=str)
    except json.JSONDecodeError as error:
        message = f"not valid JSON ({error.msg}); check the brackets; remove comments and stray commas"
        raise InputError(message, place=f"line {error.lineno}, column {error.colno}") from None
    except RecursionError:
        raise _too_deep() from None
    except InputError as error:
        # The JSON parser does not say where the key is. The YAML parser finds the same one, with its line.
        try:
            parse_yaml(text)
        except InputError as again:
            error.place = again.place if again.message == error.message else error.place
        raise


def parse_yaml(text: str) -> Any:
    _refuse_plainly_too_many(text)
    builder = _Builder()
    try:
        for event in events(text):
            builder.take(event)
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, text.find(chr(error.character))) + 1
        raise InputError("holds a control character; remove it", place=f"line {line}") from None
    except InputError as error:
        error.place = f"line {_line(event)}"
        raise
    return builder.root


def line_of(text: str, place: Place) -> int | None:
    """The line where a place begins, or the nearest place above it that the text holds."""
    line, depth = None, 0
    steps: list[Any] = []  # For each open list, the next index; for each open mapping, the key or None before one.
    try:
        for event in events(text):
            if isinstance(event, yaml.CollectionEndEvent):
                steps.pop()
                if len(steps) <= depth:
                    break
            elif not isinstance(event, yaml.NodeEvent):
                continue
            else:
                is_key = bool(steps) and steps[-1] is None
                if is_key:
                    steps[-1] = getattr(event, "value", "")
                if len(steps) == depth + 1 <= len(place) and _same_step(steps[-1], place[depth]):
                    line, depth = _line(event), depth + 1
                    if depth == len(place):
                        break
                if isinstance(event, yaml.CollectionStartEvent):
                    steps.append(0 if isinstance(event, yaml.SequenceStartEvent) else None)
                    continue
                if is_key:
                    continue
            if steps:
                steps[-1] = steps[-1] + 1 if isinstance(steps[-1], int) else None
    except yaml.YAMLError:
        pass
    return line


def _line(event: yaml.Event) -> int:
    return event.start_mark.line + 1 if event.start_mark else 1


def events(text: str) -> Iterator[yaml.Event]:
    """Text copied from a web page has no-break spaces where YAML needs plain ones."""
    plain = _LAYOUT_SPACES.sub(lambda match: " " * len(match[0]), text) if "\xa0" in text else text
    yield from yaml.parse(plain, _Parser)


def _refuse_plainly_too_many(text: str) -> None:
    if text.count(":") + max(text.count(","), text.count("\n")) > MAX_VALUES:
        raise _too_many()


def _too_many() -> InputError:
    return InputError(f"holds more than the limit of {MAX_VALUES:,} values; split it")


def _same_step(found: str | int, wanted: str | int) -> bool:
    return str(found).strip().casefold() == str(wanted).casefold()


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if key in mapping:
            raise repeated_key(key)
        mapping[key] = value
    return mapping


def repeated_key(key: str, place: Place = ()) -> InputError:
    return InputError(f"the key {quoted(key)} is repeated; keep one", place=place)


def _too_deep() -> InputError:
    return InputError(f"nested deeper than the limit of {MAX_DEPTH} levels; check the brackets")


def _syntax_error(error: yaml.MarkedYAMLError, text: str) -> InputError:
    lines = text.split("\n")
    number = min(error.problem_mark.line if error.problem_mark else 0, len(lines) - 1)
    if "\t" in lines[number][: len(lines[number]) - len(lines[number].lstrip())]:
        return InputError("indented with a tab; YAML needs spaces", place=f"line {number + 1}")
    if "nesting depth" in str(error.problem):  # Newer parsers look ahead, and meet their own limit before ours.
        return InputError(_too_deep().message, place=f"line {number + 1}")
    begun = f" in what begins on line {error.context_mark.line + 1}" if error.context_mark else ""
    message = f"not valid YAML ({error.problem}{begun}); check the indents and brackets, and put odd text in quotes"
    return InputError(message, place=f"line {number + 1}")


@dataclass
class _Open:
    """A list or mapping that has begun."""

    value: list[Any] | dict[str, Any]
    anchor: str | None
    count_before: int
    key: str | None = None


class _Builder:
    """Builds data from parser events, with no recursion, and counts an alias as all the values that it stands for."""

    def __init__(self) -> None:
        self.root: Any = None
        self._open: list[_Open] = []
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._count = 0
        self._aliased = 0

    def take(self, event: yaml.Event) -> None:
        if (tag := getattr(event, "tag", None)) and tag not in _PLAIN_TAGS:
            raise InputError(f"the tag {quoted(tag)} is not supported; remove it, or put the text in quotes")
        if isinstance(event, yaml.ScalarEvent):
            self._add(_scalar(event), event.anchor, 1)
        elif isinstance(event, yaml.CollectionStartEvent):
            if len(self._open) == MAX_DEPTH:
                raise _too_deep()
            self._open.append(
                _Open([] if isinstance(event, yaml.SequenceStartEvent) else {}, event.anchor, self._count)
            )
        elif isinstance(event, yaml.CollectionEndEvent):
            done = self._open.pop()
            size, self._count = self._count - done.count_before + 1, done.count_before
            self._add(_merged(done.value), done.anchor, size)
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise InputError(f"*{event.anchor} refers to nothing; define &{event.anchor} in full above it")
            value, size = self._anchors[event.anchor]
            self._aliased += size
            if self._aliased > MAX_ALIASED_VALUES:
                raise InputError(f"aliases stand for more than the limit of {MAX_ALIASED_VALUES:,} values; use fewer")
            self._add(value, None, size)

    def _add(self, value: Any, anchor: str | None, size: int) -> None:
        self._count += size
        if self._count > MAX_VALUES:
            raise _too_many()
        if anchor:
            self._anchors[anchor] = value, size
        if self._open:
            _put(self._open[-1], value)
        elif self.root is None:
            self.root = value
        elif value is not None:
            raise InputError("a second document ends here; remove the `---` between the two")


def _scalar(event: yaml.ScalarEvent) -> str | None:
    if event.style or event.tag:
        return event.value
    if event.value == "<<":
        return _MERGE
    return NullWord(event.value) if event.value in _NULLS else event.value or None


def _put(parent: _Open, value: Any) -> None:
    if isinstance(parent.value, list):
        parent.value.append(value)
    elif parent.key is not None:
        parent.value[parent.key], parent.key = value, None
    elif not isinstance(value, str):
        raise InputError("a key must be a name; check the colons and brackets")
    elif value in parent.value:
        raise repeated_key(value)
    else:
        parent.key = value if value is _MERGE else str(value)


def _merged(value: list[Any] | dict[str, Any]) -> list[Any] | dict[str, Any]:
    """Apply YAML's merge key: `<<: *defaults`."""
    if isinstance(value, list) or not any(key is _MERGE for key in value):
        return value
    sources = value.pop("<<")
    for source in sources if isinstance(sources, list) else [sources]:
        if not isinstance(source, dict):
            raise InputError("`<<` merges mappings only; point it at one")
        value = source | value
    return value
