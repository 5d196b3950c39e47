"""One file's content. Its kind is told from what is in it, not from its name."""

import re
from collections.abc import Callable
from pathlib import Path

from hrc_scheduler.formats.importing.boards import eagle, ipc2581, kicad
from hrc_scheduler.formats.importing.boards.layout import MAX_BOARD_MB, Layout
from hrc_scheduler.formats.importing.boards.survey import survey
from hrc_scheduler.formats.importing.options import Options
from hrc_scheduler.formats.importing.parts import Source
from hrc_scheduler.formats.importing.tables.table import Table
from hrc_scheduler.formats.importing.tables.text_tables import read_text_table
from hrc_scheduler.formats.importing.tables.workbooks import is_workbook, read_workbook
from hrc_scheduler.formats.importing.unreadable import refuse_other_binary, refuse_other_text
from hrc_scheduler.formats.importing.xml_items import root_tag
from hrc_scheduler.formats.text import MAX_FILE_MB, decode, read_bytes
from hrc_scheduler.model.errors import InputError

_BOARD_SUFFIXES = (".kicad_pcb", ".brd", ".fbrd", ".xml", ".cvg")
_XML_BOARDS: dict[str, Callable[[str, str | None], Layout]] = {
    "eagle": eagle.read_layout,
    "IPC-2581": ipc2581.read_layout,
}
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", re.IGNORECASE)


def read_file(path: Path, options: Options) -> Source | list[Table]:
    """A board, or tables."""
    content = read_bytes(path, MAX_BOARD_MB if path.suffix.lower() in _BOARD_SUFFIXES else MAX_FILE_MB)
    try:
        return _read(path, content, options)
    except InputError as error:
        raise InputError(error.message, file=str(path), place=error.place) from None


def _read(path: Path, content: bytes, options: Options) -> Source | list[Table]:
    if is_workbook(content):
        return read_workbook(path, content, options)
    refuse_other_binary(path, content)
    declared = _DECLARED_ENCODING.match(content[:200])
    text = decode(path, content, options.encoding or (declared[1].decode() if declared else None))
    if read_layout := kicad.read_layout if kicad.is_board(text) else _XML_BOARDS.get(root_tag(text)):
        return survey(path, read_layout(text, options.variant))
    refuse_other_text(path, text)
    return [read_text_table(path, text, options)]
