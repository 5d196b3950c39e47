"""Upkeep on demand. A command does it itself if the journal is free, or else asks the coordinator by a file."""

import secrets
import sqlite3
import time
from concurrent import futures
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from pydantic import TypeAdapter, ValidationError

from hrc_scheduler.execution.journal import expiry, schema, sqlite_file
from hrc_scheduler.execution.journal.sqlite_file import JournalError, JournalInUseError, explained
from hrc_scheduler.execution.journal.store import Journal
from hrc_scheduler.execution.journal.upkeep import Outcome, Retention, Upkeep

ROWS_PER_STEP = 20_000
POLL_EVERY_S = 0.05
PATIENCE_S = 30.0


class Request(NamedTuple):
    id: str
    retention: Retention


class Answer(NamedTuple):
    request: str
    outcome: Outcome
    is_final: bool = False
    error: str = ""


_REQUEST, _ANSWER = TypeAdapter(Request), TypeAdapter(Answer)


class Mailbox:
    """A file that is half written, or cannot be written, counts as absent: both sides look again."""

    def __init__(self, journal: Path) -> None:
        self._request_file = journal.with_name(f"{journal.name}.request")
        self._answer_file = journal.with_name(f"{journal.name}.answer")

    def request(self) -> Request | None:
        with suppress(OSError, ValidationError):
            return _REQUEST.validate_json(self._request_file.read_bytes())
        return None

    def answer(self, answer: Answer) -> None:
        with suppress(OSError):
            self._answer_file.write_bytes(_ANSWER.dump_json(answer))

    def withdraw(self) -> None:
        with suppress(OSError):
            self._request_file.unlink()

    def ask(self, retention: Retention) -> Answer | None:
        """Waits for the final answer. None if the coordinator falls silent, or turns to a later request."""
        request = Request(secrets.token_hex(8), retention)
        self._request_file.write_bytes(_REQUEST.dump_json(request))
        heard_at, last_written = time.monotonic(), 0
        try:
            while time.monotonic() < heard_at + PATIENCE_S:
                time.sleep(POLL_EVERY_S)
                with suppress(OSError, ValidationError):
                    written, answer = (
                        self._answer_file.stat().st_mtime_ns,
                        _ANSWER.validate_json(self._answer_file.read_bytes()),
                    )
                    if answer.request == request.id and answer.is_final:
                        self._answer_file.unlink()
                        return answer
                    if answer.request == request.id and written != last_written:
                        heard_at, last_written = time.monotonic(), written
        finally:
            if self.request() == request:
                self.withdraw()
        return None


def keep_up(path: Path, retention: Retention) -> Outcome:
    """Of a journal, whether its cell runs or not. People's ids also expire in an archive or a backup."""
    path = path.expanduser().resolve()
    with explained(path):
        with closing(sqlite_file.connect_to_read(path, check_pages=False)) as database:
            is_backup = schema.read_fact(database, "copy") is not None and not sqlite_file.lock_of(path).exists()
            is_copy, version = is_backup or schema.is_archive(database), schema.version_of(database)
            if not schema.stored_counters(database):
                raise JournalError("no coordinator has used this journal yet; give another", file=str(path))
        if is_copy:
            return _keep_up_copy(path, retention)
        try:
            journal = Journal(path)
        except JournalInUseError:
            if version < schema.VERSION:
                message = "a coordinator of an earlier release is using it; restart the cell on this release first"
                raise JournalError(message, file=str(path)) from None
            return _ask_coordinator(path, retention)
        with closing(journal):
            return _keep_up_stopped(journal, path, retention)


def _ask_coordinator(path: Path, retention: Retention) -> Outcome:
    answer = Mailbox(path).ask(retention)
    if answer is None:
        message = "the coordinator that has this journal does not answer. Nothing is lost; run the command again"
        raise JournalError(message, file=str(path))
    if answer.error:
        raise JournalError(answer.error)
    return answer.outcome


def _keep_up_stopped(journal: Journal, path: Path, retention: Retention) -> Outcome:
    with futures.ThreadPoolExecutor(1) as thread:
        upkeep = Upkeep(journal, path, thread, ROWS_PER_STEP)
        handlings = schema.stored_counters(journal.database).get("handlings", {})
        in_fixtures = {handling["board"] for handling in handlings.values()}
        upkeep.let_go = lambda board: board not in in_fixtures
        for _ in upkeep.steps(retention, _cell_time_now(journal.database)):
            time.sleep(0.001)
    _compact(journal.database)
    return upkeep.outcome


def _keep_up_copy(path: Path, retention: Retention) -> Outcome:
    if retention.boards_s is not None or retention.people_s is None:
        raise JournalError("this is an archive or a backup; give the path of the cell's journal", file=str(path))
    with closing(sqlite_file.connect_to_write(path)) as database:
        expired = expiry.expire_all(database, _cell_time_now(database) - retention.people_s)
        _compact(database)
        if not schema.is_archive(database):
            database.execute("PRAGMA journal_mode = DELETE")  # As `backup` wrote it.
    return Outcome(expired_records=expired)


def _compact(database: sqlite3.Connection) -> None:
    """It writes the file anew, which gives free space back and leaves nothing in it."""
    database.execute("VACUUM")
    database.execute("PRAGMA wal_checkpoint(TRUNCATE)")


def _cell_time_now(database: sqlite3.Connection) -> float:
    """Cell time goes on while the cell is stopped."""
    counters = schema.stored_counters(database)
    return float(counters["now"] + max(0.0, time.time() - (counters["outside_time"] or time.time())))
