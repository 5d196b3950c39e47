"""The coordinator's own reading of the time, and the faults that strike it."""

from hrc_scheduler.execution.clock import SteadyTime
from hrc_scheduler.simulation.faults import Fault, FaultInjector
from hrc_scheduler.simulation.virtual_clock import VirtualClock

STEP_AHEAD_S = 3600.0
# A step back puts off the releases that are still to come, so a long one would only make a run long.
SHORTEST_STEP_BACK_S = 5.0


class HostClock:
    """A simulator's `/clock`, which can pause and jump back, or a wall clock, which can step either way."""

    def __init__(self, virtual_clock: VirtualClock, injector: FaultInjector) -> None:
        self._virtual_clock, self._injector = virtual_clock, injector
        may_pause, may_step = Fault.CLOCK in injector.rates, Fault.STEP in injector.rates
        self._is_wall_clock = not may_pause or (may_step and injector.random.random() < 0.5)
        self.stepped_s = 0.0
        """How far the wall clock has stepped in all. The plant's clocks step with it."""
        self.has_stepped = False
        self._lost_s = 0.0
        self._paused_at: float | None = None

    @property
    def is_paused(self) -> bool:
        return self._paused_at is not None

    @property
    def reading(self) -> float:
        true_time = self._virtual_clock.now if self._paused_at is None else self._paused_at
        return true_time - self._lost_s + self.stepped_s

    @property
    def steady(self) -> SteadyTime | None:
        return SteadyTime("virtual", self._virtual_clock.now) if self._is_wall_clock else None

    def beat(self) -> None:
        now, injector = self._virtual_clock.now, self._injector
        if self._is_wall_clock:
            if injector.strikes_by(Fault.STEP, now):
                self.stepped_s += injector.random.choice((STEP_AHEAD_S, -SHORTEST_STEP_BACK_S - injector.spell_s()))
                self.has_stepped = True
        elif not self.is_paused and injector.strikes_by(Fault.CLOCK, now):
            self._paused_at = now
            self._virtual_clock.after(injector.spell_s(), self._resume)

    def _resume(self) -> None:
        setback_s = self._injector.random.choice((0, self._injector.spell_s()))
        self._lost_s = self._virtual_clock.now - self.reading + setback_s
        self._paused_at = None
