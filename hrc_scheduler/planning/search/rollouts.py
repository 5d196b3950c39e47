"""One thread's policy search: its memory in the kernel, and the ways in and out."""

import math
from typing import NamedTuple

import numpy as np

from hrc_scheduler.planning.instance import Plan
from hrc_scheduler.planning.search.chain import Chain, Solution, memory_with, search_memory, write_fields
from hrc_scheduler.planning.search.encoding import Encoding
from hrc_scheduler.planning.search.kernel import rollout_records
from hrc_scheduler.planning.search.kernel.policy_search import tune
from hrc_scheduler.planning.search.kernel.records import Array
from hrc_scheduler.planning.search.policy import first_policy
from hrc_scheduler.planning.search.rollout_tables import RolloutTables

EFFORT_S = 25e-9
CALL_S = 20e-6
REARRANGING = 0.3
OVERRUN_WEIGHT = 3
"""Missing a `max_lag` by a unit of time costs as much as so many units of makespan."""


class Listing(NamedTuple):
    """A list of operations and gates, with a mode for each operation and a station for each board."""

    cost: float
    stations: dict[str, str]
    """In the order of arrival."""
    order: Array
    modes: Array

    def plan(self, encoding: Encoding) -> Plan | None:
        """None if no delay makes this order keep its `max_lag`s."""
        chain = Chain(encoding, self.stations, np.zeros(len(encoding.agent_number)), seed=0)
        return chain.best().plan(encoding) if chain.take_up(self.order, self.modes) else None


class Rollouts:
    """A policy, the listing that it has led to, and the best listing seen."""

    def __init__(self, tables: RolloutTables, seed: int) -> None:
        self.tables, self.encoding = tables, tables.encoding
        self._search_memory = search_memory(self.encoding, seed)
        self._memory = memory_with(rollout_records.ROLLOUT, tables.by_field)
        self.search, self.rollout = self._search_memory[0], self._memory[0]
        weights, self.size = self.encoding.problem.objective, len(self.encoding.tables["order"])
        typical_time = float(tables.operations["shortest"][: self.encoding.first_gate].mean()) or 1.0
        write_fields(self.rollout["policy"], first_policy(tables, typical_time))
        write_fields(
            self.rollout,
            {
                "family_count": len(tables.families),
                "station_count": len(tables.stations),
                "line_count": tables.stations["line"].max() + 1,
                "begun_count": tables.boards["is_begun"].sum(),
                "typical_time": typical_time,
                "overrun_weight": OVERRUN_WEIGHT * max(dict(weights).values()),
                "reach": self.size,
                "rearranging": REARRANGING,
            },
        )
        self.rollout["kept"]["cost"] = self.rollout["best"]["cost"] = math.inf
        write_fields(self.rollout["kept"], {"order": self.encoding.tables["order"]})

    @property
    def best_cost(self) -> float:
        return float(self.rollout["best"]["cost"])

    @property
    def energy(self) -> float:
        """Of the kept listing."""
        return float(self.rollout["kept"]["cost"] - self.rollout["smoothing"] * self.rollout["kept"]["imbalance"])

    def take_over(self, other: "Rollouts") -> None:
        """Go on from the other's policy and kept listing."""
        used = self.encoding.first_release
        for part in ("policy", "kept"):
            fields = {name: other.rollout[part][name] for name in other.rollout[part].dtype.names}
            write_fields(
                self.rollout[part], {name: value[:used] if value.ndim else value for name, value in fields.items()}
            )

    def keep(self, listing: Solution) -> None:
        """Go on from a list that came from elsewhere, with its boards in its order and on its lines."""
        encoding, line_of = self.encoding, self.tables.stations["line"]
        stations = np.array([encoding.station_number[listing.stations[board]] for board in encoding.board_number])
        begun_first = sorted(listing.stations, key=lambda board: not encoding.instance.boards[board].begun)
        sequence = np.array([encoding.board_number[board] for board in begun_first])
        write_fields(self.rollout["policy"], {"sequence": sequence, "line": line_of[stations]})
        write_fields(
            self.rollout["kept"],
            {"cost": listing.cost, "order": listing.order, "modes": listing.modes, "stations": stations},
        )

    def tune(self, trials: int, **settings: object) -> float:
        """Returns how many seconds that stands for under a fixed amount of work."""
        write_fields(self.rollout, settings)
        self.search["effort"] = 0
        tune(self._search_memory, self._memory, trials)
        return CALL_S + float(self.search["effort"]) * EFFORT_S

    def best(self) -> Listing | None:
        if self.best_cost == math.inf:
            return None
        encoding, best = self.encoding, self.rollout["best"]
        boards, stations = list(encoding.board_number), list(encoding.station_number)
        by_arrival = np.argsort(best["arrivals"][: len(boards)]).tolist()
        modes = encoding.operations["mode"].copy()
        modes[: encoding.first_gate] = best["modes"][: encoding.first_gate]
        laid = {boards[board]: stations[best["stations"][board]] for board in by_arrival}
        return Listing(self.best_cost, laid, best["order"][: self.size].copy(), modes)
