"""Our checker and the outside referee name the same broken rules, on plans that are spoilt at random."""

import json
from collections import Counter
from random import Random

from commands import referee, shared_path

from hrc_scheduler.model.checker import check
from hrc_scheduler.model.objective import scored
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.planning import solve

MUTANTS = 120
RULES = {"once", "agent", "after", "after_any", "apart", "together", "buffer", "station", "claim"}


def spoilt_run(problem, run, rng):
    task, move = problem.task_of(run.board, run.task), rng.random()
    if move < 0.6:
        shift = max(rng.choice([-40, -9, -2, -1, -0.5, 0.5, 1, 2, 9, 40]), -run.start)
        return run.replace(start=run.start + shift, end=run.end + shift)
    if move < 0.7:
        return run.replace(end=run.end + 1)
    agent = rng.choice(problem.agents)
    return run.replace(agent=agent.id, end=run.start + (agent.look_up(task.durations) or 1))


def mutant(problem, plan, rng):
    runs, stations = list(plan.tasks), dict(plan.stations)
    for index in rng.sample(range(len(runs)), rng.choice([0, 1, 1, 1, 2, 8])):
        runs[index] = spoilt_run(problem, runs[index], rng)
    if rng.random() < 0.05:
        stations[rng.choice(problem.boards).id] = rng.choice(problem.stations).id
    schedule = scored(problem, runs, stations).replace(status=rng.choice(["feasible", "executed"]))
    changes = [
        {"makespan": 1},
        {"objective": 0.5},
        {"lower_bound": 10**8},
        {"tasks": runs[1:]},
        {"tasks": runs + runs[:1]},
    ]
    return schedule.replace(**rng.choice(changes + [{}] * 40))


def with_fixtures(data):
    """The first worker takes over the second's station, and the first robot reaches only that one."""
    first, second = [agent for agent in data["agents"] if agent["kind"] == "human"][:2]
    own = [first["station"], second["station"]]
    robot = next(agent for agent in data["agents"] if agent["kind"] == "robot")
    others = [agent for agent in data["agents"] if agent not in (first, second, robot)]
    agents = [{"id": first["id"], "kind": "human", "stations": own}, robot | {"stations": own[1:]}, *others]
    return data | {"agents": agents, "walk_time": 9}


def test_the_checker_agrees_with_the_referee():
    rng, seen = Random(0), Counter()
    paths = sorted(shared_path("bench/rules").glob("*.json"))
    for path, change in [*((path, dict) for path in paths), (shared_path("bench/multi/cat3-01.json"), with_fixtures)]:
        data = change(json.loads(path.read_text()))
        problem = Problem.model_validate(data)
        plan = solve(problem, method="heuristic")
        for _ in range(MUTANTS):
            schedule = mutant(problem, plan, rng)
            ours = {violation.rule for violation in check(problem, schedule)}
            theirs = {fault.partition(":")[0] for fault in referee()(data, schedule.to_data())[0]}
            # A worker at the wrong station has no duration there for us, so that may be one fault or two.
            unclear = {"once"} if "station" in theirs else set()
            assert ours - unclear == theirs - unclear, path.name
            seen.update(ours or ["valid"])
    assert set(seen) == {*RULES, "valid"}
