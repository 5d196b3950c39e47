"""What a table's header says: which column is which, and so what kind of table it is."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from hrc_scheduler.formats.importing.fields import BIN_TITLES, DNP_TITLES, HEIGHT_TITLES, POPULATE_TITLES
from hrc_scheduler.formats.importing.references import is_usual_reference

Kind = Literal["parts list", "placement file", "task table", "review"]

# Each column's titles, the most telling first, without case, spaces, punctuation and anything in brackets.
_VAGUE_REFERENCE_TITLES = "label location part component components name"
_PART_TITLES = {
    "reference": "designator designators reference references ref refs refdes referencedesignator referencedesignators "
    "refdesignator refdesignators partreference partreferences partid schematicreference boardlocations refpcb pcbref "
    "referenz referenzen bezeichner référence "
    "références repère referencia referencias referência designador identificador riferimento referentie oznaczenie "
    "určovatel odkaz viite jelölés обозначение позиционноеобозначение "
    "位号 指示符 指示器 参考 代號 參考編號 リファレンス "
    f"参照記号 레퍼런스 parts {_VAGUE_REFERENCE_TITLES}",
    "x": "midx centerx centrex posx positionx xpos xposition xloc xlocation locationx xcoordinate coordx symx x refx",
    "y": "midy centery centrey posy positiony ypos yposition yloc ylocation locationy ycoordinate coordy symy y refy",
    "side": "side layer tb boardside topbottom seite",
    "rotation": "rotation rot angle rotate orientation symrotate",
    "quantity": "quantity qty qnty quantityperpcb qtyper count amount anzahl menge stückzahl quantité qté "
    "cantidad quantidade qtd quantità qtà aantal hoeveelheid ilość množství počet количество кол 数量 數量",
    "footprint": "footprint package packagefootprint footprintpackage pcbfootprint footprintname packagename "
    "packagetype packagecase casepackage pkg pattern decal pcbdecal case gehäuse bauform empreinte boîtier huella "
    "empaquetado encapsulado pacote impronta contenitore behuizing obudowa pouzdro корпус посадместо посадочноеместо "
    "封装 封裝 フットプリント パッケージ 풋프린트",
    "value": "value val comment designation descriptionvalue wert valeur valor valore waarde wartość hodnota значение "
    "номинал 值 定数 값 bezeichnung désignation 名称 名稱 name",
    "description": "description desc partdescription descriptions beschreibung descripción descrição descrizione "
    "beschrijving opis popis описание 描述 説明",
    "device": "device partname stockname name libref libpart librarypart cmpname symbol "
    "component part parttype category",
    "pins": "pins pincount numberofpins pads leads",
    "mounting": "mounting mountingtype mounttype mountingstyle mount technology smdtht thtsmd smtth thsmt smdth "
    "smtpth assemblytype type",
    "height": HEIGHT_TITLES,
    "bin": BIN_TITLES,
    "dnp": DNP_TITLES,
    "populate": POPULATE_TITLES,
    "notes": "notes note remarks remark comments comment bemerkung",
    "forming": "leadform",
    "assumed": "assumedandwhy",
    "doubtful": "doubtful",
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
    "skill": "skill requiredskill qualification qualifikation",
}
_TITLE_ENDINGS = {"footprint": ("footprint", "package"), "description": ("description",)}
COLUMNS = tuple(name for name in (*_PART_TITLES, *_TASK_TITLES) if name not in ("assumed", "doubtful"))

_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")
_TRAILING_UNIT = re.compile(r"[ _/,]+(in )?(mm|mils?|inch|inches|in|s|secs?|seconds|min|minutes|h|hours)$")
_LONGEST_TITLE = 80


class Header(NamedTuple):
    kind: Kind
    titles: Sequence[str]
    columns: Mapping[str, int]

    def unit_of(self, column: str) -> str:
        """The unit in a title such as `Center-X(mil)` or `time_s`, or nothing."""
        title = _in_plain_letters(self.titles[self.columns[column]].casefold())
        if bracket := _BRACKETS.search(title):
            return bracket[0][1:-1].strip().removeprefix("in ")
        return match[2] if (match := _TRAILING_UNIT.search(title)) else ""


def read_header(titles: Sequence[str], below: Sequence[Sequence[str]], chosen: Mapping[str, str]) -> Header | None:
    """The header that these cells are, if they are one. `chosen` holds the titles that the user gave for columns."""
    tasks, parts = (_match(titles, known, chosen) for known in (_TASK_TITLES, _PART_TITLES))
    if "task" in tasks and {"human", "robot", "joint"} & set(tasks) and len(tasks) >= min(len(parts), 3):
        return Header("task table", titles, tasks)
    if "reference" not in chosen and (len(parts) >= 2 or "reference" in parts):
        parts = _with_references_by_content(titles, below, parts, chosen)
    if "reference" not in parts:
        return None
    if "assumed" in parts:
        return Header("review", titles, parts)
    return Header("placement file" if {"x", "y"} & set(parts) else "parts list", titles, parts)


def _with_references_by_content(
    titles: Sequence[str], below: Sequence[Sequence[str]], columns: dict[str, int], chosen: Mapping[str, str]
) -> dict[str, int]:
    """A column of R1, C2 and U3 holds the references, whatever its title. Under Part or Name there may be types."""
    rows = [cells for cells in below if sum(map(bool, cells)) > 1] or below

    def references_in(index: int) -> list[str]:
        firsts = (re.split(r"[\s,;-]", cells[index], maxsplit=1)[0] for cells in rows if index < len(cells))
        return [name for name in firsts if is_usual_reference(name)]

    titled = columns.get("reference")
    if titled is not None and 4 * len(references_in(titled)) >= len(rows):
        return columns
    for index, title in enumerate(titles):
        names = references_in(index) if title and index != columns.get("footprint") else []
        filled = sum(bool("".join(cells[index : index + 1])) for cells in rows) if names else 0
        if 2 * len(names) > max(filled, len(rows) / 2) and len({name[0] for name in names}) > 1:
            return _match(titles, _PART_TITLES, {**chosen, "reference": title})
    if titled is not None and _plain(titles[titled].casefold()) in _VAGUE_REFERENCE_TITLES.split():
        return {}
    return columns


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
    for name, ending in _TITLE_ENDINGS.items():
        fitting = [index for title, index in free.items() if title.endswith(ending)]
        if fitting and name in known and name not in columns and name not in chosen:
            columns[name] = min(fitting)
    return columns


@lru_cache(maxsize=4096)
def _plain(title: str) -> str:
    return re.sub(r"[\W_]", "", _TRAILING_UNIT.sub("", _BRACKETS.sub("", _in_plain_letters(title)).strip()))


def _in_plain_letters(title: str) -> str:
    """Asian keyboards write full-width brackets and letters."""
    return unicodedata.normalize("NFKC", title[:_LONGEST_TITLE])
