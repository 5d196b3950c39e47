"""A board's record, and the boards that hold a lot. It reads journals of any format and archives, and changes none."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from hrc_scheduler.execution.journal import schema
from hrc_scheduler.execution.journal.bill import Bill, stored_bill
from hrc_scheduler.execution.journal.older_work import older_history
from hrc_scheduler.execution.journal.sqlite_file import connect_to_read, explained
from hrc_scheduler.execution.refusals import NotFoundError
from hrc_scheduler.execution.state.cell_events import CellEvent, EventKind
from hrc_scheduler.model.errors import quoted

_parsed_bill = lru_cache(maxsize=32)(Bill.from_json)


@dataclass
class TracedPart:
    """A part of the board's product. Unless it is `installed`, the fields after that are empty."""

    reference: str
    value: str = ""
    package_name: str = ""
    bin: str = ""
    installed: bool = False
    lot: str = ""
    time_s: float = 0.0
    station_id: str = ""
    agent_id: str = ""
    person_id: str = ""


@dataclass
class Trace:
    """A board's record. Its history has all its events but the starts of tasks."""

    board_id: str
    serial: str
    order_id: str
    product_id: str
    revision: str
    state: str
    """queued, in_progress, on_hold, done or scrapped."""
    archive: str = ""
    """The file that it was read from, if it has been archived."""
    people: dict[str, str] = field(default_factory=dict)
    """By id, the names of those who have worked on it, as far as the cell knows them."""
    parts: list[TracedPart] = field(default_factory=list)
    history: list[CellEvent] = field(default_factory=list)

    @classmethod
    def from_json(cls, text: str) -> "Trace":
        data = json.loads(text)
        parts = [TracedPart(**part) for part in data["parts"]]
        return cls(**data | {"parts": parts, "history": list(map(CellEvent.from_data, data["history"]))})


class Registered(NamedTuple):
    id: str
    digest: str
    state: str
    serial: str
    order: str
    archive: str | None


@dataclass
class LotUse:
    """A board that has been given parts of a lot. Which parts is not known if its archive has been moved."""

    board_id: str
    serial: str
    order_id: str
    product_id: str
    state: str
    parts: list[str] | None = None
    """Those that are still on it."""
    replaced_parts: list[str] | None = None


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """One state of the file, whatever a coordinator writes meanwhile."""
    with explained(path), closing(connect_to_read(path, check_pages=False)) as database:
        database.execute("BEGIN")
        yield database


def find_board(database: sqlite3.Connection, name: str) -> Registered:
    """By its id or its serial number."""
    if schema.version_of(database) == 1:
        query = f"SELECT id, digest, {schema.STATE_OF_BOARD}, id, '', NULL FROM boards WHERE id = :name"
    else:
        columns = "id, digest, state, coalesce(serial, id), order_id, archive"
        query = f"SELECT {columns} FROM register WHERE id = :name OR serial = :name"
    for spelling in (name, name.swapcase(), name.upper(), name.lower()):
        if row := database.execute(query, {"name": spelling}).fetchone():
            break
    if row is None or spelling != name:
        remedy = f"did you mean {spelling!r}?" if row else "check it, or scan it again"
        raise NotFoundError(f"no board has the id or the serial number {quoted(name)}; {remedy}")
    return Registered(*row)


def trace_json(database: sqlite3.Connection, path: Path, name: str) -> str:
    """The JSON of a `Trace`. The stored events go into it unparsed, which keeps it cheap for the coordinator."""
    board, names = find_board(database, name), _names(database)
    if board.archive is None:
        return _record(database, board, names)
    with reading(_archive_of(path, board)) as archive:
        return _record(archive, board, names)


def uses_of_lot(database: sqlite3.Connection, path: Path, lot: str) -> Iterator[LotUse]:
    """In the order of arrival. The journal knows each board's lots even after it has been archived."""
    if schema.version_of(database) == 1:
        return
    query = "SELECT id FROM used_lots JOIN register ON id = board WHERE lot = ? ORDER BY number"
    for (name,) in database.execute(query, (lot,)).fetchall():
        board = find_board(database, name)
        use = LotUse(board.id, board.serial, board.order, _bill(database, board.digest).product, board.state)
        with suppress(NotFoundError):
            record = Trace.from_json(trace_json(database, path, name))
            ever = {part.reference for event in record.history for part in event.installed if part.lot == lot}
            use.parts = [part.reference for part in record.parts if part.lot == lot]
            use.replaced_parts = sorted(ever.difference(use.parts))
        yield use


def _archive_of(journal: Path, board: Registered) -> Path:
    file = journal.resolve().parent / (board.archive or "")
    if not file.is_file():
        message = f"board {board.id!r} was archived to this file, which has been moved; put it back, or trace it there"
        raise NotFoundError(message, file=str(file))
    return file


def _record(database: sqlite3.Connection, board: Registered, names: dict[str, str]) -> str:
    row = database.execute("SELECT data FROM boards WHERE id = ?", (board.id,)).fetchone()
    if row is None:
        message = f"board {board.id!r} went to an earlier archive of this name; trace the board in that one"
        raise NotFoundError(message, file=board.archive or "")
    stored, bill = json.loads(row[0]), _bill(database, board.digest)
    history = _history(database, stored, bill)
    joined = ",".join(history)
    people = {person: name for person, name in names.items() if _field("person_id", person) in joined}
    trace = Trace(board.id, board.serial, board.order, bill.product, bill.revision, board.state, board.archive or "")
    head = vars(trace) | {"people": people, "parts": [vars(part) for part in _parts(stored, bill, history)]}
    del head["history"]
    return f'{json.dumps(head, ensure_ascii=False).removesuffix("}")}, "history": [{joined}]}}'


def _field(name: str, value: str) -> str:
    return f'"{name}":{json.dumps(value, ensure_ascii=False)}'


def _history(database: sqlite3.Connection, stored: dict[str, Any], bill: Bill) -> list[str]:
    logged: list[str] = []
    if schema.version_of(database) > 1:
        # One row costs the coordinator's other threads less than hundreds. JSON holds no bare line break.
        events = "SELECT data FROM events WHERE board = ? AND kind != ? ORDER BY number"
        query = f"SELECT group_concat(data, char(10)) FROM ({events})"
        (lines,) = database.execute(query, (stored["id"], EventKind.TASK_STARTED.value)).fetchone()
        logged = lines.split("\n") if lines else []
    if logged and _field("kind", EventKind.BOARD_ORDERED.value) in logged[0]:
        return logged
    older = older_history(database, stored, bill, list(map(CellEvent.from_json, logged)))
    return [event.to_json() for event in older] + logged


def _parts(stored: dict[str, Any], bill: Bill, history: list[str]) -> Iterator[TracedPart]:
    """The board's own record says which parts are on it now, and the history who put each there last."""
    installing = (json.loads(text) for text in history if '"installed":' in text)
    last = {part["reference"]: event | part for event in installing for part in event.get("installed", ())}
    done, owed = stored["done"], stored.get("owed", {})
    for reference, (value, package, bin_name, task) in bill.parts.items():
        is_installed = reference not in owed[task] if task in owed else task in done
        how = last.get(reference, {}) if is_installed else {}
        known = {key: how[key] for key in ("lot", "time_s", "station_id", "agent_id", "person_id") if key in how}
        yield TracedPart(reference, value, package, bin_name, is_installed, **known)


def _bill(database: sqlite3.Connection, digest: str) -> Bill:
    if schema.version_of(database) == 1:
        (product,) = database.execute("SELECT data FROM products WHERE digest = ?", (digest,)).fetchone()
        return Bill.from_json(stored_bill(product))
    return _parsed_bill(database.execute("SELECT data FROM bills WHERE digest = ?", (digest,)).fetchone()[0])


def _names(database: sqlite3.Connection) -> dict[str, str]:
    people = json.loads(schema.read_fact(database, "roster") or "{}").get("people", {})
    return {name: person["name"] for name, person in people.items() if person.get("name")}
