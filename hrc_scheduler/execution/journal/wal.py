"""SQLite's write-ahead log, the `-wal` file beside a journal, made safe for people who copy files.

Left alone, SQLite keeps hours of work in that file only, and replays it onto whatever file has the journal's name.
So frequent checkpoints keep the journal's own file up to date, and a stamp tells whether the two belong together.
"""

import contextlib
import re
import sqlite3
from pathlib import Path
from typing import NamedTuple

_STAMP = re.compile(rb"<stamp ([0-9a-f]+) (\d+) (\d+)>")


class Stamp(NamedTuple):
    """Stored with every write."""

    journal: str
    """Random, and the same in all copies of one journal."""
    writes: int
    checkpointed: int
    """The journal's own file holds at least this many of the writes."""

    def __str__(self) -> str:
        return f"<stamp {self.journal} {self.writes} {self.checkpointed}>"


def latest_stamp(content: bytes) -> Stamp | None:
    """It finds them in raw pages too, so a log can be read without SQLite, which would replay it."""
    stamps = (Stamp(name.decode(), int(writes), int(saved)) for name, writes, saved in _STAMP.findall(content))
    return max(stamps, key=lambda stamp: stamp.writes, default=None)


def stamp_in(database: sqlite3.Connection) -> Stamp | None:
    """None for a journal that no release with stamps has written to."""
    row = database.execute("SELECT data FROM facts WHERE key = 'stamp'").fetchone()
    return None if row is None else latest_stamp(str(row[0]).encode())


def wal_of(path: Path) -> Path:
    return path.with_name(f"{path.name}-wal")


def has_foreign_wal(path: Path) -> bool:
    """Whether the log beside this file continues another state of it, as after a copy was put back by hand."""
    before = _stamp_in_wal(path)
    if before is None:
        return False
    try:
        with contextlib.closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as file_alone:
            own = stamp_in(file_alone)
    except sqlite3.Error:
        return False  # A checkpoint was cut short, and the log completes it.
    if own is None:
        return before.checkpointed > 0
    # A running coordinator may have written meanwhile.
    after = _stamp_in_wal(path) or own
    return own.journal != before.journal or not before.checkpointed <= own.writes <= after.writes


def _stamp_in_wal(path: Path) -> Stamp | None:
    try:
        return latest_stamp(wal_of(path).read_bytes())
    except FileNotFoundError:
        return None


def checkpoint(database: sqlite3.Connection) -> bool:
    """Copy the log into the journal's own file. False if a reader or a full disk is in the way; nothing is lost then.

    Use the connection that writes. In many SQLite releases, a checkpoint that races with a write can damage the file.
    """
    try:
        is_busy, logged_pages, copied_pages = database.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchone()
    except sqlite3.Error:
        return False
    return not is_busy and bool(copied_pages == logged_pages)
