"""Tables in text: with a delimiter (CSV, TSV), or aligned with spaces (KiCad .pos, Altium .txt)."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from statistics import median_low

from hrc_scheduler.formats.importing.options import Options
from hrc_scheduler.formats.importing.parts import SIDES
from hrc_scheduler.formats.importing.tables.columns import Header
from hrc_scheduler.formats.importing.tables.dialects import dialect_rows
from hrc_scheduler.formats.importing.tables.splitting import split_at, split_at_spaces
from hrc_scheduler.formats.importing.tables.table import (
    HEADER_WITHIN_ROWS,
    MAX_CELL_LENGTH,
    MAX_COLUMNS,
    MAX_ROWS,
    Row,
    Table,
    build_table,
    find_header,
    no_header,
)
from hrc_scheduler.model.errors import InputError

MAX_LINES = 1_100_000  # A spreadsheet may export all of its 2**20 rows, though they are empty.

_SPACES = " "
_DELIMITERS = (",", ";", "\t", "|", _SPACES)
_MEASURE = re.compile(r"[+\-−]?[\d.,]+[a-z]*")


def read_text_table(path: Path, text: str, options: Options) -> Table:
    """The delimiter is the one that gives the best header."""
    if text.count("\n") > MAX_LINES:
        raise InputError(f"has more than the limit of {MAX_LINES:,} lines; split it")
    lines = text.split("\n")
    if max(map(len, lines)) > MAX_CELL_LENGTH:
        raise InputError(f"has a line past the limit of {MAX_CELL_LENGTH:,} characters; split it")
    if rewritten := dialect_rows(path, lines):
        rows = list(islice(rewritten, MAX_ROWS + 1))
        if not (entry := find_header(rows[:1], options)):
            raise no_header(path, rows, options)
        return build_table(path, rows, *entry)
    tops = {delimiter: _top_rows(lines, delimiter) for delimiter in _DELIMITERS}
    found = []
    for delimiter, rows in tops.items():
        entry = find_header(rows, options)
        if entry and (delimiter != _SPACES or {"x", "y"} <= set(entry[1].columns)):
            found.append((*entry, delimiter))
    if not found:
        del tops[_SPACES]
        raise no_header(path, max(tops.values(), key=_usual_width), options)
    index, header, delimiter = max(found, key=lambda entry: len(entry[1].columns))
    table = build_table(path, _rows(lines, delimiter), index, header, delimiter)
    table.rows = [_realigned(header, row) if delimiter == _SPACES else _within_header(table, row) for row in table.rows]
    return table


def _rows(lines: Sequence[str], delimiter: str) -> Iterator[Row]:
    return split_at_spaces(lines) if delimiter == _SPACES else split_at(delimiter, lines)


def _top_rows(lines: Sequence[str], delimiter: str) -> list[Row]:
    """Enough to find the header, up to the first row that this delimiter cannot split."""
    rows: list[Row] = []
    with suppress(InputError):
        for row in islice(_rows(lines, delimiter), 2 * HEADER_WITHIN_ROWS):
            rows.append(row)
    return rows


def _usual_width(rows: Sequence[Row]) -> float:
    """The right delimiter splits most rows, not only a long list of references."""
    return median_low([len(row.filled) for row in rows] or [0])


def _within_header(table: Table, row: Row) -> Row:
    """A delimiter in an unquoted cell shifts all that follows. That does no harm in a last column of text."""
    titles, columns = table.header.titles, table.header.columns
    last = max(index for index, title in enumerate(titles) if title)
    if any(columns.get(column) == last for column in ("predecessors", "description", "text")):
        return Row(row.place, [*row.cells[:last], ", ".join(filter(None, row.cells[last:]))])
    if any(row.cells[len(titles) :]):
        message = (
            f"has {len(row.cells)} cells under {len(titles)} titles; put cells that hold {table.delimiter!r} in quotes"
        )
        raise table.error(message, row)
    return row


def _realigned(header: Header, row: Row) -> Row:
    """An empty value, or one with spaces, shifts the cells after it. Shift them back until the numbers fit."""
    value, cells = header.columns.get("value", MAX_COLUMNS), row.cells
    if value >= len(cells):
        return row
    for width in (1, 0, *range(2, 12)):
        shifted = [*cells[:value], " ".join(cells[value : value + width]), *cells[value + width :]]
        found = {column: "".join(shifted[index : index + 1]).lower() for column, index in header.columns.items()}
        numbers = (found.get(column, "0") for column in ("x", "y", "rotation"))
        if all(map(_MEASURE.fullmatch, numbers)) and found.get("side", "top") in SIDES:
            return Row(row.place, shifted)
    return row
