"""The work that a snapshot leaves to do, numbered for the planners. All that crosses a cut-off is worked out here."""

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hrc_scheduler.model.cell import Mode
from hrc_scheduler.model.neighbours import Neighbours
from hrc_scheduler.model.objective import scored
from hrc_scheduler.model.problem import Board, Problem
from hrc_scheduler.model.product import Task
from hrc_scheduler.model.schedule import Run, Schedule, runs_by_board
from hrc_scheduler.model.snapshot import Snapshot

NEVER = 2**60
ORIGIN = -1
"""Stands for an operation that ends at time 0. Lists of end times hold that 0 as their last item."""


class Arc(NamedTuple):
    """A wait that counts from the end of another operation."""

    operation: int
    lag: int
    max_lag: int = NEVER


class AnyOf(NamedTuple):
    """Enough of these waits must be over."""

    arcs: tuple[Arc, ...]
    needed: int


@dataclass(eq=False, slots=True)
class Operation:
    """A task of a board that has not started."""

    index: int
    board: str
    task: Task
    number: int
    """Its task's number in the product, by which the board's `neighbours` know it."""
    modes: Mapping[str, list[Mode]]
    """By station. Tasks with the same durations share one table."""
    shortest: Mapping[str, int]
    """Its least duration at each station where it has a mode."""
    earliest: int
    latest: int = NEVER
    """The deadline for its start, from the `max_lag` of a task that has started."""
    after: list[Arc] = field(default_factory=list)
    after_any: list[AnyOf] = field(default_factory=list)
    followers: list[int] = field(default_factory=list)
    """The operations that name this one in `after` or `after_any`."""
    group: tuple[int, ...] = ()
    """The operations that start with this one, itself included. The first leads the group."""


@dataclass(eq=False, slots=True)
class OpenBoard:
    """A board with work left."""

    board: Board
    operations: list[Operation]
    """Each operation comes after enough of its predecessors."""
    stations: list[str]
    """Where it may lie."""
    begun: bool
    busy_until: int
    """The end of its started tasks."""
    level: int
    """The parts that its started tasks have left in the buffer."""
    neighbours: Neighbours
    numbers: NDArray[np.intp]
    """The `number` of each operation."""

    @property
    def id(self) -> str:
        return self.board.id

    @property
    def fullest(self) -> int:
        """Its buffer never holds more parts than this."""
        return self.level + sum(operation.task.buffer > 0 for operation in self.operations)

    @property
    def urgent(self) -> bool:
        """Whether a `max_lag` is running."""
        return any(operation.latest < NEVER for operation in self.operations)

    def apart_row(self, number: int) -> NDArray[np.bool_]:
        """For each of its operations, whether that keeps apart from the task of this number."""
        row = self.neighbours.row(number)
        return row[self.numbers] if self.begun else row


class Placement(NamedTuple):
    """How and when an operation is done."""

    operation: int
    mode: Mode
    start: int


class Plan(NamedTuple):
    """A schedule of an instance. Each agent's placements are listed in the order of doing."""

    placements: Sequence[Placement]
    stations: Mapping[str, str]


class _Tables(NamedTuple):
    modes: Mapping[str, list[Mode]]
    shortest: Mapping[str, int]


class Instance:
    """The operations and open boards of a problem, as seen from a snapshot."""

    def __init__(self, problem: Problem, snapshot: Snapshot) -> None:
        self.problem, self.snapshot = problem, snapshot
        self.operations: list[Operation] = []
        self.boards: dict[str, OpenBoard] = {}
        self.station_free = dict.fromkeys(problem.station_by_id, snapshot.now)
        """When the started tasks at each station are over."""
        self.ended: dict[str, int] = {}
        """The end of each board whose tasks have all started."""
        self._tables: dict[object, _Tables] = {}
        started = runs_by_board(snapshot.runs)
        for board in problem.boards:
            self._add_board(board, started.get(board.id, {}))

    @property
    def has_few_boards(self) -> bool:
        """Whether it matters much which board lies where."""
        return 1 < len(self.boards) <= 3 * len(self.station_free)

    @cached_property
    def operation_of(self) -> Mapping[tuple[str, str], Operation]:
        """By board and task."""
        return {(operation.board, operation.task.id): operation for operation in self.operations}

    def are_apart(self, first: Operation, second: Operation) -> bool:
        return first.board == second.board and self.boards[first.board].neighbours.are_apart(
            first.number, second.number
        )

    def apart_from(self, operation: Operation) -> list[int]:
        """The operations that never overlap this one. On a crowded board that is nearly all, so ask sparingly."""
        board = self.boards[operation.board]
        return list((np.flatnonzero(board.apart_row(operation.number)) + board.operations[0].index).tolist())

    def group_of(self, operation: Operation) -> list[Operation]:
        return [self.operations[member] for member in operation.group]

    def schedule_of(self, plan: Plan) -> Schedule:
        runs = [*self.snapshot.runs, *map(self.run_of, plan.placements)]
        stations = {**self.snapshot.stations, **plan.stations}
        return scored(
            self.problem, runs, {board.id: stations[board.id] for board in self.problem.boards}, self.snapshot
        )

    def run_of(self, placement: Placement) -> Run:
        operation, (agents, duration), start = self.operations[placement.operation], placement.mode, placement.start
        return Run.by(agents, operation.board, operation.task.id, start, start + duration)

    def plan_of(self, runs: Iterable[Run], stations: Mapping[str, str]) -> Plan:
        """The part of a schedule that concerns this instance."""
        placements = [
            Placement(operation.index, Mode(run.agents, int(run.end - run.start)), int(run.start))
            for run in runs
            if (operation := self.operation_of.get((run.board, run.task)))
        ]
        boards = dict.fromkeys(self.operations[placement.operation].board for placement in placements)
        return Plan(placements, {board: stations[board] for board in boards if board in stations})

    def only(self, stations: Mapping[str, str]) -> "Instance":
        """These boards alone, each settled at its station."""
        snapshot = replace(self.snapshot, stations={**self.snapshot.stations, **stations})
        return Instance(*narrowed(self.problem, snapshot, stations))

    def _add_board(self, board: Board, started: Mapping[str, Run]) -> None:
        product, settled = self.problem.product_by_id[board.product], self.snapshot.stations.get(board.id)
        busy_until = int(max((run.end for run in started.values()), default=0))
        if settled in self.station_free:
            self.station_free[settled] = max(self.station_free[settled], busy_until)
        tasks = [task for task in product.in_order if task.id not in started]
        if not tasks:
            self.ended[board.id] = busy_until
            return
        earliest = max(board.release, self.snapshot.now)
        operations = {
            task.id: Operation(index, board.id, task, product.number_of[task.id], *self._tables_of(task), earliest)
            for index, task in enumerate(tasks, len(self.operations))
        }
        self.operations += operations.values()
        for operation in operations.values():
            _link(operation, operations, started)
        self._group(product.together, operations)
        level = sum(product.task_by_id[name].buffer for name in started)
        opened = self.boards[board.id] = OpenBoard(
            board=board,
            operations=list(operations.values()),
            stations=[],
            begun=bool(started),
            busy_until=busy_until,
            level=level,
            neighbours=self.problem.neighbours[product.id],
            numbers=np.array([operation.number for operation in operations.values()]),
        )
        for run in started.values():
            if run.end > earliest:
                _wait_outside_zone(opened, product.number_of[run.task], int(run.end))
        opened.stations = [
            station
            for station in self.station_free
            if settled in (None, station) and all(operation.modes[station] for operation in opened.operations)
        ]

    def _tables_of(self, task: Task) -> _Tables:
        if (key := task.timing) not in self._tables:
            modes = {station: self.problem.modes(task, station) for station in self.station_free}
            shortest = {station: min(mode.duration for mode in own) for station, own in modes.items() if own}
            self._tables[key] = _Tables(modes, shortest)
        return self._tables[key]

    def _group(self, pairs: Iterable[tuple[str, str]], operations: Mapping[str, Operation]) -> None:
        for operation in operations.values():
            operation.group = (operation.index,)
        for first, second in pairs:
            if first in operations and second in operations:
                group = tuple(sorted({*operations[first].group, *operations[second].group}))
                for member in group:
                    self.operations[member].group = group


def mode_cost(problem: Problem, task: Task, mode: Mode) -> float:
    """What the objective charges for doing a task in this mode."""
    weights = problem.objective
    return sum(
        weights.robot_tasks if problem.agent_by_id[name].is_robot else weights.strenuous_tasks * task.strenuous
        for name in mode.agents
    )


def narrowed(problem: Problem, snapshot: Snapshot, boards: Container[str]) -> tuple[Problem, Snapshot]:
    """A problem and its snapshot without the other boards."""
    kept = [board for board in problem.boards if board.id in boards]
    products = {board.product: problem.product_by_id[board.product] for board in kept}
    runs = tuple(run for run in snapshot.runs if run.board in boards)
    stations = {board: station for board, station in snapshot.stations.items() if board in boards}
    part = problem.replace(products=tuple(products.values()), boards=tuple(kept))
    return part, replace(snapshot, runs=runs, stations=stations)


def _link(operation: Operation, operations: Mapping[str, Operation], started: Mapping[str, Run]) -> None:
    """A link to a started task becomes a time: a lag still running, or a `max_lag` deadline."""

    def arc(name: str, lag: int, max_lag: int = NEVER) -> Arc:
        if name in started:
            return Arc(ORIGIN, int(started[name].end) + lag)
        operations[name].followers.append(operation.index)
        return Arc(operations[name].index, lag, max_lag)

    for link in operation.task.after:
        if link.task not in started:
            operation.after.append(arc(link.task, link.lag, NEVER if link.max_lag is None else link.max_lag))
            continue
        end = int(started[link.task].end)
        operation.earliest = max(operation.earliest, end + link.lag)
        if link.max_lag is not None:
            operation.latest = min(operation.latest, end + link.max_lag)
    for group in operation.task.after_any:
        if group.count:
            operation.after_any.append(AnyOf(tuple(arc(name, group.lag) for name in group.tasks), group.count))


def _wait_outside_zone(board: OpenBoard, running: int, end: int) -> None:
    """The neighbours of a running task, which is given by its number, start after its end."""
    for operation in compress(board.operations, board.apart_row(running).tolist()):
        operation.earliest = max(operation.earliest, end)
