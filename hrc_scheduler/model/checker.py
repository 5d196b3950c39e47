"""The one judge of schedules: one function for each rule."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

from hrc_scheduler.model.cell import Spot
from hrc_scheduler.model.objective import objective_terms, planned_work, weigh
from hrc_scheduler.model.problem import Board, Problem
from hrc_scheduler.model.product import Product, Task
from hrc_scheduler.model.schedule import Run, Schedule, in_time_order, runs_by_board
from hrc_scheduler.model.snapshot import EMPTY, AgentAvailability, Snapshot

ROUNDING = 1e-6
"""Of the times in an executed schedule."""
EXECUTED_TOGETHER_SLACK = 0.5


class Violation(NamedTuple):
    """A broken rule, by its name in docs/format.md."""

    rule: str
    message: str

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


@dataclass(frozen=True)
class _Case:
    problem: Problem
    schedule: Schedule
    snapshot: Snapshot
    _durations: dict[Hashable, dict[tuple[str, ...], int]] = field(default_factory=dict)

    @property
    def executed(self) -> bool:
        return self.schedule.status == "executed"

    def is_fixed(self, run: Run) -> bool:
        return (run.board, run.task) in self.snapshot.started

    def durations_of(self, task: Task, station: str) -> Mapping[tuple[str, ...], int]:
        """By the agents of each mode."""
        if (key := (task.timing, station)) not in self._durations:
            self._durations[key] = dict(self.problem.modes(task, station))
        return self._durations[key]

    def is_trained(self, agent: str, task: Task) -> bool:
        return self.problem.agent_by_id[agent].is_trained_for(task)

    def works_at(self, agent: str, station: str) -> bool:
        return station in self.problem.stations_of(self.problem.agent_by_id[agent])


def check(problem: Problem, schedule: Schedule, snapshot: Snapshot = EMPTY) -> list[Violation]:
    """Every rule that the schedule breaks; none if it is valid.

    In an executed schedule tasks take as long as they took, a `max_lag` may be missed, and a `together` pair may start
    half a unit apart.
    """
    return [violation for findings in check_in_parts(problem, schedule, snapshot) for violation in findings]


def check_in_parts(problem: Problem, schedule: Schedule, snapshot: Snapshot) -> Iterator[Iterator[Violation]]:
    """`check`, for a caller who may not want to wait for the end."""
    case = _Case(problem, schedule, snapshot)
    if gaps := list(_completeness(case)):
        yield iter(gaps)
        return
    boards = runs_by_board(schedule.tasks)
    for board in problem.boards:
        product, runs = problem.product_of(board.id), boards[board.id]
        yield _once(case, board, product, runs)
        yield _after(case, product, runs)
        yield _after_any(case, product, runs)
        yield _apart(case, product, runs)
        yield _together(case, product, runs)
        yield _buffer(case, board, product, runs)
    yield _agent(case)
    yield _station(case, boards)
    yield _claims(case)


def _name(run: Run) -> str:
    return f"{run.board}/{run.task}"


def _completeness(case: _Case) -> Iterator[Violation]:
    """The other rules can be judged only if every task is there once and every id is known."""
    problem, schedule = case.problem, case.schedule
    counts = Counter((run.board, run.task) for run in schedule.tasks)
    for board in problem.boards:
        station = schedule.stations.get(board.id)
        if station not in problem.station_by_id:
            yield Violation("station", f"{board.id} lies at no station of this cell")
        elif station != case.snapshot.stations.get(board.id, station):
            yield Violation("station", f"{board.id} has left {case.snapshot.stations[board.id]}")
        for task in problem.product_of(board.id).tasks:
            if (count := counts.pop((board.id, task.id), 0)) != 1:
                yield Violation("once", f"{board.id}/{task.id} runs {count} times")
    for board_id, task_id in counts:
        yield Violation("once", f"{board_id}/{task_id} is not a task of this problem")
    for run in schedule.tasks:
        if case.is_fixed(run):
            if run != case.snapshot.started[run.board, run.task]:
                yield Violation("once", f"{_name(run)} has started and cannot change")
        elif strangers := [agent for agent in run.agents if agent not in problem.agent_by_id]:
            yield Violation("once", f"{_name(run)} is done by {strangers[0]}, who is not in this cell")


def _once(case: _Case, board: Board, product: Product, runs: Mapping[str, Run]) -> Iterator[Violation]:
    station = case.schedule.stations[board.id]
    earliest = max(board.release, case.snapshot.now)
    for task in product.tasks:
        run = runs[task.id]
        if case.is_fixed(run):
            continue
        if run.start < earliest:
            yield Violation("once", f"{_name(run)} starts at {run.start}, before its release at {earliest}")
        duration = case.durations_of(task, station).get(run.agents)
        if duration is None and (away := [name for name in run.agents if not case.works_at(name, station)]):
            yield Violation("station", f"{away[0]} does {_name(run)} away from their stations")
        elif duration is None and (untrained := [name for name in run.agents if not case.is_trained(name, task)]):
            yield Violation("skill", f"{untrained[0]} does {_name(run)} without the skill {task.skill}")
        elif duration is None:
            yield Violation("once", f"{' with '.join(run.agents)} cannot do {_name(run)}")
        elif run.end < run.start or (run.end - run.start != duration and not case.executed):
            yield Violation("once", f"{_name(run)} takes {run.end - run.start}, but {run.agent} needs {duration}")


def _after(case: _Case, product: Product, runs: Mapping[str, Run]) -> Iterator[Violation]:
    for task in product.tasks:
        run = runs[task.id]
        for link in () if case.is_fixed(run) else task.after:
            gap = run.start - runs[link.task].end
            if gap < link.lag - ROUNDING:
                yield Violation("after", f"{_name(run)} starts {gap:g} after {link.task}, at least {link.lag} is due")
            elif link.max_lag is not None and gap > link.max_lag and not case.executed:
                yield Violation(
                    "after", f"{_name(run)} starts {gap:g} after {link.task}, at most {link.max_lag} is due"
                )


def _after_any(case: _Case, product: Product, runs: Mapping[str, Run]) -> Iterator[Violation]:
    for task in product.tasks:
        run = runs[task.id]
        for group in () if case.is_fixed(run) else task.after_any:
            ended = sum(runs[name].end + group.lag <= run.start + ROUNDING for name in group.tasks)
            if ended < group.count:
                members = ", ".join(group.tasks)
                yield Violation("after_any", f"{_name(run)} starts after {ended} of {members}, and needs {group.count}")


def _apart(case: _Case, product: Product, runs: Mapping[str, Run]) -> Iterator[Violation]:
    """Few runs overlap in time, so only those are asked whether they may."""
    neighbours, number_of = case.problem.neighbours[product.id], product.number_of
    running: list[Run] = []
    for run in in_time_order(runs.values()):
        running = [other for other in running if other.end > run.start]
        for other in running:
            overlap = other.start < run.end and not (case.is_fixed(run) and case.is_fixed(other))
            if overlap and neighbours.are_apart(number_of[other.task], number_of[run.task]):
                yield Violation("apart", f"{_name(other)} overlaps {run.task}")
        running.append(run)


def _together(case: _Case, product: Product, runs: Mapping[str, Run]) -> Iterator[Violation]:
    slack = EXECUTED_TOGETHER_SLACK if case.executed else 0
    for first_id, second_id in product.together:
        first, second = runs[first_id], runs[second_id]
        if abs(first.start - second.start) > slack and not any(map(case.is_fixed, (first, second))):
            yield Violation("together", f"{_name(first)} starts at {first.start} and {second.task} at {second.start}")


def _buffer(case: _Case, board: Board, product: Product, runs: Mapping[str, Run]) -> Iterator[Violation]:
    station = case.problem.station_by_id[case.schedule.stations[board.id]]
    if station.buffer is None:
        return
    level = 0
    for start, group in groupby(in_time_order(runs.values()), key=lambda run: run.start):
        starting = list(group)
        level += sum(product.task_by_id[run.task].buffer for run in starting)
        if level > station.buffer and not all(map(case.is_fixed, starting)):
            yield Violation("buffer", f"{board.id} has {level} parts at {start}; {station.id} holds {station.buffer}")


def _agent(case: _Case) -> Iterator[Violation]:
    problem, stations = case.problem, case.schedule.stations
    for agent, runs in planned_work(problem, case.schedule.tasks, case.snapshot):
        release = case.snapshot.release_of(agent.id)
        for run in runs:
            task = problem.task_of(run.board, run.task)
            spot = Spot(run.board, stations[run.board], task.tool)
            if run.start < (free := release.earliest_start(problem, agent, spot)) - ROUNDING:
                yield Violation("agent", f"{agent.id} starts {_name(run)} at {run.start}, and is not free until {free}")
            release = AgentAvailability.after(agent, task, spot, run.end)


def _station(case: _Case, boards: Mapping[str, Mapping[str, Run]]) -> Iterator[Violation]:
    stays = defaultdict(list)
    for board, runs in boards.items():
        arrival, departure = min(run.start for run in runs.values()), max(run.end for run in runs.values())
        stays[case.schedule.stations[board]].append((arrival, departure, board))
    for station, spans in stays.items():
        for (_, departure, first), (arrival, _, second) in pairwise(sorted(spans)):
            if arrival < departure:
                yield Violation("station", f"{first} and {second} share {station}")


def _claims(case: _Case) -> Iterator[Violation]:
    schedule = case.schedule
    terms = objective_terms(case.problem, schedule.tasks, schedule.stations, case.snapshot)
    value = weigh(case.problem, terms)
    if schedule.makespan != terms["makespan"]:
        yield Violation("claim", f"the makespan is {terms['makespan']}, not {schedule.makespan}")
    if schedule.objective is not None and not math.isclose(schedule.objective, value):
        yield Violation("claim", f"the objective is {value}, not {schedule.objective}")
    if (schedule.lower_bound or 0) > value + case.problem.objective_tolerance(value):
        yield Violation("claim", f"the lower bound {schedule.lower_bound} is above the objective {value}")
