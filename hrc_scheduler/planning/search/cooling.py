"""One chain, cooled from hot to cold."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from hrc_scheduler.planning.budget import Deadline
from hrc_scheduler.planning.search.chain import Chain, Solution
from hrc_scheduler.planning.search.team import Team

# Temperatures, as multiples of what it costs to misplace an operation.
HOT, WARM, COLD = 0.35, 0.18, 0.036
# The share of the makespan's weight that stays on the longest path, with up to three agents. The rest goes to
# the surrogate objective.
FIRST_PATH_SHARE, LAST_PATH_SHARE = 0.35, 0.7
SLICE_S = 0.004
LEAST_STEPS = 40
START_S = 0.001


class Start(NamedTuple):
    make_chain: Callable[[], Chain | None]
    heat: float
    threads: int = 1


class Cooling:
    """Runs until its deadline, the bound is met, or it is halted. `solution` always holds its best list."""

    def __init__(self, start: Start, deadline: Deadline, good_enough: float, unit: float) -> None:
        self.start, self.deadline = start, Deadline(deadline.budget, deadline.left)
        self.good_enough, self.unit = good_enough, unit
        self.solution: Solution | None = None
        self._chain: Chain | Team | None = None
        self._halted = False

    def halt(self) -> None:
        self._halted = True
        if self._chain:
            self._chain.halt()

    def run(self) -> None:
        start = self.start
        if chain := start.make_chain():
            with ThreadPoolExecutor(start.threads) as pool:
                self._chain = Team(chain, start.threads, pool) if start.threads > 1 else chain
                self._cool(self._chain, start.heat)

    def _cool(self, chain: Chain | Team, heat: float) -> None:
        self.deadline.charge(START_S)
        self.solution, deadline, sweeps = chain.best(), self.deadline.share(1), 1
        problem = chain.encoding.problem
        # The more agents there are, the less one path says about a move.
        telling = min(1, 3 / len(problem.agents)) ** 0.25
        while deadline.left and not self._halted and chain.best_cost > self.good_enough:
            began = deadline.spent
            progress = min(1, began / deadline.seconds)
            temperature = self.unit * heat * min(1, COLD / heat) ** progress
            path_share = telling * (FIRST_PATH_SHARE + (LAST_PATH_SHARE - FIRST_PATH_SHARE) * progress)
            surrogate_weight = problem.objective.makespan * (1 - path_share)
            deadline.charge(chain.sweep(sweeps, temperature, surrogate_weight))
            if 2 * (deadline.spent - began) < min(SLICE_S, deadline.seconds / LEAST_STEPS):
                sweeps *= 2
            if chain.best_cost < self.solution.cost:
                self.solution = chain.best()
