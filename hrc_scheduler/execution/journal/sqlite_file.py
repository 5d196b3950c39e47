"""Opening a journal file: its format version, its lock, and what to say when it cannot be used."""

import fcntl
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from hrc_scheduler.model.errors import InputError

APPLICATION_ID = 0x48524353  # "HRCS"
VERSION = 1

_SCHEMA = f"""
BEGIN;
CREATE TABLE facts (key TEXT PRIMARY KEY, data TEXT NOT NULL);
CREATE TABLE products (digest TEXT PRIMARY KEY, data TEXT NOT NULL);
CREATE TABLE catalog (id TEXT PRIMARY KEY, digest TEXT NOT NULL);
CREATE TABLE boards (id TEXT PRIMARY KEY, digest TEXT NOT NULL, ended_at REAL, data TEXT NOT NULL);
CREATE TABLE dispatches (id TEXT PRIMARY KEY, settled INTEGER NOT NULL, data TEXT NOT NULL);
CREATE TABLE samples (who TEXT, product TEXT, task TEXT, ratios TEXT NOT NULL, PRIMARY KEY (who, product, task));
CREATE TABLE idle (agent TEXT NOT NULL, cause TEXT NOT NULL, start REAL NOT NULL, end REAL NOT NULL);
CREATE TABLE alerts (at REAL NOT NULL, text TEXT NOT NULL);
CREATE INDEX boards_by_end ON boards (ended_at);
CREATE INDEX open_dispatches ON dispatches (settled) WHERE NOT settled;
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {VERSION};
COMMIT;
"""

_DAMAGED = "Keep the file, and restore a copy or start a new journal"


class JournalError(InputError):
    """The journal cannot be read or written."""


@contextmanager
def explained(path: Path | None) -> Iterator[None]:
    """Turn what SQLite, the disk or a garbled row raises into a `JournalError` with a remedy."""
    name = str(path or "the journal")
    try:
        yield
    except JournalError:
        raise
    except (OSError, sqlite3.OperationalError) as error:
        remedy = _DAMAGED if "no such" in str(error) else "Free disk space, and check the path and its permissions"
        raise JournalError(f"the journal cannot be used ({error}). {remedy}", file=name) from error
    except (sqlite3.DatabaseError, ValueError, LookupError, TypeError) as error:
        first_line = str(error).partition("\n")[0]
        raise JournalError(f"the journal is damaged ({first_line}). {_DAMAGED}", file=name) from error


def lock(path: Path) -> IO[bytes]:
    """Held until the file is closed or the process dies. A file of its own does not disturb SQLite's locks."""
    path.parent.mkdir(parents=True, exist_ok=True)
    holder = path.with_name(f"{path.name}.lock").open("ab")
    try:
        fcntl.flock(holder, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        holder.close()
        message = "another coordinator is using this journal; stop it, or give this one a journal of its own"
        raise JournalError(message, file=str(path)) from None
    return holder


def connect_to_write(path: Path | None) -> sqlite3.Connection:
    """Nothing is written to a file until it is known to be a sound journal, or empty."""
    if path is not None and path.exists() and path.stat().st_size:
        connect_to_read(path, may_be_empty=True).close()
    database = sqlite3.connect(path or ":memory:", timeout=1.0)
    try:
        database.execute("PRAGMA journal_mode = WAL")
        database.execute("PRAGMA synchronous = FULL")
        if _is_empty(database):
            database.executescript(_SCHEMA)
    except sqlite3.Error:
        database.close()
        raise
    return database


def connect_to_read(path: Path, may_be_empty: bool = False) -> sqlite3.Connection:
    if not path.is_file():
        raise JournalError("there is no such file; give the path of a coordinator's journal", file=str(path))
    database = sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)
    try:
        if not (may_be_empty and _is_empty(database)):
            _require_sound(database, path)
    except (sqlite3.Error, JournalError):
        database.close()
        raise
    return database


def _is_empty(database: sqlite3.Connection) -> bool:
    return database.execute("SELECT 1 FROM sqlite_master").fetchone() is None


def _require_sound(database: sqlite3.Connection, path: Path) -> None:
    if database.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        raise JournalError("this is not a journal of hrc_scheduler; give another path", file=str(path))
    if (version := database.execute("PRAGMA user_version").fetchone()[0]) != VERSION:
        message = f"this journal has format {version}, and this release reads {VERSION}; upgrade hrc_scheduler"
        raise JournalError(message, file=str(path))
    if (verdict := database.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
        raise sqlite3.DatabaseError(" ".join(verdict.split()))
