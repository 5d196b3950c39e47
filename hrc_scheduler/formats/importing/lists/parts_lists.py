"""Parts from a parts list (bill of materials)."""

import re
from dataclasses import replace
from typing import NamedTuple

from hrc_scheduler.formats.importing.fields import BLANK, DNP_MARK, PERHAPS_DNP
from hrc_scheduler.formats.importing.lists.rows import describe_part, quantity
from hrc_scheduler.formats.importing.names.mounting import infer_through_hole, stated_mounting
from hrc_scheduler.formats.importing.parts import MAX_PARTS, NO_REFERENCE, NOT_FITTED, Source, SourcePart
from hrc_scheduler.formats.importing.references import expand_range, is_usual_reference, letters, split_references
from hrc_scheduler.formats.importing.report import ImportReport
from hrc_scheduler.formats.importing.tables.table import Row, Table
from hrc_scheduler.model.errors import quoted

_REFERENCE = re.compile(r"[^\W\d][^\d\s]*\d\S*|\d+[^\W\d]+\d+")
_MARK_IN_REFERENCES = re.compile(rf"[(\[]?{DNP_MARK.pattern}[)\]]?", re.IGNORECASE)
_MARKED = "\0"


class _Section(NamedTuple):
    """What the heading above a row says of it."""

    through_hole: bool | None = None
    fitted: bool = True


def read_parts_list(table: Table, report: ImportReport) -> Source:
    parts: list[SourcePart] = []
    title = table.header.titles[table.header.columns["reference"]]
    if not re.search("ref|desig", title, re.IGNORECASE):
        report.add(f"References are read from the column {quoted(title)} (else give --column reference=TITLE)")
    section = _Section()
    for row in _with_continuations(table):
        if _is_heading(table, row):
            section = _section_under(row.filled[0], section)
            report.add("Left out, a heading or remark", row.filled[0])
            continue
        part = describe_part(table, row)
        if section.through_hole is False and infer_through_hole(part):  # The section has ended with no heading.
            section = section._replace(through_hole=None)
        part = replace(part, through_hole_by_heading=section.through_hole)
        parts += _each_reference(table, row, part if section.fitted else replace(part, left_out=NOT_FITTED), report)
        if len(parts) > MAX_PARTS:
            raise table.error(f"past the limit of {MAX_PARTS:,} parts; check the ranges", row)
    return Source(table.path, parts)


def _with_continuations(table: Table) -> list[Row]:
    """OrCAD ends a long list of references with a comma, and goes on in a row that has nothing else."""
    index = table.header.columns["reference"]
    groups: list[list[Row]] = []
    for row in table.rows:
        is_only_references = row.filled == [table.cell(row, "reference")]
        if groups and is_only_references and table.cell(groups[-1][-1], "reference").endswith(","):
            groups[-1].append(row)
        else:
            groups.append([row])
    for first, *others in groups:
        if others:
            first.cells[index] += "".join(row.filled[0] for row in others)
    return [group[0] for group in groups]


def _is_heading(table: Table, row: Row) -> bool:
    """Words that stand alone in a row. Those that name a mounting may have a remark beside them."""
    is_like_a_part = any(table.cell(row, column) for column in ("quantity", "footprint"))
    if len(row.filled) > 1 and (is_like_a_part or stated_mounting(row.filled[0]) is None):
        return False
    text = table.cell(row, "reference")
    return not _holds_references(text, split_references(_MARK_IN_REFERENCES.sub(" ", text)))


def _section_under(heading: str, above: _Section) -> _Section:
    """A heading that leaves parts out ends at the next one, since that may as well be a sibling as a subheading."""
    through_hole = stated_mounting(heading)
    if through_hole is None and above.through_hole:
        through_hole = True
    return _Section(through_hole, fitted=not DNP_MARK.search(heading) or bool(re.search(r"\d", heading)))


def _holds_references(text: str, names: list[str]) -> bool:
    """`USB, R1` are two references, and `M3 screw` is none."""
    groups = [split_references(piece.replace(_MARKED, "")) for piece in re.split("[,;]", text)]
    is_prose = any(1 < len(group) <= 2 * sum(map(str.isalpha, group)) for group in groups)
    return not is_prose and any(_REFERENCE.fullmatch(name.strip(_MARKED)) for name in names)


def _are_named_parts(part: SourcePart, names: list[str], count: float | None) -> bool:
    """References with no digit, such as MOTOR and AUX. Unlike hardware, they have a footprint."""
    if not names or not part.footprint:
        return False
    is_one_word_each = not re.search(r"[^,;\s]\s+[^,;\s(]", part.reference)
    if count == len(names):
        return is_one_word_each or part.reference.isupper()
    return is_one_word_each and (count is None or (part.reference.isupper() and bool(infer_through_hole(part))))


def _each_reference(table: Table, row: Row, part: SourcePart, report: ImportReport) -> list[SourcePart]:
    """A mark among the references, as in `R1, R2 (DNP)`, is about the one before it."""
    text = re.sub(rf"\s+{_MARKED}", _MARKED, _MARK_IN_REFERENCES.sub(_MARKED, part.reference))
    text = re.sub(r"\([^()]*\)", " ", text)
    words, count = split_references(text), quantity(table, row)
    names = [word for word in words if word.strip(_MARKED) not in BLANK]
    if not _holds_references(text, names) and not _are_named_parts(part, names, count):
        name = part.reference if names else part.value or part.description or row.filled[0]
        return [replace(part, reference=name, left_out=NO_REFERENCE)]
    parts: list[SourcePart] = []
    with table.reading(row, "reference"):
        for word in names:
            name = word.replace(_MARKED, "")
            if name[0].isdecimal() and parts and re.fullmatch(r"[\d-]+", name):
                name = parts[-1].reference.rstrip("0123456789") + name  # R1, 2, 5-7
            left_out = NOT_FITTED if _MARKED in word or words[0] == _MARKED else part.left_out
            is_a_name = count == 1 and re.fullmatch(r"\D+\d+-\d+", name)  # J1-2
            expanded = [name] if is_a_name else expand_range(name)
            parts += [replace(part, reference=reference, left_out=left_out) for reference in expanded]
            if len(parts) > MAX_PARTS:
                break
    if not any(part.left_out for part in parts) and any(map(PERHAPS_DNP.search, row.filled)):
        report.add(
            "A remark speaks of not fitting these, but they are kept (else give --skip)",
            *(part.reference for part in parts),
        )
    if table.cell(row, "quantity").lower() not in BLANK and count not in (0, len(parts)) and not parts[0].left_out:
        report.add("The quantity differs from the number of references, which count", parts[0].reference)
    if part.height_mm is None and table.cell(row, "height").lower() not in (*BLANK, "0"):
        report.add("The height is no length, so it is not used", parts[0].reference)
    if table.delimiter and _is_next_reference(part.value, parts[-1].reference):
        report.add("The value looks like a further reference, so the row may be shifted", parts[-1].reference)
    return parts


def _is_next_reference(text: str, reference: str) -> bool:
    return is_usual_reference(text) and letters(text) == letters(reference) and text != reference
