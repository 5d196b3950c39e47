"""The requests of a busy order system, for dispatch_latency.py. As a program, it sends them until its input ends.

python benchmarks/api_load.py http://127.0.0.1:8080 PRODUCT REQUESTS_A_SECOND
"""

import itertools
import json
import select
import sys
import time
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

# Of 25 requests, 5 are writes. Each round orders a board and scraps it, so the queue keeps its length.
# The board that is held and released is in the plan, so each of those two starts a new solve.
ROUND = (
    *("order a board", "get a board", "read events", "get a board", "get an order"),
    *("repeat an order", "get a board", "get the cell", "get a board", "list 50 boards"),
    *("hold a board", "get a board", "read events", "get a board", "get an order"),
    *("release a board", "get a board", "get the cell", "get a board", "metrics"),
    *("scrap a board", "get a board", "read events", "get a board", "get an order"),
)
PLANNED_PLACE = 10


class OrderSystem:
    def __init__(self, address: str, product: str) -> None:
        self.statuses: Counter[int] = Counter()
        self._connection = HTTPConnection(urlsplit(address).netloc, timeout=30)
        self._product, self._board = product, ""
        self._cursor = self._send("GET", "/events?limit=1")["last_cursor"]
        self._send("PUT", "/orders/standing", {"product": product, "quantity": 20, "hold": True})
        self._list_queue()
        self._watched = itertools.cycle(self._most_advanced_boards())
        self.requests: dict[str, Callable[[], object]] = {
            "order a board": self._order,
            "repeat an order": lambda: self._send("PUT", f"/boards/{self._board}", {"product": product}),
            "hold a board": lambda: self._send("PUT", f"/boards/{self._planned}/hold"),
            "release a board": lambda: self._send("DELETE", f"/boards/{self._planned}/hold"),
            "scrap a board": lambda: self._send("PUT", f"/boards/{self._board}/scrap"),
            "get a board": lambda: self._send("GET", f"/boards/{next(self._watched)}"),
            "get an order": lambda: self._send("GET", "/orders/standing"),
            "list 50 boards": self._list_queue,
            "get the cell": lambda: self._send("GET", "/cell"),
            "read events": self._read_events,
            "metrics": lambda: self._send("GET", "/metrics", root=""),
        }

    def _most_advanced_boards(self) -> list[str]:
        """Theirs are the longest histories."""
        return [board["id"] for board in self._send("GET", "/boards?state=done&state=in_progress")["boards"]]

    def _list_queue(self) -> None:
        waiting = self._send("GET", "/boards?state=queued&state=on_hold")["boards"]
        self._planned = [board["id"] for board in waiting if not board["order"]][PLANNED_PLACE]

    def _order(self) -> None:
        self._board = f"api{time.monotonic_ns()}"
        self._send("PUT", f"/boards/{self._board}", {"product": self._product})

    def _read_events(self) -> None:
        self._cursor = self._send("GET", f"/events?after={self._cursor}")["cursor"]

    def _send(self, method: str, path: str, body: dict | None = None, root: str = "/api/v1") -> dict:
        self._connection.request(method, root + path, body and json.dumps(body))
        response = self._connection.getresponse()
        content = response.read()
        self.statuses[response.status] += 1
        return json.loads(content) if root else {}


def is_served(address: str) -> bool:
    """Whether hmi_web has found the coordinator."""
    with closing(HTTPConnection(urlsplit(address).netloc)) as connection:
        connection.request("GET", "/api/v1/boards")
        return connection.getresponse().status == 200


def main(address: str, product: str, rate: float) -> None:
    """After a slow answer it catches up, so the rate holds."""
    system, began = OrderSystem(address, product), time.monotonic()
    print("started", flush=True)
    for sent, request in enumerate(itertools.cycle(ROUND)):
        pause_s = max(began + sent / rate - time.monotonic(), 0)
        if select.select([sys.stdin], [], [], pause_s)[0]:
            break
        system.requests[request]()
    print(f"{sent / (time.monotonic() - began):.1f} requests a second, with the statuses {dict(system.statuses)}")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], float(sys.argv[3]))
