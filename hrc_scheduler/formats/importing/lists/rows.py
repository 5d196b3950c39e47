"""What one row of a parts list or placement file says of its parts."""

import re

from hrc_scheduler.formats.importing.fields import BLANK, height_mm, says_not_fitted
from hrc_scheduler.formats.importing.names.mounting import stated_mounting
from hrc_scheduler.formats.importing.parts import MAX_PINS, NOT_FITTED, SIDES, Side, SourcePart
from hrc_scheduler.formats.importing.references import is_usual_reference, split_references
from hrc_scheduler.formats.importing.tables.table import Row, Table
from hrc_scheduler.formats.numbers import parse_number
from hrc_scheduler.model.errors import InputError, quoted


def describe_part(table: Table, row: Row) -> SourcePart:
    """All but its references and its position."""

    def text(column: str) -> str:
        return "" if (cell := table.cell(row, column)).lower() in BLANK else cell

    titles, columns = table.header.titles, table.header.columns
    is_name_as_value = "value" in columns and titles[columns["value"]].casefold() == "name"
    return SourcePart(
        reference=table.cell(row, "reference"),
        value=text("value"),
        footprint=text("footprint"),
        description=text("description") or text("device"),
        device=text("value" if is_name_as_value else "device"),
        pins=pin_count(table, row),
        through_hole=stated_mounting(text("mounting")),
        side=SIDES.get(text("side").lower()),
        left_out=NOT_FITTED if _is_not_fitted(table, row) else "",
        height_mm=height_mm(text("height"), table.header.unit_of("height")) if text("height") else None,
        bin=text("bin"),
    )


def pin_count(table: Table, row: Row) -> int | None:
    if table.cell(row, "pins").lower() in BLANK:
        return None
    with table.reading(row, "pins") as text:
        pins = parse_number(text)
        if pins != int(pins) or not 0 <= pins <= MAX_PINS:
            raise InputError(f"{quoted(text)} is no pin count; write a whole number up to {MAX_PINS:,}")
    return int(pins) or None


def side_of(table: Table, row: Row) -> Side | None:
    with table.reading(row, "side") as text:
        if text and text.lower() not in SIDES:
            raise InputError(f"{quoted(text)} is no side of a board; write top or bottom")
        return SIDES.get(text.lower())


def quantity(table: Table, row: Row) -> float | None:
    """A reference in its place shows that the row's cells have shifted."""
    with table.reading(row, "quantity") as text:
        if any(map(is_usual_reference, split_references(text)[:1])):
            raise InputError(f"{quoted(text)} is no quantity, so the row is shifted; put its references in quotes")
        match = re.fullmatch(r"(\d{1,9}(?:[.,]\d+)?) ?(x|pcs?\.?|ea)?", text.lower())
        return float(match[1].replace(",", ".")) if match else None


def _is_not_fitted(table: Table, row: Row) -> bool:
    """Columns that answer the question go by their meaning, and all others count as remarks."""
    columns = table.header.columns
    answers = {"dnp": "dnp", "populate": "populate", "mounting": "mount"}
    fields = {name: table.cell(row, column) for column, name in answers.items() if column in columns}
    fields |= {f"cell {index}": cell for index, cell in enumerate(row.cells) if cell and index != columns["reference"]}
    reference, value = table.cell(row, "reference"), table.cell(row, "value")
    return quantity(table, row) == 0 or says_not_fitted(reference, value, fields)
