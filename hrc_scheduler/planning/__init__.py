"""The planners. Importing this package loads neither numba nor OR-Tools."""

from hrc_scheduler.planning.bounds.assessment import lower_bound
from hrc_scheduler.planning.budget import Budget
from hrc_scheduler.planning.heuristic.board_order import ORDERS
from hrc_scheduler.planning.solver import METHODS, solve, warm_up

__all__ = ["METHODS", "ORDERS", "Budget", "lower_bound", "solve", "warm_up"]
