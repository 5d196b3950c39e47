"""The journal's tables. A new journal is made in format 1 and migrated, so that it has the same as an old one."""

import json
import sqlite3
from collections.abc import Iterable
from typing import Any, TypeVar

from hrc_scheduler.execution.journal.bill import stored_bill

APPLICATION_ID = 0x48524353  # "HRCS"
VERSION = 2

# The keys of some facts.
ARCHIVES = "archives"
ARCHIVE_OF = "archive of"
TIME_ZERO = "time zero"

ANONYMOUS = "?"
"""Stands for a worker whose id has expired, where a record must have an agent.

No id is shorter. A row that grew would split its page, and SQLite then leaves copies of other rows behind.
"""

BOARD_OF_DISPATCH = "json_extract(data, '$.board')"
"""SQLite uses the index only for this very expression."""

_Value = TypeVar("_Value")

_FORMAT_1 = (
    "CREATE TABLE facts (key TEXT PRIMARY KEY, data TEXT NOT NULL)",
    "CREATE TABLE products (digest TEXT PRIMARY KEY, data TEXT NOT NULL)",
    "CREATE TABLE catalog (id TEXT PRIMARY KEY, digest TEXT NOT NULL)",
    "CREATE TABLE boards (id TEXT PRIMARY KEY, digest TEXT NOT NULL, ended_at REAL, data TEXT NOT NULL)",
    "CREATE TABLE dispatches (id TEXT PRIMARY KEY, settled INTEGER NOT NULL, data TEXT NOT NULL)",
    "CREATE TABLE samples (who TEXT, product TEXT, task TEXT, ratios TEXT NOT NULL, PRIMARY KEY (who, product, task))",
    "CREATE TABLE idle (agent TEXT NOT NULL, cause TEXT NOT NULL, start REAL NOT NULL, end REAL NOT NULL)",
    "CREATE TABLE alerts (at REAL NOT NULL, text TEXT NOT NULL)",
    "CREATE INDEX boards_by_end ON boards (ended_at)",
    "CREATE INDEX open_dispatches ON dispatches (settled) WHERE NOT settled",
    f"PRAGMA application_id = {APPLICATION_ID}",
)

STATE_OF_BOARD = """CASE
    WHEN ended_at IS NOT NULL THEN json_extract(data, '$.phase')
    WHEN json_extract(data, '$.phase') = 'scrapped' THEN 'scrapped'
    WHEN json_extract(data, '$.phase') = 'on hold' OR json_extract(data, '$.set_aside') != '' THEN 'on_hold'
    WHEN json_extract(data, '$.station') IS NULL THEN 'queued'
    ELSE 'in_progress' END"""
"""`BoardRecord.state`, for a row that format 1 has written."""

# Format 2 only adds. No record of format 1 is rewritten, which would take minutes in a large journal.
_TO_FORMAT_2 = (
    """CREATE TABLE events (
        number INTEGER PRIMARY KEY, at REAL NOT NULL, board TEXT, kind TEXT NOT NULL, data TEXT NOT NULL)""",
    "CREATE INDEX events_by_board ON events (board)",
    # Each start of a coordinator, for the cursors.
    "CREATE TABLE runs (token TEXT NOT NULL, first_event INTEGER NOT NULL, on_copy INTEGER NOT NULL)",
    "CREATE INDEX runs_by_first_event ON runs (first_event)",
    # Every board that was ever ordered. One that has been archived leaves the archive's path and a short record here.
    """CREATE TABLE register (
        id TEXT PRIMARY KEY, number INTEGER NOT NULL, digest TEXT NOT NULL, state TEXT NOT NULL,
        serial TEXT, order_id TEXT NOT NULL DEFAULT '', archive TEXT, short_record TEXT)""",
    f"""INSERT INTO register (id, number, digest, state)
        SELECT id, json_extract(data, '$.number'), digest, {STATE_OF_BOARD} FROM boards""",
    "CREATE INDEX register_by_number ON register (number)",
    "CREATE INDEX register_by_serial ON register (serial) WHERE serial IS NOT NULL",
    "CREATE INDEX register_by_order ON register (order_id, number)",
    "CREATE INDEX register_by_state ON register (state, number)",
    "CREATE TABLE bills (digest TEXT PRIMARY KEY, data TEXT NOT NULL)",
    "CREATE TABLE bins (station TEXT, material TEXT, lot TEXT NOT NULL, PRIMARY KEY (station, material))",
    "CREATE TABLE used_lots (board TEXT, lot TEXT, PRIMARY KEY (board, lot)) WITHOUT ROWID",
    "CREATE INDEX boards_by_lot ON used_lots (lot)",
    f"CREATE INDEX dispatches_by_board ON dispatches ({BOARD_OF_DISPATCH})",
    "ALTER TABLE samples ADD COLUMN at REAL NOT NULL DEFAULT 0",
    "UPDATE samples SET at = coalesce((SELECT json_extract(data, '$.now') FROM facts WHERE key = 'ledger'), 0)",
    f"PRAGMA user_version = {VERSION}",
)


def version_of(database: sqlite3.Connection) -> int:
    return int(database.execute("PRAGMA user_version").fetchone()[0])


def read_fact(database: sqlite3.Connection, key: str) -> str | None:
    row = database.execute("SELECT data FROM facts WHERE key = ?", (key,)).fetchone()
    return None if row is None else str(row[0])


def read_value(database: sqlite3.Connection, key: str, default: _Value) -> _Value:
    """A fact that is a single value."""
    data = read_fact(database, key)
    return default if data is None else json.loads(data)["value"]


def write_value(database: sqlite3.Connection, key: str, value: object) -> None:
    write_fact(database, key, json.dumps({"value": value}))


def write_fact(database: sqlite3.Connection, key: str, data: str) -> None:
    database.execute("INSERT OR REPLACE INTO facts VALUES (?, ?)", (key, data))


def stored_counters(database: sqlite3.Connection) -> dict[str, Any]:
    """The fields of `Counters`, unchecked. There are none before a coordinator has started on the journal."""
    return dict(json.loads(read_fact(database, "ledger") or "{}"))


def is_archive(database: sqlite3.Connection) -> bool:
    return read_fact(database, ARCHIVE_OF) is not None


def archive_names(database: sqlite3.Connection) -> list[str]:
    """The files that a journal has archived to. A bare name is beside it."""
    return read_value(database, ARCHIVES, [])


def time_zero_s(database: sqlite3.Connection) -> float:
    """The time of day of cell time 0, by the last clock reading before the log began. Format 1 has only cell times."""
    counters = stored_counters(database)
    return read_value(database, TIME_ZERO, float((counters.get("outside_time") or 0.0) - counters.get("now", 0.0)))


def create(database: sqlite3.Connection) -> None:
    with database:
        _run(database, ["BEGIN", *_FORMAT_1])
    migrate(database)


def migrate(database: sqlite3.Connection) -> None:
    """From format 1, in one transaction: after a crash or with a full disk, the journal is as it was."""
    with database:
        _run(database, ["BEGIN IMMEDIATE", *_TO_FORMAT_2])
        write_value(database, TIME_ZERO, time_zero_s(database))
        for digest, product in database.execute("SELECT digest, data FROM products").fetchall():
            database.execute("INSERT INTO bills VALUES (?, ?)", (digest, stored_bill(product)))


def _run(database: sqlite3.Connection, statements: Iterable[str]) -> None:
    for statement in statements:
        database.execute(statement)
