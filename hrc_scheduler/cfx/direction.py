"""What the bridge's two directions share. Each has a thread and a connection, so neither can hold up the other."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Protocol

from hrc_scheduler.cfx.broker import BrokerError, NotAcceptedError
from hrc_scheduler.cfx.cell import CellUnavailableError
from hrc_scheduler.cfx.store import StoreError

POLL_S = 0.5
RECONNECT_PAUSES_S = (0.5, 1.0, 2.0, 5.0)
PASSING_TROUBLES = (CellUnavailableError, NotAcceptedError, StoreError)


class Log(Protocol):
    def info(self, text: str, /) -> object: ...

    def warning(self, text: str, /) -> object: ...


class Direction(ABC):
    name: str

    def __init__(self, log: Log) -> None:
        self.trouble = "not connected yet"
        """Why it is held up. Empty if it is not."""
        self._log = log
        self._failures = 0

    def run(self, stop: threading.Event) -> None:
        while not stop.is_set():
            try:
                self._connect_and_serve(stop)
            except BrokerError as error:
                self._set_trouble(str(error))
                stop.wait(RECONNECT_PAUSES_S[min(self._failures, len(RECONNECT_PAUSES_S) - 1)])
                self._failures += 1

    @abstractmethod
    def figures(self) -> dict[str, object]:
        """For the diagnostics."""

    @abstractmethod
    def _connect_and_serve(self, stop: threading.Event) -> None: ...

    def _attempt(self, step: Callable[[], None]) -> None:
        try:
            step()
        except PASSING_TROUBLES as error:
            self._set_trouble(str(error))
        else:
            self._failures = 0
            self._set_trouble("")

    def _set_trouble(self, trouble: str) -> None:
        if trouble and trouble != self.trouble:
            self._log.warning(f"The {self.name} are held up: {trouble}")
        elif self.trouble and not trouble:
            self._log.info(f"The {self.name} are getting through.")
        self.trouble = trouble
