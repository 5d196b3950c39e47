"""Copying a journal, and putting a copy back."""

import contextlib
import shutil
import sqlite3
import time
from pathlib import Path
from typing import NamedTuple

from hrc_scheduler.execution.journal import sqlite_file
from hrc_scheduler.execution.journal.sqlite_file import JournalError, explained
from hrc_scheduler.execution.journal.store import JournalReader, mark_as_copy
from hrc_scheduler.execution.journal.wal import wal_of


class Copied(NamedTuple):
    path: Path
    open_boards: int
    ended_boards: int
    replaced: Path | None = None
    """Where the journal that `restore` has replaced is kept."""


def back_up(journal: Path, target: Path) -> Copied:
    """Write one self-contained file. A coordinator may be running on the journal, or may have crashed on it."""
    journal, target = journal.expanduser().resolve(), target.expanduser().resolve()
    with explained(target):
        if target.is_dir():
            target = sqlite_file.unused_name(target / journal.stem, "", journal.suffix)
        if not target.parent.is_dir():
            raise JournalError(f"there is no folder {target.parent}; make it first", file=str(target))
        if target.exists() and (target == journal or not _is_backup(target)):
            raise JournalError("this file exists, and is no earlier backup; give another name", file=str(target))
        with sqlite_file.new_file(target) as draft:
            return _copy(journal, draft)._replace(path=target)


def restore(backup: Path, journal: Path) -> Copied:
    """Put a backup in the journal's place. It is checked first, and what it replaces is kept beside it."""
    backup, journal = backup.expanduser().resolve(), journal.expanduser().resolve()
    if backup == journal or journal.is_dir():
        raise JournalError("give the backup first, and then the path of the cell's journal file", file=str(journal))
    with explained(backup):
        sqlite_file.connect_to_read(backup).close()
    with explained(journal), contextlib.closing(sqlite_file.Lock(journal)), sqlite_file.new_file(journal) as draft:
        copied = _copy(backup, draft)
        return copied._replace(path=journal, replaced=_keep_replaced(journal))


def _copy(source: Path, draft: Path) -> Copied:
    with explained(source):
        original = sqlite_file.connect_to_read(source)
    with contextlib.closing(original), contextlib.closing(sqlite3.connect(draft)) as copy:
        shutil.copymode(source, draft)  # It holds data about people.
        original.backup(copy)
        copy.execute("PRAGMA journal_mode = DELETE")
        reader = JournalReader(copy, source)
        with copy:
            mark_as_copy(copy, reader.copy_mark() or f"a backup of {_last_written(source)}")
        with explained(source):  # Reading every record shows that a coordinator can start on the copy.
            reader.cell()
            for _ in reader.dispatches():
                pass
            is_open = [board.ended_at is None for board in reader.boards()]
    return Copied(draft, open_boards=is_open.count(True), ended_boards=is_open.count(False))


def _last_written(path: Path) -> str:
    return time.strftime("%Y-%m-%d %H:%M", time.localtime(path.stat().st_mtime))


def _is_backup(path: Path) -> bool:
    """A restored journal still has the mark until a coordinator starts on it, but it has a lock file too."""
    if sqlite_file.lock_of(path).exists():
        return False
    try:
        with explained(path), contextlib.closing(sqlite_file.connect_to_read(path)) as database:
            return JournalReader(database, path).copy_mark() is not None
    except JournalError:
        return False


def _keep_replaced(journal: Path) -> Path | None:
    """By a copy and not a move: if this is cut short, a coordinator must not find the place empty and start anew."""
    if not journal.exists():
        return None
    kept = sqlite_file.unused_name(journal, ".replaced")
    shutil.copy2(journal, kept)
    if (wal := wal_of(journal)).exists():
        shutil.copy2(wal, wal_of(kept))
    return kept
