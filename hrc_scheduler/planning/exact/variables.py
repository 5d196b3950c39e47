"""The decisions of the exact model: when and how each job is done, and where each board lies."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, CpSolver, CpSolverSolutionCallback, IntervalVar, IntVar, LinearExpr

from hrc_scheduler.model.cell import Mode
from hrc_scheduler.planning.bounds.heads_tails import Relaxation
from hrc_scheduler.planning.budget import Clock
from hrc_scheduler.planning.instance import ORIGIN, Backlog, Job, OpenBoard, Placement, Plan

JOB_S = 200e-6
"""About what it takes to model a job."""


class JobVariables(NamedTuple):
    start: IntVar
    end: IntVar
    interval: IntervalVar
    modes: dict[Mode, IntVar]


class BoardVariables(NamedTuple):
    arrival: IntVar
    departure: IntVar
    stations: dict[str, IntVar]


class Duty(NamedTuple):
    """A job that an agent may do, in one mode."""

    job: Job
    duration: int
    chosen: IntVar


class Variables:
    """A model's variables, within a horizon."""

    def __init__(
        self, model: CpModel, clock: Clock, relaxation: Relaxation, horizon: int, rigid: Sequence[Placement]
    ) -> None:
        self.model, self.relaxation, self.horizon = model, relaxation, horizon
        self.backlog, self.problem = relaxation.backlog, relaxation.problem
        self._rigid = {placement.job: placement for placement in rigid}
        self._rigid_before = _neighbours(rigid)
        self._shift = model.new_int_var(-horizon, 0, "")
        self.jobs = [self._for_job(job, clock) for job in self.backlog.jobs]
        self.boards = {board.id: self._for_board(board) for board in self.backlog.boards.values()}
        self.makespan = model.new_int_var(min(relaxation.least_makespan, horizon), horizon, "makespan")
        self.ranks: dict[int, IntVar] = {}
        """Orders jobs that take no time and share an instant."""
        self.duties: dict[str, list[Duty]] = defaultdict(list)
        for job, variables in zip(self.backlog.jobs, self.jobs, strict=True):
            for mode, chosen in variables.modes.items():
                for name in mode.agents:
                    self.duties[name].append(Duty(job, mode.duration, chosen))

    def _for_job(self, job: Job, clock: Clock) -> JobVariables:
        """Each job runs once, in one of its modes (equation 3)."""
        clock.require_time(JOB_S)
        model, head, rigid = self.model, self.relaxation.heads[job.index], self._rigid.get(job.index)
        modes = {mode: model.new_bool_var("") for mode in ([rigid.mode] if rigid else self.relaxation.modes[job.index])}
        model.add_exactly_one(modes.values())
        durations = [mode.duration for mode in modes]
        duration = model.new_int_var(min(durations), max(durations), "")
        model.add(duration == LinearExpr.weighted_sum(list(modes.values()), durations))
        start, end = (model.new_int_var(head, max(head, self.horizon), "") for _ in range(2))
        if rigid:
            model.add(start == rigid.start + self._shift)
        return JobVariables(start, end, model.new_interval_var(start, duration, end, ""), modes)

    def _for_board(self, board: OpenBoard) -> BoardVariables:
        stations = {station: self.model.new_bool_var("") for station in board.stations}
        self.model.add_exactly_one(stations.values())
        arrival, departure = (self.model.new_int_var(0, self.horizon, "") for _ in range(2))
        return BoardVariables(arrival, departure, stations)

    def may_follow(self, agent: str, first: int, second: int) -> bool:
        """Whether the agent can go straight from one job to the other. Rigid jobs keep their order, and come last."""
        return first != second and self._rigid_before.get((agent, second)) == (first if first in self._rigid else None)

    def end_of(self, job: int) -> IntVar | int:
        return 0 if job == ORIGIN else self.jobs[job].end

    def rank_of(self, job: int) -> IntVar:
        if job not in self.ranks:
            self.ranks[job] = self.model.new_int_var(0, len(self.jobs), "")
        return self.ranks[job]

    def decisions(self, plan: Plan) -> list[tuple[IntVar, int]]:
        """The values that a plan gives to the variables from which all others follow."""
        values = [
            (chosen, int(station == at))
            for board, station in plan.stations.items()
            for at, chosen in self.boards[board].stations.items()
        ]
        for job, mode, start in plan.placements:
            values.append((self.jobs[job].start, start))
            values += ((chosen, int(option == mode)) for option, chosen in self.jobs[job].modes.items())
        return values

    def read(self, solution: CpSolver | CpSolverSolutionCallback) -> Plan:
        placements = [
            Placement(
                index,
                next(mode for mode, chosen in job.modes.items() if solution.value(chosen)),
                solution.value(job.start),
            )
            for index, job in enumerate(self.jobs)
        ]
        rank = {job: solution.value(variable) for job, variable in self.ranks.items()}
        placements.sort(key=lambda placed: (placed.start, placed.mode.duration, rank.get(placed.job, 0)))
        stations = {
            board: next(station for station, chosen in variables.stations.items() if solution.value(chosen))
            for board, variables in self.boards.items()
        }
        return Plan(placements, stations)


def _neighbours(placements: Sequence[Placement]) -> dict[tuple[str, int], int | None]:
    """By agent and job, the agent's job before it."""
    last: dict[str, int] = {}
    before = {}
    for job, mode, _ in placements:
        for name in mode.agents:
            before[name, job], last[name] = last.get(name), job
    return before


def safe_horizon(relaxation: Relaxation) -> int:
    """If a schedule exists, a best one ends by then: all jobs in a row, each slowest and after its longest wait."""
    backlog: Backlog = relaxation.backlog
    problem, releases = backlog.problem, backlog.snapshot.releases.values()
    switches = [problem.switch_between(here, there) for here in backlog.station_free for there in backlog.station_free]
    changeover = max([*switches, *(setup.time for setup in problem.setups)])
    horizon = max(
        relaxation.least_makespan, *backlog.station_free.values(), *(int(max(free.at, free.since)) for free in releases)
    )
    for job, modes in zip(backlog.jobs, relaxation.modes, strict=True):
        lags = [arc.lag for arc in job.after] + [arc.lag for group in job.after_any for arc in group.arcs]
        horizon += max(mode.duration for mode in modes) + max([changeover, *lags]) + max([0, *job.task.rest.values()])
    return horizon
