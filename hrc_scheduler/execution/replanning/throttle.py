"""Passes on the latest of a solve's plans now and then, from a thread of its own."""

import threading
from collections.abc import Callable

from hrc_scheduler.model.schedule import Schedule

# The first plan waits this long for a better one, since it commits boards to stations. Later ones come at intervals.
FIRST_PLAN_S = 0.2
LATER_PLANS_S = 1.0


class Throttle:
    def __init__(self, pass_on: Callable[[Schedule], None]) -> None:
        self._pass_on = pass_on
        self._latest: Schedule | None = None
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._run)
        self._thread.start()

    def put(self, schedule: Schedule) -> None:
        self._latest = schedule

    def close(self) -> None:
        """Nothing is passed on once this returns."""
        self._closed.set()
        self._thread.join()

    def _run(self) -> None:
        sent, pause_s = None, FIRST_PLAN_S
        while not self._closed.wait(pause_s):
            if (latest := self._latest) is not None and latest is not sent:
                self._pass_on(latest)
                sent, pause_s = latest, LATER_PLANS_S
