"""XML of any size, a few kinds of element at a time. Entities are refused, and nothing outside the file is read."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from hrc_scheduler.formats.syntax import MAX_DEPTH
from hrc_scheduler.model.errors import InputError

MAX_ELEMENTS = 5_000_000
MAX_ITEM_ELEMENTS = 500_000

_CHUNK = 2**18
_ROOT = re.compile(
    r"\s*(?:<\?[^>]*>\s*|<!--(?:[^-]|-(?!->))*-->\s*|<!DOCTYPE[^>\[]*(?:\[[^\]]*\]\s*)?>\s*)*<([\w:.-]+)"
)
_REMEDY = "export or save it again"


@dataclass(slots=True, eq=False)
class Element:
    tag: str
    """Without its prefix."""
    attributes: Mapping[str, str]
    line: int
    parent: "Element | None"
    children: list["Element"] = field(default_factory=list)
    text: str = ""
    """Up to its first child."""
    tail: str = ""
    """Up to its next sibling."""

    def get(self, name: str, default: str = "") -> str:
        return self.attributes.get(name, default)

    def all(self, *tags: str) -> list["Element"]:
        return [child for child in self.children if child.tag in tags]

    def first(self, tag: str) -> "Element | None":
        return next((child for child in self.children if child.tag == tag), None)

    def above(self, tag: str) -> "Element | None":
        """The nearest element of this kind that it is inside."""
        return self.parent if self.parent is None or self.parent.tag == tag else self.parent.above(tag)

    def error(self, fault: str) -> InputError:
        return InputError(f"{fault}; {_REMEDY}", place=f"line {self.line}")


def root_tag(text: str) -> str:
    """Nothing if the text is no XML."""
    return match[1].rpartition(":")[2] if (match := _ROOT.match(text[:20_000])) else ""


def items(text: str, tags: Collection[str], with_text: bool = False) -> Iterator[Element]:
    """The outermost elements with these tags, each whole. The elements around them keep no children."""
    builder = _Builder(tags, with_text)
    start = len(text) - len(text.lstrip())  # Nothing may stand before the declaration, but editors put blanks there.
    try:
        for offset in range(start, len(text), _CHUNK):
            builder.parser.Parse(text[offset : offset + _CHUNK], offset + _CHUNK >= len(text))
            yield from builder.finished
            builder.finished.clear()
    except expat.ExpatError as error:
        raise InputError(f"its XML is damaged or cut short; {_REMEDY}", place=f"line {error.lineno}") from None


class _Builder:
    def __init__(self, tags: Collection[str], with_text: bool) -> None:
        self.finished: list[Element] = []
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.EntityDeclHandler = self.parser.AttlistDeclHandler = self._refuse_declaration
        if with_text:
            self.parser.CharacterDataHandler = self._add_text
        self._tags = tags
        self._open: list[Element] = []
        self._item: Element | None = None
        self._count, self._limit = 0, MAX_ELEMENTS

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._count += 1
        if self._count > self._limit:
            self._refuse(f"past the limit of {MAX_ELEMENTS:,} elements, or {MAX_ITEM_ELEMENTS:,} in one; export less")
        if len(self._open) == MAX_DEPTH:
            self._refuse(f"nested deeper than the limit of {MAX_DEPTH} levels; {_REMEDY}")
        parent = self._open[-1] if self._open else None
        element = Element(name.rpartition(":")[2], attributes, self.parser.CurrentLineNumber, parent)
        if self._item and parent:
            parent.children.append(element)
        elif element.tag in self._tags:
            self._item, self._limit = element, min(self._count + MAX_ITEM_ELEMENTS, MAX_ELEMENTS)
        self._open.append(element)

    def _end(self, _name: str) -> None:
        if (element := self._open.pop()) is self._item:
            self.finished.append(element)
            self._item, self._limit = None, MAX_ELEMENTS

    def _add_text(self, text: str) -> None:
        if self._item:
            element = self._open[-1]
            if element.children:
                element.children[-1].tail += text
            else:
                element.text += text

    def _refuse_declaration(self, *_details: object) -> None:
        self._refuse(f"declares XML entities or attributes, which no CAD system writes; {_REMEDY}")

    def _refuse(self, message: str) -> NoReturn:
        raise InputError(message, place=f"line {self.parser.CurrentLineNumber}")
