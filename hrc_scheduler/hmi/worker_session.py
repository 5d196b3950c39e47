"""One worker's bench: the instruction that is shown, the answer on its way, and the station's state."""

import asyncio
import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

from hrc_scheduler.hmi.link import CellLink, Data, RefusedError, StationReport, WorkerReport

# Nobody reads and does a task this fast, so a second answer within this time is a double tap.
TAP_GUARD_S = 0.8


class WorkerSession:
    """It outlives the pages that show it, so a reload changes nothing."""

    def __init__(self, link: CellLink, worker_id: str, station_id: str, *, owns_station: bool) -> None:
        self.worker_id = worker_id
        self.station_id = station_id
        self._link = link
        self._owns_station = owns_station
        self._instruction: Data | None = None
        self._unconfirmed: WorkerReport | None = None
        self._last_answer_at = -math.inf
        self._station: StationReport | None = None
        self._pages: set[asyncio.Event] = set()

    @property
    def product_id(self) -> str:
        return str(self._instruction["product_id"]) if self._instruction else ""

    def view(self) -> Data:
        return {
            "instruction": self._instruction,
            "sending": self._unconfirmed.event if self._unconfirmed else "",
            "station": self._station.model_dump() if self._station else None,
            "tap_guard_s": TAP_GUARD_S,
        }

    @contextmanager
    def page_open(self, changed: asyncio.Event, remembered: StationReport) -> Iterator[None]:
        """A page remembers its station's state, so that a restart of this server does not end a break."""
        self._pages.add(changed)
        try:
            if self._owns_station:
                self.set_station(self._station or remembered)
            yield
        finally:
            self._pages.discard(changed)

    def show(self, instruction: Data) -> None:
        self._instruction = instruction
        if self._unconfirmed and self._unconfirmed.dispatch_id != instruction["dispatch_id"]:
            self._unconfirmed = None
        self._tell_pages()

    def answer(self, report: WorkerReport) -> None:
        if report == self._unconfirmed:
            return
        self._check(report)
        self._last_answer_at = time.monotonic()
        if report.event != "picked":  # The coordinator may turn a pick down, so a pick is sent only once.
            self._unconfirmed = report
        self._link.send_report(self.worker_id, report)
        self._tell_pages()

    def set_station(self, state: StationReport) -> None:
        if not self._owns_station:
            raise RefusedError("This station has its own controls for breaks and faults. Use those.")
        self._station = state
        self._link.send_station_state(self.station_id, state)
        self._tell_pages()

    def repeat(self) -> None:
        """Send the heartbeat, and any answer that the coordinator has not acted on: it may have been restarting."""
        if self._pages and self._station:
            self._link.send_station_state(self.station_id, self._station)
        if self._unconfirmed:
            self._link.send_report(self.worker_id, self._unconfirmed)

    def _check(self, report: WorkerReport) -> None:
        if self._instruction is None or report.dispatch_id != self._instruction["dispatch_id"]:
            raise RefusedError("The task has changed. Look at the screen again.")
        if self._unconfirmed:
            raise RefusedError("This task has been answered already.")
        if time.monotonic() - self._last_answer_at < TAP_GUARD_S:
            raise RefusedError("That was a double tap, so it counted once.")
        if report.event == "picked":
            offered = [(task["board_id"], task["task_id"]) for task in self._instruction["other_tasks"]]
            if (report.board_id, report.task_id) not in offered:
                raise RefusedError("That task is not allowed just now. Choose another.")
        elif not report.dispatch_id:
            raise RefusedError("There is no task to answer.")

    def _tell_pages(self) -> None:
        for changed in self._pages:
            changed.set()
