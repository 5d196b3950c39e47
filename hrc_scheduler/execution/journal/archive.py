"""Moving old boards out of a journal. An archive has a journal's format, so `trace` and `report` read it.

Everything is first copied and on the archive's disk, and only then removed. A crash in between leaves it in both.
"""

import json
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from hrc_scheduler.execution.journal import log, schema, sqlite_file
from hrc_scheduler.execution.journal.sqlite_file import JournalError, explained

BOARDS_COPIED_AT_ONCE = 100

# What is asked of an archived board when its order is repeated, or when it is listed.
_SHORT_RECORD = ("id", "number", "phase", "ended_at", "order", "serial", "news", "rush", "release", "due", "touched")
_LAST_EVENT = "(SELECT coalesce(max(number), 0) FROM {schema}.events WHERE board = boards.id)"


class CopiedBoard(NamedTuple):
    ended_at: float
    id: str
    data: str
    last_event: int


class Timeline(NamedTuple):
    """The rows of a table that belong to no board. They are written in the order of time."""

    table: str
    time: str
    columns: str
    condition: str = "1"


EVENTS = Timeline("events", "at", "at, board, kind, data", "board IS NULL")
ALERTS = Timeline("alerts", "at", "at, text")
IDLE = Timeline("idle", "end", "agent, cause, start, end")


def default_archive(journal: Path) -> Path:
    return journal.with_name(f"{journal.stem}.archive{journal.suffix}")


def name_in_journal(journal: Path, archive: Path) -> str:
    """One that lies beside the journal is found after both have moved."""
    return archive.name if archive.parent == journal.parent else os.fspath(archive)


def copy_boards(journal: Path, archive: Path, before: float, after: CopiedBoard | None) -> list[CopiedBoard]:
    """The next boards that ended before that time, and that nothing has happened to since."""
    query = f"""
        SELECT ended_at, id, data, {_LAST_EVENT.format(schema="journal")} AS last_event FROM journal.boards
        WHERE ended_at BETWEEN :ended_at AND :before AND (ended_at, id) > (:ended_at, :id)
        AND NOT EXISTS (SELECT 1 FROM journal.events WHERE number = last_event AND at > :before)
        ORDER BY ended_at, id LIMIT {BOARDS_COPIED_AT_ONCE}"""
    start = {"ended_at": after.ended_at, "id": after.id} if after else {"ended_at": -1.0, "id": ""}
    with _opened(journal, archive) as database:
        boards = [CopiedBoard(*row) for row in database.execute(query, start | {"before": before}).fetchall()]
        for board in boards:
            _copy_board(database, board.id)
    return boards


def copy_timeline(journal: Path, archive: Path, timeline: Timeline, before: float) -> None:
    """The archive remembers how far it has them, so that none is copied twice."""
    table, time, columns, condition = timeline
    with _opened(journal, archive) as database:
        since = schema.read_value(database, f"{table} until", -1.0)
        rows = f"SELECT {columns} FROM journal.{table} WHERE {condition} AND {time} >= ? AND {time} < ? ORDER BY rowid"
        database.execute(f"INSERT INTO {table} ({columns}) {rows}", (since, before))
        schema.write_value(database, f"{table} until", max(since, before))


def remove_board(database: sqlite3.Connection, board: CopiedBoard, archive_name: str) -> int:
    """Returns how many rows have gone: none if the board has changed since it was copied. The caller commits."""
    present = f"SELECT data, {_LAST_EVENT.format(schema='main')} FROM boards WHERE id = ?"
    if database.execute(present, (board.id,)).fetchone() != (board.data, board.last_event):
        return 0
    short_record = json.dumps({key: value for key, value in json.loads(board.data).items() if key in _SHORT_RECORD})
    database.execute(
        "UPDATE register SET archive = ?, short_record = ? WHERE id = ?", (archive_name, short_record, board.id)
    )
    if archive_name not in (names := schema.archive_names(database)):
        schema.write_value(database, schema.ARCHIVES, [*names, archive_name])
    _note_removed_events(database, board.last_event)
    return _delete_board(database, board.id)


def remove_timeline(database: sqlite3.Connection, timeline: Timeline, before: float, most: int) -> int:
    """Returns how many rows have gone. The caller commits."""
    table, time, _, condition = timeline
    oldest = database.execute(f"SELECT rowid, {time} FROM {table} WHERE {condition} ORDER BY rowid LIMIT ?", (most,))
    rows = [row for row, at in oldest.fetchall() if at < before]
    database.execute(f"DELETE FROM {table} WHERE rowid IN (SELECT value FROM json_each(?))", (json.dumps(rows),))
    if rows and timeline is EVENTS:
        _note_removed_events(database, rows[-1])
    return len(rows)


def _note_removed_events(database: sqlite3.Connection, highest: int) -> None:
    schema.write_value(database, log.ARCHIVED_THROUGH, max(highest, log.archived_through(database)))


@contextmanager
def _opened(journal: Path, archive: Path) -> Iterator[sqlite3.Connection]:
    """The archive in a transaction, with the journal attached for reading."""
    with explained(archive):
        if not archive.parent.is_dir():
            raise JournalError(f"there is no folder {archive.parent}; make it first", file=str(archive))
        if archive == journal or (archive.exists() and archive.stat().st_size and not _is_archive(archive)):
            raise JournalError("this file exists, and is no archive; give another name", file=str(archive))
        if not archive.exists() or not archive.stat().st_size:
            _create(archive, like=journal)
        with closing(sqlite_file.connect_to_write(archive, check_pages=False)) as database:
            database.execute("ATTACH ? AS journal", (f"{journal.as_uri()}?mode=ro",))
            with database:
                database.execute("BEGIN")
                _copy_facts(database, archive)
                yield database


def _is_archive(path: Path) -> bool:
    try:
        with closing(sqlite_file.connect_to_read(path, check_pages=False)) as database:
            return schema.is_archive(database)
    except sqlite3.OperationalError:
        raise
    except (sqlite3.DatabaseError, JournalError):
        return False


def _create(archive: Path, like: Path) -> None:
    with sqlite_file.new_file(archive) as draft, closing(sqlite3.connect(draft)) as database:
        draft.chmod(like.stat().st_mode)  # It holds data about people.
        schema.create(database)
        with database:
            schema.write_value(database, schema.ARCHIVE_OF, "")


def _copy_facts(database: sqlite3.Connection, archive: Path) -> None:
    """What `trace` and `report` need, without the cell's people."""
    facts = {key: json.loads(data) for key, data in database.execute("SELECT key, data FROM journal.facts")}
    counters = {key: facts["ledger"].get(key) for key in ("name", "now", "outside_time")}
    if schema.read_value(database, schema.ARCHIVE_OF, "") not in ("", counters["name"]):
        raise JournalError("this is the archive of another journal; move it, or give another name", file=str(archive))
    schema.write_value(database, schema.ARCHIVE_OF, counters["name"])
    schema.write_value(database, schema.TIME_ZERO, facts[schema.TIME_ZERO]["value"])
    schema.write_fact(database, "ledger", json.dumps(counters))
    facts["cell"].pop("people", None)
    schema.write_fact(database, "cell", json.dumps(facts["cell"]))


def _copy_board(database: sqlite3.Connection, board: str) -> None:
    """An earlier try may have left a copy."""
    _delete_board(database, board)
    its_product = "digest = (SELECT digest FROM journal.boards WHERE id = :id)"
    for table, condition in (
        ("boards", "id = :id"),
        ("register", "id = :id"),
        ("dispatches", f"{schema.BOARD_OF_DISPATCH} = :id ORDER BY rowid"),
        ("used_lots", "board = :id"),
        ("products", f"{its_product} AND digest NOT IN (SELECT digest FROM main.products)"),
        ("bills", f"{its_product} AND digest NOT IN (SELECT digest FROM main.bills)"),
    ):
        database.execute(
            f"INSERT OR REPLACE INTO {table} SELECT * FROM journal.{table} WHERE {condition}", {"id": board}
        )
    # Without their numbers, which a restored journal gives out again.
    events = f"SELECT {EVENTS.columns} FROM journal.events WHERE board = ? ORDER BY number"
    database.execute(f"INSERT INTO events ({EVENTS.columns}) {events}", (board,))


def _delete_board(database: sqlite3.Connection, board: str) -> int:
    keys = {"boards": "id", "dispatches": schema.BOARD_OF_DISPATCH, "events": "board"}
    deleted = [database.execute(f"DELETE FROM main.{table} WHERE {key} = ?", (board,)) for table, key in keys.items()]
    return sum(cursor.rowcount for cursor in deleted)
