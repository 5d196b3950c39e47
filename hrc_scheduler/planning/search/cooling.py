"""One chain, cooled from hot to cold."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from hrc_scheduler.model.checker import ROUNDING
from hrc_scheduler.planning.budget import Clock
from hrc_scheduler.planning.search.chain import Chain, Find
from hrc_scheduler.planning.search.team import Team

# Temperatures, as multiples of what it costs to misplace a job.
HOT, WARM, COLD = 0.35, 0.18, 0.036
# The share of the makespan's weight that stays on the longest path, with up to three agents. The rest is guidance.
FIRST_PATH_SHARE, LAST_PATH_SHARE = 0.35, 0.7
SLICE_S = 0.004
LEAST_STEPS = 40
START_S = 0.001


class Start(NamedTuple):
    make_chain: Callable[[], Chain | None]
    heat: float
    threads: int = 1


class Cooling:
    """Runs until its clock is out, the bound is met, or it is halted. `find` always holds its best list."""

    def __init__(self, clock: Clock, bound: float, unit: float) -> None:
        self.clock, self.bound, self.unit = Clock(clock.budget, clock.left), bound, unit
        self.find: Find | None = None
        self._chain: Chain | Team | None = None
        self._halted = False

    def halt(self) -> None:
        self._halted = True
        if self._chain:
            self._chain.halt()

    def run(self, start: Start) -> None:
        if chain := start.make_chain():
            with ThreadPoolExecutor(start.threads) as pool:
                self._chain = Team(chain, start.threads, pool) if start.threads > 1 else chain
                self._cool(self._chain, start.heat)

    def _cool(self, chain: Chain | Team, heat: float) -> None:
        self.clock.charge(START_S)
        self.find, clock, sweeps = chain.best(), self.clock.share(1), 1
        problem = chain.encoding.problem
        # The more agents there are, the less one path says about a move.
        telling = min(1, 3 / len(problem.agents)) ** 0.25
        while clock.left and not self._halted and chain.best_cost > self.bound + ROUNDING:
            began = clock.spent
            progress = min(1, began / clock.seconds)
            temperature = self.unit * heat * (COLD / heat) ** progress
            path_share = telling * (FIRST_PATH_SHARE + (LAST_PATH_SHARE - FIRST_PATH_SHARE) * progress)
            guidance = problem.objective.makespan * (1 - path_share)
            clock.charge(chain.sweep(sweeps, temperature, guidance))
            if 2 * (clock.spent - began) < min(SLICE_S, clock.seconds / LEAST_STEPS):
                sweeps *= 2
            if chain.best_cost < self.find.cost:
                self.find = chain.best()
