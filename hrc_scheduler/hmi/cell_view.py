"""The cell as last heard of. Only the web server's thread may touch it."""

import asyncio
import math
import time
from collections.abc import Callable, Collection
from functools import cache

from hrc_scheduler.hmi.fixtures import fixtures_by_worker
from hrc_scheduler.hmi.link import CellLink, Data
from hrc_scheduler.hmi.product_view import ProductView
from hrc_scheduler.hmi.signals import Signal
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
        """Without what only a drawing of a board needs."""
        self.crew: Data | None = None
        self.sessions: dict[str, WorkerSession] = {}
        self.state_heard = Signal()
        self.event_logged = Signal()
        self._page_stations = page_stations
        self._fixtures: dict[str, list[Data]] = {}
        self._products: list[ProductView] = []
        self._board_products: dict[str, ProductView | None] = {}
        self._state: Undecoded = lambda: None
        self._schedule: Undecoded = lambda: None
        self._heard_at = -math.inf

    @property
    def coordinator_alive(self) -> bool:
        return time.monotonic() - self._heard_at < SILENCE_S

    @property
    def state(self) -> Data | None:
        return self._state()

    @property
    def min_distance_mm(self) -> float:
        return float(self.layout["min_distance_mm"]) if self.layout else 0.0

    def fixtures_of(self, worker_id: str) -> list[Data]:
        return self._fixtures.get(worker_id, [])

    def product(self, product_id: str, revision: str) -> ProductView | None:
        """Never another revision: its parts may be elsewhere."""
        field, wanted = ("revision", revision) if revision else ("product_id", product_id)
        return next((product for product in self._products if product.layout[field] == wanted), None)

    def product_of_board(self, board_id: str) -> ProductView | None:
        """A board keeps its product, so the large `cell_state` is decoded only for a board that is new to us."""
        if board_id not in self._board_products and (state := self._state()):
            self._board_products = {
                board["board_id"]: self.product(board["product_id"], board["revision"]) for board in state["boards"]
            }
        return self._board_products.get(board_id)

    def set_layout(self, layout: Data) -> None:
        self._products = list(map(ProductView, layout["products"]))
        self._board_products = {}
        self.layout = layout | {"products": [product.without_drawing() for product in self._products]}
        self._fixtures = fixtures_by_worker(layout["stations"])
        self.sessions = {worker_id: self._session_for(worker_id) for worker_id in self._fixtures}

    def set_crew(self, crew: Data) -> None:
        self.crew = crew

    def set_state(self, state: Undecoded) -> None:
        self._state, self._heard_at = cache(state), time.monotonic()
        self.state_heard.emit()

    def set_schedule(self, schedule: Undecoded) -> None:
        self._schedule = cache(schedule)

    def set_instruction(self, worker_id: str, instruction: Data) -> None:
        if session := self.sessions.get(worker_id):
            session.show(instruction)

    def for_supervisor(self) -> Data:
        return {
            "alive": self.coordinator_alive,
            "layout": self.layout,
            "crew": self.crew,
            "state": self._state(),
            "schedule": self._schedule(),
        }

    async def keep_repeating(self) -> None:
        while True:
            await asyncio.sleep(REPEAT_S)
            for session in self.sessions.values():
                session.repeat(coordinator_alive=self.coordinator_alive)

    def _session_for(self, worker_id: str) -> WorkerSession:
        stations = [fixture["station_id"] for fixture in self._fixtures[worker_id]]
        spoken_for = [name for name in stations if self._page_stations is None or name in self._page_stations]
        session = self.sessions.get(worker_id)
        if session and session.stations == spoken_for:
            return session
        return WorkerSession(self.link, worker_id, spoken_for)
