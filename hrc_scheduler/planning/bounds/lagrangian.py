"""The best split of work between agents: a bound, and a price for each agent's time.

Every agent must fit its load and its forced idle time into the makespan, so any weighted mean of these sums bounds the
makespan. With the weights as prices, each task picks its cheapest mode on its own. The prices that give the highest
bound describe the best split.
"""

import math
from collections import defaultdict
from itertools import product

import numpy as np
from numpy.typing import NDArray

from hrc_scheduler.model.cell import Agent
from hrc_scheduler.planning.bounds.heads_tails import ALONE, JOINTLY, Relaxation

STEPS_PER_TEAM = 30
MAX_STEPS = 400
LAST_STEP = 1e-5

Floats = NDArray[np.float64]


class WorkSplit:
    """Like agents form a team, with one price. The instance must have operations, and each operation a mode."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation, self.problem = relaxation, relaxation.problem
        teams: dict[object, list[Agent]] = defaultdict(list)
        for agent in self.problem.agents:
            teams[agent.kind, relaxation.loads[agent.id].tobytes()].append(agent)
        self.teams = list(teams.values())
        self.sizes = np.array([len(team) for team in self.teams])
        self.is_robot = np.array([team[0].is_robot for team in self.teams])
        self.idle = [np.array([relaxation.forced_idle[agent.id] for agent in team], float) for team in self.teams]
        self._tabulate()
        self.makespan = float(relaxation.least_makespan)
        """A bound on the makespan alone."""
        for _ in range(3):
            settled = all(idle.max() <= self.makespan for idle in self.idle)
            self.shares = self._best_shares(weight=1, costs=self.barred)
            self.makespan = max(self.makespan, self._value(self.shares, 1, self.barred, 0))
            if settled:
                break
        self.has_costs = bool(self.costs[self.barred == 0].any())
        if self.has_costs:
            self.shares = self._best_shares(self.problem.objective.makespan, self.costs)

    def _tabulate(self) -> None:
        """Tables by operation and way of working: a team alone, or a team of workers with a team of robots."""
        operations, teams = self.relaxation.instance.operations, range(len(self.teams))
        ways: list[tuple[int, ...]] = [(team,) for team in teams]
        if any(operation.task.joint_duration is not None for operation in operations):
            ways += product(np.flatnonzero(~self.is_robot).tolist(), np.flatnonzero(self.is_robot).tolist())
        self.ways = ways
        self.loads = np.zeros((len(operations), len(ways), len(teams)))
        self.barred = np.zeros((len(operations), len(ways)))
        strain = self.problem.objective.strenuous_tasks * np.array(
            [operation.task.strenuous for operation in operations]
        )
        self.costs = np.zeros_like(self.barred)
        for column, way in enumerate(ways):
            for team in way:
                times = self.relaxation.loads[self.teams[team][0].id][:, JOINTLY if len(way) > 1 else ALONE]
                self.loads[:, column, team] = np.where(times < math.inf, times, 0)
                self.barred[times == math.inf, column] = math.inf
                self.costs[:, column] += self.problem.objective.robot_tasks if self.is_robot[team] else strain
        self.costs += self.barred
        self.uses_worker = np.array([not self.is_robot[way[0]] for way in ways])
        self.uses_robot = np.array([self.is_robot[way[-1]] for way in ways])

    def prices(self) -> dict[str, float]:
        """The share of each agent in a unit of makespan."""
        pairs = zip(self.teams, self.shares, strict=True)
        prices = {agent.id: float(share) / len(team) for team, share in pairs for agent in team}
        return {agent.id: prices[agent.id] for agent in self.problem.agents}

    def bound(self) -> float:
        weights = self.problem.objective
        apart = weights.makespan * self.makespan + float(self.costs.min(axis=1).sum())
        return max(apart, self._value(self.shares, weights.makespan, self.costs, weights.switches))

    def mean_idle(self) -> Floats:
        # An agent that never works limits nothing, so no more counts than the makespan is known to hold.
        return np.array([np.minimum(idle, self.makespan).mean() for idle in self.idle])

    def _priced(self, shares: Floats, weight: float, costs: Floats) -> Floats:
        priced = self.loads.reshape(-1, len(shares)) @ (weight * shares / self.sizes)
        return np.asarray(priced.reshape(costs.shape) + costs)

    def _best_shares(self, weight: float, costs: Floats) -> Floats:
        """Raise the price of the teams that would end last, in ever smaller steps."""
        shares, idle, rows = self.sizes / self.sizes.sum(), self.mean_idle(), np.arange(len(costs))
        best, best_value = shares, -math.inf
        for step in np.geomspace(2, LAST_STEP, min(MAX_STEPS, STEPS_PER_TEAM * len(shares))):
            priced = self._priced(shares, weight, costs)
            cheapest = priced.argmin(axis=1)
            if (value := priced[rows, cheapest].sum() + weight * shares @ idle) > best_value:
                best, best_value = shares, value
            ends = self.loads[rows, cheapest].sum(axis=0) / self.sizes + idle
            if not (spread := ends.max() - ends.min()):
                break
            shares = shares * np.exp(step * (ends - ends.max()) / spread)
            shares /= shares.sum()
        return np.asarray(best)

    def _value(self, shares: Floats, weight: float, costs: Floats, switch_cost: float) -> float:
        """The bound at these prices. Each board that a robot works on costs a switch, but for each robot's first."""
        priced, instance = self._priced(shares, weight, costs), self.relaxation.instance
        starts = [board.operations[0].index for board in instance.boards.values()]
        total = np.add.reduceat(priced.min(axis=1), starts)
        by_hand = np.add.reduceat(np.where(self.uses_robot, math.inf, priced).min(axis=1), starts)
        switch = switch_cost + weight * self._least_switch() * min((shares / self.sizes)[self.is_robot], default=0)
        switching = np.minimum(by_hand - total, switch).sum() - switch * len(self.problem.robots)
        return float(total.sum() + max(0, switching) + weight * shares @ self.mean_idle())

    def _least_switch(self) -> float:
        """A robot may rest while it switches, and its rest counts as load already."""
        switch = min(self.problem.switch_between(*way) for way in product(self.problem.station_by_id, repeat=2))
        return max(0, switch - self.relaxation.longest_rest(self.problem.robots))
