"""CSV files that are safe to open in a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from hrc_scheduler.formats.writing import write_file

_FORMULA_STARTS = ("=", "+", "-", "@", "\N{FULLWIDTH EQUALS SIGN}")


def write_csv(path: str | Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    write_file(path, csv_text(header, rows))


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Text never becomes a formula, and None is an empty cell. Excel needs the byte-order mark to read UTF-8."""
    sheet = io.StringIO()
    # Quoted text stays one cell where a spreadsheet also splits at semicolons.
    writer = csv.writer(sheet, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([_as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    titles = io.StringIO()
    csv.writer(titles).writerow(map(_as_text, header))
    content = titles.getvalue() + sheet.getvalue()
    return content if content.isascii() else "\ufeff" + content


def _as_text(cell: str) -> str:
    return f"'{cell}" if cell.lstrip().startswith(_FORMULA_STARTS) or cell.startswith(("\t", "\r")) else cell
