"""From the plant to the cell. The broker keeps each message until the cell has done or refused all that it asks."""

import threading
from collections.abc import Callable

from hrc_scheduler.cfx import endpoint, performance
from hrc_scheduler.cfx.broker import Broker, Receiver
from hrc_scheduler.cfx.direction import PASSING_TROUBLES, POLL_S, Direction, Log
from hrc_scheduler.cfx.envelope import Envelope, open_envelope, unpack
from hrc_scheduler.cfx.intake import OrderIntake
from hrc_scheduler.model.errors import InputError, quoted

MAX_TOLD_REFUSALS = 20
MAX_REFUSAL_LENGTH = 500
MAX_LOGGED_REASONS = 1000


class OrdersIn(Direction):
    name = "orders"

    def __init__(
        self, handle: str, broker: Broker, intake: OrderIntake, reply: Callable[[Envelope], None], log: Log
    ) -> None:
        super().__init__(log)
        self._handle, self._broker, self._intake, self._reply = handle, broker, intake, reply
        self._counts = {"received": 0, "refused": 0, "ignored": 0}
        self._last_refusal = ""
        self._logged_reasons: set[str] = set()

    def figures(self) -> dict[str, object]:
        return {**self._counts, "last_refusal": self._last_refusal}

    def _connect_and_serve(self, stop: threading.Event) -> None:
        with self._broker.receiver() as receiver:
            while not stop.is_set():
                self._attempt(lambda: self._take_message(receiver))
                receiver.wait(POLL_S, until=lambda: receiver.has_message and not self.trouble)

    def _take_message(self, receiver: Receiver) -> None:
        if not receiver.has_message:
            return
        try:
            refusals = [text for data in unpack(receiver.payload()) for text in self._take_envelope(data)]
        except InputError as error:
            refusals = [f"A message is refused: {error}"]
        except PASSING_TROUBLES:
            raise
        except Exception as error:  # Else it would come again at each restart, and block the queue.
            refusals = [f"A message is refused for an internal error: {error!r}"]
        for text in refusals[:MAX_TOLD_REFUSALS]:
            self._tell_refusal(text[:MAX_REFUSAL_LENGTH])
        receiver.settle(accept=not refusals)
        self._counts["received"] += 1
        self._counts["refused"] += len(refusals)

    def _take_envelope(self, data: object) -> list[str]:
        """Returns what was refused."""
        try:
            envelope = open_envelope(data)
            if envelope.Target not in ("", self._handle):
                self._ignore(f"Messages for {quoted(envelope.Target)} are ignored, since this is {self._handle}.")
            elif self._intake.reads(envelope):
                which = f"{envelope.MessageName.rpartition('.')[2]} {quoted(envelope.UniqueID)}"
                return [f"{which} is refused: {error}" for error in self._intake.take(envelope)]
            elif answer := endpoint.answer(envelope, self._handle):
                self._reply(Envelope.now(answer, self._handle, answering=envelope))
            else:
                self._ignore(f"{quoted(envelope.MessageName)} messages are ignored.")
        except InputError as error:
            return [f"A message is refused: {error}"]
        return []

    def _tell_refusal(self, text: str) -> None:
        self._last_refusal = text
        self._log.warning(text)
        self._reply(Envelope.now(performance.log_entry("MESSAGE_REFUSED", text, "Error"), self._handle))

    def _ignore(self, reason: str) -> None:
        """A plant's whole traffic may come this way, so the log gives each reason once."""
        self._counts["ignored"] += 1
        if reason not in self._logged_reasons and len(self._logged_reasons) < MAX_LOGGED_REASONS:
            self._logged_reasons.add(reason)
            self._log.info(reason)
