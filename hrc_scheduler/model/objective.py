"""What a schedule costs."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from hrc_scheduler.model.cell import Agent, Spot
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Run, Schedule, in_time_order, runs_by_agent
from hrc_scheduler.model.snapshot import EMPTY, Release, Snapshot


class Step(NamedTuple):
    """An agent goes from its release to a run."""

    agent: Agent
    release: Release
    run: Run
    spot: Spot


def steps(problem: Problem, runs: Sequence[Run], stations: Mapping[str, str], snapshot: Snapshot) -> Iterator[Step]:
    """Walk each agent through the runs that the snapshot has not fixed."""
    planned = (run for run in runs if (run.board, run.task) not in snapshot.started)
    for name, sequence in runs_by_agent(planned).items():
        agent, release = problem.agent_by_id[name], snapshot.release_of(name)
        for run in sequence:
            task, station = problem.task_of(run.board, run.task), stations[run.board]
            yield Step(agent, release, run, Spot(run.board, station, task.tool))
            release = Release.after(agent, task, run.board, station, run.end)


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
    for agent, release, run, spot in steps(problem, runs, stations, snapshot):
        terms["robot_tasks"] += agent.is_robot
        terms["strenuous_tasks"] += not agent.is_robot and problem.task_of(run.board, run.task).strenuous
        if release.spot is not None:
            changeover = problem.changeover(agent, release.spot, spot)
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
