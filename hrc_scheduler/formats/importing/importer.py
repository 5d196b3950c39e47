"""From files to products: brings the files of one product together."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from hrc_scheduler.formats.importing.board_product import board_product
from hrc_scheduler.formats.importing.files import read_file
from hrc_scheduler.formats.importing.lists.parts_lists import read_parts_list
from hrc_scheduler.formats.importing.lists.placements import read_placements
from hrc_scheduler.formats.importing.merging import from_corner, merge
from hrc_scheduler.formats.importing.misplaced import report_misplaced
from hrc_scheduler.formats.importing.options import Options
from hrc_scheduler.formats.importing.parts import Source, SourcePart
from hrc_scheduler.formats.importing.report import ImportReport
from hrc_scheduler.formats.importing.review import Corrections, write_review
from hrc_scheduler.formats.importing.selection import settle
from hrc_scheduler.formats.importing.tables.columns import Kind
from hrc_scheduler.formats.importing.tables.table import Table
from hrc_scheduler.formats.importing.tables.task_tables import read_task_table
from hrc_scheduler.formats.process.file import load_process
from hrc_scheduler.model.errors import InputError, quoted, unknown
from hrc_scheduler.model.product import Product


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
        """That of the file that names the product. A review or an empty file does so only if there is no other."""
        tables = sorted(self.tables, key=lambda table: (table.header.kind == "review", not table.rows))
        return self.board[0].path if self.board else tables[0].path

    def of_kind(self, kind: Kind) -> list[Table]:
        return [table for table in self.tables if table.header.kind == kind and table.rows]


def import_products(paths: Sequence[Path], options: Options) -> list[Imported]:
    """Each board and each task table is a product. So are parts lists and placement files with no board."""
    boards: list[Source] = []
    tables: list[Table] = []
    for path in dict.fromkeys(paths):
        content = read_file(path, options)
        boards += [content] if isinstance(content, Source) else []
        tables += [] if isinstance(content, Source) else content
    _require_chosen_columns(tables, options)
    _require_chosen_variant(boards, options)
    studies = [table for table in tables if table.header.kind == "task table"]
    groups = _by_board(boards, [table for table in tables if table.header.kind != "task table"])
    if options.review and len(groups) != 1:
        raise InputError("is about the parts of one board; give the files of just one", place="--review")
    ids = _product_ids([*(group.path for group in groups), *(table.path for table in studies)], options)
    references: set[str] = set()
    results = [_import_board(group, name, options, references) for group, name in zip(groups, ids, strict=False)]
    for table, name in zip(studies, ids[len(groups) :], strict=True):
        report = ImportReport()
        results.append(Imported(read_task_table(table, name, options, report), {}, report))
    if strangers := sorted((options.keep | options.skip) - references):
        raise InputError(unknown("reference", strangers[0], sorted(references)).message, place="--keep or --skip")
    return results


def _require_chosen_columns(tables: Sequence[Table], options: Options) -> None:
    for column, title in options.columns.items():
        if not any(column in table.header.columns for table in tables):
            titles = [title for table in tables for title in table.header.titles if title]
            raise InputError(unknown("title", title, titles).message, place=f"--column {column}")


def _require_chosen_variant(boards: Sequence[Source], options: Options) -> None:
    if options.variant is None:
        return
    if not any(board.variants for board in boards):
        raise InputError("no board among these files has assembly variants; leave the option out", place="--variant")
    for board in boards:
        if board.variants and options.variant.casefold() not in map(str.casefold, board.variants):
            message = unknown("variant", options.variant, board.variants).message
            raise InputError(message, file=str(board.path), place="--variant")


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
    corrections = Corrections(files.of_kind("review"))
    found = _merged_parts(files, corrections, options, report)
    found, size_mm = from_corner(found, files.board[0].size_mm if files.board else None, options, report)
    settled = settle(found, process.unknown_pins, corrections, options, report)
    references.update(part.reference.upper() for part in (*found, *settled))
    if options.review:  # Before any refusal, since the review is how parts are brought back.
        write_review(options.review, settled, report)
    if not (parts := [part for part in settled if not part.left_out]):
        message = "has no through-hole part, so the cell has nothing to fit; --keep names parts to fit all the same"
        raise InputError("\n  ".join([message, *report.lines()]), file=str(files.path))
    report_misplaced(parts, files.board[0].outline if files.board else (), report)
    try:
        product = board_product(product_id, parts, size_mm, files.board, process, options, report)
    except InputError as error:
        raise InputError(error.message, file=str(files.path), place=error.place) from None
    return Imported(product, {part.reference: part.pins or 0 for part in parts}, report)


def _merged_parts(
    files: _BoardFiles, corrections: Corrections, options: Options, report: ImportReport
) -> list[SourcePart]:
    for board in files.board:
        if board.variants and options.variant is None:
            report.add("This is the default assembly; --variant chooses one of its variants", *board.variants)
        elif board.variants:
            report.add(f"This is the assembly variant {quoted(options.variant or '')}")
    for table in files.tables:
        table.report_reading(report)
        if not table.rows:
            report.add("Empty, so that side has no parts", table.path.name)
    placements = [read_placements(table, options, report) for table in files.of_kind("placement file")]
    lists = [read_parts_list(table, report) for table in files.of_kind("parts list")]
    if not (files.board or placements or lists or (placements := corrections.as_source())):
        raise files.tables[0].error("has a header but no rows; check that the export is complete")
    return merge(files.board, placements, lists, report)
