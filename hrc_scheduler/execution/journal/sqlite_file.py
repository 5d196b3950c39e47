"""Opening a journal file: its format version, its lock, and what to say when it cannot be used."""

import fcntl
import os
import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from itertools import count
from pathlib import Path

from hrc_scheduler.execution.journal import schema
from hrc_scheduler.execution.journal.wal import Stamp, has_foreign_wal, latest_stamp, wal_of
from hrc_scheduler.model.errors import InputError

# Checking every page takes seconds for each gigabyte. In a larger file, damage shows when it is read, or in a backup.
MAX_CHECKED_BYTES = 200 * 2**20
BUSY_TIMEOUT_S = 1

_DAMAGED = "Put a backup in its place with `hrc-scheduler restore`, or keep the file and start a new journal"


class JournalError(InputError):
    """The journal cannot be read or written."""


class JournalInUseError(JournalError):
    """Another process has its lock."""


@contextmanager
def explained(path: Path | None) -> Iterator[None]:
    """Turn what SQLite, the disk or a garbled row raises into a `JournalError` with a remedy."""
    name = str(path or "the journal")
    try:
        yield
    except InputError:
        raise
    except (OSError, sqlite3.OperationalError) as error:
        remedy = _DAMAGED if "no such" in str(error) else "Free disk space, and check the path and its permissions"
        raise JournalError(f"the journal cannot be used ({error}). {remedy}", file=name) from error
    except (sqlite3.DatabaseError, ValueError, LookupError, TypeError) as error:
        first_line = str(error).partition("\n")[0]
        raise JournalError(f"the journal is damaged ({first_line}). {_DAMAGED}", file=name) from error


class Lock:
    """Held until it is closed or the process dies. A file of its own does not disturb SQLite's locks.

    The file also remembers how far the journal has come, which shows when an older copy has taken its place.
    """

    def __init__(self, journal: Path) -> None:
        journal.parent.mkdir(parents=True, exist_ok=True)
        self._file = os.fdopen(os.open(lock_of(journal), os.O_RDWR | os.O_CREAT, 0o666), "r+b", buffering=0)
        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self._file.close()
            message = "another coordinator or a command is using this journal; stop it first, or use another journal"
            raise JournalInUseError(message, file=str(journal)) from None
        _give_to_owner_of(journal, lock_of(journal))
        self.last_stamp = latest_stamp(self._file.read())

    def remember(self, stamp: Stamp) -> None:
        self._file.truncate(os.pwrite(self._file.fileno(), str(stamp).encode(), 0))

    def close(self) -> None:
        self._file.close()


def lock_of(journal: Path) -> Path:
    return journal.with_name(f"{journal.name}.lock")


def unused_name(path: Path, label: str, suffix: str = "") -> Path:
    """Such as journal.sqlite.replaced-20260131-140500."""
    name = f"{path.name}{label}-{time.strftime('%Y%m%d-%H%M%S')}"
    candidates = (path.with_name(f"{name}{f'-{number}' if number else ''}{suffix}") for number in count())
    return next(candidate for candidate in candidates if not candidate.exists())


@contextmanager
def new_file(path: Path) -> Iterator[Path]:
    """Gives a draft to write a database to. It takes the place of `path` whole or not at all, with no old log."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.draft")
    try:
        draft.write_bytes(b"")
        yield draft
        if path.exists():
            shutil.copymode(path, draft)
        _give_to_owner_of(path, draft)
        _remove_logs(path)
        draft.replace(path)
        _sync_folder(path.parent)
    finally:
        draft.unlink(missing_ok=True)
        _remove_logs(draft)


def set_foreign_wal_aside(path: Path) -> bool:
    """Returns whether there was one. Call it with the lock held."""
    if not has_foreign_wal(path):
        return False
    wal_of(path).rename(unused_name(path, ".stale-wal"))
    _remove_logs(path)
    return True


def connect_to_write(path: Path | None, check_pages: bool = True) -> sqlite3.Connection:
    """Nothing is written to a file until it is known to be a sound journal, or empty."""
    if path is None:
        database = sqlite3.connect(":memory:")
        schema.create(database)
        return database
    if path.exists() and path.stat().st_size:
        connect_to_read(path, check_pages and path.stat().st_size <= MAX_CHECKED_BYTES).close()
    else:
        with new_file(path) as draft, closing(sqlite3.connect(draft)) as database:
            schema.create(database)
    database = sqlite3.connect(path.as_uri(), timeout=BUSY_TIMEOUT_S, uri=True)
    try:
        database.execute("PRAGMA journal_mode = WAL")
        database.execute("PRAGMA synchronous = FULL")
        database.execute("PRAGMA secure_delete = ON")  # What has expired must not stay behind in free space.
        if schema.version_of(database) < schema.VERSION:
            schema.migrate(database)
            database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    except Exception:
        database.close()
        raise
    return database


def connect_to_read(path: Path, check_pages: bool = True) -> sqlite3.Connection:
    if not path.is_file():
        raise JournalError("there is no such file; give the path of a coordinator's journal", file=str(path))
    file = path.resolve()
    # On a read-only medium SQLite cannot make the log that it wants even for reading.
    is_archived = not wal_of(file).exists() and not os.access(file.parent, os.W_OK) and not lock_of(file).exists()
    way = "immutable=1" if is_archived or has_foreign_wal(file) else "mode=ro"
    database = sqlite3.connect(f"{file.as_uri()}?{way}", uri=True)
    try:
        _require_journal(database, path)
        if check_pages:
            _require_sound_pages(database)
    except (sqlite3.Error, JournalError):
        database.close()
        raise
    return database


def _remove_logs(path: Path) -> None:
    for ending in ("-wal", "-shm", "-journal"):
        path.with_name(f"{path.name}{ending}").unlink(missing_ok=True)


def _give_to_owner_of(path: Path, made: Path) -> None:
    """What root makes for a cell must stay usable by the cell's own user."""
    with suppress(OSError):
        owner = (path if path.exists() else path.parent).stat()
        if os.geteuid() == 0:
            os.chown(made, owner.st_uid, owner.st_gid, follow_symlinks=False)


def _sync_folder(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        with suppress(OSError):  # Some file systems cannot.
            os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _require_journal(database: sqlite3.Connection, path: Path) -> None:
    if database.execute("SELECT 1 FROM sqlite_master").fetchone() is None:
        message = (
            "this file holds nothing: it may be a journal that was copied without its -wal file. "
            "Put that beside it, restore a backup, or delete this file to start a new journal"
        )
        raise JournalError(message, file=str(path))
    if database.execute("PRAGMA application_id").fetchone()[0] != schema.APPLICATION_ID:
        raise JournalError("this is not a journal of hrc_scheduler; give another path", file=str(path))
    if not 1 <= (version := schema.version_of(database)) <= schema.VERSION:
        message = f"this journal has format {version}, and this release reads up to {schema.VERSION}"
        raise JournalError(f"{message}; upgrade hrc_scheduler", file=str(path))


def _require_sound_pages(database: sqlite3.Connection) -> None:
    if (verdict := database.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
        raise sqlite3.DatabaseError(" ".join(verdict.split()))
