"""Skills in files, in the checker and in every planner."""

from random import Random

import pytest
from random_problems import random_problem
from small_cells import cell, task

from hrc_scheduler.formats.document import validate
from hrc_scheduler.model.checker import check
from hrc_scheduler.model.errors import InputError, NoScheduleError
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.planning import METHODS, Budget, solve


def with_skills_and_without(seed):
    """One problem twice: with skills, and with the same limits spelt out in durations by id."""
    plain, rng = random_problem(seed, joint=False, tightness=0.5, fixtures=seed % 2), Random(seed)
    skills = {worker.id: rng.sample("ab", rng.randint(0, 2)) for worker in plain.workers}
    skilled, spelt_out = plain.to_data(), plain.to_data()
    for agent in skilled["agents"]:
        agent["skills"] = skills.get(agent["id"], [])
    for products in zip(skilled["products"], spelt_out["products"], strict=True):
        for one, other in zip(*(product["tasks"] for product in products), strict=True):
            if skill := rng.choice(["a", "b", None, None]):
                able = [agent for agent in plain.agents if agent.is_robot or skill in skills[agent.id]]
                times = {agent.id: agent.look_up(one["durations"]) for agent in able}
                one["skill"], other["durations"] = skill, {who: time for who, time in times.items() if time is not None}
    return skilled, spelt_out


def outcome(data, method):
    try:
        problem = validate(Problem, data)
        return problem, solve(problem, budget=Budget(work=30, threads=1), method=method, explain=False)
    except (InputError, NoScheduleError):
        return None, None


# Seed 1 has no schedule.
@pytest.mark.parametrize("seed", [0, 1, 5, 10, 12, 17, 19])
def test_every_method_plans_with_skills_as_with_durations_by_id(seed):
    skilled, spelt_out = with_skills_and_without(seed)
    reference, best = outcome(spelt_out, "cpsat")
    for method in METHODS:
        problem, schedule = outcome(skilled, method)
        assert (schedule is None) == (best is None)
        if schedule:
            assert check(problem, schedule) == check(reference, schedule) == []
            assert schedule.lower_bound <= best.objective + 1e-6


def test_the_checker_names_the_skill_that_a_worker_lacks_alone_or_jointly():
    for times in ({"durations": {"human": 1, "robot": 9}}, {"durations": {"robot": 9}, "joint_duration": 1}):
        agents = [{"id": "w1", "kind": "human", "station": "s1"}, {"id": "r", "kind": "robot"}]
        anybody = cell({"id": "a"} | times, agents=agents)
        trained_only = cell({"id": "a", "skill": "soldering"} | times, agents=agents)
        broken = check(trained_only, solve(anybody, method="cpsat"))
        assert list(map(str, broken)) == ["skill: w1 does b1/a without the skill soldering"]
        assert solve(trained_only, method="cpsat").makespan == 9


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({}, r"tasks\[0\].skill: 'a' needs the skill 'soldering', which no worker"),
        ({"people": [{"id": "ana", "skills": ["soldering"]}]}, "add it to a worker's `skills` under `agents`"),
        ({"people": [{"id": "a", "badge": "x1"}, {"id": "b", "badge": "X1"}]}, "'a' has this badge too"),
        ({"agents": [{"id": "r", "kind": "robot", "skills": ["soldering"]}]}, "a robot can do every task"),
    ],
)
def test_files_that_cannot_be_planned_say_why(keys, words):
    data = cell(task("a", 1)).to_data() | keys
    data["products"][0]["tasks"] = [{"id": "a", "durations": {"human": 1}, "skill": "soldering"}]
    with pytest.raises(InputError, match=words):
        validate(Problem, data)
