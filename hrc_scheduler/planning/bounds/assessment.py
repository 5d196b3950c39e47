"""A lower bound on the objective of the whole problem."""

import math
from fractions import Fraction
from typing import NamedTuple

from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.snapshot import EMPTY, Snapshot
from hrc_scheduler.planning.bounds.heads_tails import Relaxation
from hrc_scheduler.planning.bounds.lagrangian import WorkSplit
from hrc_scheduler.planning.instance import Instance


class Assessment(NamedTuple):
    relaxation: Relaxation
    bound: float
    prices: dict[str, float]
    """Each agent's share in a unit of makespan, at the best split of work."""


def lower_bound(problem: Problem, snapshot: Snapshot = EMPTY) -> float:
    """No schedule from this snapshot has a lower objective."""
    return assess(Instance(problem, snapshot)).bound


def assess(instance: Instance) -> Assessment:
    problem, relaxation = instance.problem, Relaxation(instance)
    work, prices = problem.objective.makespan * relaxation.least_makespan, dict.fromkeys(problem.agent_by_id, 0.0)
    if instance.operations and all(relaxation.modes):
        split = WorkSplit(relaxation)
        work, prices = split.bound(), split.prices()
    late = sum(max(0, relaxation.board_ends[board.id] - board.due) for board in problem.boards if board.due is not None)
    return Assessment(relaxation, round_up(problem, work + problem.objective.tardiness * late), prices)


def round_up(problem: Problem, bound: float) -> float:
    """The next value that the objective can take, once the bound's own rounding errors are taken off."""
    safe = max(0.0, bound * (1 - 1e-12) - problem.objective_tolerance(0) / 10)
    return as_number(math.ceil(Fraction(safe) / problem.objective_step) * problem.objective_step)


def as_number(value: Fraction) -> float:
    return int(value) if value.denominator == 1 else float(value)
