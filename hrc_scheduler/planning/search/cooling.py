"""One chain, cooled in one thread."""

from collections.abc import Callable
from typing import NamedTuple

from hrc_scheduler.model.checker import ROUNDING
from hrc_scheduler.planning.budget import Clock
from hrc_scheduler.planning.search.chain import Chain, Find

# Temperatures, as multiples of what it costs to misplace a job.
HOT, WARM, COLD = 0.45, 0.18, 0.036
FIRST_GUIDANCE, LAST_GUIDANCE = 0.75, 0.5
SLICE_S = 0.004
LEAST_STEPS = 40
START_S = 0.001


class Start(NamedTuple):
    make_chain: Callable[[], Chain | None]
    heat: float


class Cooling:
    """Runs until its clock is out, the bound is met, or it is halted. `find` always holds its best list."""

    def __init__(self, clock: Clock, bound: float, unit: float) -> None:
        self.clock, self.bound, self.unit = Clock(clock.budget, clock.left), bound, unit
        self.find: Find | None = None
        self._chain: Chain | None = None
        self._halted = False

    def halt(self) -> None:
        self._halted = True
        if self._chain:
            self._chain.halt()

    def run(self, start: Start) -> None:
        chain = self._chain = start.make_chain()
        if chain is None:
            return
        self.clock.charge(START_S)
        self.find, clock, sweeps = chain.best(), self.clock.share(1), 1
        weight = chain.encoding.problem.objective.makespan
        while clock.left and not self._halted and chain.best_cost > self.bound + ROUNDING:
            began = clock.spent
            progress = min(1, began / clock.seconds)
            temperature = self.unit * start.heat * (COLD / start.heat) ** progress
            guidance = weight * (FIRST_GUIDANCE + (LAST_GUIDANCE - FIRST_GUIDANCE) * progress)
            clock.charge(chain.sweep(sweeps, temperature, guidance))
            if 2 * (clock.spent - began) < min(SLICE_S, clock.seconds / LEAST_STEPS):
                sweeps *= 2
            if chain.best_cost < self.find.cost:
                self.find = chain.best()
