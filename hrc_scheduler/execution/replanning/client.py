"""The coordinator's end of the planner process, which it restarts if it dies or hangs."""

import contextlib
import queue
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from multiprocessing.connection import Connection
from typing import NamedTuple, NoReturn

from hrc_scheduler.execution.events import Event, Noticed, PlanFound, PlanningFailed
from hrc_scheduler.execution.replanning.process import PlannerProcess
from hrc_scheduler.execution.replanning.request import LAST_CHANCE, Method, PlanRequest
from hrc_scheduler.execution.replanning.request_pickler import RequestPickler

# The pause doubles for as long as the process does not get ready.
RESTART_PAUSE_S = 0.5
LONGEST_RESTART_PAUSE_S = 8.0
# A solve that takes this much longer than its budget is taken to hang, and so is a warm-up that is silent this long.
HANG_S = 60.0
# Compiling the search for the first time can take minutes on a small or busy machine.
LONGEST_WARM_UP_S = 600.0
# After this many in a row the method is taken to be broken on this machine, and the heuristic stands in.
MAX_FAILED_WARM_UPS = 2
LOOK_S = 1.0


class _Solving(NamedTuple):
    request: int
    since: float


class _HangError(Exception):
    pass


class PlannerClient:
    """Nothing here blocks, but for `close`. `deliver` is called from another thread."""

    def __init__(self, method: Method, deliver: Callable[[Event], None]) -> None:
        self.method = method
        self.ready = threading.Event()
        self.was_ready = False
        self.restarts = 0
        self.last_solve_s = 0.0
        self.last_death = ""
        """Why the process last ended, or did not start."""
        self.process: PlannerProcess | None = None
        self._deliver = deliver
        self._closed = threading.Event()
        self._lock = threading.Lock()
        self._outgoing: queue.Queue[PlanRequest | None] = queue.Queue()
        self._solving: _Solving | None = None
        self._last_solve_failed = False
        self._failed_warm_ups = 0
        self._broken_method = ""
        self._keeper = threading.Thread(target=self._keep_running, daemon=True)
        self._keeper.start()
        threading.Thread(target=self._send_all, daemon=True).start()

    @property
    def method_in_use(self) -> Method:
        is_broken = self.method.name == self._broken_method
        return replace(self.method, name=LAST_CHANCE.name) if is_broken else self.method

    def request(self, request: PlanRequest) -> None:
        self._solving = _Solving(request.number, time.monotonic())
        self._outgoing.put(request)

    def stop_solving(self) -> None:
        self._outgoing.put(None)

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            if self.process is not None:
                self.process.kill()
        self._keeper.join()
        self._outgoing.put(None)
        self.ready.set()  # The sender may be waiting for it.

    def _send_all(self) -> None:
        pickler = RequestPickler()
        while not self._closed.is_set():
            request = self._outgoing.get()
            self.ready.wait()
            # Whatever made a solve fail might do so again, so the simplest planner gets the cell a plan in between.
            method = LAST_CHANCE if self._last_solve_failed else self.method_in_use
            try:
                if self.process is not None and request is not None:
                    self.process.connection.send_bytes(pickler.dumps(request, method))
                elif self.process is not None:
                    self.process.connection.send(None)
            except OSError:
                pass  # The process is gone, and the keeper reports that.
            except Exception as error:
                if request is not None:
                    self._receive(PlanningFailed(request.number, f"the request cannot be sent: {error!r}"))

    def _keep_running(self) -> None:
        pause_s = RESTART_PAUSE_S
        while True:
            death = f"the planner process {self._run_process()}"
            got_ready = self.ready.is_set()
            self.ready.clear()
            if self._closed.is_set():
                return
            self._report(death, got_ready)
            pause_s = RESTART_PAUSE_S if got_ready else min(2 * pause_s, LONGEST_RESTART_PAUSE_S)
            if self._closed.wait(pause_s):
                return
            self.restarts += 1
            # Only now is it certain that no request is still on its way to the dead process.
            if got_ready and (solving := self._solving) is not None:
                self._receive(PlanningFailed(solving.request, "the planner process has restarted"))

    def _run_process(self) -> str:
        """Returns what became of it."""
        try:
            with self._lock:
                if self._closed.is_set():
                    return "is closed"
                process = self.process = PlannerProcess(self.method_in_use.name)
        except Exception as error:  # No memory, thread or file descriptor just now.
            return f"cannot be started: {error}"
        with contextlib.closing(process):
            try:
                self._await_warm_up(process.connection)
                self._receive_plans(process.connection)
            except (EOFError, OSError):
                fate = process.why_ended()
            except _HangError as error:
                fate = str(error)
            except Exception as error:  # Without this thread, the cell would never get a plan again.
                fate = f"has sent what cannot be read: {error!r}"
            if not self.ready.is_set() and not process.was_stopped_from_outside:
                self._failed_warm_ups += 1
        return fate

    def _await_warm_up(self, connection: Connection) -> None:
        """The process says every second that it is not ready, until it is."""
        give_up_at = time.monotonic() + LONGEST_WARM_UP_S
        is_ready = False
        while not is_ready:
            if time.monotonic() > give_up_at or not connection.poll(HANG_S):
                raise _HangError("hangs while it warms up")
            is_ready = connection.recv()
        self._failed_warm_ups, self.was_ready = 0, True
        self.ready.set()

    def _receive_plans(self, connection: Connection) -> NoReturn:
        ready_at = time.monotonic()
        while True:
            if connection.poll(LOOK_S):
                self._receive(connection.recv())
            elif (solving := self._solving) is not None:
                solving_for_s = time.monotonic() - max(solving.since, ready_at)
                if solving_for_s > self.method.seconds + HANG_S:
                    raise _HangError("hangs in a solve")

    def _report(self, death: str, got_ready: bool) -> None:
        """A process that fails to start in the same way again and again is reported once."""
        is_news = got_ready or death != self.last_death
        self.last_death = death
        if self._failed_warm_ups >= MAX_FAILED_WARM_UPS and self.method_in_use.name != LAST_CHANCE.name:
            self._broken_method = self.method.name
            remedy = "Until that is mended and the coordinator is restarted, the heuristic makes the plans"
            self._deliver(Noticed(f"The method {self.method.name} cannot be used: {death}. {remedy}."))
        elif is_news:
            self._deliver(Noticed(f"Starting the planner again: {death}."))

    def _receive(self, event: PlanFound | PlanningFailed) -> None:
        if isinstance(event, PlanFound):
            request, is_final = event.plan.request, event.plan.final
        else:
            request, is_final = event.request, True
        if is_final and (solving := self._solving) and solving.request == request:
            self.last_solve_s, self._solving = time.monotonic() - solving.since, None
        self._last_solve_failed = isinstance(event, PlanningFailed)
        self._deliver(event)
