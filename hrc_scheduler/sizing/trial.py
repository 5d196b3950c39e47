"""One cell on trial: plan the order, then play the plan under uneven pace."""

import json
from collections.abc import Sequence
from statistics import fmean

import numpy as np

from hrc_scheduler.model.errors import NoScheduleError
from hrc_scheduler.model.objective import idle_times
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Schedule
from hrc_scheduler.planning import Budget, lower_bound, solve, warm_up
from hrc_scheduler.planning.solver import preload
from hrc_scheduler.simulation import simulate
from hrc_scheduler.sizing.cells import CellSize, resized
from hrc_scheduler.sizing.study import Study, TrialResult


def try_cell(study: Study, size: CellSize) -> TrialResult:
    outcome = TrialResult(workers=size.workers, robots=size.robots, fixtures=size.fixtures)
    try:
        problem = resized(Problem.model_validate(json.loads(study.problem)), size)
        if not preload(study.method):
            warm_up()
        plan = solve(problem, budget=Budget(seconds=study.seconds, threads=1), method=study.method, seed=study.seed)
        outcome = outcome.replace(**_figures(problem, plan))
        return outcome.replace(**_spread(problem, plan, study))
    except NoScheduleError as error:
        return outcome.replace(reason=" ".join(str(error).split()))


def _figures(problem: Problem, plan: Schedule) -> dict[str, float | None]:
    idle = idle_times(problem, plan)

    def utilisation(agents: Sequence[str]) -> float | None:
        return 1 - fmean(idle[agent] for agent in agents) / plan.makespan if agents and plan.makespan else None

    return {
        "makespan": plan.makespan,
        "lower_bound": _least_makespan(problem, plan),
        "boards_per_hour": len(problem.boards) * 3600 / (plan.makespan * problem.time_unit_s)
        if plan.makespan
        else None,
        "worker_utilisation": utilisation([worker.id for worker in problem.workers]),
        "robot_utilisation": utilisation([robot.id for robot in problem.robots]),
    }


def _least_makespan(problem: Problem, plan: Schedule) -> float:
    """The plan's own bound may be higher, but it speaks of the makespan only if no other term counts."""
    weights = problem.objective.model_dump()
    if not any(board.due is not None for board in problem.boards):
        del weights["tardiness"]
    if 0 < weights["makespan"] == sum(weights.values()):
        return round((plan.lower_bound or 0) / problem.objective.makespan)
    return lower_bound(problem.replace(objective={"makespan": 1}))


def _spread(problem: Problem, plan: Schedule, study: Study) -> dict[str, float]:
    """Every cell meets the same seeds, so that luck weighs less in their differences."""
    if not study.runs:
        return {}
    seeds = range(study.seed, study.seed + study.runs)
    ends = [simulate(problem, plan=plan, replan=False, noise=study.noise, seed=seed).makespan for seed in seeds]
    return dict(
        zip(("uneven_p10", "uneven_median", "uneven_p90"), np.percentile(ends, (10, 50, 90)).tolist(), strict=True)
    )
