"""The coordinator's end of the planner process, which it restarts if it dies or hangs."""

import contextlib
import queue
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from multiprocessing.connection import Connection

from hrc_scheduler.execution.events import Event, PlanFound, PlanningFailed
from hrc_scheduler.execution.replanning.request import LAST_CHANCE, Method, PlanRequest

RESTART_PAUSE_S = 0.5
# A solve that takes this much longer than its budget is taken to hang.
HANG_S = 60.0


class PlannerClient:
    """Requests never block. `deliver` is called from another thread."""

    def __init__(self, method: Method, deliver: Callable[[Event], None]) -> None:
        self.method = method
        self.ready = threading.Event()
        self.restarts = 0
        self.last_solve_s = 0.0
        self.process: subprocess.Popen[bytes] | None = None
        self._deliver = deliver
        self._closed = threading.Event()
        self._lock = threading.Lock()
        self._outgoing: queue.Queue[tuple[PlanRequest, Method] | None] = queue.Queue()
        self._connection: Connection | None = None
        self._solving: tuple[int, float] | None = None
        self._failed = False
        self._keeper = threading.Thread(target=self._keep_running, daemon=True)
        self._keeper.start()
        threading.Thread(target=self._send_all, daemon=True).start()

    def wait_until_warm(self) -> bool:
        """False if the process dies instead. Compiling the kernels for the first time can take a minute."""
        restarts = self.restarts
        while not self.ready.wait(RESTART_PAUSE_S):
            if self.restarts > restarts + 1:
                return False
        return True

    def request(self, request: PlanRequest) -> None:
        self._solving = (request.number, time.monotonic())
        # Whatever made a solve fail might do so again, so the simplest planner gets the cell a plan in between.
        self._outgoing.put((request, LAST_CHANCE if self._failed else self.method))

    def stop_solving(self) -> None:
        self._outgoing.put(None)

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            if self.process is not None:
                self.process.kill()
        self.ready.set()
        self._outgoing.put(None)
        self._keeper.join()

    def _send_all(self) -> None:
        while not self._closed.is_set():
            message = self._outgoing.get()
            self.ready.wait()
            with contextlib.suppress(OSError):
                if self._connection is not None:
                    self._connection.send(message)

    def _keep_running(self) -> None:
        while True:
            with self._lock:
                if self._closed.is_set():
                    return
                process, connection = self._spawn()
            with contextlib.suppress(EOFError, OSError):
                self._receive_all(connection)
            self.ready.clear()
            process.kill()
            status = process.wait()
            connection.close()
            if self._closed.wait(RESTART_PAUSE_S):
                self.ready.set()
                return
            self.restarts += 1
            if (solving := self._solving) is not None:
                self._receive(PlanningFailed(solving[0], f"the planner process ended with status {status}"))

    def _spawn(self) -> tuple[subprocess.Popen[bytes], Connection]:
        ours, theirs = socket.socketpair()
        with theirs:
            command = [sys.executable, "-m", f"{__package__}.worker", str(theirs.fileno()), self.method.name]
            # In a session of its own, a terminal's Ctrl-C reaches only the coordinator, which then ends it.
            self.process = subprocess.Popen(command, pass_fds=[theirs.fileno()], start_new_session=True)
        self._connection = Connection(ours.detach())
        return self.process, self._connection

    def _receive_all(self, connection: Connection) -> None:
        connection.recv()
        self.ready.set()
        ready_at = time.monotonic()
        while True:
            if connection.poll(1.0):
                self._receive(connection.recv())
            elif (solving := self._solving) and time.monotonic() > max(
                solving[1], ready_at
            ) + self.method.seconds + HANG_S:
                return

    def _receive(self, event: PlanFound | PlanningFailed) -> None:
        number, final = (
            (event.plan.request, event.plan.final) if isinstance(event, PlanFound) else (event.request, True)
        )
        if final and (solving := self._solving) and solving[0] == number:
            self.last_solve_s, self._solving = time.monotonic() - solving[1], None
        self._failed = isinstance(event, PlanningFailed)
        self._deliver(event)
