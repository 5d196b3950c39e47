"""One suite for all planners."""

import json
import math
from random import Random

import pytest
from commands import referee, shared_path
from random_problems import brute_force, cut, disturbed, random_problem
from small_cells import cell, runs_of, task

from hrc_scheduler.formats import load_problem
from hrc_scheduler.model.cell import Spot
from hrc_scheduler.model.checker import check
from hrc_scheduler.model.errors import InputError, NoScheduleError
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Run
from hrc_scheduler.model.snapshot import EMPTY, AgentAvailability, Snapshot
from hrc_scheduler.planning import METHODS, ORDERS, Budget, lower_bound, solve

BRIEF = Budget(work=30, threads=1)
every_method = pytest.mark.parametrize("method", METHODS)
WITH_FIXTURES = 1000


def drawn(seed, *sizes, **options):
    """From the seed `WITH_FIXTURES` on, workers have several stations and robots a reach."""
    return random_problem(seed, *sizes, fixtures=seed >= WITH_FIXTURES, **options)


def solved(problem, snapshot=EMPTY, budget=BRIEF, **options):
    """A valid schedule, or None where there is proof that none exists."""
    try:
        schedule = solve(problem, snapshot, budget, explain=False, **options)
    except NoScheduleError as error:
        assert error.proved
        return None
    assert check(problem, schedule, snapshot) == []
    return schedule


# Seeds 19, 24 and 58 rest after tasks that take no time; 92 has a pair that starts together and keeps apart.
@pytest.mark.parametrize("seed", [*range(8), 19, 24, 58, 92, *range(WITH_FIXTURES, WITH_FIXTURES + 8)])
def test_random_problems_from_random_snapshots(seed):
    problem, rng, order = drawn(seed), Random(seed), ORDERS[seed % len(ORDERS)]
    schedules = [solved(problem, method=method, order=order, seed=seed) for method in METHODS]
    if schedules[0] is None:
        assert not any(schedules)
        return
    assert max(plan.lower_bound for plan in schedules) <= min(plan.objective for plan in schedules) + 1e-6
    snapshot = cut(problem, schedules[0], rng)
    assert all(solved(problem, snapshot, method=method, previous=schedules[1]) for method in METHODS)
    late = disturbed(problem, snapshot, rng)
    assert len({solved(problem, late, method=method, previous=schedules[0]) is None for method in METHODS}) == 1


@pytest.mark.parametrize("seed", range(5))
def test_the_search_keeps_every_rule_on_longer_orders(seed):
    problem = random_problem(seed, boards=8, tasks=20, tightness=0.3)
    first, best = solved(problem, method="heuristic"), solved(problem, budget=Budget(work=60))
    assert best.objective < first.objective


@pytest.mark.parametrize("seed", [*range(28), *range(WITH_FIXTURES + 7, WITH_FIXTURES + 25, 2)])
def test_cpsat_equals_brute_force(seed):
    problem, horizon = drawn(seed, *[(1, 3), (2, 2)][seed % 2]), 9
    optimum, schedule = brute_force(problem, horizon=horizon), solved(problem, budget=Budget(work=5000), method="cpsat")
    if schedule is None:
        assert optimum == math.inf
        return
    assert schedule.status == "optimal"
    assert lower_bound(problem) <= schedule.objective <= optimum + 1e-6
    if all(run.start < horizon for run in schedule.tasks):
        assert schedule.objective == pytest.approx(optimum)


@every_method
def test_the_referee_accepts_random_problems(method):
    for seed in [*range(100, 104), *range(WITH_FIXTURES + 100, WITH_FIXTURES + 105)]:
        problem = drawn(seed, joint=False)
        if schedule := solved(problem, method=method):
            assert referee()(problem.to_data(), schedule.to_data())[0] == []


@every_method
@pytest.mark.parametrize("name", ["single/cat2-01", "multi/cat3-01", "rules/rules-04"])
def test_the_referee_accepts_the_samples(method, name):
    path = shared_path("bench", f"{name}.json")
    schedule = solve(load_problem(path), budget=Budget(0.3), method=method)
    assert referee()(json.loads(path.read_text()), schedule.to_data())[0] == []


@every_method
def test_no_boards(method):
    schedule = solved(cell(task("a", 1), boards=0), method=method)
    assert (schedule.makespan, schedule.status, schedule.tasks) == (0, "optimal", ())


@every_method
def test_a_joint_mode_takes_both_agents(method):
    problem = cell(task("lift", 9, 9, joint_duration=2), task("other", robot=1))
    schedule = solved(problem, method=method)
    assert runs_of(schedule)["lift"].agents == ("w1", "r1")
    assert schedule.makespan == 3


@every_method
def test_a_no_wait_chain_waits_until_its_last_agent_is_free(method):
    chain = [task(f"t{n}", 1, after=[{"task": f"t{n - 1}", "max_lag": 0}] if n else []) for n in range(12)]
    problem = cell(*chain, task("cure", robot=1, after=[{"task": "t11", "max_lag": 0}]))
    schedule = solved(problem, Snapshot(releases={"r1": AgentAvailability(50)}), method=method)
    assert runs_of(schedule)["t0"].start == 38


@every_method
def test_a_board_that_priorities_cannot_plan_gets_a_plan_in_no_time(method):
    """Only the slow agent bridges each gap: 1 of 4096 choices."""
    tasks = [task("t0", 1)]
    for n in range(1, 13):
        tasks.append(task(f"bridge{n}", 1, 3, after=[{"task": f"t{n - 1}", "max_lag": 0}]))
        links = [{"task": f"bridge{n}", "max_lag": 0}, {"task": f"t{n - 1}", "lag": 3}]
        tasks.append(task(f"t{n}", 1, after=links))
    assert solved(cell(*tasks, boards=3), budget=Budget(0), method=method).makespan == 3 * 49


@every_method
def test_a_board_goes_where_the_buffer_is_large_enough(method):
    problem = cell(task("a", 1, buffer=1), task("b", 1, buffer=1), workers=2, boards=3)
    problem = problem.replace(stations=[{"id": "s1", "buffer": 1}, {"id": "s2", "buffer": 2}])
    assert set(solved(problem, method=method).stations.values()) == {"s2"}


@every_method
def test_deadlines_on_two_boards_share_the_robot(method):
    glue, press = task("glue", 1), task("press", robot=2, after=[{"task": "glue", "max_lag": 3}])
    problem = cell(glue, press, task("long", robot=20), workers=2, boards=2, switch_time=1)
    runs = tuple(Run(board=f"b{n}", task="glue", agent=f"w{n}", start=-1, end=0) for n in (1, 2))
    schedule = solved(problem, Snapshot(0, runs, {"b1": "s1", "b2": "s2"}), method=method)
    assert sorted(run.start for run in schedule.tasks if run.task == "press") == [0, 3]


@every_method
def test_a_robot_comes_from_a_board_that_is_gone(method):
    problem = cell(
        task("a", robot=1, tool="iron"), switch_time=4, setups=[{"agent": "r1", "from": "x", "to": "iron", "time": 6}]
    )
    snapshot = Snapshot(10, releases={"r1": AgentAvailability(8, Spot("gone", "s1", "x"), 8)})
    assert solved(problem, snapshot, method=method).makespan == 15


@every_method
def test_a_task_started_by_a_stranger_stays_and_blocks_its_zone(method):
    problem = cell(task("a", 1), task("b", 1), product={"apart": [["a", "b"]]})
    started = Run(board="b1", task="a", agent="visitor", start=-5, end=7)
    schedule = solved(problem, Snapshot(0, (started,), {"b1": "s1"}), method=method)
    assert runs_of(schedule)["a"] == started
    assert runs_of(schedule)["b"].start == 7


@every_method
def test_work_does_not_wait_for_an_absent_robot(method):
    problem = cell(task("a", 5, 1), task("b", 5, 1), workers=2, boards=4)
    schedule = solved(problem, Snapshot(releases={"r1": AgentAvailability(10**6)}), method=method)
    assert schedule.makespan == 20


@pytest.mark.parametrize("options", [{"method": "cpsad"}, {"order": "ltp"}])
def test_unknown_names_are_refused(options):
    with pytest.raises(InputError, match=r"unknown .*; "):
        solve(cell(task("a", 1)), **options)


def two_fixtures(walk_time, reach=("left", "right")):
    steps = task("fill", 4), task("solder", 9, 6, after=["fill"])
    agents = [
        {"id": "w1", "kind": "human", "stations": ["left", "right"]},
        {"id": "r1", "kind": "robot", "stations": reach},
    ]
    stations = [{"id": "left"}, {"id": "right"}]
    return cell(*steps, boards=2).replace(stations=stations, agents=agents, walk_time=walk_time)


@every_method
@pytest.mark.parametrize("walk_time", [3, {"left": {"right": 3}, "right": {"left": 3}}])
def test_a_worker_fills_one_fixture_while_the_robot_solders_at_the_other(method, walk_time):
    assert solved(two_fixtures(walk_time), budget=Budget(work=300), method=method).makespan == 17


@every_method
def test_a_robot_is_not_planned_beyond_its_reach(method):
    schedule = solved(two_fixtures(0, reach=["left"]), Snapshot(stations={"b1": "left", "b2": "right"}), method=method)
    assert [run.board for run in schedule.tasks if run.agent == "r1"] == ["b1"]


@every_method
@pytest.mark.parametrize("kind", ["robot", "human"])
def test_a_detour_over_another_board_may_be_the_only_way_to_keep_a_max_lag(method, kind):
    """The way from near to far takes 9, but only 2 and a task if it leads over the middle."""
    ways = {"near": {"middle": 1, "far": 9}, "middle": {"near": 1, "far": 1}, "far": {"near": 9, "middle": 1}}
    errand = {"id": "errand", "durations": {"mover": 1}}
    glue = {"id": "glue", "durations": {"gluer": 1}}
    press = errand | {"id": "press", "after": [{"task": "glue", "max_lag": 3}]}
    problem = Problem(
        stations=[{"id": name} for name in ways],
        agents=[{"id": "mover", "kind": kind, "stations": list(ways)}, {"id": "gluer", "kind": "robot"}],
        products=[{"id": "plain", "tasks": [errand]}, {"id": "glued", "tasks": [glue, press]}],
        boards=[{"id": "a", "product": "plain"}, {"id": "b", "product": "plain"}, {"id": "c", "product": "glued"}],
        **{"switch_time" if kind == "robot" else "walk_time": ways},
    )
    begun = [Run.by(["mover"], "a", "errand", 0, 1), Run.by(["gluer"], "c", "glue", 0, 1)]
    snapshot = EMPTY.cut_off(problem, begun, {"a": "near", "c": "far"}, 1)
    assert solved(problem, snapshot, method=method).makespan == 5


@every_method
@pytest.mark.parametrize("weight", [1e-12, 1e-8, 1 / 3, 1e9])
def test_only_the_ratios_of_the_weights_decide_what_is_optimal(method, weight):
    """The priority rules end at 7, and the best plan at 6."""
    tasks = [task(f"t{n}", time, time) for n, time in enumerate([3, 3, 2, 2, 2])]
    problem = cell(*tasks, objective={"makespan": weight, "strenuous_tasks": 0.7 * weight})
    schedule = solved(problem, budget=Budget(work=300), method=method)
    assert (schedule.makespan, schedule.status) == ((7, "feasible") if method == "heuristic" else (6, "optimal"))
    assert schedule.lower_bound == pytest.approx(6 * weight, rel=1e-6, abs=0)
