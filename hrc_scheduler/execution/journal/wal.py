"""SQLite's write-ahead log, the `-wal` file beside a journal, made safe for people who copy files.

Left alone, SQLite keeps hours of work in that file only, and replays it onto whatever file has the journal's name.
So frequent checkpoints keep the journal's own file up to date, and a stamp tells whether the two belong together.
"""

import contextlib
import json
import re
import sqlite3
from pathlib import Path
from typing import NamedTuple

_STAMP = re.compile(rb'{"journal": "([0-9a-f]+)", "writes": (\d+), "checkpointed": (\d+)}')


class Stamp(NamedTuple):
    """Stored with every write."""

    journal: str
    """Random, and the same in all copies of one journal."""
    writes: int
    checkpointed: int
    """The journal's own file holds at least this many of the writes."""

    def __str__(self) -> str:
        return json.dumps(self._asdict())


def latest_stamp(content: bytes, journal: str = "") -> Stamp | None:
    """It finds them in raw pages too, so a log can be read without SQLite, which would replay it.

    Those of `journal` go first, so that no board id which looks like a stamp is taken for one.
    """
    stamps = (Stamp(name.decode(), int(writes), int(saved)) for name, writes, saved in _STAMP.findall(content))
    return max(stamps, key=lambda stamp: (stamp.journal == journal, stamp.writes), default=None)


def stamp_in(database: sqlite3.Connection) -> Stamp | None:
    """None for a journal that no release with stamps has written to."""
    row = database.execute("SELECT data FROM facts WHERE key = 'stamp'").fetchone()
    return None if row is None else latest_stamp(str(row[0]).encode())


def wal_of(path: Path) -> Path:
    return path.with_name(f"{path.name}-wal")


def has_foreign_wal(path: Path) -> bool:
    """Whether the log beside this file continues another state of it, as after a copy was put back by hand.

    A file that is not sound by itself keeps its log: a checkpoint was cut short, and the log completes it.
    """
    if not _STAMP.search(log := _read_wal(path)):
        return False
    try:
        with contextlib.closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as file_alone:
            fits = _log_continues(stamp_in(file_alone) or Stamp("", 0, 0), log, path)
            return not fits and bool(file_alone.execute("PRAGMA integrity_check(1)").fetchone() == ("ok",))
    except sqlite3.Error:
        return False


def _log_continues(own: Stamp, log: bytes, path: Path) -> bool:
    logged = latest_stamp(log, own.journal) or own
    if own.writes < logged.checkpointed:
        return False
    if not own.journal:
        return True  # The first stamps have not reached the file yet.
    # A running coordinator may have gone on since the log was read.
    latest = latest_stamp(_read_wal(path), own.journal) or own
    return own.journal == logged.journal and own.writes <= latest.writes


def _read_wal(path: Path) -> bytes:
    try:
        return wal_of(path).read_bytes()
    except FileNotFoundError:
        return b""


def checkpoint(database: sqlite3.Connection) -> bool:
    """Copy the log into the journal's own file. False if a reader or a full disk is in the way; nothing is lost then.

    Use the connection that writes. In many SQLite releases, a checkpoint that races with a write can damage the file.
    """
    try:
        is_busy, logged_pages, copied_pages = database.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchone()
    except sqlite3.Error:
        return False
    return not is_busy and bool(copied_pages == logged_pages)
