"""Parts from a placement file (pick and place file)."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from hrc_scheduler.formats.importing.fields import MM_IN
from hrc_scheduler.formats.importing.lists.rows import describe_part, side_of
from hrc_scheduler.formats.importing.options import Options
from hrc_scheduler.formats.importing.parts import Point, Source, SourcePart
from hrc_scheduler.formats.importing.references import is_usual_reference
from hrc_scheduler.formats.importing.report import ImportReport
from hrc_scheduler.formats.importing.tables.table import DECIMAL_REMEDY, Row, Table
from hrc_scheduler.formats.numbers import DecimalMark, parse_number
from hrc_scheduler.model.errors import InputError, quoted

MAX_COORDINATE_MM = 100_000
LARGEST_BOARD_MM = 700
CLOSEST_PARTS_MM = 2.5
COPPER = "neither value nor package, so taken for copper, a via or text"

_STATED_UNIT = re.compile(r"\b(?:units?(?: used)? ?[=:]|coordinates (?:are )?in) ?([a-z]+)")


def read_placements(table: Table, options: Options, report: ImportReport) -> Source:
    for axis in "xy":
        if axis not in table.header.columns:
            raise table.error(f"has no column for {axis}; add one, or name yours: --column {axis}=TITLE")
    mark = table.decimal_mark(("x", "y", "rotation"), options)
    preamble = " ".join(cell for row in table.preamble for cell in row.cells).lower()
    stated = match[1] if (match := _STATED_UNIT.search(preamble)) else ""
    unit = next((name for name in (table.header.unit_of("x"), stated, options.units) if name in MM_IN), None)
    parts = []
    for row in table.rows:
        if len(row.filled) == 1 and not re.fullmatch(r"[A-Za-z_]+\d\w*", row.filled[0]):
            report.add("Left out, a remark", row.filled[0])
        elif not table.cell(row, "reference"):
            report.add("Left out, a row with no reference", row.place)
        else:
            parts.append(_placed_part(table, row, mark, unit or "mm"))
    if unit is None and not any(table.cell(row, "x")[-1:].isalpha() for row in table.rows):
        _require_plausible_in_mm(table, [part.position for part in parts if part.position])
        report.add(f"{table.path.name} names no unit: its positions are read as mm (else give --units)")
    if {"value", "footprint"} <= set(table.header.columns):
        parts = [replace(part, left_out=COPPER) if _is_copper(part) else part for part in parts]
    return Source(table.path, _seen_from_the_top(parts, report))


def _is_copper(part: SourcePart) -> bool:
    """Fritzing lists all that is on the board."""
    return not (part.value or part.footprint or part.description or is_usual_reference(part.reference))


def _placed_part(table: Table, row: Row, mark: DecimalMark | None, unit: str) -> SourcePart:
    part = describe_part(table, row)
    if not table.cell(row, "x") and not table.cell(row, "y"):
        return part
    x, y = (_length_mm(table, row, axis, mark, unit) for axis in "xy")
    return replace(part, position=(x, y), side=side_of(table, row), rotation_deg=_rotation_deg(table, row, mark))


def _rotation_deg(table: Table, row: Row, mark: DecimalMark | None) -> float | None:
    with table.reading(row, "rotation") as text:
        digits = re.sub(r"^r|°$| ?deg$", "", text.lower())
        return round(parse_number(digits, mark, DECIMAL_REMEDY), 3) % 360 if digits.strip("-") else None


def _length_mm(table: Table, row: Row, axis: str, mark: DecimalMark | None, unit: str) -> float:
    with table.reading(row, axis) as text:
        number = text.lower().rstrip("abcdefghijklmnopqrstuvwxyz")
        own_unit = text[len(number) :].lower() or unit
        if own_unit not in MM_IN or not number:
            raise InputError(f"{quoted(text)} is no length; write one such as 12.5, 12.5mm, 490mil or 0.5in")
        length = parse_number(number, mark, DECIMAL_REMEDY) * MM_IN[own_unit]
        if abs(length) > MAX_COORDINATE_MM:
            raise InputError(f"{quoted(text)} is past the limit of {MAX_COORDINATE_MM:,} mm; check it and its unit")
        return length


def _require_plausible_in_mm(table: Table, positions: Sequence[Point]) -> None:
    extent = max((max(axis) - min(axis) for axis in zip(*positions, strict=True)), default=0)
    crowded = len(set(positions)) > 2 and extent < CLOSEST_PARTS_MM * math.sqrt(len(set(positions)))
    if crowded or extent > LARGEST_BOARD_MM:
        message = f"names no unit, and a board {extent:.4g} mm across is unlikely; give --units mm, mil or inch"
        raise table.error(message)


def _seen_from_the_top(parts: list[SourcePart], report: ImportReport) -> list[SourcePart]:
    """KiCad can write the bottom side with its x negated."""
    placed = [(part.side == "bottom", part.position[0] < 0) for part in parts if part.position]
    if (True, True) not in placed or any(is_bottom != is_negative for is_bottom, is_negative in placed):
        return parts
    report.add("Only the bottom side has a negative x: it is taken as mirrored, and turned back")
    return [
        replace(part, position=(abs(part.position[0]), part.position[1])) if part.position else part for part in parts
    ]
