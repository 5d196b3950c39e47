"""Build the exact model and run CP-SAT on it, within a clock."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from fractions import Fraction
from typing import NamedTuple

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import CpModel, CpSolver, LinearExpr

from hrc_scheduler.planning.bounds.assessment import as_number
from hrc_scheduler.planning.bounds.heads_tails import Relaxation
from hrc_scheduler.planning.budget import POLL_S, Deadline, OverBudgetError
from hrc_scheduler.planning.exact.agents import Charge, change_over, one_at_a_time
from hrc_scheduler.planning.exact.rules import BOARD_RULES, share_stations
from hrc_scheduler.planning.exact.variables import Variables, safe_horizon
from hrc_scheduler.planning.instance import Instance, Placement, Plan, mode_cost

DETERMINISTIC_TIME_PER_SECOND = 0.3
MAX_OBJECTIVE = 2**50
"""Whole numbers up to this pass through floating point unchanged."""


class SolverResult(NamedTuple):
    plan: Plan | None = None
    bound: float = 0
    """On what was minimised; infinite if there is no schedule."""


class ExactModel:
    """Every rule of an instance."""

    def __init__(self, instance: Instance, deadline: Deadline, rigid: Sequence[Placement] = ()) -> None:
        self.model, self.deadline = CpModel(), deadline
        relaxation = Relaxation(instance)
        self.variables = variables = Variables(self.model, deadline, relaxation, safe_horizon(relaxation), rigid)
        self.charges: list[Charge] = []
        self.scale = Fraction(0)
        """What one unit of CP-SAT's objective is worth."""
        for board in instance.boards.values():
            deadline.require_time()
            for rule in BOARD_RULES:
                rule(self.model, variables, board)
        share_stations(self.model, variables)
        for agent in instance.problem.agents:
            if variables.duties[agent.id]:
                one_at_a_time(self.model, variables, agent)
                self.charges += change_over(self.model, variables, agent)

    def minimise(self, sum_of_ends: bool) -> None:
        """The weighted terms (equations 1 and 24 to 29). The matheuristic counts each board's end as a makespan."""
        variables, instance = self.variables, self.variables.instance
        problem, weights, charges = instance.problem, instance.problem.objective, list(self.charges)
        if sum_of_ends:
            charges += (
                (board.departure, weights.makespan or problem.objective_unit) for board in variables.boards.values()
            )
        else:
            charges.append((variables.makespan, weights.makespan))
        for operation, decided in zip(instance.operations, variables.operations, strict=True):
            charges += ((chosen, mode_cost(problem, operation.task, mode)) for mode, chosen in decided.modes.items())
        for board in problem.boards:
            if board.due is not None:
                end = instance.ended[board.id] if board.id in instance.ended else variables.boards[board.id].departure
                late = self.model.new_int_var(0, variables.horizon, "")
                self.model.add_max_equality(late, [0, end - board.due])
                charges.append((late, weights.tardiness))
        self._minimise_in_whole_numbers(charges)

    def _minimise_in_whole_numbers(self, charges: Sequence[Charge]) -> None:
        """CP-SAT would round fractions by absolute tolerances, and then call any plan optimal under tiny weights.

        So the objective is counted in its own steps. If those are too fine, amounts are rounded down to a coarser
        scale, which keeps the bound true.
        """
        highest = sum(amount * max(variable.proto.domain) for variable, amount in charges if amount)
        step, finest = self.variables.problem.objective_step, Fraction(highest) / MAX_OBJECTIVE
        self.scale = max(step, finest)
        to_whole = round if step >= finest else math.floor
        whole = {amount: to_whole(Fraction(amount) / self.scale) for amount in {amount for _, amount in charges}}
        variables, amounts = [variable for variable, _ in charges], [whole[amount] for _, amount in charges]
        self.model.minimize(LinearExpr.weighted_sum(variables, amounts))

    def start_from(self, plan: Plan, seed: int) -> None:
        """CP-SAT makes good use only of a hint that is complete, so let it work out the other variables first."""
        for variable, value in self.variables.decisions(plan):
            self.model.add_hint(variable, value)
        solver = _new_solver(self.deadline.share(0.5), seed)
        solver.parameters.fix_variables_to_their_hinted_value = True
        solver.parameters.num_workers = 1
        if self.run(solver) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            self.model.clear_hints()  # type: ignore[no-untyped-call]
            self.model.proto.solution_hint.vars.extend(range(len(self.model.proto.variables)))
            self.model.proto.solution_hint.values.extend(solver.response_proto.solution)

    def run(self, solver: CpSolver, listener: "_Listener | None" = None) -> cp_model.CpSolverStatus:
        """Solve in a thread, to stay awake for a stop. One sent before the search begins is lost, so repeat it."""
        with ThreadPoolExecutor(1) as pool:
            solving = pool.submit(solver.solve, self.model, listener)
            try:
                while not wait([solving], POLL_S).done and self.deadline.left:
                    if listener:
                        listener.pass_on()
            finally:
                while not solving.done():
                    solver.stop_search()
                    wait([solving], POLL_S / 5)
        self.deadline.charge(solver.deterministic_time / DETERMINISTIC_TIME_PER_SECOND)
        return solving.result()


class _Listener(cp_model.CpSolverSolutionCallback):
    """Hands plans from CP-SAT's threads to the caller's."""

    def __init__(self, variables: Variables, on_plan: Callable[[Plan], object]) -> None:
        super().__init__()
        self._variables, self._on_plan = variables, on_plan
        self._found: list[Plan] = []

    def on_solution_callback(self) -> None:
        self._found.append(self._variables.read(self))

    def pass_on(self) -> None:
        if count := len(self._found):
            self._on_plan(self._found[count - 1])
            del self._found[:count]


def _new_solver(deadline: Deadline, seed: int) -> CpSolver:
    solver = CpSolver()
    parameters = solver.parameters
    parameters.random_seed = seed % 2**31
    parameters.catch_sigint_signal = False
    if deadline.repeatable:
        parameters.num_workers = 1
        parameters.max_deterministic_time = deadline.left * DETERMINISTIC_TIME_PER_SECOND
    else:
        parameters.num_workers = deadline.budget.threads
        parameters.max_time_in_seconds = deadline.left
    return solver


def _conclude(exact: ExactModel, seed: int, listener: _Listener | None = None) -> SolverResult:
    solver = _new_solver(exact.deadline, seed)
    status = exact.run(solver, listener)
    if status == cp_model.INFEASIBLE:
        return SolverResult(bound=math.inf)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return SolverResult()
    return SolverResult(exact.variables.read(solver), as_number(round(solver.best_objective_bound) * exact.scale))


def find_any(instance: Instance, deadline: Deadline) -> SolverResult:
    """The first plan that keeps the rules."""
    try:
        return _conclude(ExactModel(instance, deadline), seed=0)
    except OverBudgetError:
        return SolverResult()


def optimise(
    instance: Instance,
    deadline: Deadline,
    seed: int,
    hint: Plan | None,
    on_plan: Callable[[Plan], object] | None = None,
    sum_of_ends: bool = False,
    rigid: Sequence[Placement] = (),
) -> SolverResult:
    """The best plan found in time. The `rigid` placements keep their modes, and can only shift all together."""
    try:
        exact = ExactModel(instance, deadline, rigid)
    except OverBudgetError:
        return SolverResult()
    exact.minimise(sum_of_ends)
    if hint:
        exact.start_from(hint, seed)
    return _conclude(exact, seed, _Listener(exact.variables, on_plan) if on_plan and not deadline.repeatable else None)
