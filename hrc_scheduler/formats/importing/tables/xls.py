"""The sheets of an Excel 97-2003 workbook, which Altium still writes."""

import io
import re
from collections.abc import Iterator
from typing import Any

from hrc_scheduler.formats.importing.tables.sheets import NumberedRows, Sheet, shown_duration, shown_number

_SECONDS_IN_A_DAY = 86_400


def sheets(content: bytes) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,  # Report writers leave harmless faults in the container.
        logfile=io.StringIO(),
    )
    for sheet in book.sheets():
        yield Sheet(sheet.name, not sheet.visibility, _rows(book, sheet))


def _rows(book: Any, sheet: Any) -> NumberedRows:
    for number, cells in enumerate(sheet.get_rows(), 1):
        if any(texts := [_as_shown(book, cell) for cell in cells]):
            yield number, texts


def _as_shown(book: Any, cell: Any) -> str:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code[cell.value])
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return str(cell.value)
    style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    number_format = (style and style.format_str) or ""
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return shown_number(cell.value, number_format)
    if re.search("[dy]", number_format, re.IGNORECASE):
        return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
    return shown_duration(cell.value * _SECONDS_IN_A_DAY, number_format)
