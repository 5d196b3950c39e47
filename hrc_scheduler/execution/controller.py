"""A dispatcher with its journal: no command leaves until the records behind it are on the disk."""

import logging

from hrc_scheduler.execution import events
from hrc_scheduler.execution.clock import SteadyTime
from hrc_scheduler.execution.commands import Command
from hrc_scheduler.execution.dispatch.handling import forget_last_done
from hrc_scheduler.execution.dispatcher import Dispatcher
from hrc_scheduler.execution.event_log import EventLogger
from hrc_scheduler.execution.handlers.scanning import serial_in
from hrc_scheduler.execution.journal.sqlite_file import JournalError
from hrc_scheduler.execution.journal.store import Journal
from hrc_scheduler.execution.refusals import UnavailableError
from hrc_scheduler.execution.settings import DispatchSettings
from hrc_scheduler.execution.state.cell_events import CellEvent
from hrc_scheduler.execution.state.records import Record
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.problem import Problem

MAX_FAULT_LENGTH = 300
# Besides boards. Stations repeat their state anyway, and a supervisor is told that a command has failed.
_KEPT_WHILE_FAILED = (
    events.WorkerReported,
    events.WorkerUndid,
    events.PartReported,
    events.GoalAccepted,
    events.GoalEnded,
)


class Controller:
    """A failed write is treated as a crash: nothing is sent, and `recover` goes on from what the journal holds.

    So is an error in the dispatcher itself. Dispatch then stays halted until somebody resumes the cell.
    """

    def __init__(self, cell: Problem, settings: DispatchSettings, journal: Journal, speed: float = 1.0) -> None:
        self.journal = journal
        self.failure: JournalError | None = None
        self.written: list[Record] = []
        """What the last event has put into the journal, the log's entries included."""
        self._recipe = (cell, settings, speed)
        self._backlog: dict[object, events.Event] = {}
        self.dispatcher = self._restored()

    def handle(
        self, event: events.Event, outside_time: float | None, steady: SteadyTime | None = None
    ) -> list[Command]:
        """Raises `InputError` for an event that was not taken, and `JournalError` while the journal has failed."""
        self.written = []
        if self.failure is None:
            try:
                return self._handle_or_halt(event, outside_time, steady)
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

    def _handle_or_halt(
        self, event: events.Event, outside_time: float | None, steady: SteadyTime | None
    ) -> list[Command]:
        try:
            return self._handle(event, outside_time, steady)
        except InputError:
            raise
        except Exception as error:
            logging.getLogger(__name__).exception("The dispatcher failed at %s.", type(event).__name__)
            fault = f"an error in the coordinator ({type(error).__name__}: {error})"[:MAX_FAULT_LENGTH]
            self._halt(fault)
            raise UnavailableError(f"{fault}; nothing has changed, and dispatch has stopped") from error

    def _halt(self, fault: str) -> None:
        """The state may be half changed, so it is read again from the journal, which has none of those changes."""
        failed, fresh = self.dispatcher.observed, self._restored()
        observed = fresh.observed
        observed.fault, observed.halted, observed.planning.requests = fault, failed.halted, failed.planning.requests
        observed.counters.paused = True
        observed.presence.stations, observed.presence.robots = failed.presence.stations, failed.presence.robots
        observed.alerts.add_once(f"Dispatch has stopped after {fault}. The log has the details; `resume` goes on.")
        self._write_start(fresh)
        # A second error in a row comes from showing the state, which is then not tried again until it changes.
        observed.outbox.changed = not failed.fault
        self.dispatcher = fresh

    def _handle(self, event: events.Event, outside_time: float | None, steady: SteadyTime | None) -> list[Command]:
        dispatcher, passes = self.dispatcher, self.dispatcher.passes
        for name in self._boards_named_in(event):
            self._recall(name)
        records, commands = dispatcher.handle(event, outside_time, steady)
        if records or dispatcher.passes != passes:
            self._write(dispatcher, records, event)
        return commands

    def _boards_named_in(self, event: events.Event) -> tuple[str, ...]:
        """The ids and serial numbers that its handler will look up."""
        match event:
            case events.BoardHeard() | events.BoardCommanded():
                return (event.board,)
            case events.BoardsOrdered():
                return (*event.boards, *event.serials)
            case events.Scanned():
                return (event.board, event.code, serial_in(self.dispatcher.observed, event.code))
        return ()

    def _recall(self, name: str) -> None:
        observed = self.dispatcher.observed
        if observed.boards.named(name) is None and (board := self.journal.board_named(name)):
            observed.boards.recall(board)
            self._logger.recall(board)
            if board.archive:
                forget_last_done(observed, board.id)  # An undo would reopen it without its tasks.

    def _write(self, dispatcher: Dispatcher, records: list[Record], cause: events.Event | None) -> None:
        entries = self._logger.entries(dispatcher.observed, records, cause)
        written = [*(record for record in records if not isinstance(record, CellEvent)), *entries]
        if written or cause is None:
            self.journal.write(dispatcher.observed.counters, written)
            self.written = written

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
            restored = self.journal.load(cell)
            self._logger = EventLogger(restored)
            dispatcher = Dispatcher(cell, settings, restored, speed)
        except InputError as error:
            error.file = error.file or str(self.journal.path)
            raise
        self.journal.write_cell(cell)
        self._write_start(dispatcher)
        return dispatcher

    def _write_start(self, dispatcher: Dispatcher) -> None:
        """A dispatcher sends no commands before its first event."""
        self._write(dispatcher, dispatcher.observed.outbox.take().records, cause=None)
