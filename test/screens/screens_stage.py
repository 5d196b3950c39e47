"""The real web server on loopback, with the test in the place of the cell."""

import asyncio
import threading
import time
from contextlib import AsyncExitStack, contextmanager
from http.client import HTTPConnection
from json import dumps
from urllib.parse import urlsplit

from hrc_scheduler import msg
from hrc_scheduler.hmi.cell_view import CellView
from hrc_scheduler.hmi.server import WebSettings, serving
from hrc_scheduler.model.product import Product
from hrc_scheduler.ros.coordinator.layout import product_layout
from hrc_scheduler.ros.hmi.messages import to_data

MARKUP = "<img src=x onerror=alert(1)>"
PARTS = {"R1": (20.0, 20.0), "R2": (50.0, 20.0), "C1": (80.0, 45.0)}


def eventually(check, timeout_s=15):
    deadline = time.monotonic() + timeout_s
    while not (result := check()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return result


def product(**changes):
    """Tasks with positions and no more, as a released `import` made them."""
    tasks = [{"id": f"{part}.place", "durations": {"human": 5}, "position": place} for part, place in PARTS.items()]
    return Product(**{"id": "psu", "size_mm": (100, 60), "tasks": tasks} | changes)


def grouped_product(**changes):
    """Two resistors and an electrolytic capacitor, each with its pads 5 mm to the left and to the right."""
    pads = {name: [(x - 5, y), (x + 5, y)] for name, (x, y) in PARTS.items()}
    parts = [
        {"reference": name, "position": place, "pin_1": pads[name][0], "pads": [{"position": at} for at in pads[name]]}
        for name, place in PARTS.items()
    ]
    resistor = {"value": "10k", "package": "R_Axial", "bin": "A3", "polarised": False}
    facts = [resistor, resistor, {"value": "47uF", "polarised": True, "pin_1_mark": "+"}]

    def task(task_id, names=(), **more):
        points = [point for name in names for point in pads[name]]
        return {"id": task_id, "step": task_id.split(".")[0], "parts": names, "points": points} | more

    tasks = [
        task("place.1", ["R1", "R2"], face="top"),
        task("place.2", ["C1"], face="top", after=["place.1"], text="Press it flat"),
        task("turn.1", after=["place.2"]),
        task("solder.1", ["R1", "R2"], face="bottom", after=["turn.1"]),
        task("solder.2", ["C1"], face="bottom", after=["turn.1"]),
    ]
    described = [part | more for part, more in zip(parts, facts, strict=True)]
    return product(**{"tasks": [task | {"durations": {"human": 5}} for task in tasks], "parts": described} | changes)


def layout(workers=("w1", "Zoë"), products=None, turn_axis="y"):
    stations = [
        msg.StationLayout(station_id=f"ws{number}", worker_id=name, turn_axis=turn_axis)
        for number, name in enumerate(workers, 1)
    ]
    drawn = list(map(product_layout, products or [product()]))
    return to_data(msg.CellLayout(min_distance_mm=15.0, stations=stations, robot_ids=["cobot"], products=drawn))


def task_ref(part, board="b1"):
    return {"board_id": board, "task_id": f"{part}.place", "text": f"Place {part}"}


def instruction(dispatch_id, part="R1", **changes):
    place = {"worker_id": "w1", "station_id": "ws1", "product_id": "psu", "dispatch_id": dispatch_id}
    return to_data(msg.WorkerInstruction()) | place | task_ref(part) | changes


def board(board_id, **changes):
    status = msg.BoardStatus(board_id=board_id, product_id="psu", station_id="ws1", task_count=3, expected_end_s=600.0)
    return to_data(status) | {"state": "queued"} | changes


def work(part, state, start_s, agent="w1", board="b1"):
    times = {"start_s": start_s, "end_s": start_s + 20}
    return task_ref(part, board) | {"agent_id": agent, "station_id": "ws1", "state": state} | times


def cell_state(**changes):
    lists = {name: [] for name in ("agents", "stations", "boards", "work", "questions", "alerts")}
    return {"now_s": 30.0, "speed": 10.0, "paused": False, "boards_open": 0, "boards_done": 0} | lists | changes


class Stage:
    """Also the server's `CellLink`: it keeps what the pages say."""

    def __init__(self, page_stations=None, **settings):
        self.reports, self.beats, self.calls = [], [], []
        self.on_report = lambda report: None
        self.failure = self.response = None
        self.state = cell_state()
        self.cell = CellView(self, page_stations)
        self.cell.set_layout(layout())
        self._loop, self._exits = asyncio.new_event_loop(), AsyncExitStack()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()
        try:
            address = self._wait(
                self._exits.enter_async_context(serving(self.cell, WebSettings(**{"port": 0} | settings)))
            )
        except Exception:
            self.close()
            raise
        self.url, self.port = address.rstrip("/"), urlsplit(address).port
        self.on_loop(self._repeat_state)

    def close(self):
        if not self._loop.is_closed():
            self._wait(self._exits.aclose())
            self._loop.call_soon_threadsafe(self._loop.stop)
            self._thread.join()
            self._loop.close()

    def on_loop(self, function, *arguments):
        async def run():
            function(*arguments)

        self._wait(run())

    @contextmanager
    def frozen(self):
        """Connections stay open, and nothing comes through."""
        thaw = threading.Event()
        self._loop.call_soon_threadsafe(thaw.wait)
        try:
            yield
        finally:
            thaw.set()

    def show(self, screen):
        self.on_loop(self.cell.set_instruction, screen["worker_id"], screen)

    def request(self, path, body=None, **headers):
        """Returns the response, with its `text`. A body makes it a POST."""
        headers = {"Content_Type": "application/json"} | headers
        connection = HTTPConnection(urlsplit(self.url).hostname, self.port, timeout=10)
        content = dumps(body) if isinstance(body, dict) else body
        names = {name.replace("_", "-"): value for name, value in headers.items()}
        connection.request("GET" if body is None else "POST", path, content, names)
        response = connection.getresponse()
        response.text = response.read().decode()
        connection.close()
        return response

    def send_report(self, worker_id, report):
        self.reports.append((worker_id, report))
        self.on_report(report)

    def send_station_state(self, station_id, state):
        self.beats.append((station_id, state.state, state.detail))

    async def call(self, service, request):
        if self.failure:
            raise self.failure
        self.calls.append(
            (service, request if isinstance(request, dict) else request.model_dump(exclude_defaults=True))
        )
        return self.response

    def _wait(self, coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop).result()

    def _repeat_state(self):
        if state := self.state:
            self.cell.set_state(lambda: state)
        self._loop.call_later(0.1, self._repeat_state)
