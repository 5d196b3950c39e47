"""A lower bound on the objective of the whole problem."""

import math
from fractions import Fraction
from typing import NamedTuple

from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.snapshot import EMPTY, Snapshot
from hrc_scheduler.planning.bounds.heads_tails import Relaxation
from hrc_scheduler.planning.bounds.lagrangian import WorkSplit
from hrc_scheduler.planning.bounds.station_queues import least_makespan, least_tardiness
from hrc_scheduler.planning.bounds.station_time import StationTime
from hrc_scheduler.planning.bounds.work_table import WorkTable
from hrc_scheduler.planning.instance import Instance


class Assessment(NamedTuple):
    relaxation: Relaxation
    bound: float
    prices: dict[str, float]
    """Each agent's share in a unit of makespan, at the best split of work."""
    split: WorkSplit | None
    """None if it was not asked for, if there is no work, or if there is nobody to do some of it."""


def lower_bound(problem: Problem, snapshot: Snapshot = EMPTY) -> float:
    """No schedule from this snapshot has a lower objective."""
    return tighten(assess(Instance(problem, snapshot)))


def assess(instance: Instance, split_work: bool = True) -> Assessment:
    """A first bound, by the longest paths and the best split of work. It is quick enough to precede a first plan."""
    problem, relaxation = instance.problem, Relaxation(instance)
    split = WorkSplit(relaxation) if split_work and instance.operations and all(relaxation.modes) else None
    work = split.bound() if split else problem.objective.makespan * relaxation.least_makespan
    prices = split.prices() if split else dict.fromkeys(problem.agent_by_id, 0.0)
    late = sum(max(0, relaxation.board_ends[board.id] - board.due) for board in problem.boards if board.due is not None)
    return Assessment(relaxation, round_up(problem, work + problem.objective.tardiness * late), prices, split)


def tighten(assessment: Assessment) -> float:
    """A bound that also knows about stations, turns, the safety distance and tool changes."""
    relaxation, split = assessment.relaxation, assessment.split
    if split is None:
        return assessment.bound
    table, weights = WorkTable(split), relaxation.problem.objective
    stations = StationTime(table, split.makespan)
    stays = stations.least_stays()
    makespan = max(split.makespan, least_makespan(relaxation, stays), stations.bound(1, table.barred, 0))
    charges = stations.bound(0, table.costs, weights.setup_cost)
    work = max(split.bound(), weights.makespan * math.ceil(makespan * (1 - 1e-12)) + charges)
    if weights.setup_cost or split.has_costs:
        work = max(work, stations.bound(weights.makespan, table.costs, weights.setup_cost))
    return round_up(relaxation.problem, work + weights.tardiness * least_tardiness(relaxation, stays))


def round_up(problem: Problem, bound: float) -> float:
    """The next value that the objective can take, once the bound's own rounding errors are taken off."""
    safe = max(0.0, bound * (1 - 1e-12) - problem.objective_tolerance(0) / 10)
    return as_number(math.ceil(Fraction(safe) / problem.objective_step) * problem.objective_step)


def as_number(value: Fraction) -> float:
    return int(value) if value.denominator == 1 else float(value)
