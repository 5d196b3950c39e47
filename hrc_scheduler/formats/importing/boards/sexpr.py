"""KiCad's s-expressions. Lisp readers turn `007` into 7, trip over `'`, `;` and `[` in names, and keep no lines."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from hrc_scheduler.formats.syntax import MAX_DEPTH
from hrc_scheduler.model.errors import InputError

# The first choice is a whole list of plain words, which most of a board consists of.
_TOKEN = re.compile(r'\(([^()"]{1,200})\)|([()])|"([^"\\]*(?:\\.[^"\\]*)*)"|([^\s()"][^\s()]*)|"', re.DOTALL)
_FLAT_LIST, _BRACKET, _STRING, _WORD = 1, 2, 3, 4


@dataclass(slots=True)
class Node:
    """`(name word word (child ...) ...)`."""

    offset: int
    words: list[str] = field(default_factory=list)
    children: list["Node"] = field(default_factory=list)

    def word(self, index: int) -> str:
        return self.words[index] if index < len(self.words) else ""

    def all(self, *names: str) -> list["Node"]:
        return [child for child in self.children if child.word(0) in names]

    def get(self, name: str) -> list[str]:
        """The words after the name in the first such child."""
        return next((child.words[1:] for child in self.children if child.word(0) == name), [])

    def first(self, name: str) -> str:
        return "".join(self.get(name)[:1])


def items(text: str, names: Collection[str]) -> Iterator[Node]:
    """The outer list's children that have one of these names. Each is built in turn, so memory stays flat."""
    trail: list[Node] = []
    for token in _TOKEN.finditer(text):
        kind = token.lastindex
        if kind == _BRACKET and token[0] == "(":
            if len(trail) == MAX_DEPTH:
                raise error_at(text, token.start(), f"nested deeper than the limit of {MAX_DEPTH} levels")
            trail.append(Node(token.start()))
        elif not trail or kind is None:
            raise error_at(text, token.start(), "a bracket or a quote has no partner")
        elif kind == _BRACKET:
            node = trail.pop()
            if len(trail) == 1 and node.word(0) in names:
                yield node
            elif len(trail) > 1:
                trail[-1].children.append(node)
        elif kind != _FLAT_LIST:
            trail[-1].words.append(token[_WORD] or _unescaped(token[_STRING]))
        elif len(trail) > 1 and trail[1].word(0) in names:
            trail[-1].children.append(Node(token.start(), token[_FLAT_LIST].split()))
    if trail:
        raise error_at(text, len(text.rstrip()), "the file ends in the middle")


def error_at(text: str, offset: int, fault: str) -> InputError:
    line = text.count("\n", 0, offset) + 1
    return InputError(f"{fault}; open the board in KiCad and save it again", place=f"line {line}")


def _unescaped(string: str) -> str:
    return re.sub(r"\\(.)", lambda match: " " if match[1] in "nrt" else match[1], string) if "\\" in string else string
