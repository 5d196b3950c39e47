"""`hrc-scheduler trace`. It prints plain text, since loading the other commands' consoles would double its time."""

import json
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import groupby
from pathlib import Path
from typing import Annotated

import typer

from hrc_scheduler.execution.journal.trace import LotUse, Trace, TracedPart, reading, trace_json, uses_of_lot
from hrc_scheduler.execution.state.cell_events import CellEvent, EventKind
from hrc_scheduler.model.errors import InputError

_WORDS = {
    EventKind.BOARD_ORDERED: "Ordered",
    EventKind.SERIAL_TIED: "Serial number {serial}",
    EventKind.LOT_SCANNED: "Lot {lot} scanned for {parts}",
    EventKind.BOARD_STARTED: "Started",
    EventKind.TASK_DONE: "{task}",
    EventKind.TASK_NOT_DONE: "Not done: {task}",
    EventKind.TASK_UNDONE: "Done taken back: {tasks}",
    EventKind.PART_MISSING: "{parts} is {state}",
    EventKind.BOARD_REWORKED: "Rework: {tasks}",
    EventKind.BOARD_HELD: "Held",
    EventKind.BOARD_RELEASED: "Released",
    EventKind.BOARD_DONE: "Finished",
    EventKind.BOARD_SCRAPPED: "Scrapped",
    EventKind.QUESTION_ASKED: "The operator is asked about {task}",
}


def trace(
    journal: Annotated[
        Path, typer.Argument(help="A journal, which may be in use, an archive or a backup.", show_default=False)
    ],
    serial: Annotated[str | None, typer.Argument(help="A board's serial number or id.", show_default=False)] = None,
    lot: Annotated[str | None, typer.Option(help="List the boards with parts of this lot instead.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Write JSON.")] = False,
) -> None:
    """Show a board's record: each part, by whom, when and from which lot, and each rework."""
    if serial is not None and lot is None:
        _show_board(journal.expanduser(), _as_text(serial), as_json)
    elif lot is not None and serial is None:
        _show_lot(journal.expanduser(), _as_text(lot), as_json)
    else:
        raise InputError("give either a board's serial number or --lot")


def _as_text(argument: str) -> str:
    """A scanner may add a line break, and a shell passes on bytes that are no UTF-8."""
    return argument.strip("\r\n").encode(errors="replace").decode()


def _show_board(journal: Path, serial: str, as_json: bool) -> None:
    with reading(journal) as database:
        record = trace_json(database, journal, serial)
    print(json.dumps(json.loads(record), indent=2) if as_json else "\n".join(_record_lines(Trace.from_json(record))))


def _show_lot(journal: Path, lot: str, as_json: bool) -> None:
    with reading(journal) as database:
        uses = list(uses_of_lot(database, journal, lot))
    if as_json:
        print(json.dumps(list(map(vars, uses)), indent=2))
    elif uses:
        heads = ("Board", "Serial", "Order", "Product", "State", "Parts", "Replaced since")
        print("\n".join(_table(heads, map(_lot_row, uses))))
    else:
        print(_printable(f"No board has had parts of the lot {lot}."))


def _lot_row(use: LotUse) -> tuple[str, ...]:
    parts = "(its archive has been moved)" if use.parts is None else ", ".join(use.parts)
    replaced = ", ".join(use.replaced_parts or ())
    return use.board_id, use.serial, use.order_id, use.product_id, _spoken(use.state), parts, replaced


def _record_lines(record: Trace) -> Iterator[str]:
    facts = {
        "Serial": record.serial,
        "Board": record.board_id,
        "Order": record.order_id,
        "Product": f"{record.product_id}, revision {record.revision}",
        "State": _spoken(record.state),
        "Archive": record.archive,
    }
    yield from (_printable(f"{name + ':':9}{value}") for name, value in facts.items() if value)
    if record.parts:
        yield ""
        rows = [_part_row(record, part) for part in record.parts]
        yield from _table(("Part", "Value", "Package", "Bin", "Lot", "Placed", "By"), rows)
    yield ""
    events = [(_time(event.time_s), _who(record, event), event.station_id, _what(event)) for event in record.history]
    yield from _table(("Time", "By", "Station", "What"), events)


def _part_row(record: Trace, part: TracedPart) -> tuple[str, ...]:
    placed = _time(part.time_s) if part.installed else "not on the board"
    return part.reference, part.value, part.package_name, part.bin, part.lot, placed, _who(record, part)


def _who(record: Trace, work: CellEvent | TracedPart) -> str:
    name = record.people.get(work.person_id)
    return f"{name} ({work.person_id})" if name else work.person_id or work.agent_id


def _what(event: CellEvent) -> str:
    parts = ", ".join(event.parts)
    unnamed_parts = parts and not event.task_id.startswith(f"{parts}.")
    task = f"{event.task_id} ({parts})" if unnamed_parts else event.task_id
    values = {"task": task, "tasks": ", ".join(event.tasks) or parts, "parts": parts, "lot": event.lot or "none"}
    said = [_WORDS.get(event.kind, event.kind.value).format(serial=event.serial, state=event.state, **values)]
    if event.kind is EventKind.SERIAL_TIED and event.previous:
        said.append(f"in place of {event.previous}")
    said += [f"lot {lot}" for lot, _ in groupby(part.lot for part in event.installed) if lot]
    if event.removed:
        said.append(f"takes off {', '.join(event.removed)}")
    return "; ".join([*said, event.detail] if event.detail else said)


def _spoken(state: str) -> str:
    return state.replace("_", " ")


def _time(time_s: float) -> str:
    return datetime.fromtimestamp(time_s).astimezone().strftime("%Y-%m-%d %H:%M:%S %z") if time_s > 0 else ""


def _table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[str]:
    """Without the columns that are empty."""
    body = [[_printable(cell) for cell in row] for row in rows]
    shown = [column for column in range(len(heads)) if any(row[column] for row in body)]
    widths = {column: max(len(row[column]) for row in (heads, *body)) for column in shown}
    for row in (heads, *body):
        yield "  ".join(row[column].ljust(width) for column, width in widths.items()).rstrip()


def _printable(text: str) -> str:
    """A scanned code may hold control characters, which a terminal would obey."""
    return text if text.isprintable() else "".join(sign if sign.isprintable() else repr(sign)[1:-1] for sign in text)
