"""Changes single values in users' YAML and JSON files, and leaves their comments and layout as they are."""

import codecs
import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from hrc_scheduler.formats.document import Document, validate
from hrc_scheduler.formats.includes import ProblemFile
from hrc_scheduler.formats.loading import read_bundle
from hrc_scheduler.formats.syntax import events
from hrc_scheduler.formats.text import decode, read_bytes
from hrc_scheduler.formats.writing import require_writable, write_file, yaml_line
from hrc_scheduler.model.errors import InputError, Place
from hrc_scheduler.model.problem import Problem

_LINE_END = re.compile("[\n\x85\u2028\u2029]")
_COMMENT = re.compile(r"(?<=\s)#.*")

Position = tuple[int, int]
"""A line and a column, from 0."""


@dataclass
class _Node:
    """Where a value stands in the text. An alias has no children."""

    start: Position
    end: Position
    text: str = ""
    children: list["_Node"] = field(default_factory=list)
    """For a mapping, its keys and values in turn."""
    is_mapping: bool = False
    in_brackets: bool = False

    def child(self, step: str | int) -> "_Node | None":
        if not self.is_mapping:
            return self.children[step] if isinstance(step, int) and self.children else None
        values = {key.text: value for key, value in zip(self.children[::2], self.children[1::2], strict=True)}
        return values.get(str(step)) or {key.strip().lower(): value for key, value in values.items()}.get(str(step))


class _Splice(NamedTuple):
    start: Position
    end: Position
    text: str


def edit_cell(cell_file: Path, changes: Mapping[Place, object]) -> list[Path]:
    """Set values in the cell file and the files that it includes, and return the files that have changed.

    A missing key is added. Nothing is written unless the result is a valid cell in which nothing else differs.
    """
    bundle = read_bundle(cell_file)
    try:
        validate(Problem, _changed(bundle.data, changes))
    except InputError as error:
        raise InputError(f"nothing is written, since then: {error}", file=str(cell_file)) from None
    by_file: dict[Path, tuple[Document, dict[Place, object]]] = {}
    for place, value in changes.items():
        if _value_at(bundle.data, place) != value:
            document, place_there = bundle.locate(place)
            by_file.setdefault(document.path, (document, {}))[1][place_there] = value
    contents = {path: _edited_file(document, values) for path, (document, values) in by_file.items()}
    for path, content in contents.items():
        write_file(path, content)
    return list(contents)


def _edited_file(document: Document, changes: Mapping[Place, object]) -> bytes:
    """In UTF-8, with the file's own line ends and byte order mark."""
    require_writable(document.path)
    saved = read_bytes(document.path)
    text = decode(document.path, saved)
    spell = _json_line if document.path.suffix.lower() == ".json" else yaml_line
    try:
        wanted = _changed(Document.parse(document.path, text, ProblemFile).data, changes)
        root = _tree(document.text)
        splices = dict.fromkeys(_splice(root, place, wanted, spell) for place in changes)
        text = _spliced(text, list(splices))
        is_faithful = Document.parse(document.path, text, ProblemFile).data == wanted
    except (InputError, yaml.YAMLError):
        is_faithful = False
    if not is_faithful:
        message = "cannot be edited without changing more, as when an alias shares the value; make the changes by hand"
        raise InputError(message, file=str(document.path))
    content = (text.replace("\n", "\r\n") if b"\r\n" in saved else text).encode()
    return codecs.BOM_UTF8 + content if saved.startswith(codecs.BOM_UTF8) else content


def _json_line(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _value_at(data: Any, place: Place) -> Any:
    for step in place:
        data = data.get(step) if isinstance(data, dict) else data and data[step]
    return data


def _changed(data: dict[str, Any], changes: Mapping[Place, object]) -> dict[str, Any]:
    changed: dict[str, Any] = json.loads(json.dumps(data))  # a copy in which aliases share nothing
    for (*steps, last), value in changes.items():
        holder: Any = changed
        for step in steps:
            holder = holder.setdefault(step, {}) if isinstance(holder, dict) else holder[step]
        holder[last] = value
    return changed


def _tree(text: str) -> _Node:
    unfinished = [_Node((0, 0), (0, 0))]
    for event in events(text):
        start, end = ((mark.line, mark.column) if mark else (0, 0) for mark in (event.start_mark, event.end_mark))
        if isinstance(event, yaml.CollectionEndEvent):
            node = unfinished.pop()
            node.end = end if node.in_brackets else node.children[-1].end
        elif isinstance(event, yaml.NodeEvent):
            unfinished[-1].children.append(node := _Node(start, end, getattr(event, "value", "")))
            if isinstance(event, yaml.CollectionStartEvent):
                node.is_mapping, node.in_brackets = isinstance(event, yaml.MappingStartEvent), bool(event.flow_style)
                unfinished.append(node)
    if not unfinished[0].children:
        raise InputError("is neither YAML nor JSON")
    return unfinished[0].children[0]


def _splice(root: _Node, place: Place, wanted: dict[str, Any], spell: Callable[[object], str]) -> _Splice:
    """Follows the place as far as the text spells it out, and writes the wanted value there."""
    node, key = root, None
    for depth, step in enumerate(place):
        if (child := node.child(step)) is None:
            if node.is_mapping:
                return _new_key(node, f"{spell(step)}: {spell(_value_at(wanted, place[: depth + 1]))}")
            place = place[:depth]
            break
        position = next(index for index, each in enumerate(node.children) if each is child)
        node, key = child, node.children[position - 1] if node.is_mapping else None
    value = spell(_value_at(wanted, place))
    if key and (node.start == node.end or (node.children and not node.in_brackets)):
        return _Splice(key.end, node.end, f": {value}")  # an empty value, or one of several lines
    return _Splice(node.start, node.end, value)


def _new_key(mapping: _Node, entry: str) -> _Splice:
    if mapping.in_brackets:
        line, column = mapping.end
        at = mapping.children[-1].end if mapping.children else (line, column - 1)
        return _Splice(at, at, f", {entry}" if mapping.children else entry)
    line, column = mapping.end
    end_of_line = (line if column else line - 1, -1)
    return _Splice(end_of_line, end_of_line, f"\n{' ' * mapping.children[0].start[1]}{entry}")


def _spliced(text: str, splices: list[_Splice]) -> str:
    """A column of -1 is the line's end. Comments inside a value that is replaced come after the new one."""
    starts = [0, *(match.end() for match in _LINE_END.finditer(text)), len(text) + 1]

    def index(position: Position) -> int:
        line, column = position
        return starts[line + 1] - 1 if column < 0 else starts[line] + column

    pieces, done = [], 0
    for splice in sorted(splices, key=lambda splice: index(splice.start)):
        start, end = index(splice.start), index(splice.end)
        comments = _COMMENT.findall(text[start:end]) if splice.start[0] < splice.end[0] else []
        pieces += [text[done:start], splice.text, *(f" {comment}" for comment in comments)]
        done = end
    return "".join([*pieces, text[done:]])
