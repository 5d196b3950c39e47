from itertools import permutations
from random import Random

import pytest
from random_problems import TERMS, TOOLS, cut, disturbed, random_problem
from small_cells import cell, task

from hrc_scheduler.model.checker import check
from hrc_scheduler.model.snapshot import EMPTY
from hrc_scheduler.planning import Budget, exact, lower_bound
from hrc_scheduler.planning.budget import Deadline
from hrc_scheduler.planning.heuristic.board_by_board import plan_by_priority
from hrc_scheduler.planning.instance import Instance

HERE = {"position": [0, 0]}


def changes(agent, time, cost=0):
    return [{"agent": agent, "from": a, "to": b, "time": time, "cost": cost} for a, b in permutations(TOOLS, 2)]


def test_boards_that_only_one_agent_can_be_at_hold_their_stations():
    tasks = [task(f"t{n}", 5, 4, **HERE) for n in range(6)]
    assert lower_bound(cell(*tasks, workers=2, robots=2, boards=4, min_distance_mm=10)) == 48


def test_a_second_fixture_lifts_that_limit():
    problem = cell(*(task(f"t{n}", 4, 4, **HERE) for n in range(6)), boards=2, min_distance_mm=10)
    agents = [{"id": "w1", "kind": "human", "stations": ["s1", "s2"]}, *problem.robots]
    assert lower_bound(problem) == 48
    assert lower_bound(problem.replace(stations=[{"id": "s1"}, {"id": "s2"}], agents=agents)) == 24


def test_a_turn_keeps_the_robot_from_working_ahead():
    fills = [task(f"fill{n}", 5) for n in range(4)]
    solders = [task(f"solder{n}", robot=5, after=["turn"]) for n in range(4)]
    assert lower_bound(cell(*fills, task("turn", 2, after=[fill["id"] for fill in fills]), *solders, boards=3)) == 126


def test_a_worker_changes_to_each_tool_on_each_board():
    tasks = [task(tool, 2, tool=tool) for tool in TOOLS]
    assert lower_bound(cell(*tasks, boards=2, setups=changes("human", 3))) == 2 * (6 + 2 * 3)


@pytest.mark.parametrize(("robot_weight", "optimum"), [(1, 1), (9, 4)])
def test_an_agent_pays_for_a_tool_or_for_leaving_it_to_others(robot_weight, optimum):
    tasks = task("cut", 1, 1, tool="cutter"), task("solder", 1, tool="iron")
    weights = {"setup_cost": 1, "robot_tasks": robot_weight}
    assert lower_bound(cell(*tasks, setups=changes("human", 0, 4), objective=weights)) == optimum


def test_a_robot_that_serves_several_stations_changes_to_each_tool_once():
    tasks = [task(tool, robot=1, tool=tool) for tool in TOOLS]
    assert lower_bound(cell(*tasks, workers=2, setups=changes("r1", 0, 1.5), objective={"setup_cost": 2})) == 6


def test_three_boards_do_not_divide_between_two_stations():
    assert lower_bound(cell(task("a", 10), workers=2, boards=3)) == 20


def test_boards_queue_for_their_due_times():
    assert lower_bound(cell(task("a", 10), boards=[{"due": 10}] * 3, objective={"tardiness": 1})) == 30


def shop_problem(seed):
    """Boards that are filled, turned and soldered, in a random cell where every change of tool takes time."""
    rng = Random(seed)
    base = random_problem(seed, fixtures=seed % 2)
    shortest, tasks, last_turn = rng.choice([0, 1, 1, 1]), [], []

    def drawn(name, after, **keys):
        times = {kind: rng.randint(shortest, 6) for kind in ("human", "robot")}
        if len({agent.kind for agent in base.agents}) == 2 and rng.random() < 0.4:
            del times[rng.choice(list(times))]
        optional = {"joint_duration": rng.randint(1, 3), "rest": {rng.choice(list(times)): 2}, "strenuous": True}
        keys |= {key: value for key, value in optional.items() if rng.random() < 0.1}
        links = [{"task": before, "lag": rng.choice([0, 0, 0, 3])} for before in after]
        return {"id": name, "durations": times, "after": links, **keys}

    for phase in range(rng.randint(1, 2)):
        names = [f"t{phase}{n}" for n in range(rng.randint(1, 3))]
        for name in names:
            tasks.append(drawn(name, last_turn, tool=rng.choice(TOOLS), position=[rng.randint(0, 30), 0]))
        if rng.random() < 0.8:
            last_turn = [f"turn{phase}"]
            tasks.append(drawn(last_turn[0], names, tool=rng.choice([None, None, "iron"])))
    weights = {term: rng.choice([0, 1, 0.5]) for term in TERMS} if rng.random() < 0.4 else {"makespan": 1}
    try:
        return base.replace(
            products=[{"id": "p", "tasks": tasks}],
            boards=[board.replace(product="p") for board in base.boards[: 1 + 8 // len(tasks)]],
            setups=changes("human", rng.randint(1, 4), 1) + changes("robot", rng.randint(1, 6), 2),
            min_distance_mm=rng.choice([0, 15, 100]),
            objective=weights,
        )
    except ValueError:
        return shop_problem(seed + 1000)


def best_by_cpsat(problem, snapshot):
    """Without `solve`, which would stop at the bound under test."""
    instance = Instance(problem, snapshot)
    if not (instance.operations and all(board.stations for board in instance.boards.values())):
        return None
    first = plan_by_priority(instance, "lpt", Random(0), Deadline(Budget(work=200)))
    plan = exact.optimise(instance, Deadline(Budget(work=200)), 0, first).plan or first
    schedule = plan and instance.schedule_of(plan)
    assert schedule is None or check(problem, schedule, snapshot) == []
    return schedule


@pytest.mark.parametrize("seed", range(10))
def test_the_bound_never_exceeds_the_optimum(seed):
    problem, rng = shop_problem(seed), Random(seed)
    best = best_by_cpsat(problem, EMPTY)
    assert lower_bound(problem) <= best.objective + 1e-9
    snapshot = disturbed(problem, cut(problem, best, rng), rng)
    if rest := best_by_cpsat(problem, snapshot):
        assert lower_bound(problem, snapshot) <= rest.objective + 1e-9
