"""One thread's search: a list of operations in the kernel's memory, and the ways in and out."""

import math
import mmap
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from hrc_scheduler.planning.instance import NEVER, OpenBoard, Placement, Plan
from hrc_scheduler.planning.search.apart_table import span_of
from hrc_scheduler.planning.search.encoding import Encoding
from hrc_scheduler.planning.search.kernel import records
from hrc_scheduler.planning.search.kernel.records import NONE, Array, Record
from hrc_scheduler.planning.search.kernel.sweep import anneal

LOOKAHEAD_PER_AGENT = 14
MAX_LOOKAHEAD = 120
EFFORT_S = 35e-9
CALL_S = 20e-6


class Moves(NamedTuple):
    """How often each kind of move is drawn, in the order of kernel/moves.py."""

    postponing: float
    advancing: float
    trading: float
    swapping_runs: float
    exchanging: float


USUAL_MOVES = Moves(postponing=0.33, advancing=0.33, trading=0.19, swapping_runs=0.15, exchanging=0)


class Solution(NamedTuple):
    """A copy of a chain's best list, which another thread may read at leisure."""

    cost: float
    stations: Mapping[str, str]
    order: Array
    modes: Array
    ends: Array

    def plan(self, encoding: Encoding) -> Plan:
        modes, ends = self.modes.tolist(), self.ends.tolist()
        leaders = self.order[self.order < encoding.first_gate].tolist()
        operations = (operation for leader in leaders for operation in encoding.instance.operations[leader].group)
        chosen = ((operation, encoding.mode_of[modes[operation]]) for operation in operations)
        return Plan(
            [Placement(operation, mode, ends[operation] - mode.duration) for operation, mode in chosen], self.stations
        )


class Chain:
    """A search in which the boards keep their stations and their order at each."""

    def __init__(self, encoding: Encoding, stations: Mapping[str, str], prices: Array, seed: int) -> None:
        """`stations` lists the boards in the order of their arrival."""
        self.encoding, self.stations, self.prices = encoding, stations, prices
        self.memory = search_memory(encoding, seed)
        self.search = self.memory[0]
        self.operations, self.order, self.boards, self.arcs = (
            self.search[name][: len(encoding.tables[name])] for name in ("operations", "order", "boards", "arcs")
        )
        self.search["agents"]["price"][: len(prices)] = prices
        self.search["modes"]["load"][: len(encoding.modes)] = encoding.loads(prices)
        self.use_moves(USUAL_MOVES)
        gates: dict[str, int] = {}
        for board, station in stations.items():
            self._lay(encoding.instance.boards[board], station, gates.get(station))
            gates[station] = encoding.first_gate + encoding.board_number[board]

    def _lay(self, board: OpenBoard, station: str, gate_before: int | None) -> None:
        encoding = self.encoding
        number, at = encoding.board_number[board.id], encoding.station_number[station]
        span = span_of(board)
        operations, capacity = self.operations[span], encoding.problem.station_by_id[station].buffer
        operations["station"] = at
        operations["first_mode"], operations["stop_mode"] = encoding.mode_ranges[span, at].T
        if not board.begun:
            operations["earliest"] = np.maximum(operations["earliest"], encoding.instance.station_free[station])
        self.boards[number]["capacity"] = NEVER if capacity is None or board.fullest <= capacity else capacity
        if gate_before is not None:
            self.arcs["operation"][encoding.links.entries[number]] = gate_before
            gate = self.operations[gate_before]
            gate["first_hold"], gate["stop_hold"] = encoding.links.entry_holds[number]

    @property
    def best_cost(self) -> float:
        return float(self.search["best_cost"])

    def use_moves(self, moves: Moves) -> None:
        self.moves, self.search["move_limits"] = moves, np.cumsum(moves) / sum(moves)

    def line_up(self, operations: Array, modes: Array) -> bool:
        """Take the operations in this order, each board's gate after its last. Returns whether that keeps the rules.

        `modes` is by operation and station.
        """
        self.operations["mode"][operations] = modes[operations, self.operations["station"][operations]]
        places, ranks = np.zeros(self.encoding.first_release), np.arange(len(operations))
        np.maximum.at(places, self.operations["leader"][operations], ranks)
        np.maximum.at(places, self.boards["gate"][self.operations["board"][operations]], ranks + 0.5)
        self.order[:] = self.order[np.argsort(places[self.order])]
        return anneal(self.memory, 0) < math.inf

    def take_up(self, order: Array, modes: Array) -> bool:
        """Returns whether this list keeps the rules."""
        self.order[:], self.operations["mode"] = order, modes
        return anneal(self.memory, 0) < math.inf

    def sweep(self, count: int, temperature: float, surrogate_weight: float) -> float:
        """Returns how many seconds that stands for under a fixed amount of work."""
        write_fields(self.search, {"temperature": temperature, "surrogate_weight": surrogate_weight, "effort": 0})
        if anneal(self.memory, count) == math.inf:
            best = self.best()
            self.take_up(best.order, best.modes)
        return CALL_S + float(self.search["effort"]) * EFFORT_S

    def confine(self, first: int, stop: int) -> None:
        """Let sweeps change only these positions. The chain must not need exact timing."""
        self.search["first"], self.search["stop"] = first, stop

    def copy_stretch(self, other: "Chain", first: int, stop: int) -> None:
        """Take over the order and modes of these positions. Both lists must hold the same operations outside them."""
        self.order[first:stop] = other.order[first:stop]
        inside = (first <= other.operations["position"]) & (other.operations["position"] < stop)
        self.operations["mode"][inside] = other.operations["mode"][inside]

    def twin(self, seed: int) -> "Chain":
        twin = Chain(self.encoding, self.stations, self.prices, seed)
        twin.use_moves(self.moves)
        best = self.best()
        twin.take_up(best.order, best.modes)
        return twin

    def halt(self) -> None:
        """End a sweep that runs in another thread."""
        self.search["halt"] = True

    def best(self) -> Solution:
        order = self.search["best_order"][: len(self.order)].copy()
        modes, ends = (self.search[name][: len(self.operations)].copy() for name in ("best_modes", "best_ends"))
        return Solution(self.best_cost, self.stations, order, modes, ends)


def random_state(seed: int) -> int:
    return int(np.random.SeedSequence(seed).generate_state(1, np.uint64)[0]) | 1


def memory_with(kind: np.dtype[Any], tables: Mapping[str, Array]) -> Array:
    """One record of this kind. Only the pages that are written to take memory."""
    memory = np.frombuffer(mmap.mmap(-1, kind.itemsize, mmap.MAP_PRIVATE), kind)
    write_fields(memory[0], tables)
    return memory


def write_fields(record: Record, fields: Mapping[str, object]) -> None:
    """A table fills the beginning of its field."""
    for name, value in fields.items():
        if isinstance(value, np.ndarray) and value.ndim:
            record[name][tuple(map(slice, value.shape))] = value
        else:
            record[name] = value


def search_memory(encoding: Encoding, seed: int) -> Array:
    memory = memory_with(records.SEARCH, encoding.tables)
    search, problem, size = memory[0], encoding.problem, len(encoding.tables["order"])
    for times in ("exact", "head"):
        search[times]["end"][: len(encoding.ends)] = encoding.ends
    search["upcoming"][size] = NONE
    settings = {
        "size": size,
        "stop": size,
        "operation_count": len(encoding.operations),
        "first_gate": encoding.first_gate,
        "agent_count": len(problem.agents),
        "board_count": len(encoding.board_number),
        "tool_count": len(encoding.tool_number),
        "needs_exact_timing": encoding.needs_exact_timing,
        "uses_apart_table": encoding.operations["keeps_apart"].any(),
        "origin": encoding.origin,
        "fixed_end": max(encoding.instance.ended.values(), default=0),
        "makespan_weight": problem.objective.makespan,
        "switch_weight": problem.objective.switches,
        "tardiness_weight": problem.objective.tardiness,
        "lookahead": min(MAX_LOOKAHEAD, LOOKAHEAD_PER_AGENT * len(problem.agents)),
        "random": random_state(seed),
        "best_cost": math.inf,
    }
    write_fields(search, settings)
    return memory
