"""A lower bound on the objective of the whole problem."""

import math

from hrc_scheduler.model.checker import ROUNDING
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.snapshot import EMPTY, Snapshot
from hrc_scheduler.planning.backlog import Backlog
from hrc_scheduler.planning.relaxation import Relaxation
from hrc_scheduler.planning.split import Split


def lower_bound(problem: Problem, snapshot: Snapshot = EMPTY) -> float:
    """No schedule from this snapshot has a lower objective."""
    return bound_of(Relaxation(Backlog(problem, snapshot)))


def bound_of(relaxation: Relaxation) -> float:
    problem, ends = relaxation.problem, relaxation.board_ends
    work = problem.objective.makespan * relaxation.longest_path
    if relaxation.modes and all(relaxation.modes):
        work = Split(relaxation).bound()
    late = sum(max(0, ends[board.id] - board.due) for board in problem.boards if board.due is not None)
    return round_up(problem, work + problem.objective.tardiness * late)


def round_up(problem: Problem, bound: float) -> float:
    """Where every weight and cost is whole, so is the objective."""
    amounts = [*dict(problem.objective).values(), *(setup.cost for setup in problem.setups)]
    safe = max(0.0, bound - ROUNDING / 10 - 1e-12 * bound)
    return math.ceil(safe) if all(amount == int(amount) for amount in amounts) else safe
