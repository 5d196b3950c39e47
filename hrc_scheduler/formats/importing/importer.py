"""From files to products: tells the kinds of file apart, and brings those of one product together."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from hrc_scheduler.formats.importing import kicad
from hrc_scheduler.formats.importing.board_product import board_product
from hrc_scheduler.formats.importing.merging import from_corner, merge
from hrc_scheduler.formats.importing.options import Options
from hrc_scheduler.formats.importing.parts import Source
from hrc_scheduler.formats.importing.parts_lists import read_parts_list
from hrc_scheduler.formats.importing.placements import read_placements
from hrc_scheduler.formats.importing.report import ImportReport
from hrc_scheduler.formats.importing.selection import select
from hrc_scheduler.formats.importing.table import Table
from hrc_scheduler.formats.importing.task_tables import read_task_table
from hrc_scheduler.formats.importing.text_tables import read_text_table
from hrc_scheduler.formats.importing.workbooks import read_workbook
from hrc_scheduler.formats.process.file import load_process
from hrc_scheduler.formats.text import MAX_FILE_MB, decode, read_bytes
from hrc_scheduler.model.errors import InputError, quoted, unknown
from hrc_scheduler.model.product import Product

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Imported(NamedTuple):
    product: Product
    pins: dict[str, int]
    """Each fitted part's pin count. A task table has no parts."""
    report: ImportReport


@dataclass
class _BoardFiles:
    """What describes one board."""

    board: list[Source] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)

    @property
    def path(self) -> Path:
        return self.board[0].path if self.board else self.tables[0].path


def import_products(paths: Sequence[Path], options: Options) -> list[Imported]:
    """Each KiCad board and each task table is a product. So are parts lists and placement files with no board."""
    boards: list[Source] = []
    tables: list[Table] = []
    for path in dict.fromkeys(paths):
        content = _read(path, options)
        boards += [content] if isinstance(content, Source) else []
        tables += [] if isinstance(content, Source) else content
    _require_chosen_columns(tables, options)
    studies = [table for table in tables if table.header.kind == "task table"]
    groups = _by_board(boards, [table for table in tables if table.header.kind != "task table"])
    ids = _product_ids([*(group.path for group in groups), *(table.path for table in studies)], options)
    references: set[str] = set()
    results = [_import_board(group, name, options, references) for group, name in zip(groups, ids, strict=False)]
    for table, name in zip(studies, ids[len(groups) :], strict=True):
        report = ImportReport()
        results.append(Imported(read_task_table(table, name, options, report), {}, report))
    if strangers := sorted((options.keep | options.skip) - references):
        raise InputError(unknown("reference", strangers[0], sorted(references)).message, place="--keep or --skip")
    return results


def _read(path: Path, options: Options) -> Source | list[Table]:
    is_named_as_board = path.suffix.lower() == ".kicad_pcb"
    content = read_bytes(path, kicad.MAX_BOARD_MB if is_named_as_board else MAX_FILE_MB)
    if content.startswith(_OLD_EXCEL):
        raise InputError("is an old or protected Office or Altium file; save it as .xlsx or CSV", file=str(path))
    if content.startswith(_ZIP):
        return read_workbook(path, content, options)
    text = decode(path, content, options.encoding)
    if kicad.is_board(text):
        return kicad.read_board(path, text)
    if is_named_as_board or text.lstrip().startswith("(kicad_"):
        raise InputError("is no KiCad board; name the .kicad_pcb file that KiCad 4 or later saved", file=str(path))
    return [read_text_table(path, text, options)]


def _require_chosen_columns(tables: Sequence[Table], options: Options) -> None:
    for column, title in options.columns.items():
        if not any(column in table.header.columns for table in tables):
            titles = [title for table in tables for title in table.header.titles if title]
            raise InputError(unknown("title", title, titles).message, place=f"--column {column}")


def _by_board(boards: Sequence[Source], tables: Sequence[Table]) -> list[_BoardFiles]:
    """With several boards, a table belongs to the one in its folder."""
    if len(boards) <= 1:
        return [_BoardFiles(list(boards), list(tables))] if boards or tables else []
    groups = [_BoardFiles([board]) for board in boards]
    for table in tables:
        beside = [group for group in groups if group.path.resolve().parent == table.path.resolve().parent]
        if len(beside) != 1:
            raise table.error("could belong to several of the boards; import it with its own board alone")
        beside[0].tables.append(table)
    return groups


def _product_ids(paths: Sequence[Path], options: Options) -> list[str]:
    if options.product_id is not None:
        if len(paths) > 1:
            raise InputError(f"these files hold {len(paths)} products; import them one by one", place="--id")
        return [options.product_id]
    stems = [path.stem.encode(errors="replace").decode().strip() or "product" for path in paths]
    for index, stem in enumerate(stems):
        if stem in stems[:index]:
            raise InputError(
                f"a second product would be named {quoted(stem)}; import it alone, with --id", file=str(paths[index])
            )
    return stems


def _import_board(files: _BoardFiles, product_id: str, options: Options, references: set[str]) -> Imported:
    report, process = ImportReport(), load_process(options.process, needs_rounds=options.group)
    tables = defaultdict(list)
    for table in files.tables:
        tables[table.header.kind].append(table)
    placements = [read_placements(table, options, report) for table in tables["placement file"]]
    lists = [read_parts_list(table, report) for table in tables["parts list"]]
    found = merge(files.board, placements, lists, report)
    references.update(part.reference.upper() for part in found)
    found, size_mm = from_corner(found, files.board[0].size_mm if files.board else None, options, report)
    parts = select(found, process.unknown_pins, options, report)
    if not parts:
        message = "has no through-hole part, so the cell has nothing to fit; --keep names parts to fit all the same"
        raise InputError("\n  ".join([message, *report.lines()]), file=str(files.path))
    try:
        product = board_product(product_id, parts, size_mm, files.board, process, options, report)
    except InputError as error:
        raise InputError(error.message, file=str(files.path), place=error.place) from None
    return Imported(product, {part.reference: part.pins or 0 for part in parts}, report)
