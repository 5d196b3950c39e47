"""The sheets of an Excel workbook."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice, repeat
from typing import Any

from hrc_scheduler.formats.importing.tables.sheets import NumberedRows, Sheet, shown_duration, shown_number
from hrc_scheduler.formats.importing.tables.table import MAX_COLUMNS

_LAST_ROW = 2**20
_FORMULA = re.compile(rb"<(\w+:)?f[ >]")


def sheets(content: bytes) -> Iterator[Sheet]:
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About styles and extensions, which we do not read.
        values = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True) if _has_formulas(content) else None
        for sheet in values.worksheets:
            rows = _rows(sheet, formulas[sheet.title] if formulas else None)
            yield Sheet(sheet.title, sheet.sheet_state == "visible", rows)


def _has_formulas(content: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = [name for name in archive.namelist() if name.startswith("xl/worksheets/") and "/media/" not in name]
        return any(_FORMULA.search(archive.read(name)) for name in names)


def _rows(sheet: Any, formulas: Any) -> NumberedRows:
    """A formula that was never calculated stands as its own text, so that it is not taken for an empty cell."""
    sources = repeat(()) if formulas is None else _cells(formulas)
    for number, (cells, source) in enumerate(zip(_cells(sheet), sources, strict=False), 1):
        texts = [_as_shown(cell) for cell in cells[:MAX_COLUMNS]]
        for index, formula in enumerate(source[:MAX_COLUMNS]):
            if formula.data_type == "f" and cells[index].value is None and cells[index].data_type == "n":
                texts[index] = f"{formula.value} (a formula with no saved result)"
        if any(texts):
            yield number, texts


def _cells(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # Some programs state them wrongly.
    return islice(sheet.iter_rows(), _LAST_ROW)


def _as_shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        return shown_duration(value.total_seconds(), cell.number_format)
    if isinstance(value, int | float):
        return shown_number(value, cell.number_format)
    return "" if value is None else str(value)
