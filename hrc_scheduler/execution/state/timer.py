"""When the dispatcher must look again, if nothing else happens."""

import math

from hrc_scheduler.execution.state.records import Counters

ROUNDING_S = 1e-9


class Timer:
    """Each pass of the dispatcher clears it, and whatever then waits for a moment sets it again."""

    def __init__(self, counters: Counters) -> None:
        self._counters = counters
        self.wake_at = math.inf

    def clear(self) -> None:
        self.wake_at = math.inf

    def set(self, moment: float) -> None:
        """Wake no later than this. A moment that has come needs no waking."""
        if self._counters.now < moment - ROUNDING_S:
            self.wake_at = min(self.wake_at, moment)
