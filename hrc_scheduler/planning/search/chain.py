"""One thread's search: a list of jobs in the kernel's memory, and the ways in and out."""

import math
import mmap
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from hrc_scheduler.planning.instance import NEVER, OpenBoard, Placement, Plan
from hrc_scheduler.planning.search.encoding import Encoding
from hrc_scheduler.planning.search.kernel import records
from hrc_scheduler.planning.search.kernel.records import NONE, Array
from hrc_scheduler.planning.search.kernel.sweep import anneal

LOOKAHEAD_PER_AGENT = 14
MAX_LOOKAHEAD = 120
EFFORT_S = 35e-9
CALL_S = 20e-6


class Find(NamedTuple):
    """A copy of a chain's best list, which another thread may read at leisure."""

    cost: float
    stations: Mapping[str, str]
    order: Array
    modes: Array
    ends: Array

    def plan(self, encoding: Encoding) -> Plan:
        modes, ends = self.modes.tolist(), self.ends.tolist()
        leaders = self.order[self.order < encoding.first_gate].tolist()
        jobs = (job for leader in leaders for job in encoding.backlog.jobs[leader].group)
        chosen = ((job, encoding.mode_of[modes[job]]) for job in jobs)
        return Plan([Placement(job, mode, ends[job] - mode.duration) for job, mode in chosen], self.stations)


class Chain:
    """A search in which the boards keep their stations and their order at each."""

    def __init__(self, encoding: Encoding, stations: Mapping[str, str], prices: Array, seed: int) -> None:
        """`stations` lists the boards in the order of their arrival."""
        self.encoding, self.stations, self.prices = encoding, stations, prices
        self.memory = _new_memory(encoding, seed)
        self.search = self.memory[0]
        self.jobs, self.order, self.boards, self.arcs = (
            self.search[name][: len(encoding.tables[name])] for name in ("jobs", "order", "boards", "arcs")
        )
        self.search["agents"]["price"][: len(prices)] = prices
        self.search["modes"]["load"][: len(encoding.modes)] = encoding.loads(prices)
        gates: dict[str, int] = {}
        for board, station in stations.items():
            self._lay(encoding.backlog.boards[board], station, gates.get(station))
            gates[station] = encoding.first_gate + encoding.board_number[board]

    def _lay(self, board: OpenBoard, station: str, gate_before: int | None) -> None:
        encoding = self.encoding
        number, at = encoding.board_number[board.id], encoding.station_number[station]
        span = slice(board.jobs[0].index, board.jobs[-1].index + 1)
        jobs, capacity = self.jobs[span], encoding.problem.station_by_id[station].buffer
        jobs["station"] = at
        jobs["first_mode"], jobs["stop_mode"] = encoding.mode_ranges[span, at].T
        if not board.begun:
            jobs["earliest"] = np.maximum(jobs["earliest"], encoding.backlog.station_free[station])
        self.boards[number]["capacity"] = NEVER if capacity is None or board.fullest <= capacity else capacity
        if gate_before is not None:
            self.arcs["job"][encoding.links.entries[number]] = gate_before
            gate = self.jobs[gate_before]
            gate["first_hold"], gate["stop_hold"] = encoding.links.entry_holds[number]

    @property
    def best_cost(self) -> float:
        return float(self.search["best_cost"])

    def line_up(self, jobs: Array, modes: Array) -> bool:
        """Take the jobs in this order, each board's gate after its last job. Returns whether that keeps the rules.

        `modes` is by job and station.
        """
        self.jobs["mode"][jobs] = modes[jobs, self.jobs["station"][jobs]]
        places, ranks = np.zeros(self.encoding.first_release), np.arange(len(jobs))
        np.maximum.at(places, self.jobs["leader"][jobs], ranks)
        np.maximum.at(places, self.boards["gate"][self.jobs["board"][jobs]], ranks + 0.5)
        self.order[:] = self.order[np.argsort(places[self.order])]
        return anneal(self.memory, 0) < math.inf

    def take_up(self, find: Find) -> None:
        self.order[:], self.jobs["mode"] = find.order, find.modes
        anneal(self.memory, 0)

    def sweep(self, count: int, temperature: float, guidance: float) -> float:
        """Returns how many seconds that stands for under a fixed amount of work."""
        self.search["temperature"], self.search["guidance"], self.search["effort"] = temperature, guidance, 0
        if anneal(self.memory, count) == math.inf:
            self.take_up(self.best())
        return CALL_S + float(self.search["effort"]) * EFFORT_S

    def confine(self, first: int, stop: int) -> None:
        """Let sweeps change only these positions. The chain must not be intricate."""
        self.search["first"], self.search["stop"] = first, stop

    def copy_stretch(self, other: "Chain", first: int, stop: int) -> None:
        """Take over the order and modes of these positions. Both lists must hold the same jobs outside them."""
        self.order[first:stop] = other.order[first:stop]
        inside = (first <= other.jobs["position"]) & (other.jobs["position"] < stop)
        self.jobs["mode"][inside] = other.jobs["mode"][inside]

    def twin(self, seed: int) -> "Chain":
        twin = Chain(self.encoding, self.stations, self.prices, seed)
        twin.take_up(self.best())
        return twin

    def halt(self) -> None:
        """End a sweep that runs in another thread."""
        self.search["halt"] = True

    def best(self) -> Find:
        order = self.search["best_order"][: len(self.order)].copy()
        modes, ends = (self.search[name][: len(self.jobs)].copy() for name in ("best_modes", "best_ends"))
        return Find(self.best_cost, self.stations, order, modes, ends)


def random_state(seed: int) -> int:
    return int(np.random.SeedSequence(seed).generate_state(1, np.uint64)[0]) | 1


def _new_memory(encoding: Encoding, seed: int) -> Array:
    memory = np.frombuffer(mmap.mmap(-1, records.SEARCH.itemsize, mmap.MAP_PRIVATE), records.SEARCH)
    search, problem, size = memory[0], encoding.problem, len(encoding.tables["order"])
    for name, table in encoding.tables.items():
        search[name][tuple(map(slice, table.shape))] = table
    for times in ("exact", "head"):
        search[times]["end"][: len(encoding.ends)] = encoding.ends
    search["upcoming"][size] = NONE
    settings = {
        "size": size,
        "stop": size,
        "job_count": len(encoding.jobs),
        "agent_count": len(problem.agents),
        "board_count": len(encoding.board_number),
        "tool_count": len(encoding.tool_number),
        "intricate": encoding.is_intricate,
        "origin": encoding.origin,
        "fixed_end": max(encoding.backlog.ended.values(), default=0),
        "makespan_weight": problem.objective.makespan,
        "switch_weight": problem.objective.switches,
        "tardiness_weight": problem.objective.tardiness,
        "lookahead": min(MAX_LOOKAHEAD, LOOKAHEAD_PER_AGENT * len(problem.agents)),
        "random": random_state(seed),
        "best_cost": math.inf,
    }
    for name, value in settings.items():
        search[name] = value
    return memory
