"""The review: a row for each part with what was assumed, which an engineer corrects and gives back as an input."""

import re
from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any, get_args

from hrc_scheduler.formats.csv_out import csv_text
from hrc_scheduler.formats.importing.fields import NO, YES, height_mm
from hrc_scheduler.formats.importing.lists.rows import pin_count, side_of
from hrc_scheduler.formats.importing.names.mounting import stated_mounting
from hrc_scheduler.formats.importing.parts import SURFACE_MOUNT, Leads, Source, SourcePart
from hrc_scheduler.formats.importing.report import ImportReport
from hrc_scheduler.formats.importing.tables.table import Row, Table
from hrc_scheduler.formats.text import MAX_FILE_MB, read_bytes
from hrc_scheduler.formats.writing import write_file
from hrc_scheduler.model.errors import InputError, quoted

TITLES = (
    *("Reference", "Value", "Footprint", "Description", "Fitted", "Mounting", "Pins", "Lead form", "Side"),
    *("Height (mm)", "Bin", "Doubtful", "Assumed and why"),
)

_TEXTS = ("value", "footprint", "description", "bin")
_NOT_FITTED = "not fitted, by the review"


def write_review(path: Path, parts: Iterable[SourcePart], report: ImportReport) -> None:
    """A different file of that name may hold corrections, so it is kept under another."""
    text = csv_text(TITLES, map(_row, parts))
    if path.is_file() and (earlier := read_bytes(path, MAX_FILE_MB)) not in (b"", text.encode()):
        numbered = (path.with_suffix(f".{number}{path.suffix}") for number in count(1))
        kept = next(other for other in numbered if not other.exists())
        write_file(kept, earlier)
        report.add(f"The earlier {path.name} differs, and is kept as {kept.name}")
    write_file(path, text)


def _row(part: SourcePart) -> list[object]:
    """A surface-mount part counts as fitted, so that correcting its mounting is enough to give it tasks."""
    is_smd = part.left_out.startswith(SURFACE_MOUNT)
    mounting = "SMD" if is_smd else "THT" if part.through_hole or not part.left_out else ""
    reasons = [f"Left out, {part.left_out}"] if part.left_out else part.assumed
    return [
        *(part.reference, part.value, part.footprint, part.description),
        *("yes" if is_smd or not part.left_out else "no", mounting, part.pins, part.leads, part.side),
        *(part.height_mm, part.bin, "yes" if part.is_doubtful else ""),
        "; ".join(re.sub(r" \(else [^()]*\)", "", reason) for reason in reasons),
    ]


class Corrections:
    """What the given reviews say. It overrules every other file, and an empty cell changes nothing."""

    def __init__(self, tables: Sequence[Table]) -> None:
        self._tables = tables

    def as_source(self) -> list[Source]:
        """For a review that is given by itself."""
        return [Source(table.path, [SourcePart(name) for name, _ in _rows(table)]) for table in self._tables[:1]]

    def apply(self, parts: list[SourcePart], report: ImportReport) -> list[SourcePart]:
        for table in self._tables:
            rows: dict[str, deque[Row]] = defaultdict(deque)
            for name, row in _rows(table):
                rows[name.upper()].append(row)
            corrected = []
            for part in parts:
                if waiting := rows.get(part.reference.upper()):
                    part = _corrected(part, table, waiting.popleft(), report)
                elif not part.left_out:
                    report.add(f"Not in {table.path.name}, so not reviewed", part.reference)
                corrected.append(part)
            if strangers := [table.cell(row, "reference") for waiting in rows.values() for row in waiting]:
                report.add(f"In {table.path.name} but in no other file, so not used", *strangers)
            parts = corrected
        return parts


def _rows(table: Table) -> list[tuple[str, Row]]:
    for row in table.rows:
        if not table.cell(row, "reference"):
            raise table.error("this row has no reference; give it one, or remove the row", row, "reference")
    return [(_text(table, row, "reference"), row) for row in table.rows]


def _corrected(part: SourcePart, table: Table, row: Row, report: ImportReport) -> SourcePart:
    stated: dict[str, Any] = {
        **{column: _text(table, row, column) for column in _TEXTS},
        "pins": pin_count(table, row),
        "leads": _leads(table, row),
        "side": side_of(table, row),
        "height_mm": _height_mm(table, row),
    }
    changes = {key: value for key, value in stated.items() if value and not _is_same(value, getattr(part, key))}
    if part.pads and "side" in changes:
        raise table.error(f"the board has {part.reference} on the {part.side}; move it in the CAD system", row, "side")
    is_new = not (part.value or part.footprint or part.description)
    corrected = replace(part, **changes)
    through_hole, left_out = _mounting(table, row), _why_left_out(part, table, row)
    for key in [] if is_new else changes:
        report.add(f"{table.path.name} corrects the {key.removesuffix('_mm')}", part.reference)
    if bool(left_out) != bool(part.left_out):
        report.add(f"{table.path.name} {'leaves out' if left_out else 'adds'}", part.reference)
    through_hole = part.through_hole if through_hole is None else through_hole
    is_settled = stated["pins"] and table.cell(row, "mounting")
    return replace(corrected, through_hole=through_hole, left_out=left_out, assumed=() if is_settled else part.assumed)


def _why_left_out(part: SourcePart, table: Table, row: Row) -> str:
    with table.reading(row, "populate") as text:
        if text and text.lower() not in (*YES, *NO):
            raise InputError(f"{quoted(text)} is neither yes nor no; write one of them")
    is_smd = part.left_out.startswith(SURFACE_MOUNT)
    if text.lower() in NO:
        return part.left_out if part.left_out and not is_smd else _NOT_FITTED
    if not text and part.left_out and not is_smd:
        return part.left_out
    through_hole = _mounting(table, row)
    if through_hole is None:
        return part.left_out if is_smd else ""
    return "" if through_hole else SURFACE_MOUNT


def _mounting(table: Table, row: Row) -> bool | None:
    with table.reading(row, "mounting") as text:
        if text and stated_mounting(text) is None:
            raise InputError(f"{quoted(text)} is no mounting; write THT or SMD")
        return stated_mounting(text)


def _leads(table: Table, row: Row) -> str:
    with table.reading(row, "forming") as text:
        if text and text.lower() not in get_args(Leads):
            raise InputError(f"{quoted(text)} is no form of leads; write axial, radial or rigid")
        return text.lower()


def _height_mm(table: Table, row: Row) -> float | None:
    with table.reading(row, "height") as text:
        if text and height_mm(text) is None:
            raise InputError(f"{quoted(text)} is no height; write one such as 12.5")
        return height_mm(text)


def _text(table: Table, row: Row, column: str) -> str:
    """Without the apostrophe that kept it from being a formula."""
    return re.sub(r"^'(?=[=+\-@＝])", "", table.cell(row, column))


def _is_same(stated: object, known: object) -> bool:
    """A spreadsheet saves 0805 as 805, and 4.70 as 4.7 or 4,7."""
    try:
        return float(str(stated).replace(",", ".")) == float(str(known).replace(",", "."))
    except ValueError:
        return stated == (" ".join(known.split()) if isinstance(known, str) else known)
