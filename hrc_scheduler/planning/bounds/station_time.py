"""A bound that prices the stations' time as well as the agents'.

The stays of all boards must fit into the stations' time. A stay is the sum of its phases, and a phase lasts at least
as long as each of four limits: its exclusive operations in a row, its worker's load, its robots' mean load, and its
longest path. Any weighted mean of these bounds the phase. So, as in `lagrangian`, each operation picks its cheapest way
on its own, and the weights are moved towards the limits that bind.
"""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from hrc_scheduler.planning.bounds.lagrangian import Floats
from hrc_scheduler.planning.bounds.station_queues import opening_times
from hrc_scheduler.planning.bounds.tool_changes import ToolChanges
from hrc_scheduler.planning.bounds.work_table import WorkTable

STEPS = np.geomspace(0.8, 0.05, 120)
"""Larger steps would let a weight die out early on, and smaller ones would not bring it back."""
STEPS_AT_FIXED_SHARES = np.geomspace(2, 1e-3, 40)
EXCLUSIVE, WORKER, ROBOTS, PATH = range(4)


class _Prices(NamedTuple):
    shares: Floats
    """Each team's share in a unit of makespan, and last the stations'."""
    limits: Floats
    """For each phase, the weight of each limit."""


class StationTime:
    def __init__(self, table: WorkTable, makespan: float) -> None:
        """`makespan` is a bound on it that is known already."""
        self.table, split, problem = table, table.split, table.problem
        openings = np.minimum(list(opening_times(table.relaxation).values()), makespan)
        self._sizes = np.append(split.sizes, len(openings))
        self._idle = np.append(split.mean_idle(), openings.mean())
        self._per_robot = 1 / np.maximum(1, table.robots)
        self._uses = self._tabulate_uses()
        kinds = ((WORKER, problem.workers), (ROBOTS, problem.robots))
        self._tool_changes = {limit: ToolChanges(table, agents) for limit, agents in kinds if agents and problem.setups}
        self._teams_of = {WORKER: np.append(~split.is_robot, False), ROBOTS: np.append(split.is_robot, False)}
        self._paths = np.array([phase.longest_path for phase in table.phases])

    def _tabulate_uses(self) -> Floats:
        """By row, way and limit. Nothing else happens during a closing operation, so it counts for all limits."""
        table, split = self.table, self.table.split
        shares = np.zeros((*table.durations.shape, PATH))
        shares[:, :, EXCLUSIVE] = table.is_exclusive[:, None]
        shares[:, :, WORKER] = split.uses_worker
        shares[:, :, ROBOTS] = np.outer(self._per_robot[table.phase_of], split.uses_robot)
        shares[table.closes] = 1
        return np.asarray(shares * table.durations[:, :, None])

    def least_stays(self) -> dict[str, float]:
        """How long each board holds its station, even with all agents to itself."""
        only_stations = np.append(np.zeros(len(self._sizes) - 1), self._sizes[-1])
        prices = self._best_prices(only_stations, 1, self.table.barred, shares_are_fixed=True)
        stays: dict[str, float] = defaultdict(float)
        for phase, length in zip(self.table.phases, self._values(prices, 1, self.table.barred, 0)[0], strict=True):
            for board in phase.boards:
                stays[board.id] += math.ceil(max(length * (1 - 1e-12), phase.longest_path))
        return stays

    def bound(self, weight: float, costs: Floats, setup_weight: float) -> float:
        """On the makespan times its weight, plus the `costs` of the chosen ways, plus the weighted setup costs."""
        shares = np.full(len(self._sizes), 1 / len(self._sizes))
        prices = self._best_prices(shares, weight, costs) if weight else _Prices(shares, self._even_limits())
        by_phase, rest = self._values(prices, weight, costs, setup_weight)
        return float(by_phase @ self.table.repeats + rest)

    def _even_limits(self) -> Floats:
        return np.full((len(self.table.phases), PATH + 1), 1 / (PATH + 1))

    def _priced(self, prices: _Prices, weight: float, costs: Floats) -> Floats:
        """By row and way."""
        table, per_unit = self.table, weight * prices.shares / self._sizes
        station_time = np.einsum("rwl,rl->rw", self._uses, prices.limits[table.phase_of, :PATH])
        return np.asarray(costs + table.loads @ per_unit[:-1] + per_unit[-1] * station_time)

    def _values(self, prices: _Prices, weight: float, costs: Floats, setup_weight: float) -> tuple[Floats, float]:
        """The bound at these prices: what each phase of one board adds, and what belongs to no phase."""
        priced, per_unit = self._priced(prices, weight, costs), weight * prices.shares / self._sizes
        by_phase = self.table.by_phase(priced.min(axis=1)) + per_unit[-1] * prices.limits[:, PATH] * self._paths
        rest = float(weight * prices.shares @ self._idle)
        for limit, changes in self._tool_changes.items():
            agent_price = per_unit[self._teams_of[limit]].min(keepdims=True)
            if changes.by_phase:
                station_price = per_unit[-1] * prices.limits[:, limit] * self._share_of_phase(limit)
                by_phase += changes.charges(priced, agent_price + station_price, setup_weight)
            else:
                rest += changes.charges(priced, agent_price, setup_weight).item()
        return by_phase, rest

    def _share_of_phase(self, limit: int) -> Floats | float:
        return self._per_robot if limit == ROBOTS else 1

    def _fixed_loads(self) -> tuple[Floats, Floats]:
        """What no choice of ways changes: for each team and the stations, and for each phase and limit."""
        ends, lengths = self._idle.copy(), np.zeros_like(self._even_limits())
        lengths[:, PATH] = self._paths
        for limit, changes in self._tool_changes.items():
            times, teams = changes.forced_times(), self._teams_of[limit]
            ends[teams] += (times @ self.table.repeats if changes.by_phase else times.item()) / self._sizes[teams].sum()
            if changes.by_phase:
                lengths[:, limit] = times * self._share_of_phase(limit)
        return ends, lengths

    def _best_prices(self, shares: Floats, weight: float, costs: Floats, shares_are_fixed: bool = False) -> _Prices:
        """Raise the prices of whatever would end last, in ever smaller steps."""
        table, (fixed_ends, fixed_lengths) = self.table, self._fixed_loads()
        rows, copies = np.arange(len(costs)), table.counts * table.repeats[table.phase_of]
        phase_starts = np.flatnonzero(np.diff(table.phase_of, prepend=-1))
        prices = best = _Prices(shares, self._even_limits())
        best_value = -math.inf
        for step in STEPS_AT_FIXED_SHARES if shares_are_fixed else STEPS:
            cheapest = self._priced(prices, weight, costs).argmin(axis=1)
            lengths = fixed_lengths.copy()
            lengths[:, :PATH] += np.add.reduceat(self._uses[rows, cheapest] * table.counts[:, None], phase_starts)
            stays = (prices.limits * lengths).sum(axis=1) @ table.repeats
            ends = fixed_ends + np.append(copies @ table.loads[rows, cheapest], stays) / self._sizes
            if (value := copies @ costs[rows, cheapest] + weight * prices.shares @ ends) > best_value:
                best, best_value = prices, value
            shares = shares if shares_are_fixed else _shifted(shares, ends, step)
            prices = _Prices(shares, _shifted(prices.limits, lengths, step))
        return best


def _shifted(weights: Floats, loads: Floats, step: float) -> Floats:
    """Along the last axis, weights that lean more towards the higher loads. They add up to 1."""
    highest = loads.max(axis=-1, keepdims=True)
    spread = np.maximum(highest - loads.min(axis=-1, keepdims=True), 1e-9)
    weights = weights * np.exp(step * (loads - highest) / spread)
    return np.asarray(weights / weights.sum(axis=-1, keepdims=True))
