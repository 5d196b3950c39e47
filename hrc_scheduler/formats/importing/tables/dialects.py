"""Exports with a shape of their own. Each is rewritten as rows under a plain header."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from hrc_scheduler.formats.importing.tables.splitting import split_at
from hrc_scheduler.formats.importing.tables.table import HEADER_WITHIN_ROWS, Row, clean_row
from hrc_scheduler.model.errors import InputError

_NUMBER = r"-?\d{1,6}(?:\.\d+)?"
_MOUNT_LINE = re.compile(rf"([^\s,;]+)[\s,]+({_NUMBER})[\s,]+({_NUMBER})[\s,]+({_NUMBER})([\s,].*)")
_MOUNT_TITLES = ("Designator", "X (mm)", "Y (mm)", "Rotation", "Side", "Value", "Package")
_EAGLE_HEADER = re.compile(r"(Part|Qty) +Value +(Device|Package) [^,;\t|]*(\t.*)?")
_KICAD_ROW = re.compile(r'1;"[^"]+";"[^"]*";\d+(;|$)')
_KICAD_TITLES = ("Id", "Designator", "Package", "Quantity", "Value")


def dialect_rows(path: Path, lines: Sequence[str]) -> Iterator[Row] | None:
    """None for a file that is an ordinary table."""
    start = clean_row("", lines[:HEADER_WITHIN_ROWS]).filled
    if not start:
        return _eagle_mount(path, lines) if path.suffix.lower() in (".mnt", ".mnb") else None
    if start[0].upper().startswith("LABCENTER PROTEUS"):
        return _proteus(lines)
    if "*No;Value;Package;X;Y;Rotation;Side;Name" in start:
        return _fritzing(lines)
    if any(_EAGLE_HEADER.fullmatch(line.strip()) for line in lines[:HEADER_WITHIN_ROWS]):
        return _eagle_part_list(lines)
    if _MOUNT_LINE.fullmatch(start[0]) and _is_eagle_mount(path, start):
        return _eagle_mount(path, lines)
    if len(start) > 1 and _KICAD_ROW.match(start[1]) and re.match(r'"id";', start[0], re.IGNORECASE):
        return _kicad_board_list(lines)
    return None


def _is_eagle_mount(path: Path, start: Sequence[str]) -> bool:
    """It has no header, and so is told by its name or by lines that all have its shape."""
    is_aligned = all(_MOUNT_LINE.fullmatch(line) and re.search(r"\d\.\d\d\s", line) for line in start)
    return is_aligned or path.suffix.lower() in (".mnt", ".mnb") or path.name.lower().startswith("pnp_")


def _eagle_mount(path: Path, lines: Sequence[str]) -> Iterator[Row]:
    """Name, x, y, angle, value and package. Only the file's name tells the side."""
    is_bottom = bool(re.search(r"\.mnb$|(?<![a-z])(back|bot|bottom)(?![a-z])", path.name.lower()))
    yield Row("line 1", list(_MOUNT_TITLES))
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        if not (match := _MOUNT_LINE.fullmatch(line.lstrip())):
            raise InputError("is not a name, x, y, angle, value and package; export it again", place=f"line {number}")
        name, x, y, angle, rest = match.groups()
        separator = rest[0] if rest[0] in ",\t" else " "
        value, _, package = rest[1:].rstrip(" ").rpartition(separator)
        rotation = _eagle_rotation(float(angle), is_bottom)
        yield clean_row(f"line {number}", [name, x, y, rotation, "bottom" if is_bottom else "top", value, package])


def _eagle_rotation(angle: float, mirrored: bool) -> str:
    return f"{180 - angle if mirrored else angle:g}"


def _eagle_part_list(lines: Sequence[str]) -> Iterator[Row]:
    """Columns of fixed width. A board's list ends in `(x y)` and an orientation such as MR90."""
    lines = [line.partition("\t")[0] for line in lines]  # What follows a tab was added by hand.
    first = next(index for index, line in enumerate(lines) if _EAGLE_HEADER.fullmatch(line.strip()))
    words = list(re.finditer(r"\S+(?: \(\w+\))?", lines[first]))
    titles = ["Designator" if word[0] in ("Part", "Parts") else word[0] for word in words]
    starts = [0, *(word.start() for word in words[1:])]
    position = re.fullmatch(r"Position (\(\w+\))", titles[-2]) if titles[-1] == "Orientation" else None
    if position:
        titles[-2:] = [f"X {position[1]}", f"Y {position[1]}", "Rotation", "Side"]
    yield Row(f"line {first + 1}", titles)
    for number, line in enumerate(lines[first + 1 :], first + 2):
        if not line.strip():
            continue
        cells = _cut(line, starts) or _cut(line.encode(), starts)  # Some versions count bytes, not letters.
        if cells and position:
            cells = _with_position(cells)
        if not cells:
            raise InputError("does not line up with the header; export the list again", place=f"line {number}")
        yield clean_row(f"line {number}", cells)


def _cut(line: str | bytes, starts: Sequence[int]) -> list[str] | None:
    """None if a column would begin inside a word."""
    if any(line[start - 1 : start].strip() for start in starts[1:]):
        return None
    cells = [line[start:end] for start, end in pairwise([*starts, len(line)])]
    return [cell.decode() if isinstance(cell, bytes) else cell for cell in cells]


def _with_position(cells: list[str]) -> list[str] | None:
    match = re.fullmatch(rf"\((\S+) (\S+)\) +([SM]*)R({_NUMBER})", f"{cells[-2]} {cells[-1]}".strip())
    if not match:
        return None
    x, y, flags, angle = match.groups()
    return [*cells[:-2], x, y, _eagle_rotation(float(angle), "M" in flags), "bottom" if "M" in flags else "top"]


def _proteus(lines: Sequence[str]) -> Iterator[Row]:
    """A preamble names the fields and the unit. The parts are the lines that begin with a quote."""
    preamble = "\n".join(lines[:HEADER_WITHIN_ROWS])
    if not (fields := re.search(r"^Fields:(.*)", preamble, re.MULTILINE)):
        raise InputError("is a Proteus placement file with no line of Fields; export it again, whole")
    unit = re.search(r"^Units:.*\b(thou|mm)\b", preamble, re.MULTILINE)
    titles = [title.strip().replace("Part ID", "Designator") for title in fields[1].split(",")]
    yield Row("line 1", [f"{title} ({unit[1]})" if unit and title in ("X", "Y") else title for title in titles])
    yield from split_at(",", [line if line.lstrip().startswith('"') else "" for line in lines])


def _fritzing(lines: Sequence[str]) -> Iterator[Row]:
    """Its y points down from the board's lower edge, so its angles run clockwise."""
    yield Row("line 1", ["", "Value", "Package", "X (mm)", "Y (mm)", "Rotation", "Side", "Designator"])
    for row in split_at(";", ["" if line.lstrip().startswith("*") or ";" not in line else line for line in lines]):
        row.cells[4:6] = [cell[1:] if cell.startswith("-") else cell and f"-{cell}" for cell in row.cells[4:6]]
        yield row


def _kicad_board_list(lines: Sequence[str]) -> Iterator[Row]:
    """KiCad's board editor writes the same columns in every language."""
    rows = split_at(";", lines)
    header = next(rows)
    known = min(len(header.filled), len(_KICAD_TITLES))
    header.cells[:known] = _KICAD_TITLES[:known]
    yield header
    yield from rows
