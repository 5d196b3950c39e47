"""Archiving and expiry, in steps so short that a running cell takes one between two dispatches.

Only the holder of the journal's lock writes to it. What only reads it, or writes to an archive, runs in a thread.
"""

import sqlite3
from collections.abc import Callable, Generator, Iterator
from concurrent import futures
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

from hrc_scheduler.execution.journal import archive, expiry, schema, sqlite_file
from hrc_scheduler.execution.journal.sqlite_file import explained
from hrc_scheduler.execution.journal.store import Journal

DAY_S = 24 * 3600.0

_Result = TypeVar("_Result")


class Retention(NamedTuple):
    """How long the journal keeps things. None is for ever."""

    boards_s: float | None = None
    people_s: float | None = None
    archive: str = ""
    """Its path. Empty: beside the journal."""


@dataclass
class Outcome:
    archived_boards: int = 0
    expired_records: int = 0
    archive: str = ""


class Upkeep:
    """One pass over a journal. It may be given up at any step, and the next goes on where it stopped."""

    def __init__(self, journal: Journal, path: Path, thread: futures.Executor, rows_per_step: int) -> None:
        self.outcome = Outcome()
        self.let_go: Callable[[str], bool] = lambda board: True
        """Is told of each board just before it is removed, and may refuse."""
        self._journal, self._path, self._thread, self._rows_per_step = journal, path, thread, rows_per_step

    def steps(self, retention: Retention, now: float) -> Iterator[None]:
        """`now` is in cell time. Raises `JournalError`."""
        # First, so that an archive which cannot be written keeps nobody's id in the journal.
        if retention.people_s is not None:
            yield from self._expire(now - retention.people_s)
        if retention.boards_s is not None:
            target = Path(retention.archive).expanduser().resolve() if retention.archive else None
            yield from self._archive(target or archive.default_archive(self._path), now - retention.boards_s)

    def _archive(self, target: Path, before: float) -> Iterator[None]:
        self.outcome.archive = str(target)
        last = None
        while copied := (yield from self._in_thread(archive.copy_boards, self._path, target, before, last)):
            last = copied[-1]
            yield from self._remove(iter(copied), archive.name_in_journal(self._path, target))
        with explained(self._path):
            last_write = schema.stored_counters(self._journal.database)["now"]
            first_task = next(self._journal.dispatches("ORDER BY rowid LIMIT 1"), None)
        # The next start writes rows with the time of the last write, rounded. The archive must still be open for those.
        before = min(before, last_write - 1)
        yield from self._move(archive.EVENTS, target, before)
        yield from self._move(archive.ALERTS, target, before)
        # `report` needs the idle time around each task that stays.
        yield from self._move(archive.IDLE, target, min(before, first_task.sent_at) if first_task else before)

    def _move(self, timeline: archive.Timeline, target: Path, before: float) -> Iterator[None]:
        yield from self._in_thread(archive.copy_timeline, self._path, target, timeline, before)
        remove_some = partial(archive.remove_timeline, timeline=timeline, before=before, most=self._rows_per_step)
        while self._write(remove_some):
            yield

    def _remove(self, boards: Iterator[archive.CopiedBoard], archive_name: str) -> Iterator[None]:
        def remove_some(database: sqlite3.Connection) -> int:
            rows = count = 0
            while rows < self._rows_per_step and (board := next(boards, None)):
                if self.let_go(board.id) and (removed := archive.remove_board(database, board, archive_name)):
                    rows, count = rows + removed, count + 1
            return count

        while count := self._write(remove_some):
            self.outcome.archived_boards += count
            yield

    def _expire(self, before: float) -> Iterator[None]:
        for rule in expiry.RULES:
            due = [0]
            while due := (yield from self._in_thread(_find_due, self._path, rule, before, due[-1])):
                for start in range(0, len(due), self._rows_per_step):
                    rows = due[start : start + self._rows_per_step]
                    expire_some = partial(expiry.apply, rule=rule, before=before, rows=rows)
                    self.outcome.expired_records += self._write(expire_some)
                    yield
        while not self._journal.empty_log():
            yield
        with explained(self._path):
            names = schema.archive_names(self._journal.database)
        archives = {archive.default_archive(self._path), *(self._path.parent / name for name in names)}
        for file in filter(Path.is_file, sorted(archives)):
            self.outcome.expired_records += yield from self._in_thread(_expire_in_copy, file, before)

    def _write(self, change: Callable[[sqlite3.Connection], int]) -> int:
        with self._journal.transaction():
            return change(self._journal.database)

    def _in_thread(self, work: Callable[..., _Result], *arguments: object) -> Generator[None, None, _Result]:
        result = self._thread.submit(work, *arguments)
        while not result.done():
            yield
        return result.result()


def _find_due(path: Path, rule: expiry.Rule, before: float, after_row: int) -> list[int]:
    with explained(path), closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as database:
        return expiry.find_due(database, rule, before, after_row)


def _expire_in_copy(path: Path, before: float) -> int:
    with explained(path), closing(sqlite_file.connect_to_write(path, check_pages=False)) as database:
        return expiry.expire_all(database, before)
