"""Where a chain starts: from a known plan, or from a new arrangement of the boards with the best split of work."""

import math
from collections import defaultdict

import numpy as np

from hrc_scheduler.planning.backlog import NEVER, Job, OpenBoard, Placement, Plan
from hrc_scheduler.planning.kernel.flow import Flow, arrange
from hrc_scheduler.planning.kernel.layout import CHANCE, NONE, Array
from hrc_scheduler.planning.relaxation import Relaxation
from hrc_scheduler.planning.search.chain import Chain, random_state
from hrc_scheduler.planning.search.encoding import Encoding
from hrc_scheduler.planning.search.tuning import P

FLOW_STEP_S = 15e-9


class Starts:
    """The known plan lends each board an order of its jobs that keeps the rules."""

    def __init__(self, encoding: Encoding, relaxation: Relaxation, known: Plan) -> None:
        self.encoding, self.backlog, self.known = encoding, encoding.backlog, known
        self.boards = list(self.backlog.boards.values())
        arrivals = dict.fromkeys(self.backlog.jobs[placement.job].board for placement in known.placements)
        self.stations = {board: known.stations[board] for board in arrivals}
        self.jobs = np.array([placement.job for placement in known.placements])
        self.progress = self._progress()
        self.best_modes = self._best_modes()
        self.stay, self.demand = self._loads(relaxation)

    def as_known(self, seed: int) -> Chain | None:
        chain = Chain(self.encoding, self.stations, seed)
        chain.staff(self.known.placements)
        return chain if chain.line_up(self.jobs) else None

    def rearranged(self, seed: int, seconds: float) -> Chain | None:
        """Lay the boards out anew, and weave their jobs together by the times that the flow model expects."""
        flow, names = self._flow(seed, P.doubt / len(self.boards)), list(self.encoding.station_number)
        scale = flow.makespan_weight * float(self.stay[self.stay < math.inf].mean())
        steps = min(P.steps * len(self.boards), 0.05 * seconds / (FLOW_STEP_S * self.stay.size))
        arrange(flow, int(steps), P.ft * scale)
        chain = Chain(self.encoding, {self.boards[at].id: names[flow.station[at]] for at in flow.sequence}, seed)
        boards = self.encoding.jobs["board"][self.jobs]
        times = flow.arrival[boards] + self.progress[self.jobs] * (flow.departure - flow.arrival)[boards]
        order = self.jobs[np.lexsort((np.argsort(flow.sequence)[boards], times))]
        jobs, count = chain.jobs, len(self.jobs)
        chain.staff(placed for placed in self.known.placements if len(self.backlog.jobs[placed.job].group) > 1)
        alone = np.flatnonzero((jobs["next_in_group"][:count] == NONE) & (jobs["leader"][:count] == np.arange(count)))
        jobs["mode"][alone] = self.best_modes[alone, jobs["station"][alone]]
        if chain.line_up(order):
            return chain
        chain.staff(self.known.placements)
        return chain if chain.line_up(order) else None

    def _progress(self) -> Array:
        """How far its board has come when each job starts. No other board may cut in while a `max_lag` runs."""
        by_board: dict[str, list[Placement]] = defaultdict(list)
        for placement in self.known.placements:
            by_board[self.backlog.jobs[placement.job].board].append(placement)
        progress = np.zeros(len(self.backlog.jobs))
        for placements in by_board.values():
            jobs, durations = (
                [placed.job for placed in placements],
                np.array([placed.mode.duration for placed in placements]),
            )
            progress[jobs] = (np.cumsum(durations) - durations) / (durations.sum() + 1)
            lowest = 1.0
            for job in (self.backlog.jobs[index] for index in reversed(jobs)):
                lowest = progress[job.index] = min(lowest, progress[job.index])
                tied = [*job.group, *(arc.job for arc in job.after if arc.max_lag < NEVER)]
                lowest = progress[job.index] = 0 if job.latest < NEVER else min(lowest, progress[tied].min())
        return progress

    def _best_modes(self) -> Array:
        """By job and station, the cheapest mode at the agents' prices. Chance breaks ties."""
        modes, (first, stop) = self.encoding.modes, np.moveaxis(self.encoding.mode_ranges, 2, 0)
        prices = modes["cost"] + (self.encoding.problem.objective.makespan or 1e-6) * modes["load"]
        options = first[..., None] + np.arange((stop - first).max())
        priced = np.where(options < stop[..., None], prices[np.minimum(options, len(modes) - 1)], math.inf)
        noise = np.random.default_rng(0).uniform(1, 1.05, (len(first), 1, options.shape[2]))
        return first + (priced * noise).argmin(axis=2)

    def _loads(self, relaxation: Relaxation) -> tuple[Array, Array]:
        """By board and station: the stay, and the share of the robots that it wants."""
        modes, problem = self.encoding.modes[self.best_modes], self.encoding.problem
        robots = [self.encoding.agent_number[robot.id] for robot in problem.robots]
        by_robot, firsts = np.isin(modes["agent"], robots), [board.jobs[0].index for board in self.boards]
        robot = np.add.reduceat(modes["duration"] * (by_robot | (modes["partner"] != NONE)), firsts)
        robot = robot / max(1, len(problem.robots))
        human = np.add.reduceat((modes["duration"] + modes["rest"]) * ~by_robot, firsts)
        chains = [
            [max(relaxation.shortest[job.index] + relaxation.tails[job.index] for job in board.jobs)]
            for board in self.boards
        ]
        stay = np.maximum(np.maximum(human, robot), np.maximum(chains, 1e-3))
        allowed = [[station in board.stations for station in self.encoding.station_number] for board in self.boards]
        return np.where(allowed, stay, math.inf), robot / stay

    def _flow(self, seed: int, doubt: float) -> Flow:
        encoding, weights, count = self.encoding, self.encoding.problem.objective, len(self.boards)
        sequence = sorted(self.stations, key=lambda board: not self.backlog.boards[board].begun)
        held = {board.stations[0] for board in self.boards if board.begun}
        now = self.backlog.snapshot.now
        return Flow(
            stay=self.stay * np.random.default_rng(seed).lognormal(0, doubt, self.stay.shape),
            demand=self.demand,
            release=np.array([board.board.release for board in self.boards], float),
            due=np.array([math.inf if board.board.due is None else board.board.due for board in self.boards], float),
            begun=sum(board.begun for board in self.boards),
            station_free=np.array(
                [now if at in held else free for at, free in self.backlog.station_free.items()], float
            ),
            makespan_weight=float(weights.makespan or weights.tardiness / 100),
            tardiness_weight=float(weights.tardiness),
            chance=np.array([(random_state(seed),)], CHANCE),
            sequence=np.array([encoding.board_number[board] for board in sequence]),
            station=np.array([encoding.station_number[self.stations[board.id]] for board in self.boards]),
            arrival=np.zeros(count),
            departure=np.zeros(count),
            next_board=np.zeros(count, np.int64),
            current=np.zeros(len(encoding.station_number), np.int64),
            left=np.zeros(len(encoding.station_number)),
        )
