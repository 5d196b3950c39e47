"""The cell as last heard of, and what each page shows of it. Only the web server's thread may touch it."""

import asyncio
import math
import time
from collections.abc import Callable, Collection
from functools import cache

from hrc_scheduler.hmi.link import CellLink, Data
from hrc_scheduler.hmi.worker_session import WorkerSession

# The coordinator repeats `cell_state` at least once a second.
SILENCE_S = 2.5
REPEAT_S = 0.5

# A large message is decoded only if a page asks for it.
Undecoded = Callable[[], Data | None]


class CellView:
    def __init__(self, link: CellLink, page_stations: Collection[str] | None = None) -> None:
        """The worker's page is the source of a station's state at `page_stations`; `None` means everywhere."""
        self.link = link
        self.layout: Data | None = None
        self.sessions: dict[str, WorkerSession] = {}
        self._page_stations = page_stations
        self._state: Undecoded = lambda: None
        self._schedule: Undecoded = lambda: None
        self._heard_at = -math.inf

    @property
    def coordinator_alive(self) -> bool:
        return time.monotonic() - self._heard_at < SILENCE_S

    def set_layout(self, layout: Data) -> None:
        self.layout = layout
        staffed = [(station["worker_id"], station["station_id"]) for station in layout["stations"]]
        self.sessions = {worker: self._bench_for(worker, station) for worker, station in staffed if worker}

    def set_state(self, state: Undecoded) -> None:
        self._state, self._heard_at = cache(state), time.monotonic()

    def set_schedule(self, schedule: Undecoded) -> None:
        self._schedule = cache(schedule)

    def set_instruction(self, worker_id: str, instruction: Data) -> None:
        if session := self.sessions.get(worker_id):
            session.show(instruction)

    def for_supervisor(self) -> Data:
        return {
            "alive": self.coordinator_alive,
            "layout": self.layout,
            "state": self._state(),
            "schedule": self._schedule(),
        }

    def for_worker(self, session: WorkerSession) -> Data:
        layout = self.layout or {}
        products = (product for product in layout.get("products", []) if product["product_id"] == session.product_id)
        return {
            "alive": self.coordinator_alive,
            "product": next(products, None),
            "zone_mm": layout.get("min_distance_mm", 0),
            **session.view(),
        }

    async def keep_repeating(self) -> None:
        while True:
            await asyncio.sleep(REPEAT_S)
            for session in self.sessions.values():
                session.repeat()

    def _bench_for(self, worker_id: str, station_id: str) -> WorkerSession:
        session = self.sessions.get(worker_id)
        if session and session.station_id == station_id:
            return session
        owns_station = self._page_stations is None or station_id in self._page_stations
        return WorkerSession(self.link, worker_id, station_id, owns_station=owns_station)
