"""Cell time: seconds that only ever run forward, whatever the clock outside does."""

from typing import NamedTuple

# The two clocks are not read at the same instant, so a smaller difference between them is no step.
SMALLEST_STEP_S = 2.0


class SteadyTime(NamedTuple):
    """A reading of a clock that nobody can set. Readings compare only within one boot of the host."""

    boot: str
    seconds: float


class CellClock:
    """It follows the steady clock where it can. Across a reboot, and in a simulation, there is only the outside one."""

    def __init__(
        self, speed: float = 1.0, now: float = 0.0, outside: float | None = None, steady: SteadyTime | None = None
    ) -> None:
        """`outside` and `steady` are what those clocks read at `now`, if they have been read before."""
        self.speed = speed
        self.now = now
        self._outside, self._steady = outside, steady
        self._anchor = None if outside is None else (outside, now)

    def advance(self, outside: float, steady: SteadyTime | None = None) -> float:
        """Returns by how many seconds the outside clock has jumped, as far as that can be told; mostly 0."""
        outside_s = 0.0 if self._outside is None else outside - self._outside
        jump_s = 0.0
        if (steady_s := self._steady_seconds_until(steady)) is not None:
            self._anchor = (outside, self.now + steady_s * self.speed)
            if abs(outside_s - steady_s) >= SMALLEST_STEP_S:
                jump_s = outside_s - steady_s
        elif self._anchor is None or outside_s < 0:
            self._anchor, jump_s = (outside, self.now), outside_s
        self._outside, self._steady = outside, steady
        self.now = self.cell_time(outside)
        return jump_s

    def cell_time(self, outside: float) -> float:
        anchor_outside, anchor_now = self._anchor or (0.0, self.now)
        return anchor_now + (outside - anchor_outside) * self.speed

    def _steady_seconds_until(self, steady: SteadyTime | None) -> float | None:
        before = self._steady
        if steady is None or before is None or steady.boot != before.boot or steady.seconds < before.seconds:
            return None
        return steady.seconds - before.seconds
