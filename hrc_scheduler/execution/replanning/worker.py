"""The planner process. It answers requests from the descriptor that it is given, and ends when that closes."""

import contextlib
import gc
import os
import queue
import sys
import threading
import traceback
from multiprocessing.connection import Connection
from pathlib import Path

from hrc_scheduler.execution.events import Event, PlanFound, PlanningFailed
from hrc_scheduler.execution.replanning.request import Method, PlanRequest
from hrc_scheduler.execution.replanning.solve_request import answer
from hrc_scheduler.planning import warm_up

# Dispatching comes first.
NICENESS = 5
SIGN_OF_LIFE_EVERY_S = 1.0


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
    try:
        return PlanFound(answer(request, method, stop, lambda plan: connection.send(PlanFound(plan))))
    except Exception as error:  # Whatever goes wrong in one solve, the cell must hear of it and go on.
        traceback.print_exc()
        return PlanningFailed(request.number, f"{type(error).__name__}: {error}")


def _warm_up(connection: Connection) -> None:
    """Meanwhile, keep saying "not ready", so that a long compilation is not taken for a hang."""
    is_over = threading.Event()

    def show_life() -> None:
        while not is_over.wait(SIGN_OF_LIFE_EVERY_S):
            connection.send(False)

    speaker = threading.Thread(target=show_life, daemon=True)
    speaker.start()
    try:
        warm_up()
    finally:
        is_over.set()
        speaker.join()


def _give_way() -> None:
    """Linux may share the processor out by session first, and then a process's own niceness counts for nothing."""
    os.nice(NICENESS)
    if os.getsid(0) == os.getpid():
        with contextlib.suppress(OSError):
            Path("/proc/self/autogroup").write_text(str(NICENESS))


def main() -> None:
    connection = Connection(int(sys.argv[1]))
    requests: queue.Queue[tuple[PlanRequest, Method, threading.Event]] = queue.Queue()
    threading.Thread(target=_listen, args=(connection, requests), daemon=True).start()
    if sys.argv[2] != "heuristic":
        _warm_up(connection)
    gc.freeze()  # or each full collection would walk the libraries' objects, and stall a replan
    _give_way()
    connection.send(True)
    while True:
        connection.send(_serve(connection, *requests.get()))


if __name__ == "__main__":
    main()
