"""What a schedule costs."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from hrc_scheduler.model.cell import Agent, Spot
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Run, Schedule, in_time_order, runs_by_agent
from hrc_scheduler.model.snapshot import EMPTY, Snapshot


def planned_work(problem: Problem, runs: Sequence[Run], snapshot: Snapshot) -> list[tuple[Agent, list[Run]]]:
    """Each agent with its runs that the snapshot has not fixed, in time order."""
    planned = (run for run in runs if (run.board, run.task) not in snapshot.started)
    return [(problem.agent_by_id[name], own) for name, own in runs_by_agent(planned).items()]


def board_ends(runs: Sequence[Run]) -> dict[str, float]:
    ends: dict[str, float] = {}
    for run in runs:
        ends[run.board] = max(run.end, ends.get(run.board, run.end))
    return ends


def objective_terms(
    problem: Problem, runs: Sequence[Run], stations: Mapping[str, str], snapshot: Snapshot = EMPTY
) -> dict[str, float]:
    """Each term, unweighted. Tasks, switches and setups before the snapshot are spent, and do not count."""
    ends = board_ends(runs)
    terms: dict[str, float] = dict.fromkeys(type(problem.objective).model_fields, 0)
    terms["makespan"] = max(ends.values(), default=0)
    terms["tardiness"] = sum(
        max(0, ends.get(board.id, 0) - board.due) for board in problem.boards if board.due is not None
    )
    for agent, own in planned_work(problem, runs, snapshot):
        tasks = [problem.task_of(run.board, run.task) for run in own]
        if agent.is_robot:
            terms["robot_tasks"] += len(tasks)
        else:
            terms["strenuous_tasks"] += sum(task.strenuous for task in tasks)
        spots = [Spot(run.board, stations[run.board], task.tool) for run, task in zip(own, tasks, strict=True)]
        for here, there in pairwise(filter(None, (snapshot.release_of(agent.id).spot, *spots))):
            changeover = problem.changeover(agent, here, there)
            terms["switches"] += changeover.switches
            terms["setup_cost"] += changeover.cost
    return terms


def weigh(problem: Problem, terms: Mapping[str, float]) -> float:
    value: float = sum(getattr(problem.objective, name) * amount for name, amount in terms.items())
    return int(value) if value == int(value) else value


def scored(problem: Problem, runs: Sequence[Run], stations: Mapping[str, str], snapshot: Snapshot = EMPTY) -> Schedule:
    """The schedule of these runs, which include the snapshot's, with its makespan and objective."""
    terms = objective_terms(problem, runs, stations, snapshot)
    return Schedule(
        makespan=terms["makespan"],
        objective=weigh(problem, terms),
        stations=dict(stations),
        tasks=tuple(in_time_order(runs)),
    )


def idle_times(problem: Problem, schedule: Schedule) -> dict[str, float]:
    """The time up to the makespan in which each agent does no task."""
    work = runs_by_agent(schedule.tasks)
    return {
        agent.id: schedule.makespan - sum(run.end - run.start for run in work.get(agent.id, []))
        for agent in problem.agents
    }
