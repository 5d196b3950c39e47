"""What a table's header says: which column is which, and so what kind of table it is."""

import re
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from hrc_scheduler.formats.importing.fields import BIN_TITLES, HEIGHT_TITLES

Kind = Literal["parts list", "placement file", "task table"]

# Each column's titles, the most telling first, without case, spaces, punctuation and anything in brackets.
_PART_TITLES = {
    "reference": "designator designators reference references ref refs refdes referencedesignator referencedesignators "
    "partreference referenz referenzen bezeichner parts label location part component components name",
    "x": "midx centerx centrex posx positionx xpos xposition xloc xlocation locationx xcoordinate symx x refx",
    "y": "midy centery centrey posy positiony ypos yposition yloc ylocation locationy ycoordinate symy y refy",
    "side": "side layer tb boardside topbottom seite",
    "rotation": "rotation rot angle",
    "quantity": "quantity qty qnty quantityperpcb count amount anzahl menge",
    "footprint": "footprint package packagefootprint footprintpackage pcbfootprint footprintname pattern case gehäuse",
    "value": "value val comment designation descriptionvalue wert name",
    "description": "description desc beschreibung",
    "pins": "pins pincount numberofpins pads leads",
    "mounting": "mounting mountingtype mounttype mount technology smdtht thtsmd type",
    "height": HEIGHT_TITLES,
    "bin": BIN_TITLES,
    "dnp": "dnp dnf dni donotpopulate donotplace donotfit nopop",
    "populate": "populate populated fitted fit assemble install place",
}
_TASK_TITLES = {
    "task": "taskid taskno tasknumber id no nr task step operation activity taskname name aufgabe",
    "human": "humantime human humanduration timehuman workertime worker manualtime manual operatortime operator "
    "mensch time duration",
    "robot": "robottime robot robotduration timerobot cobottime cobot roboter",
    "joint": "collaborationtime collaborativetime collaboration collaborative jointtime joint jointduration together",
    "predecessors": "predecessors predecessor immediatepredecessors immediatepredecessor precedence after dependson "
    "precedingtasks precedingtask precededby precedences prerequisites dependencies requires preds pred vorgänger",
    "text": "description taskdescription text instruction taskname name task operation activity beschreibung",
    "tool": "tool werkzeug",
}
COLUMNS = (*_PART_TITLES, *_TASK_TITLES)

_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")
_TRAILING_UNIT = re.compile(r"[ _/,]+(in )?(mm|mils?|inch|inches|in|s|secs?|seconds|min|minutes|h|hours)$")
_LONGEST_TITLE = 80


class Header(NamedTuple):
    kind: Kind
    titles: Sequence[str]
    columns: Mapping[str, int]

    def unit_of(self, column: str) -> str:
        """The unit in a title such as `Center-X(mil)` or `time_s`, or nothing."""
        title = self.titles[self.columns[column]].casefold()
        if bracket := _BRACKETS.search(title):
            return bracket[0][1:-1].strip().removeprefix("in ")
        return match[2] if (match := _TRAILING_UNIT.search(title)) else ""


def read_header(titles: Sequence[str], chosen: Mapping[str, str]) -> Header | None:
    """The header that these cells are, if they are one. `chosen` holds the titles that the user gave for columns."""
    tasks, parts = (_match(titles, known, chosen) for known in (_TASK_TITLES, _PART_TITLES))
    if "task" in tasks and {"human", "robot", "joint"} & set(tasks) and len(tasks) >= min(len(parts), 3):
        return Header("task table", titles, tasks)
    if "reference" in parts:
        return Header("placement file" if {"x", "y"} & set(parts) else "parts list", titles, parts)
    return None


def rivals(header: Header, column: str) -> bool:
    """Whether another column has the very same title."""
    titles = [title.casefold() for title in header.titles]
    return titles.count(titles[header.columns[column]]) > 1


def _match(titles: Sequence[str], known: Mapping[str, str], chosen: Mapping[str, str]) -> dict[str, int]:
    typed = [title.casefold() for title in titles]
    columns = {
        name: typed.index(chosen[name].casefold()) for name in known if chosen.get(name, "\0").casefold() in typed
    }
    free = {_plain(title): index for index, title in reversed(list(enumerate(typed))) if index not in columns.values()}
    for name, words in known.items():
        if name not in chosen and (word := next((word for word in words.split() if word in free), None)):
            columns[name] = free.pop(word)
    return columns


def _plain(title: str) -> str:
    return re.sub(r"[\W_]", "", _TRAILING_UNIT.sub("", _BRACKETS.sub("", title[:_LONGEST_TITLE]).strip()))
