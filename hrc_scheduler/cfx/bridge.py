"""The bridge's loop. The broker keeps the orders until the cell has them, and the journal keeps the events."""

import threading
import time
import uuid
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from typing import Protocol

from hrc_scheduler.cfx import endpoint, performance
from hrc_scheduler.cfx.broker import Broker, BrokerError, Connection, NotAcceptedError
from hrc_scheduler.cfx.cell import Cell, CellUnavailableError
from hrc_scheduler.cfx.envelope import Envelope, IncomingEnvelope, Message, open_envelope, unpack
from hrc_scheduler.cfx.intake import OrderIntake
from hrc_scheduler.cfx.reported import Reported
from hrc_scheduler.cfx.reporter import GAP_TEXTS, report
from hrc_scheduler.cfx.settings import Settings
from hrc_scheduler.cfx.store import Store, StoreError
from hrc_scheduler.model.errors import InputError, quoted

POLL_S = 0.5
RECONNECT_PAUSES_S = (0.5, 1.0, 2.0, 5.0)
MAX_TOLD_REFUSALS = 20
MAX_LOGGED_REASONS = 1000


class Log(Protocol):
    def info(self, text: str, /) -> object: ...

    def warning(self, text: str, /) -> object: ...


class Status:
    """Other threads may read it."""

    def __init__(self, log: Log) -> None:
        self._log = log
        self.troubles = {"broker": "not connected yet", "orders": "", "events": ""}
        """Why each is held up. Empty if it is not."""
        self.counts = Counter(sent=0, received=0, refused=0, ignored=0)
        self.last_refusal = ""
        self.caught_up = False

    def set_trouble(self, part: str, trouble: str) -> None:
        if trouble and trouble != self.troubles[part]:
            self._log.warning(f"{part}: {trouble}. Trying again.")
        elif self.troubles[part] and not trouble:
            self._log.info(f"{part}: in order")
        self.troubles[part] = trouble


class Bridge:
    def __init__(self, settings: Settings, cell: Cell, store: Store, log: Log) -> None:
        self.status = Status(log)
        self._settings, self._cell, self._store, self._log = settings, cell, store, log
        self._broker = Broker(settings)
        self._intake = OrderIntake(settings, cell, store)
        self._reported = store.reported()
        self._announced = False
        self._heartbeat_due = 0.0
        self._logged: set[str] = set()

    def run(self, stop: threading.Event) -> None:
        failures = 0
        while not stop.is_set():
            try:
                with self._broker.connect() as connection:
                    self.status.set_trouble("broker", "")
                    failures = 0
                    self._serve(connection, stop)
            except BrokerError as error:
                self.status.set_trouble("broker", str(error))
                stop.wait(RECONNECT_PAUSES_S[min(failures, len(RECONNECT_PAUSES_S) - 1)])
                failures += 1

    def _serve(self, connection: Connection, stop: threading.Event) -> None:
        self._announced, self._heartbeat_due = False, 0.0
        while not stop.is_set():
            has_more_events = self._attempt("events", self._send_events, connection) and not self.status.caught_up
            can_take_orders = self._attempt("orders", self._take_message, connection)
            if not has_more_events:
                connection.wait(POLL_S, until_message=can_take_orders)
        with suppress(NotAcceptedError):
            self._publish(connection, [self._now(endpoint.shutting_down(self._settings.handle))])

    def _attempt(self, part: str, step: Callable[[Connection], None], connection: Connection) -> bool:
        """One direction goes on while the other is held up."""
        try:
            step(connection)
        except (CellUnavailableError, NotAcceptedError, StoreError) as error:
            self.status.set_trouble(part, str(error))
            return False
        self.status.set_trouble(part, "")
        return True

    # From the cell to the plant

    def _send_events(self, connection: Connection) -> None:
        self._announce(connection)
        self.status.caught_up = False
        before = self._reported or Reported()
        page = self._cell.read_events(before.cursor)
        if self._reported is None and not self._settings.send_history:
            self._advance(Reported(cursor=page.last_cursor))
            return
        envelopes, after = report(page, before, self._settings.handle, time.time())
        self._publish(connection, envelopes)
        self._advance(after)
        if page.gap:
            self._log.warning(GAP_TEXTS[page.gap])
        self.status.caught_up = page.cursor == page.last_cursor

    def _advance(self, reported: Reported) -> None:
        if reported != self._reported:
            self._store.save_reported(reported)
            self._reported = reported

    def _announce(self, connection: Connection) -> None:
        handle = self._settings.handle
        if not self._announced:
            self._publish(connection, [self._now(endpoint.connected(handle))])
            self._announced, self.status.caught_up = True, False
        if time.monotonic() >= self._heartbeat_due:
            known = self._reported if self.status.caught_up else None
            faults = [fault.data for fault in known.faults] if known else None
            self._publish(connection, [self._now(endpoint.heartbeat(handle, faults))])
            self._heartbeat_due = time.monotonic() + endpoint.HEARTBEAT_S

    def _publish(self, connection: Connection, envelopes: list[Envelope]) -> None:
        connection.publish(envelopes)
        self.status.counts["sent"] += len(envelopes)

    def _now(self, message: Message, answering: IncomingEnvelope | None = None) -> Envelope:
        target, request_id = (answering.Source, answering.RequestID) if answering else ("", "")
        unique_id = str(uuid.uuid4())
        return Envelope(message, self._settings.handle, time.time(), unique_id, target or None, request_id or None)

    # From the plant to the cell

    def _take_message(self, connection: Connection) -> None:
        """It stays with the broker until the cell has done or refused all that it asks."""
        if not connection.has_message:
            return
        replies: list[Envelope] = []
        try:
            refusals = [text for data in unpack(connection.payload()) for text in self._take_envelope(data, replies)]
        except InputError as error:
            refusals = [f"A message is refused: {error}"]
        except (CellUnavailableError, StoreError):
            raise
        except Exception as error:  # Else it would come again at each restart, and block the queue.
            refusals = [f"A message is refused for an internal error: {error!r}"]
        for text in refusals[:MAX_TOLD_REFUSALS]:
            self._log.warning(text)
            self.status.last_refusal = text
            replies.append(self._now(performance.log_entry("MESSAGE_REFUSED", text, "Error")))
        with suppress(NotAcceptedError):  # A full queue of events must not hold up the orders.
            self._publish(connection, replies)
        connection.settle(accept=not refusals)
        self.status.counts.update(received=1, refused=len(refusals))

    def _take_envelope(self, data: object, replies: list[Envelope]) -> list[str]:
        """Returns what was refused."""
        handle = self._settings.handle
        try:
            envelope = open_envelope(data)
            if envelope.Target not in ("", handle):
                self._ignore(f"Messages for {quoted(envelope.Target)} are ignored, since this is {handle}.")
            elif self._intake.reads(envelope):
                return [f"{_describe(envelope)} is refused: {error}" for error in self._intake.take(envelope)]
            elif reply := endpoint.answer(envelope, handle):
                replies.append(self._now(reply, answering=envelope))
            else:
                self._ignore(f"{quoted(envelope.MessageName)} messages are ignored.")
        except InputError as error:
            return [f"A message is refused: {error}"]
        return []

    def _ignore(self, why: str) -> None:
        """A plant's whole traffic may come this way, so the log says each thing once."""
        self.status.counts["ignored"] += 1
        if why not in self._logged and len(self._logged) < MAX_LOGGED_REASONS:
            self._logged.add(why)
            self._log.info(why)


def _describe(envelope: IncomingEnvelope) -> str:
    return f"{envelope.MessageName.rpartition('.')[2]} {quoted(envelope.UniqueID)}"
