"""A table under its header, wherever it came from."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from pathlib import Path
from statistics import median_high
from typing import NamedTuple

from hrc_scheduler.formats.importing.options import Options
from hrc_scheduler.formats.importing.report import ImportReport
from hrc_scheduler.formats.importing.tables.columns import Header, read_header, rivals
from hrc_scheduler.formats.numbers import DecimalMark, decimal_marks
from hrc_scheduler.model.errors import InputError, quoted

MAX_ROWS = 50_000
MAX_COLUMNS = 500
MAX_CELL_LENGTH = 131_072
HEADER_WITHIN_ROWS = 50
DECIMAL_REMEDY = ", or give --decimal point or --decimal comma"

_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069]")
_TOTAL = re.compile(r"(grand |sub)?(totals?|sum|summe|gesamt)( time)?:?", re.IGNORECASE)
_RULE = re.compile(r"[-=:+ ]{3,}")
_UNIT = re.compile(
    r"[(\[]?(mm|mils?|in|inch|deg|°|s|sec|seconds|min|minutes|h|hours|m+:ss|h+:mm|pcs)[)\]]?", re.IGNORECASE
)


class Row(NamedTuple):
    place: str
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


def clean_row(place: str, cells: Sequence[str]) -> Row:
    return Row(place, [" ".join(_INVISIBLE.sub("", cell).split()) for cell in cells[:MAX_COLUMNS]])


@dataclass
class Table:
    path: Path
    header: Header
    preamble: list[Row]
    """The rows above the header."""
    rows: list[Row]
    delimiter: str = ""
    remarks: dict[str, list[str]] = field(default_factory=dict)
    """For the report, from reading its file."""

    def cell(self, row: Row, column: str) -> str:
        index = self.header.columns.get(column, MAX_COLUMNS)
        return row.cells[index] if index < len(row.cells) else ""

    def error(self, message: str, row: Row | None = None, column: str = "") -> InputError:
        title = f", column {quoted(self.header.titles[self.header.columns[column]])}" if column else ""
        return InputError(message, file=str(self.path), place=(row.place + title) if row else title[2:])

    @contextmanager
    def reading(self, row: Row, column: str) -> Iterator[str]:
        """A cell's text, and its place for any error that it causes."""
        try:
            yield self.cell(row, column)
        except InputError as error:
            raise self.error(error.message, row, column) from None

    def report_reading(self, report: ImportReport) -> None:
        """Names what was not used, but for columns that are empty."""
        for remark, names in self.remarks.items():
            report.add(remark, *names)
        filled = {index for row in self.rows for index, cell in enumerate(row.cells) if cell}
        unused = filled - set(self.header.columns.values())
        if titles := [title for index, title in enumerate(self.header.titles) if title and index in unused]:
            report.add(f"Columns of {self.path.name} not used (--column names one)", *titles)

    def decimal_mark(self, columns: Sequence[str], options: Options) -> DecimalMark | None:
        """From the numbers that leave no doubt. Spreadsheets that write semicolons write decimal commas."""
        texts = [re.sub(r"[^\d.,]", "", self.cell(row, column)) for row in self.rows for column in columns]
        marks = decimal_marks(texts)
        if not marks and self.delimiter == ";" and not any("." in text for text in texts):
            marks = {","}
        return options.decimal or (marks.pop() if len(marks) == 1 else None)


def find_header(rows: Sequence[Row], options: Options) -> tuple[int, Header] | None:
    """The row near the top that names the most columns, and its index."""
    cells = [row.cells for row in rows[: 2 * HEADER_WITHIN_ROWS]]
    headers = [
        read_header(titles, cells[index + 1 :], options.columns)
        for index, titles in enumerate(cells[:HEADER_WITHIN_ROWS])
    ]
    found = [(index, header) for index, header in enumerate(headers) if header]
    return max(found, key=lambda entry: len(entry[1].columns), default=None)


def build_table(path: Path, rows: Iterable[Row], index: int, header: Header, delimiter: str = "") -> Table:
    """Comments, totals and the header's repeats are no data, and a row of units belongs to the header."""
    listed = list(islice(rows, MAX_ROWS + 1))
    if len(listed) > MAX_ROWS:
        raise InputError(f"has more than the limit of {MAX_ROWS:,} rows; split it", file=str(path))
    body = [row for row in listed[index + 1 :] if not _is_remark(header, row) and row.filled != listed[index].filled]
    if body and _holds_units(body[0]):
        units = [cell.strip("()[]") if _UNIT.fullmatch(cell) else "" for cell in body.pop(0).cells]
        titles = [
            f"{title} ({unit})" if unit else title for title, unit in zip_longest(header.titles, units, fillvalue="")
        ]
        header = header._replace(titles=titles)
    table = Table(path, header, listed[:index], body, delimiter)
    for column in header.columns:
        if rivals(header, column):
            raise table.error("two columns have this title; rename the one not to use", listed[index], column)
    if not body and header.kind != "placement file":  # A board with parts on one side has an empty one for the other.
        raise table.error("has a header but no rows; check that the export is complete")
    return table


def _is_remark(header: Header, row: Row) -> bool:
    first, key = row.filled[0], header.columns["task" if header.kind == "task table" else "reference"]
    links = header.columns.get("predecessors", MAX_COLUMNS)
    is_total = _TOTAL.fullmatch(first) and "".join(row.cells[key : key + 1] + row.cells[links : links + 1]) in (
        "",
        first,
    )
    is_rule = all(_RULE.fullmatch(cell) for cell in row.filled)
    return bool(is_total) or is_rule or first.startswith("##") or (first[0] == "#" and len(row.filled) == 1)


def _holds_units(row: Row) -> bool:
    return all(cell == "-" or _UNIT.fullmatch(cell) for cell in row.filled)


def no_header(path: Path, rows: Sequence[Row], options: Options) -> InputError:
    if not rows:
        return InputError("is empty; check that the export is complete", file=str(path))
    widths = [len(row.filled) for row in rows[:HEADER_WITHIN_ROWS]]
    likeliest = rows[next(index for index, width in enumerate(widths) if width >= median_high(widths))]
    titles = ", ".join(map(quoted, likeliest.filled[:12]))
    wanted = " or ".join(map(quoted, options.columns.values()))
    message = (
        f"no header found in {titles}. A parts list needs a column {wanted or 'Reference'}, "
        "and a task table Task and Human time; add a header, or name yours: --column reference=TITLE"
    )
    return InputError(message, file=str(path), place=likeliest.place)
