"""Tables in an Excel workbook."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice, repeat
from pathlib import Path
from typing import Any

from hrc_scheduler.formats.importing.options import Options
from hrc_scheduler.formats.importing.table import (
    MAX_COLUMNS,
    MAX_ROWS,
    Row,
    Table,
    build_table,
    clean_row,
    find_header,
    no_header,
)
from hrc_scheduler.formats.text import MAX_FILE_MB
from hrc_scheduler.model.errors import InputError, quoted, unknown

_LAST_ROW = 2**20
_FORMULA = re.compile(rb"<(\w+:)?f[ >]")


def read_workbook(path: Path, content: bytes, options: Options) -> list[Table]:
    """The tables of all visible sheets, which must be of different kinds, or of the chosen sheet."""
    sheets = _read_sheets(path, content, options.sheet)
    tables = {
        name: build_table(path, rows, *found) for name, rows in sheets.items() if (found := find_header(rows, options))
    }
    if not tables:
        raise no_header(path, max(sheets.values(), key=len, default=[]), options)
    if len({table.header.kind for table in tables.values()}) < len(tables):
        raise InputError(f"has tables on {', '.join(map(quoted, tables))}; choose one with --sheet", file=str(path))
    return list(tables.values())


def _read_sheets(path: Path, content: bytes, chosen: str | None) -> dict[str, list[Row]]:
    import openpyxl

    try:
        has_formulas = _inspect_archive(content)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which we do not read.
            values = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True) if has_formulas else None
            if chosen is not None and chosen not in values.sheetnames:
                raise unknown("sheet", chosen, values.sheetnames)
            return {
                sheet.title: list(islice(_rows(sheet, formulas[sheet.title] if formulas else None), MAX_ROWS + 1))
                for sheet in values.worksheets
                if sheet.title == chosen or (chosen is None and sheet.sheet_state == "visible")
            }
    except InputError as error:
        raise InputError(error.message, file=str(path)) from None
    except Exception as error:  # openpyxl lets the errors of zipfile, zlib and the XML parser through.
        message = f"not a readable .xlsx workbook ({quoted(str(error))}); save it again as .xlsx or CSV"
        raise InputError(message, file=str(path)) from None


def _inspect_archive(content: bytes) -> bool:
    """Refuse what would unpack past the limit, and say whether any cell holds a formula."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = [entry for entry in archive.infolist() if "/media/" not in entry.filename]
        if sum(entry.file_size for entry in parts) > MAX_FILE_MB * 2**20:
            raise InputError(f"unpacks to more than the limit of {MAX_FILE_MB} MB; save the one sheet as CSV")
        return any(_FORMULA.search(archive.read(entry)) for entry in parts if "worksheets/" in entry.filename)


def _rows(sheet: Any, formulas: Any) -> Iterator[Row]:
    """A formula that was never calculated stands as its own text, so that it is not taken for an empty cell."""
    sources = repeat(()) if formulas is None else _cells(formulas)
    for number, (cells, source) in enumerate(zip(_cells(sheet), sources, strict=False), 1):
        if cells:
            texts = [_as_shown(cell) for cell in cells[:MAX_COLUMNS]]
            for index, formula in enumerate(source[:MAX_COLUMNS]):
                if formula.data_type == "f" and cells[index].value is None and cells[index].data_type == "n":
                    texts[index] = f"{formula.value} (a formula with no saved result)"
            if any(texts) and (row := clean_row(f"sheet {quoted(sheet.title)}, row {number}", texts)).filled:
                yield row


def _cells(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # Some programs state them wrongly.
    return islice(sheet.iter_rows(), _LAST_ROW)


def _as_shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        # Excel takes a typed 1:30 for hours and minutes, but shows it as typed.
        shown = f"{minutes // 60:.0f}:{minutes % 60:02.0f}"
        return f"{shown}:{seconds:06.3f}" if "s" in cell.number_format.lower() else shown
    if isinstance(value, int) and re.fullmatch("00+", cell.number_format):
        return str(value).zfill(len(cell.number_format))
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)
