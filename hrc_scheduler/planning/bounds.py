"""A lower bound on the objective of the whole problem."""

from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.snapshot import EMPTY, Snapshot


def lower_bound(problem: Problem, snapshot: Snapshot = EMPTY) -> float:
    return 0
