"""One thread's search: a list of jobs in the kernel's arrays, and the ways in and out."""

import math
import mmap
from collections.abc import Iterable, Mapping, Sequence

from typing import NamedTuple

import numpy as np

from hrc_scheduler.planning.backlog import Placement, Plan
from hrc_scheduler.planning.kernel import layout
from hrc_scheduler.planning.kernel.layout import NEVER, NONE, Array
from hrc_scheduler.planning.kernel.sweep import anneal
from hrc_scheduler.planning.search.encoding import Encoding
from hrc_scheduler.planning.search.tuning import P


EFFORT_S = 35e-9
CALL_S = 20e-6


class Chain:
    """A search in which the boards keep their stations and their order at each."""

    def __init__(self, encoding: Encoding, stations: Mapping[str, str], seed: int) -> None:
        """`stations` lists the boards in the order of their arrival."""
        self.encoding, self.backlog, self.stations = encoding, encoding.backlog, dict(stations)
        self.memory = _new_memory(encoding, seed)
        self.settings = search = self.memory[0]
        self.jobs, self.order = search["jobs"][: search["job_count"]], search["order"][: search["size"]]
        self.best_modes, self.best_order = (
            search["best_modes"][: len(self.jobs)],
            search["best_order"][: len(self.order)],
        )
        self.boards, self.arcs = search["boards"][: search["board_count"]], search["arcs"][: len(encoding.arcs)]
        self._lay_out()

    @property
    def best_cost(self) -> float:
        return float(self.settings["best_cost"])

    def _lay_out(self) -> None:
        encoding, gates = self.encoding, dict[str, int]()
        for name, station in self.stations.items():
            board, number, at = self.backlog.boards[name], encoding.board_number[name], encoding.station_number[station]
            span = slice(board.jobs[0].index, board.jobs[-1].index + 1)
            jobs, capacity = self.jobs[span], encoding.problem.station_by_id[station].buffer
            jobs["station"] = at
            jobs["first_mode"], jobs["stop_mode"] = encoding.mode_ranges[span, at].T
            if not board.begun:
                jobs["earliest"] = np.maximum(jobs["earliest"], self.backlog.station_free[station])
            fullest = board.level + sum(job.task.buffer > 0 for job in board.jobs)
            self.boards[number]["capacity"] = NEVER if capacity is None or fullest <= capacity else capacity
            if station in gates:
                self.arcs["job"][encoding.entries[number]] = gates[station]
                gate = self.jobs[gates[station]]
                gate["first_hold"], gate["stop_hold"] = encoding.entry_holds[number]
            gates[station] = encoding.first_gate + number
        timed = self.arcs["max_lag"].min() < NEVER or self.jobs["latest"].min() < NEVER
        due = self.boards["due"].min() < NEVER
        self.settings["intricate"] = timed or due or self.boards["capacity"].min() < NEVER

    def staff(self, placements: Iterable[Placement]) -> None:
        """Give each job the mode of its placement. On a board that has moved, the new worker stands in for the old."""
        jobs, agents = self.jobs, self.encoding.problem.agent_by_id
        firsts, stops, chosen = jobs["first_mode"].tolist(), jobs["stop_mode"].tolist(), jobs["mode"]
        for job, mode, _ in placements:
            wanted = [name if agents[name].is_robot else None for name in mode.agents]
            chosen[job] = firsts[job]
            for index in range(firsts[job], stops[job]):
                if [name if agents[name].is_robot else None for name in self.encoding.mode_of[index].agents] == wanted:
                    chosen[job] = index

    def line_up(self, jobs: Sequence[int]) -> bool:
        """Take the jobs in this order, each board's gate after its last. Returns whether that keeps the rules."""
        leaders, boards = self.jobs["leader"][jobs], self.jobs["board"][jobs]
        places = np.zeros(self.encoding.first_release)
        places[leaders] = np.arange(len(jobs))
        places[self.encoding.first_gate + boards] = np.arange(len(jobs)) + 0.5
        self.order[:] = self.order[np.argsort(places[self.order])]
        return anneal(self.memory, 0) < math.inf

    def return_to_best(self) -> None:
        self.order[:], self.jobs["mode"] = self.best_order, self.best_modes

    def sweep(self, count: int, temperature: float, guidance: float) -> float:
        """Returns how many seconds that stands for under a fixed amount of work."""
        self.settings["temperature"], self.settings["guidance"], self.settings["effort"] = temperature, guidance, 0
        if anneal(self.memory, count) == math.inf:
            self.return_to_best()
        return CALL_S + float(self.settings["effort"]) * EFFORT_S

    def halt(self) -> None:
        """End a sweep that runs in another thread."""
        self.settings["halt"] = True

    def best(self) -> "Find":
        ends = self.settings["best_ends"][: len(self.jobs)]
        return Find(self.best_cost, self, self.best_order.copy(), self.best_modes.copy(), ends.copy())


class Find(NamedTuple):
    """A copy of a chain's best list, which another thread may read at leisure."""

    cost: float
    chain: Chain
    order: Array
    modes: Array
    ends: Array

    def resumed(self, seed: int) -> Chain:
        chain = Chain(self.chain.encoding, self.chain.stations, seed)
        chain.order[:], chain.jobs["mode"] = self.order, self.modes
        anneal(chain.memory, 0)
        return chain

    def plan(self) -> Plan:
        encoding, modes, ends = self.chain.encoding, self.modes.tolist(), self.ends.tolist()
        leaders = self.order[self.order < encoding.first_gate].tolist()
        chosen = (
            (job, encoding.mode_of[modes[job]]) for leader in leaders for job in encoding.backlog.jobs[leader].group
        )
        return Plan([Placement(job, mode, ends[job] - mode.duration) for job, mode in chosen], self.chain.stations)


def random_state(seed: int) -> int:
    return int(np.random.SeedSequence(seed).generate_state(1, np.uint64)[0]) | 1


def _new_memory(encoding: Encoding, seed: int) -> Array:
    memory = np.frombuffer(mmap.mmap(-1, layout.SEARCH.itemsize, mmap.MAP_PRIVATE), layout.SEARCH)
    search, problem = memory[0], encoding.problem
    order = np.unique(encoding.jobs["leader"][: encoding.first_release])
    tables = {
        "jobs": encoding.jobs,
        "modes": encoding.modes,
        "arcs": encoding.arcs,
        "groups": encoding.groups,
        "agents": encoding.agents(),
        "boards": encoding.boards(),
        "setups": encoding.setups(),
        "switch_times": encoding.switch_times(),
        "order": order,
    }
    for name, table in tables.items():
        search[name][tuple(map(slice, table.shape))] = table
    for times in ("exact", "head"):
        search[times]["end"][: len(encoding.ends)] = encoding.ends
    search["upcoming"][len(order)] = NONE
    settings = {
        "size": len(order),
        "job_count": len(encoding.jobs),
        "agent_count": len(problem.agents),
        "board_count": len(encoding.board_number),
        "tool_count": len(encoding.tool_number),
        "origin": encoding.origin,
        "fixed_end": max(encoding.backlog.ended.values(), default=0),
        "makespan_weight": problem.objective.makespan,
        "switch_weight": problem.objective.switches,
        "tardiness_weight": problem.objective.tardiness,
        "lookahead": P.look * len(problem.agents),
        "tries": P.tries,
        "random": random_state(seed),
        "best_cost": math.inf,
        **{f"p{k}": getattr(P, f"p{k}") for k in range(8)},
    }
    for name, value in settings.items():
        search[name] = value
    return memory
