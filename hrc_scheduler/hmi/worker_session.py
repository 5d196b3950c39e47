"""One worker's bench: the instruction that is shown, the answer on its way, and the state of the worker's stations."""

import asyncio
import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

from hrc_scheduler.hmi.link import CellLink, Data, SignIn, StationReport, WorkerReport

# Nobody reads and does a task this fast, so a second answer within this time is a double tap.
TAP_GUARD_S = 0.8
PART_EVENTS = ("part_missing", "part_bad")
# The coordinator may turn these down in silence, and they hold Done back. So they are repeated only so often.
DECLINABLE_EVENTS = ("undo", *PART_EVENTS)
MAX_HEARD_REPEATS = 10


class TapRefusedError(Exception):
    """Nothing has been sent. `key` names the wording that tells the worker why."""

    def __init__(self, key: str) -> None:
        super().__init__(key)
        self.key = key


class WorkerSession:
    """It outlives the pages that show it, so a reload changes nothing."""

    def __init__(self, link: CellLink, worker_id: str, stations: list[str]) -> None:
        """The page speaks for `stations`: it sends their heartbeat, breaks and faults."""
        self.worker_id = worker_id
        self.stations = stations
        self.instruction: Data | None = None
        self._link = link
        self._unconfirmed: WorkerReport | None = None
        self._heard_repeats = 0
        self._declined = False
        self._last_answer_at = -math.inf
        self._last_worked_at = ""
        self._station_state: StationReport | None = None
        self._pages: set[asyncio.Event] = set()

    def view(self) -> Data:
        return {
            "sending": self._unconfirmed.event if self._unconfirmed else "",
            "declined": self._declined,
            "last_worked_at": self._last_worked_at,
            "station": self._station_state.model_dump() if self._station_state else None,
            "tap_guard_s": TAP_GUARD_S,
        }

    @contextmanager
    def page_open(self, changed: asyncio.Event, remembered: StationReport) -> Iterator[None]:
        """A page remembers its stations' state, so that a restart of this server does not end a break."""
        self._pages.add(changed)
        try:
            if self.stations:
                self.set_station_state(self._station_state or remembered)
            yield
        finally:
            self._pages.discard(changed)

    def show(self, instruction: Data) -> None:
        previous, self.instruction = self.instruction, instruction
        if previous and previous["dispatch_id"] not in ("", instruction["dispatch_id"]):
            self._last_worked_at = previous["station_id"]
        if previous and previous["dispatch_id"] != instruction["dispatch_id"]:
            self._declined = False
        has_signed_in = previous and instruction["person_id"] not in ("", previous["person_id"])
        if has_signed_in and self._station_state and self._station_state.state == "break":
            self.set_station_state(StationReport())  # The break was the last person's.
        if self._unconfirmed and not _is_open(self._unconfirmed, instruction):
            self._unconfirmed = None
        self._tell_pages()

    def answer(self, report: WorkerReport) -> None:
        if report == self._unconfirmed:
            return
        self._check(report)
        self._last_answer_at, self._heard_repeats, self._declined = time.monotonic(), 0, False
        if report.event != "picked":  # The coordinator may turn a pick down, so a pick is sent only once.
            self._unconfirmed = report
        self._send(report)
        self._tell_pages()

    async def sign_in_or_out(self, request: SignIn) -> None:
        await self._link.call("command_crew", dict(request) | {"worker_id": self.worker_id})

    def set_station_state(self, state: StationReport) -> None:
        if not self.stations:
            raise TapRefusedError("tap.own_controls")
        self._station_state = state
        self._send_heartbeats(state)
        self._tell_pages()

    def repeat(self, *, coordinator_alive: bool = True) -> None:
        """Send the heartbeat, and any answer that the coordinator has not acted on: it may have been restarting."""
        if self._pages and self._station_state:
            self._send_heartbeats(self._station_state)
        if self._unconfirmed is None:
            return
        self._heard_repeats = self._heard_repeats + 1 if coordinator_alive else 0
        if self._unconfirmed.event in DECLINABLE_EVENTS and self._heard_repeats > MAX_HEARD_REPEATS:
            self._unconfirmed, self._declined = None, True
            self._tell_pages()
        else:
            self._send(self._unconfirmed)

    def _check(self, report: WorkerReport) -> None:
        shown = self.instruction
        if shown is None or report.dispatch_id != shown[_id_field(report)]:
            raise TapRefusedError("tap.too_late" if report.event == "undo" else "tap.changed")
        if self._unconfirmed:
            raise TapRefusedError("tap.answered")
        if time.monotonic() - self._last_answer_at < TAP_GUARD_S:
            raise TapRefusedError("tap.double")
        if report.event == "picked":
            offered = [(task["board_id"], task["task_id"]) for task in shown["other_tasks"]]
            if (report.board_id, report.task_id) not in offered:
                raise TapRefusedError("tap.not_offered")
        elif not report.dispatch_id:
            raise TapRefusedError("tap.no_task")
        elif not _is_open(report, shown):
            raise TapRefusedError("tap.other_part")

    def _send(self, report: WorkerReport) -> None:
        is_for_all_parts = report.event in PART_EVENTS and not report.part
        parts = self.instruction["parts"] if self.instruction and is_for_all_parts else [report.part]
        for part in parts:
            self._link.send_report(self.worker_id, report.replace(part=part))

    def _send_heartbeats(self, state: StationReport) -> None:
        for station_id in self.stations:
            self._link.send_station_state(station_id, state)

    def _tell_pages(self) -> None:
        for changed in self._pages:
            changed.set()


def _id_field(report: WorkerReport) -> str:
    """The field of the instruction that names what the report is about."""
    return "undo_dispatch_id" if report.event == "undo" else "dispatch_id"


def _is_open(report: WorkerReport, instruction: Data) -> bool:
    """Whether the report would still change this instruction."""
    if report.dispatch_id != instruction[_id_field(report)]:
        return False
    if report.event not in PART_EVENTS:
        return True
    return report.part in instruction["parts"] if report.part else bool(instruction["parts"])
