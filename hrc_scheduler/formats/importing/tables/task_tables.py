"""A product from a time study: a table of tasks, their times and their predecessors."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from hrc_scheduler.formats.document import validate
from hrc_scheduler.formats.importing.options import Options
from hrc_scheduler.formats.importing.references import expand_range, split_references
from hrc_scheduler.formats.importing.report import ImportReport
from hrc_scheduler.formats.importing.rounding import Rounding
from hrc_scheduler.formats.importing.tables.table import DECIMAL_REMEDY, Row, Table
from hrc_scheduler.formats.numbers import DecimalMark, parse_number
from hrc_scheduler.model.errors import InputError, quoted, unknown
from hrc_scheduler.model.product import MAX_TASKS, Product

MAX_LINKS = 200_000

_TIMES = ("human", "robot", "joint")
_NOTHING = ("", "-", "–", "—", "x", "/", "n/a", "na", "n.a.", "none", "null", "nan", "inf")
_SECONDS_IN = {
    "ms": 0.001,
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600),
}
_CLOCK = re.compile(r"(?:(\d{1,4}):(?=[0-5]?\d:))?(\d{1,6}):([0-5]\d(?:[.,]\d{1,9})?)")


def read_task_table(table: Table, product_id: str, options: Options, report: ImportReport) -> Product:
    if flags := _flag_column(table):
        message = "holds only 0 and 1, which are flags and not times; if they are times, put (s) or (min) in the title"
        raise table.error(message, column=flags)
    rows = _task_rows(table, report)
    names = _names(table, rows)
    mark, rounding = table.decimal_mark(_TIMES, options), Rounding(options.time_unit_s)
    tasks, links = [], 0
    for row in rows:
        tasks.append(_task(table, row, names, mark, rounding, report))
        if (links := links + len(tasks[-1].get("after", ()))) > MAX_LINKS:
            raise table.error(f"past the limit of {MAX_LINKS:,} predecessors in all; list only the direct ones", row)
    _state_reading(table, rows, report)
    rounding.state(report)
    try:
        return validate(Product, {"id": product_id, "tasks": tasks})
    except InputError as error:
        index = next((step for step in error.place if isinstance(step, int)), None)
        raise table.error(error.message, None if index is None else rows[index]) from None


def holds_flags(table: Table) -> bool:
    """Whether it says who can do a task, or what comes before it, in the shape of a table of times."""
    return table.header.kind == "task table" and bool(_flag_column(table))


def _flag_column(table: Table) -> str | None:
    """One of only 0 and 1 that names no unit. Beside real times, a title such as Robot time is believed."""
    header = table.header
    columns = [column for column in _TIMES if column in header.columns]
    found = {column: {_plain_id(table.cell(row, column).lower()) for row in table.rows} for column in columns}
    numbers = {column: cells - {*_NOTHING, "-1"} for column, cells in found.items()}
    are_all_flags = set().union(*numbers.values()) == {"0", "1"}
    for column in columns:
        says_time = re.search("time|duration|zeit|dauer", header.titles[header.columns[column]], re.IGNORECASE)
        is_flags = numbers[column] == {"0", "1"} or (numbers[column] == {"1"} and len(columns) > 1)
        if header.unit_of(column) not in _SECONDS_IN and is_flags and (are_all_flags or not says_time):
            return column
    return None


def parse_seconds(text: str, unit: str = "s", mark: DecimalMark | None = None) -> float | None:
    """`90`, `1.5 min`, `1:30` or `0:01:30`. None where the cell says that it cannot be done."""
    text = text.lower()
    if text in _NOTHING:
        return None
    if clock := _CLOCK.fullmatch(text):
        seconds = int(clock[1] or 0) * 3600 + int(clock[2]) * 60 + float(clock[3].replace(",", "."))
        return seconds * 60 if unit in ("h:mm", "hh:mm") and not clock[1] else seconds
    digits = text.rstrip("abcdefghijklmnopqrstuvwxyz")
    own_unit = text[len(digits) :]
    if not re.fullmatch(r"[^:=]+", digits) or (own_unit and own_unit not in _SECONDS_IN):
        raise InputError(f"{quoted(text)} is no time; write one such as 90, 1.5 min or 1:30, or -1 for cannot")
    number = parse_number(digits, mark, DECIMAL_REMEDY)
    if number < 0 and number != -1:
        raise InputError(f"{quoted(text)} is negative; write a time from 0 on, or -1 for cannot")
    return None if number == -1 else number * _SECONDS_IN.get(own_unit or unit, 1)


def _plain_id(text: str) -> str:
    """A column of numbers may have been saved as 1.0, 2.0."""
    return text.removesuffix(".0") if re.fullmatch(r"\d+\.0", text) else text


def _names(table: Table, rows: Sequence[Row]) -> dict[str, str]:
    """Each task's id, by whatever a predecessor may call it: that id, or a description that no other task has."""
    ids = [_plain_id(table.cell(row, "task")) for row in rows]
    texts = [table.cell(row, "text") for row in rows]
    uses = Counter(texts)
    described = {
        text: name for text, name in zip(texts, ids, strict=True) if uses[text] == 1 and text.lower() not in _NOTHING
    }
    return described | {spelling: name for name in ids for spelling in (f"{name}.0", name)}


def _task_rows(table: Table, report: ImportReport) -> list[Row]:
    """Words alone in a row are a heading, unless the table's ids are such words too."""
    ids_have_spaces = any(" " in table.cell(row, "task") for row in table.rows if len(row.filled) > 1)
    rows = []
    for row in table.rows:
        if len(row.filled) == 1 and " " in row.filled[0] and not (ids_have_spaces and table.cell(row, "task")):
            report.add("Left out, a heading or remark with no times", row.filled[0])
        elif not table.cell(row, "task"):
            raise table.error("this row has no task id; give it one, or remove the row", row, "task")
        else:
            rows.append(row)
    if not 0 < len(rows) <= MAX_TASKS:
        raise table.error(f"has {len(rows):,} tasks; a product has from 1 to the limit of {MAX_TASKS:,}")
    return rows


def _task(
    table: Table, row: Row, names: Mapping[str, str], mark: DecimalMark | None, rounding: Rounding, report: ImportReport
) -> dict[str, Any]:
    name, times_s = _plain_id(table.cell(row, "task")), {}
    for column in _TIMES:
        if column in table.header.columns:
            with table.reading(row, column) as text:
                if (seconds := parse_seconds(text, table.header.unit_of(column), mark)) is not None:
                    times_s[column] = seconds
    if not times_s:
        raise table.error(f"nobody can do {quoted(name)}; give it a human, robot or joint time", row)
    times = {}
    for column, seconds in _without_zeros(name, times_s, report).items():
        with table.reading(row, column):
            times[column] = rounding.units(seconds)
    with table.reading(row, "predecessors") as text:
        after = _predecessors(text, names)
    task = {
        "id": name,
        "durations": {kind: times[kind] for kind in ("human", "robot") if kind in times},
        "joint_duration": times.get("joint"),
        "after": after or None,
        "tool": table.cell(row, "tool") or None,
        "skill": _skill(table.cell(row, "skill")),
        "text": table.cell(row, "text") or (f"Do task {name}" if name.isdecimal() else None),
    }
    return {key: value for key, value in task.items() if value is not None}


def _skill(text: str) -> str | None:
    return None if text.lower() in _NOTHING else text


def _without_zeros(name: str, times_s: dict[str, float], report: ImportReport) -> dict[str, float]:
    """Many time studies write 0 where an agent cannot do a task. Read as a time, it would win every such task."""
    if not any(times_s.values()):
        report.add("Every time is 0, so these tasks take no time", name)
        return times_s
    for column, seconds in times_s.items():
        if not seconds:
            report.add(f'A {column} time of 0 beside a real time is read as "cannot", in the tasks', name)
    return {column: seconds for column, seconds in times_s.items() if seconds}


def _predecessors(text: str, names: Mapping[str, str]) -> list[str]:
    """Ids may hold spaces and dashes, so a piece is split further only if it is no id."""
    found: dict[str, None] = {}
    for piece in [text] if text in names else re.split(r" ?[,;|] ?", text.strip("[]{}")):
        if not piece or (piece not in names and piece.lower() in (*_NOTHING, "0", "-1")):
            continue
        words = [piece] if piece in names else split_references(piece)
        for name in (
            name for word in dict.fromkeys(words) for name in ([word] if word in names else expand_range(word))
        ):
            if name not in names:
                raise unknown("task", name if name[0].isdecimal() else piece, dict.fromkeys(names.values()))
            found[names[name]] = None
    return list(found)


def _state_reading(table: Table, rows: Sequence[Row], report: ImportReport) -> None:
    header = table.header
    columns = [column for column in _TIMES if column in header.columns]
    if any(
        table.cell(row, column).count(":") == 1
        for row in rows
        for column in columns
        if "h:" not in header.unit_of(column)
    ):
        report.add("A time such as 1:30 is read as minutes and seconds")
    if unstated := [header.titles[header.columns[name]] for name in columns if header.unit_of(name) not in _SECONDS_IN]:
        report.add("Plain numbers are read as seconds (else put (min) in the title), in the columns", *unstated)
    table.report_reading(report)
    if "predecessors" not in header.columns:
        report.add("No column of predecessors, so the tasks may be done in any order")
