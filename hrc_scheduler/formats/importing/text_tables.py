"""Tables in text: with a delimiter (CSV, TSV), or aligned with spaces (KiCad .pos, Altium .txt)."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from hrc_scheduler.formats.importing.columns import Header
from hrc_scheduler.formats.importing.options import Options
from hrc_scheduler.formats.importing.parts import SIDES
from hrc_scheduler.formats.importing.table import (
    HEADER_WITHIN_ROWS,
    MAX_CELL_LENGTH,
    MAX_COLUMNS,
    Row,
    Table,
    build_table,
    clean_row,
    find_header,
    no_header,
)
from hrc_scheduler.model.errors import InputError

MAX_LINES = 1_100_000  # A spreadsheet may export all of its 2**20 rows, though they are empty.

_SPACES = " "
_DELIMITERS = (",", ";", "\t", "|", _SPACES)
_WORD = re.compile(r'"([^"]*)"(?!\S)|((?i:mid|ref|pad|center|pos) [XYxy]\b\S*|\S+)')
_MEASURE = re.compile(r"[+\-−]?[\d.,]+[a-z]*")


def read_text_table(path: Path, text: str, options: Options) -> Table:
    """The delimiter is the one that gives the best header."""
    if text.count("\n") > MAX_LINES:
        raise InputError(f"has more than the limit of {MAX_LINES:,} lines; split it", file=str(path))
    lines = text.split("\n")
    if max(map(len, lines)) > MAX_CELL_LENGTH:
        raise InputError(f"has a line past the limit of {MAX_CELL_LENGTH:,} characters; split it", file=str(path))
    found = []
    for delimiter in _DELIMITERS:
        entry = find_header(_rows(path, lines, delimiter, checked=False), options)
        if entry and (delimiter != _SPACES or entry[1].kind == "placement file"):
            found.append((*entry, delimiter))
    if not found:
        raise no_header(path, list(islice(_rows(path, lines, ",", checked=False), HEADER_WITHIN_ROWS)), options)
    index, header, delimiter = max(found, key=lambda entry: len(entry[1].columns))
    table = build_table(path, _rows(path, lines, delimiter, checked=True), index, header, delimiter)
    table.rows = [_realigned(header, row) if delimiter == _SPACES else _within_header(table, row) for row in table.rows]
    return table


def _rows(path: Path, lines: Sequence[str], delimiter: str, checked: bool) -> Iterator[Row]:
    rows = _split_at_spaces(lines) if delimiter == _SPACES else _split_at(delimiter, path, lines, checked)
    return (row for row in rows if row.filled)


def _split_at_spaces(lines: Sequence[str]) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        if line.strip():
            is_header = re.match(r"#\s*ref\b", line, re.IGNORECASE)
            words = _WORD.findall(line[1:] if is_header else line)
            cells = [line] if line.startswith("#") and not is_header else [inner or bare for inner, bare in words]
            yield clean_row(f"line {number}", cells)


def _split_at(delimiter: str, path: Path, lines: Sequence[str], checked: bool) -> Iterator[Row]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    start = 0
    try:
        for cells in reader:
            if checked and reader.line_num > start + 1:
                # A stray quote would swallow the rows after it.
                list(
                    csv.reader(lines[start : reader.line_num], delimiter=delimiter, skipinitialspace=True, strict=True)
                )
            if any(cells):
                yield clean_row(f"line {start + 1}", cells)
            start = reader.line_num
    except csv.Error:
        if checked:
            message = 'a quote opens here and is not closed; close it, and write a quote inside a cell as ""'
            raise InputError(message, file=str(path), place=f"line {start + 1}") from None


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
