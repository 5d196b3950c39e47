"""Tables in a workbook: .xlsx, .xls or .ods."""

import io
import re
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path

from hrc_scheduler.formats.importing.options import Options
from hrc_scheduler.formats.importing.tables import ods, xls, xlsx
from hrc_scheduler.formats.importing.tables.sheets import Sheet
from hrc_scheduler.formats.importing.tables.table import (
    MAX_ROWS,
    Row,
    Table,
    build_table,
    clean_row,
    find_header,
    no_header,
)
from hrc_scheduler.formats.importing.tables.task_tables import holds_flags
from hrc_scheduler.formats.importing.unreadable import OFFICE_FILE, ZIP_FILE, refuse_other_binary
from hrc_scheduler.formats.text import MAX_FILE_MB
from hrc_scheduler.model.errors import InputError, quoted, unknown

MAX_CELLS = 2_000_000

_PICTURE = re.compile("/media/|^Pictures/")
_XLS_STREAMS = ("Workbook\0".encode("utf-16-le"), "Book\0".encode("utf-16-le"))


def is_workbook(content: bytes) -> bool:
    """Whether it may be one. Other programs pack their files in the same ways."""
    is_xls = content.startswith(OFFICE_FILE) and any(name in content for name in _XLS_STREAMS)
    return is_xls or content.startswith(ZIP_FILE)


def read_workbook(path: Path, content: bytes, options: Options) -> list[Table]:
    """The tables of all visible sheets, which must be of different kinds, or of the chosen sheet."""
    names, sheets = _read_sheets(path, content, options.sheet)
    headers = {name: found for name, rows in sheets.items() if (found := find_header(rows, options))}
    tables = {name: build_table(path, sheets[name], *found) for name, found in headers.items()}
    tables = {name: table for name, table in tables.items() if table.rows and not holds_flags(table)} or tables
    if not tables:
        raise no_header(path, max(sheets.values(), key=len, default=[]), options)
    if len({table.header.kind for table in tables.values()}) < len(tables):
        raise InputError(f"has tables on {', '.join(map(quoted, tables))}; choose one with --sheet")
    if unused := [name for name in names if name not in tables and sheets.get(name) != []]:
        next(iter(tables.values())).remarks[f"Sheets of {path.name} not used (--sheet names one)"] = unused
    return list(tables.values())


def _read_sheets(path: Path, content: bytes, chosen: str | None) -> tuple[list[str], dict[str, list[Row]]]:
    """The names of all sheets, and the rows of those to read."""
    names: list[str] = []
    sheets: dict[str, list[Row]] = {}
    cells = 0
    try:
        for sheet in _reader_for(path, content)(content):
            names.append(sheet.name)
            if sheet.name == chosen or (chosen is None and sheet.visible):
                rows = sheets[sheet.name] = []
                for number, texts in sheet.rows:
                    if (cells := cells + len(texts)) > MAX_CELLS:
                        raise InputError(f"has more than the limit of {MAX_CELLS:,} cells; save the one sheet as CSV")
                    row = clean_row(f"sheet {quoted(sheet.name)}, row {number}", texts)
                    rows += [row] if row.filled else []
                    if len(rows) > MAX_ROWS:  # Enough to be refused, if it is a table.
                        break
    except InputError:
        raise
    except Exception:  # The libraries let the errors of zipfile, zlib, struct and the XML parser through.
        raise InputError("is a damaged or protected workbook; save it again as .xlsx or CSV") from None
    if chosen is not None and chosen not in names:
        raise unknown("sheet", chosen, names)
    return names, sheets


def _reader_for(path: Path, content: bytes) -> Callable[[bytes], Iterable[Sheet]]:
    if content.startswith(OFFICE_FILE):
        return xls.sheets
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        entries = [entry for entry in archive.infolist() if not _PICTURE.search(entry.filename)]
    names = {entry.filename for entry in entries}
    is_ods = "content.xml" in names and path.suffix.lower() != ".odt"
    is_xlsx = any(name.startswith("xl/") for name in names) and "xl/workbook.bin" not in names
    if not is_ods and not is_xlsx:
        refuse_other_binary(path, content)
    if sum(entry.file_size for entry in entries) > MAX_FILE_MB * 2**20:
        raise InputError(f"unpacks to more than the limit of {MAX_FILE_MB} MB; save the one sheet as CSV")
    return ods.sheets if is_ods else xlsx.sheets
