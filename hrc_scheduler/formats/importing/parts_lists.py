"""Parts from a parts list (bill of materials)."""

import re
from dataclasses import replace

from hrc_scheduler.formats.importing.fields import height_mm
from hrc_scheduler.formats.importing.footprints import stated_mounting
from hrc_scheduler.formats.importing.parts import (
    DNP_MARK,
    MAX_PARTS,
    MAX_PINS,
    NO_REFERENCE,
    NOT_FITTED,
    SIDES,
    Source,
    SourcePart,
    is_marked_dnp,
)
from hrc_scheduler.formats.importing.references import expand_range, split_references
from hrc_scheduler.formats.importing.report import ImportReport
from hrc_scheduler.formats.importing.table import Row, Table
from hrc_scheduler.formats.numbers import parse_number
from hrc_scheduler.model.errors import InputError, quoted

_NO = ("no", "n", "false", "0", "nein", "falsch")
_BLANK = ("", "-", "–", "~", "?", "n/a", "na", "#n/a", "none", "null")
_REFERENCE = re.compile(r"[^\W\d][^\d\s]*\d\S*|\d+[^\W\d]+\d+")
_MARK_IN_REFERENCES = re.compile(rf"[(\[]?{DNP_MARK.pattern}[)\]]?", re.IGNORECASE)
_MARKED = "\0"


def read_parts_list(table: Table, report: ImportReport) -> Source:
    parts: list[SourcePart] = []
    title = table.header.titles[table.header.columns["reference"]]
    if not re.search("ref|desig", title, re.IGNORECASE):
        report.add(f"References are read from the column {quoted(title)} (else give --column reference=TITLE)")
    in_dnp_section = False
    for row in table.rows:
        if len(row.filled) == 1 and DNP_MARK.search(row.filled[0]) and not re.search(r"\d", row.filled[0]):
            in_dnp_section = True
            continue
        part = describe_part(table, row)
        parts += _each_reference(table, row, replace(part, left_out=NOT_FITTED) if in_dnp_section else part, report)
        if len(parts) > MAX_PARTS:
            raise table.error(f"past the limit of {MAX_PARTS:,} parts; check the ranges", row)
    return Source(table.path, parts)


def describe_part(table: Table, row: Row) -> SourcePart:
    """All that a row says besides its references and position."""
    value, footprint, description, bin_name = (
        "" if (text := table.cell(row, column)).lower() in _BLANK else text
        for column in ("value", "footprint", "description", "bin")
    )
    return SourcePart(
        table.cell(row, "reference"),
        value,
        footprint,
        description,
        _pins(table, row),
        stated_mounting(table.cell(row, "mounting")),
        side=SIDES.get(table.cell(row, "side").lower()),
        left_out=NOT_FITTED if _is_not_fitted(table, row) else "",
        height_mm=height_mm(text, table.header.unit_of("height")) if (text := table.cell(row, "height")) else None,
        bin=bin_name,
    )


def _pins(table: Table, row: Row) -> int | None:
    if table.cell(row, "pins").lower() in _BLANK:
        return None
    with table.reading(row, "pins") as text:
        pins = parse_number(text)
        if pins != int(pins) or not 0 <= pins <= MAX_PINS:
            raise InputError(f"{quoted(text)} is no pin count; write a whole number up to {MAX_PINS:,}")
    return int(pins) or None


def _quantity(table: Table, row: Row) -> float | None:
    match = re.fullmatch(r"(\d{1,9}(?:[.,]\d+)?) ?(x|pcs?\.?|ea)?", table.cell(row, "quantity").lower())
    return float(match[1].replace(",", ".")) if match else None


def _is_not_fitted(table: Table, row: Row) -> bool:
    references = table.header.columns["reference"]
    return (
        _quantity(table, row) == 0
        or table.cell(row, "dnp").lower() not in (*_NO, *_BLANK)
        or table.cell(row, "populate").lower() in _NO
        or bool(DNP_MARK.search(table.cell(row, "value")))
        or any(is_marked_dnp(cell) for index, cell in enumerate(row.cells) if cell and index != references)
    )


def _holds_references(text: str, names: list[str]) -> bool:
    """`USB, R1` are two references, and `M3 screw` is none."""
    groups = [split_references(piece.replace(_MARKED, "")) for piece in re.split("[,;]", text)]
    is_prose = any(1 < len(group) <= 2 * sum(map(str.isalpha, group)) for group in groups)
    return not is_prose and any(_REFERENCE.fullmatch(name.strip(_MARKED)) for name in names)


def _each_reference(table: Table, row: Row, part: SourcePart, report: ImportReport) -> list[SourcePart]:
    """A mark among the references, as in `R1, R2 (DNP)`, is about the one before it."""
    text = re.sub(rf"\s+{_MARKED}", _MARKED, _MARK_IN_REFERENCES.sub(_MARKED, part.reference))
    text = re.sub(r"\([^()]*\)", " ", text)
    words, quantity = split_references(text), _quantity(table, row)
    names = [word for word in words if word.strip(_MARKED) not in _BLANK]
    is_one_named_part = len(names) == 1 and bool(part.footprint) and quantity in (None, 1)
    if not is_one_named_part and not _holds_references(text, names):
        name = part.reference if names else part.value or part.description or row.filled[0]
        return [replace(part, reference=name, left_out=NO_REFERENCE)]
    parts: list[SourcePart] = []
    with table.reading(row, "reference"):
        for word in names:
            name = word.replace(_MARKED, "")
            if name[0].isdecimal() and parts and re.fullmatch(r"[\d-]+", name):
                name = parts[-1].reference.rstrip("0123456789") + name  # R1, 2, 5-7
            left_out = NOT_FITTED if _MARKED in word or words[0] == _MARKED else part.left_out
            is_a_name = quantity == 1 and re.fullmatch(r"\D+\d+-\d+", name)  # J1-2
            expanded = [name] if is_a_name else expand_range(name)
            parts += [replace(part, reference=reference, left_out=left_out) for reference in expanded]
            if len(parts) > MAX_PARTS:
                break
    if not any(part.left_out for part in parts) and any(map(DNP_MARK.search, row.filled)):
        report.add(
            "A remark speaks of not fitting these, but they are kept (else give --skip)",
            *(part.reference for part in parts),
        )
    if quantity and quantity != len(parts):
        report.add("The quantity differs from the number of references, which count", parts[0].reference)
    return parts
