"""From the cell to the plant. The journal keeps each event until the broker has its messages."""

import threading
import time
from collections import deque
from contextlib import suppress

from hrc_scheduler.cfx import endpoint
from hrc_scheduler.cfx.broker import Broker, NotAcceptedError, Sender
from hrc_scheduler.cfx.cell import Cell
from hrc_scheduler.cfx.direction import POLL_S, Direction, Log
from hrc_scheduler.cfx.envelope import Envelope, Json, Message
from hrc_scheduler.cfx.reported import Reported
from hrc_scheduler.cfx.reporter import GAP_TEXTS, report
from hrc_scheduler.cfx.settings import Settings
from hrc_scheduler.cfx.store import Store

MAX_WAITING_REPLIES = 1000


class EventsOut(Direction):
    name = "events"

    def __init__(self, settings: Settings, broker: Broker, cell: Cell, store: Store, log: Log) -> None:
        super().__init__(log)
        self._settings, self._broker, self._cell, self._store = settings, broker, cell, store
        self._reported = store.reported()
        self._replies: deque[Envelope] = deque()
        self._announced = self._caught_up = False
        self._heartbeat_due = 0.0
        self._sent = 0

    def reply(self, envelope: Envelope) -> None:
        """Any thread may call this. It is sent as soon as it can be, unless the bridge dies first."""
        if len(self._replies) < MAX_WAITING_REPLIES:
            self._replies.append(envelope)

    def figures(self) -> dict[str, object]:
        return {"sent": self._sent, "caught_up": self._caught_up and not self.trouble}

    def _connect_and_serve(self, stop: threading.Event) -> None:
        with self._broker.sender() as sender:
            self._announced, self._caught_up, self._heartbeat_due = False, False, 0.0
            while not stop.is_set():
                self._attempt(lambda: self._send_what_is_due(sender))
                if self._caught_up or self.trouble:
                    sender.wait(POLL_S)
            with suppress(NotAcceptedError):
                self._send_now(sender, endpoint.shutting_down(self._settings.handle))

    def _send_what_is_due(self, sender: Sender) -> None:
        handle = self._settings.handle
        if not self._announced:
            self._send_now(sender, endpoint.connected(handle))
            self._announced = True
        if time.monotonic() >= self._heartbeat_due:
            self._send_now(sender, endpoint.heartbeat(handle, self._active_faults()))
            self._heartbeat_due = time.monotonic() + endpoint.HEARTBEAT_S
        while self._replies:
            self._send(sender, [self._replies[0]])
            self._replies.popleft()
        self._send_next_events(sender)

    def _send_next_events(self, sender: Sender) -> None:
        before = self._reported or Reported()
        page = self._cell.read_events(before.cursor)
        if self._reported is None and not self._settings.send_history:
            self._advance(Reported(cursor=page.last_cursor))
            return
        envelopes, after = report(page, before, self._settings.handle, time.time())
        self._send(sender, envelopes)
        self._advance(after)
        if page.gap:
            self._log.warning(GAP_TEXTS[page.gap])
        self._caught_up = page.cursor == page.last_cursor

    def _advance(self, reported: Reported) -> None:
        if reported != self._reported:
            self._store.save_reported(reported)
            self._reported = reported

    def _active_faults(self) -> list[Json] | None:
        if self._reported is None or not self._caught_up or self.trouble:
            return None
        return [fault.data for fault in self._reported.faults]

    def _send_now(self, sender: Sender, message: Message) -> None:
        self._send(sender, [Envelope.now(message, self._settings.handle)])

    def _send(self, sender: Sender, envelopes: list[Envelope]) -> None:
        sender.send(envelopes)
        self._sent += len(envelopes)
