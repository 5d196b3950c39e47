"""A virtual clock."""

import heapq
import itertools
from collections.abc import Callable


class VirtualClock:
    def __init__(self) -> None:
        self.now = 0.0
        self._calls: list[tuple[float, int, Callable[[], None]]] = []
        self._order = itertools.count()

    def at(self, moment: float, call: Callable[[], None]) -> None:
        """Calls for the same moment are made in the order given."""
        heapq.heappush(self._calls, (max(moment, self.now), next(self._order), call))

    def after(self, delay_s: float, call: Callable[[], None]) -> None:
        self.at(self.now + delay_s, call)

    def every(self, period_s: float, call: Callable[[], None]) -> None:
        def repeat() -> None:
            call()
            self.after(period_s, repeat)

        self.after(0, repeat)

    def step(self) -> None:
        self.now, _, call = heapq.heappop(self._calls)
        call()
