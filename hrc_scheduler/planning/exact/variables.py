"""The decisions of the exact model: when and how each operation is done, and where each board lies."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, CpSolver, CpSolverSolutionCallback, IntervalVar, IntVar, LinearExpr

from hrc_scheduler.model.cell import Mode
from hrc_scheduler.planning.bounds.heads_tails import Relaxation
from hrc_scheduler.planning.budget import Deadline
from hrc_scheduler.planning.instance import ORIGIN, Instance, OpenBoard, Operation, Placement, Plan

OPERATION_S = 200e-6
"""About what it takes to model an operation."""


class OperationVariables(NamedTuple):
    start: IntVar
    end: IntVar
    interval: IntervalVar
    modes: dict[Mode, IntVar]


class BoardVariables(NamedTuple):
    arrival: IntVar
    departure: IntVar
    stations: dict[str, IntVar]


class Duty(NamedTuple):
    """An operation that an agent may do, in one mode."""

    operation: Operation
    duration: int
    chosen: IntVar


class Variables:
    """A model's variables, within a horizon."""

    def __init__(
        self, model: CpModel, deadline: Deadline, relaxation: Relaxation, horizon: int, rigid: Sequence[Placement]
    ) -> None:
        self.model, self.relaxation, self.horizon = model, relaxation, horizon
        self.deadline = deadline
        self.instance, self.problem = relaxation.instance, relaxation.problem
        self._rigid = {placement.operation: placement for placement in rigid}
        self._rigid_before = _neighbours(rigid)
        self._shift = model.new_int_var(-horizon, 0, "")
        self.operations = [self._for_operation(operation) for operation in self.instance.operations]
        self.boards = {board.id: self._for_board(board) for board in self.instance.boards.values()}
        self.makespan = model.new_int_var(min(relaxation.least_makespan, horizon), horizon, "makespan")
        self.ranks: dict[int, IntVar] = {}
        """Orders operations that take no time and share an instant."""
        self.duties: dict[str, list[Duty]] = defaultdict(list)
        for operation, variables in zip(self.instance.operations, self.operations, strict=True):
            for mode, chosen in variables.modes.items():
                for name in mode.agents:
                    self.duties[name].append(Duty(operation, mode.duration, chosen))

    def _for_operation(self, operation: Operation) -> OperationVariables:
        """Each operation runs once, in one of its modes (equation 3)."""
        self.deadline.require_time(OPERATION_S)
        model, head, rigid = self.model, self.relaxation.heads[operation.index], self._rigid.get(operation.index)
        modes = {
            mode: model.new_bool_var("") for mode in ([rigid.mode] if rigid else self.relaxation.modes[operation.index])
        }
        model.add_exactly_one(modes.values())
        durations = [mode.duration for mode in modes]
        duration = model.new_int_var(min(durations), max(durations), "")
        model.add(duration == LinearExpr.weighted_sum(list(modes.values()), durations))
        start, end = (model.new_int_var(head, max(head, self.horizon), "") for _ in range(2))
        if rigid:
            model.add(start == rigid.start + self._shift)
        return OperationVariables(start, end, model.new_interval_var(start, duration, end, ""), modes)

    def _for_board(self, board: OpenBoard) -> BoardVariables:
        stations = {station: self.model.new_bool_var("") for station in board.stations}
        self.model.add_exactly_one(stations.values())
        arrival, departure = (self.model.new_int_var(0, self.horizon, "") for _ in range(2))
        return BoardVariables(arrival, departure, stations)

    def may_follow(self, agent: str, first: int, second: int) -> bool:
        """Whether the agent can go straight from one operation to the other. Rigid ones come last, in order."""
        return first != second and self._rigid_before.get((agent, second)) == (first if first in self._rigid else None)

    def end_of(self, operation: int) -> IntVar | int:
        return 0 if operation == ORIGIN else self.operations[operation].end

    def rank_of(self, operation: int) -> IntVar:
        if operation not in self.ranks:
            self.ranks[operation] = self.model.new_int_var(0, len(self.operations), "")
        return self.ranks[operation]

    def decisions(self, plan: Plan) -> list[tuple[IntVar, int]]:
        """The values that a plan gives to the variables from which all others follow."""
        values = [
            (chosen, int(station == at))
            for board, station in plan.stations.items()
            for at, chosen in self.boards[board].stations.items()
        ]
        for operation, mode, start in plan.placements:
            values.append((self.operations[operation].start, start))
            values += ((chosen, int(option == mode)) for option, chosen in self.operations[operation].modes.items())
        return values

    def read(self, solution: CpSolver | CpSolverSolutionCallback) -> Plan:
        placements = [
            Placement(
                index,
                next(mode for mode, chosen in operation.modes.items() if solution.value(chosen)),
                solution.value(operation.start),
            )
            for index, operation in enumerate(self.operations)
        ]
        rank = {operation: solution.value(variable) for operation, variable in self.ranks.items()}
        placements.sort(key=lambda placed: (placed.start, placed.mode.duration, rank.get(placed.operation, 0)))
        stations = {
            board: next(station for station, chosen in variables.stations.items() if solution.value(chosen))
            for board, variables in self.boards.items()
        }
        return Plan(placements, stations)


def _neighbours(placements: Sequence[Placement]) -> dict[tuple[str, int], int | None]:
    """By agent and operation, the agent's operation before it."""
    last: dict[str, int] = {}
    before = {}
    for operation, mode, _ in placements:
        for name in mode.agents:
            before[name, operation], last[name] = last.get(name), operation
    return before


def safe_horizon(relaxation: Relaxation) -> int:
    """If a schedule exists, a best one ends by then: all operations in a row, with the longest times and waits."""
    instance: Instance = relaxation.instance
    problem, releases = instance.problem, instance.snapshot.releases.values()
    ways = list(product(instance.station_free, repeat=2))
    travels = [between(*way) for between in (problem.switch_between, problem.walk_between) for way in ways]
    changeover = max([*travels, *(setup.time for setup in problem.setups)])
    horizon = max(
        relaxation.least_makespan,
        *instance.station_free.values(),
        *(int(max(free.at, free.since)) for free in releases),
    )
    for operation, modes in zip(instance.operations, relaxation.modes, strict=True):
        lags = [arc.lag for arc in operation.after] + [arc.lag for group in operation.after_any for arc in group.arcs]
        horizon += (
            max(mode.duration for mode in modes) + max([changeover, *lags]) + max([0, *operation.task.rest.values()])
        )
    return horizon
