"""A dispatcher with its journal: no command leaves until the records behind it are on the disk."""

from hrc_scheduler.execution import events
from hrc_scheduler.execution.commands import Command
from hrc_scheduler.execution.dispatcher import Dispatcher
from hrc_scheduler.execution.journal.sqlite_file import JournalError
from hrc_scheduler.execution.journal.store import Journal
from hrc_scheduler.execution.settings import DispatchSettings
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.problem import Problem

# Besides boards. Stations repeat their state anyway, and a supervisor is told that a command has failed.
_KEPT_WHILE_FAILED = (events.WorkerReported, events.GoalAccepted, events.GoalEnded)


class Controller:
    """A failed write is treated as a crash: nothing is sent, and `recover` goes on from what the journal holds."""

    def __init__(self, cell: Problem, settings: DispatchSettings, journal: Journal, speed: float = 1.0) -> None:
        self.journal = journal
        self.failure: JournalError | None = None
        self._recipe = (cell, settings, speed)
        self._backlog: dict[object, events.Event] = {}
        self.dispatcher = self._restored()

    def handle(self, event: events.Event, outside_time: float | None) -> list[Command]:
        """Raises `InputError` for a bad event, and `JournalError` for as long as the journal has failed."""
        if self.failure is None:
            try:
                return self._handle(event, outside_time)
            except JournalError as error:
                self.failure = error
        self._keep(event)
        raise JournalError(self.failure.message, file=self.failure.file)

    def recover(self) -> list[events.Event]:
        """Try the journal again. Returns the events to hear again, or raises `JournalError`."""
        self.journal.reopen()
        fresh = self._restored()
        fresh.observed.planning.requests = self.dispatcher.observed.planning.requests
        fresh.observed.alerts.add("The journal works again.")
        self.dispatcher, self.failure = fresh, None
        backlog, self._backlog = list(self._backlog.values()), {}
        return backlog

    def _handle(self, event: events.Event, outside_time: float | None) -> list[Command]:
        observed = self.dispatcher.observed
        if isinstance(event, events.BoardHeard | events.BoardCommanded):
            self._recall(event.board)
        records, commands = self.dispatcher.handle(event, outside_time)
        if records:
            self.journal.write(observed.counters, records)
        return commands

    def _recall(self, board_id: str) -> None:
        boards = self.dispatcher.observed.boards
        if boards.open_or_ended(board_id) is None and (board := self.journal.ended_board(board_id)):
            boards.recall(board)

    def _keep(self, event: events.Event) -> None:
        """Repeats are merged, and of a board's snapshots only the latest counts."""
        if isinstance(event, events.BoardHeard):
            kept = self._backlog.get(event.board)
            is_late = isinstance(kept, events.BoardHeard) and event.stamp and kept.stamp and event.stamp < kept.stamp
            if not is_late:
                self._backlog[event.board] = event
        elif isinstance(event, _KEPT_WHILE_FAILED):
            self._backlog[event] = event

    def _restored(self) -> Dispatcher:
        cell, settings, speed = self._recipe
        try:
            dispatcher = Dispatcher(cell, settings, self.journal.load(cell), speed)
        except InputError as error:
            error.file = error.file or str(self.journal.path)
            raise
        self.journal.write_cell(cell)
        self.journal.write(dispatcher.observed.counters, [])
        return dispatcher
