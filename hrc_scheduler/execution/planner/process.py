"""The planner process. It answers requests from the descriptor that it is given, and ends when that closes."""

import os
import queue
import sys
import threading
import traceback
from collections.abc import Callable
from multiprocessing.connection import Connection

from hrc_scheduler.execution.events import Event, PlanFound, PlanningFailed
from hrc_scheduler.execution.plan import Plan
from hrc_scheduler.execution.planner.answer import answer
from hrc_scheduler.execution.planner.request import Method, PlanRequest
from hrc_scheduler.planning import warm_up

# The first plan waits this long for a better one, since it commits boards to stations. Later ones come at intervals.
FIRST_PLAN_S = 0.2
LATER_PLANS_S = 1.0
NICENESS = 5


class _Outbox:
    """Passes on the latest of a solve's plans now and then, from a thread of its own."""

    def __init__(self, send: Callable[[Event], None]) -> None:
        self._send = send
        self._latest: Callable[[], Plan] | None = None
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._run)
        self._thread.start()

    def offer(self, make_plan: Callable[[], Plan]) -> None:
        self._latest = make_plan

    def close(self) -> None:
        self._closed.set()
        self._thread.join()

    def _run(self) -> None:
        sent, pause_s = None, FIRST_PLAN_S
        while not self._closed.wait(pause_s):
            if (latest := self._latest) is not None and latest is not sent:
                self._send(PlanFound(latest()))
                sent, pause_s = latest, LATER_PLANS_S


def _listen(connection: Connection, requests: "queue.Queue[tuple[PlanRequest, Method, threading.Event]]") -> None:
    """Any message stops the solve before it. A stop that comes before its solve has begun still counts."""
    stop = threading.Event()
    try:
        while True:
            message = connection.recv()
            stop.set()
            if message is not None:
                request, method = message
                stop = threading.Event()
                requests.put((request, method, stop))
    except (EOFError, OSError):
        os._exit(0)


def _serve(connection: Connection, request: PlanRequest, method: Method, stop: threading.Event) -> Event:
    outbox = _Outbox(connection.send)
    try:
        return PlanFound(answer(request, method, stop, outbox.offer))
    except Exception as error:  # Whatever goes wrong in one solve, the cell must hear of it and go on.
        traceback.print_exc()
        return PlanningFailed(request.number, f"{type(error).__name__}: {error}")
    finally:
        outbox.close()


def main() -> None:
    connection = Connection(int(sys.argv[1]))
    requests: queue.Queue[tuple[PlanRequest, Method, threading.Event]] = queue.Queue()
    threading.Thread(target=_listen, args=(connection, requests), daemon=True).start()
    if sys.argv[2] != "heuristic":
        warm_up()
    os.nice(NICENESS)
    connection.send(None)
    while True:
        connection.send(_serve(connection, *requests.get()))


if __name__ == "__main__":
    main()
