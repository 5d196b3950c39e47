"""Where a chain starts: from a known plan, or from a new arrangement of the boards with the best split of work."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from hrc_scheduler.planning.bounds.assessment import Assessment
from hrc_scheduler.planning.bounds.heads_tails import Relaxation
from hrc_scheduler.planning.bounds.lagrangian import WorkSplit
from hrc_scheduler.planning.budget import POLL_S, Deadline
from hrc_scheduler.planning.instance import NEVER, Placement, Plan
from hrc_scheduler.planning.search.chain import Chain, Solution, random_state
from hrc_scheduler.planning.search.encoding import Encoding
from hrc_scheduler.planning.search.kernel.fluid_model import Flow, arrange
from hrc_scheduler.planning.search.kernel.records import NONE, RNG, Array
from hrc_scheduler.planning.search.rollouts import Listing

EVEN_PRICES = 0.1
"""Even an agent who does not limit the makespan should not waste time."""
REPRICED_OPERATIONS = 500
"""With more, working out new prices for each arrangement takes longer than it is worth."""
SLIGHT_WEIGHT = 1e-6
"""Where the makespan does not count, speed still breaks ties."""
FLOW_STEPS_PER_BOARD = 300
FLOW_STEP_S = 15e-9
"""About what a step of the flow model takes, for each board and station."""
FLOW_SHARE = 0.05
FLOW_HEAT = 0.04
DOUBT = 0.8
"""How far the flow model's times are shaken, over the number of boards, so that races see different arrangements."""


class Starts:
    """The known plan lends each board an order of its operations that keeps the rules."""

    def __init__(self, encoding: Encoding, assessment: Assessment, known: Plan) -> None:
        self.encoding, self.relaxation, self.instance, self.known = (
            encoding,
            assessment.relaxation,
            encoding.instance,
            known,
        )
        self.prices = _softened(assessment.prices)
        self._prices_by_layout: dict[frozenset[tuple[str, str]], Array] = {}
        self.boards = list(self.instance.boards.values())
        self.operations = np.array([placement.operation for placement in known.placements])
        arrivals = dict.fromkeys(self.instance.operations[placement.operation].board for placement in known.placements)
        self.stations = {board: known.stations[board] for board in arrivals}

    def as_known(self, seed: int) -> Chain | None:
        chain = self._chain(self.stations, seed)
        return chain if chain.line_up(self.operations, self._known_modes) else None

    def resumed(self, solution: Solution | Listing, seed: int) -> Chain | None:
        chain = self._chain(solution.stations, seed)
        return chain if chain.take_up(solution.order, solution.modes) else None

    def rearranged(self, seed: int, deadline: Deadline) -> Chain | None:
        """Lay the boards out anew, and weave their operations together by the times that the flow model expects."""
        flow, names = self._flow(seed), list(self.encoding.station_number)
        _arrange(flow, deadline)
        chain = self._chain({self.boards[at].id: names[flow.station[at]] for at in flow.sequence}, seed)
        boards = self.encoding.operations["board"][self.operations]
        times = flow.arrival[boards] + self._progress[self.operations] * (flow.departure - flow.arrival)[boards]
        order = self.operations[np.lexsort((np.argsort(flow.sequence)[boards], times))]
        split = np.where(
            self._is_tied[:, None], self._known_modes, self._cheapest_modes(self._prices_for(chain.stations))
        )
        return chain if chain.line_up(order, split) or chain.line_up(order, self._known_modes) else None

    def _chain(self, stations: Mapping[str, str], seed: int) -> Chain:
        return Chain(self.encoding, stations, self._prices_for(stations), seed)

    def _prices_for(self, stations: Mapping[str, str]) -> Array:
        """Few boards cannot load the stations evenly, so the best split of work depends on where they lie."""
        is_settled = all(len(board.stations) == 1 for board in self.boards)
        if is_settled or not self.instance.has_few_boards or len(self.operations) > REPRICED_OPERATIONS:
            return self.prices
        if (layout := frozenset(stations.items())) not in self._prices_by_layout:
            self._prices_by_layout[layout] = _softened(WorkSplit(Relaxation(self.instance, stations)).prices())
        return self._prices_by_layout[layout]

    def _least(self, scores: Array) -> Array:
        """By operation and station, the mode with the least score. `scores` is by operation, station and option."""
        first, stop = self.encoding.mode_ranges[..., 0], self.encoding.mode_ranges[..., 1]
        offered = np.arange(scores.shape[2]) < (stop - first)[..., None]
        return np.asarray(first + np.where(offered, scores, math.inf).argmin(axis=2))

    def _options(self, values: Array) -> Array:
        """A value of each mode, by operation, station and option."""
        first, stop = self.encoding.mode_ranges[..., 0], self.encoding.mode_ranges[..., 1]
        return np.asarray(values[np.minimum(first[..., None] + np.arange((stop - first).max()), len(values) - 1)])

    def _cheapest_modes(self, agent_prices: Array) -> Array:
        """The best split of work. Chance breaks near ties."""
        modes, problem = self.encoding.modes, self.encoding.problem
        weight = problem.objective.makespan or SLIGHT_WEIGHT * problem.objective_unit
        prices = self._options(modes["cost"] + weight * self.encoding.loads(agent_prices))
        return self._least(prices * np.random.default_rng(0).uniform(1, 1.05, (len(prices), 1, prices.shape[2])))

    @cached_property
    def _known_modes(self) -> Array:
        """At another station, its worker stands in for the known one."""
        agents, crews = self.encoding.problem.agent_by_id, dict[tuple[str, ...], int]()
        number = {
            mode.agents: crews.setdefault(
                tuple(name if agents[name].is_robot else "" for name in mode.agents), len(crews)
            )
            for mode in self.encoding.mode_of
        }
        known = np.zeros(len(self.operations), int)
        known[self.operations] = [number[placement.mode.agents] for placement in self.known.placements]
        offered = self._options(np.array([number[mode.agents] for mode in self.encoding.mode_of]))
        return self._least(offered != known[:, None, None])

    @cached_property
    def _is_tied(self) -> Array:
        """The operations that may not be possible in every mode: those in groups, or at either end of a `max_lag`."""
        tied = np.array(
            [len(operation.group) > 1 or operation.latest < NEVER for operation in self.instance.operations]
        )
        for operation in self.instance.operations:
            for arc in operation.after:
                if arc.max_lag < NEVER:
                    tied[[operation.index, arc.operation]] = True
        return tied

    @cached_property
    def _progress(self) -> Array:
        by_board: dict[str, list[Placement]] = defaultdict(list)
        for placement in self.known.placements:
            by_board[self.instance.operations[placement.operation].board].append(placement)
        progress = {
            operation: part
            for placements in by_board.values()
            for operation, part in self._parts_done(placements).items()
        }
        return np.array([progress[operation.index] for operation in self.instance.operations])

    def _parts_done(self, placements: Sequence[Placement]) -> dict[int, float]:
        """How far a board has come when each operation starts. It stands while a `max_lag` runs, so none cuts in."""
        total, done, parts = 1 + sum(placement.mode.duration for placement in placements), 0, {}
        for index, mode, _ in placements:
            parts[index], done = done / total, done + mode.duration
        lowest = 1.0
        for index in reversed(parts):
            operation = self.instance.operations[index]
            tied = [*operation.group, *(arc.operation for arc in operation.after if arc.max_lag < NEVER)]
            lowest = parts[index] = 0 if operation.latest < NEVER else min(lowest, *(parts[other] for other in tied))
        return parts

    @cached_property
    def _loads(self) -> tuple[Array, Array]:
        """By board and station: the stay, and the share of the robots that it wants."""
        modes, robots, relaxation = self.encoding.modes, self.encoding.problem.robots, self.relaxation
        by_robot = np.isin(modes["agent"], [self.encoding.agent_number[robot.id] for robot in robots])
        robot_time = modes["duration"] * (by_robot | (modes["partner"] != NONE)) / max(1, len(robots))
        human_time, firsts = (
            (modes["duration"] + modes["rest"]) * ~by_robot,
            [board.operations[0].index for board in self.boards],
        )
        chosen = np.minimum(self._cheapest_modes(self.prices), len(modes) - 1)
        robot, human = (np.add.reduceat(time[chosen], firsts) for time in (robot_time, human_time))
        longest_paths = np.maximum.reduceat(np.add(relaxation.shortest, relaxation.tails), firsts)
        stay = np.maximum(np.maximum(human, robot), np.maximum(longest_paths[:, None], 1e-3))
        allowed = [[station in board.stations for station in self.encoding.station_number] for board in self.boards]
        return np.where(allowed, stay, math.inf), robot / stay

    def _flow(self, seed: int) -> Flow:
        encoding, instance, boards, rng = self.encoding, self.instance, self.boards, np.random.default_rng(seed)
        weights, (stay, demand) = encoding.problem.objective, self._loads
        sequence = sorted(self.stations, key=lambda board: not instance.boards[board].begun)
        held = {board.stations[0] for board in boards if board.begun}
        free = [instance.snapshot.now if station in held else at for station, at in instance.station_free.items()]
        # Real stays are longer than the model's, which matters against releases and due times.
        slowness = rng.uniform(1, 1.5) * rng.lognormal(0, rng.uniform(0, DOUBT) / len(boards), stay.shape)
        return Flow(
            stay=stay * slowness,
            demand=demand,
            release=np.array([board.board.release for board in boards], float),
            due=np.array([math.inf if board.board.due is None else board.board.due for board in boards], float),
            begun=sum(board.begun for board in boards),
            station_free=np.maximum(free, self._worker_releases(), dtype=float),
            makespan_weight=float(weights.makespan or weights.tardiness / 100),
            tardiness_weight=float(weights.tardiness),
            rng=np.array([(random_state(seed),)], RNG),
            sequence=np.array([encoding.board_number[board] for board in sequence]),
            station=np.array([encoding.station_number[self.stations[board.id]] for board in boards]),
            arrival=np.zeros(len(boards)),
            departure=np.zeros(len(boards)),
            next_board=np.zeros(len(boards), np.int64),
            current=np.zeros(len(free), np.int64),
            left=np.zeros(len(free)),
        )

    def _worker_releases(self) -> list[float]:
        workers, snapshot = self.encoding.problem.worker_at, self.instance.snapshot
        return [snapshot.release_of(workers[at].id).at if at in workers else 0 for at in self.instance.station_free]


def _arrange(flow: Flow, deadline: Deadline) -> None:
    step_s = FLOW_STEP_S * flow.stay.size
    steps = int(min(FLOW_STEPS_PER_BOARD * len(flow.sequence), FLOW_SHARE * deadline.seconds / step_s))
    temperature = FLOW_HEAT * flow.makespan_weight * float(flow.stay[flow.stay < math.inf].mean())
    at_once = math.ceil(POLL_S / step_s)
    for taken in range(0, steps + 1, at_once):  # Even with no steps, one call must work out the times.
        arrange(flow, taken, at_once, steps, temperature)
        if deadline.stopped:
            break


def _softened(prices: Mapping[str, float]) -> Array:
    return np.array([(1 - EVEN_PRICES) * price + EVEN_PRICES / len(prices) for price in prices.values()])
