"""One chain, cooled from hot to cold."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from hrc_scheduler.planning.budget import Deadline
from hrc_scheduler.planning.search.chain import USUAL_MOVES, Chain, Moves, Solution
from hrc_scheduler.planning.search.team import Team

SLICE_S = 0.004
LEAST_STEPS = 40
START_S = 0.001


class Regime(NamedTuple):
    """How a chain is annealed. Each pair is for the beginning and the end of the run."""

    temperatures: tuple[float, float]
    """As multiples of what it costs to misplace an operation."""
    path_shares: tuple[float, float]
    """The share of the makespan's weight on the longest path. The rest is laid on the agents' priced time."""
    moves: Moves = USUAL_MOVES


HOT = Regime(temperatures=(0.35, 0.036), path_shares=(0.35, 0.7))
WARM = HOT._replace(temperatures=(0.18, 0.036))
POLISHING = Regime(temperatures=(0.05, 0.02), path_shares=(0.85, 0.9), moves=USUAL_MOVES._replace(exchanging=0.4))
"""Leaves a plan's long runs whole. Prices know nothing of zones, so they count for little."""


class Start(NamedTuple):
    make_chain: Callable[[], Chain | None]
    regime: Regime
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
            chain.use_moves(start.regime.moves)
            with ThreadPoolExecutor(start.threads) as pool:
                self._chain = Team(chain, start.threads, pool) if start.threads > 1 else chain
                self._cool(self._chain, start.regime)

    def _cool(self, chain: Chain | Team, regime: Regime) -> None:
        self.deadline.charge(START_S)
        self.solution, deadline, sweeps = chain.best(), self.deadline.share(1), 1
        problem = chain.encoding.problem
        (hot, cold), (first_share, last_share) = regime.temperatures, regime.path_shares
        # The more agents there are, the less one path says about a move.
        telling = min(1, 3 / len(problem.agents)) ** 0.25
        while deadline.left and not self._halted and chain.best_cost > self.good_enough:
            began = deadline.spent
            progress = min(1, began / deadline.seconds)
            temperature = self.unit * hot * (cold / hot) ** progress
            path_share = telling * (first_share + (last_share - first_share) * progress)
            surrogate_weight = problem.objective.makespan * (1 - path_share)
            deadline.charge(chain.sweep(sweeps, temperature, surrogate_weight))
            if 2 * (deadline.spent - began) < min(SLICE_S, deadline.seconds / LEAST_STEPS):
                sweeps *= 2
            if chain.best_cost < self.solution.cost:
                self.solution = chain.best()
