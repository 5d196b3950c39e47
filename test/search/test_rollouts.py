import threading
from itertools import pairwise

import pytest
from kernel_lists import UNLIMITED, random_encodings

from hrc_scheduler import Budget, Problem, Snapshot, check, solve
from hrc_scheduler.model.schedule import runs_by_agent
from hrc_scheduler.planning import auto
from hrc_scheduler.planning.search.rollout_tables import RolloutTables
from hrc_scheduler.planning.search.rollouts import Rollouts
from hrc_scheduler.planning.shop_generator import generate_shop_order

FIRST_PLAN, QUICK = Budget(work=0), Budget(work=100)


def order(**keys):
    return generate_shop_order(**{"boards": 6, "parts_factor": 0.4} | keys)


ORDER = order()


@pytest.fixture(scope="module")
def quick_plan():
    return solve(ORDER, budget=QUICK)


def changed(problem, change_task, **keys):
    data = problem.to_data() | keys
    for product in data["products"]:
        for task in product["tasks"]:
            change_task(task)
    return Problem.model_validate(data)


def test_rollouts_keep_every_rule_and_know_their_cost():
    problems = planned = 0
    for encoding, _ in random_encodings(range(120), for_rollouts=True, tasks=8, tightness=0.5):
        instance, rollouts = encoding.instance, Rollouts(RolloutTables(encoding, UNLIMITED), seed=0)
        rollouts.tune(0)
        rollouts.tune(20)
        rollouts.tune(10, fixed=rollouts.size // 2)
        problems += 1
        if (listing := rollouts.best()) and (plan := listing.plan(encoding)):
            planned += 1
            schedule = instance.schedule_of(plan)
            assert check(instance.problem, schedule, instance.snapshot) == []
            if not any(product.max_lag_links for product in instance.problem.products):
                assert listing.cost == pytest.approx(schedule.objective)
    assert planned > 0.6 * problems


@pytest.mark.parametrize("distance", [25, 100])
def test_the_first_plan_keeps_to_one_tool_and_gives_the_cobot_what_it_does_best(distance):
    problem = order(min_distance_mm=distance, rounds=0)
    plan = solve(problem, budget=FIRST_PLAN)
    assert plan.makespan < 0.9 * solve(problem, method="heuristic").makespan
    work = runs_by_agent(plan.tasks)
    for runs in work.values():
        tools = [problem.task_of(run.board, run.task).tool for run in runs]
        assert sum(first != second for first, second in pairwise(tools)) < len(runs) / 3
    soldering = sum(run.end - run.start for run in work["r1"] if run.task.endswith("solder"))
    assert soldering > 0.75 * sum(run.end - run.start for run in work["r1"])


def test_the_search_gains_on_the_first_plan_and_repeats(quick_plan):
    assert quick_plan.makespan < solve(ORDER, budget=FIRST_PLAN).makespan
    assert quick_plan == solve(ORDER, budget=QUICK)


def test_a_second_fixture_keeps_hand_and_iron_apart():
    one, two = (solve(order(min_distance_mm=1000, fixtures=fixtures), budget=QUICK) for fixtures in (1, 2))
    assert two.makespan < min(0.85 * one.makespan, 1.1 * two.lower_bound)


def test_a_cobot_stays_within_its_reach():
    problem = order(fixtures=2)
    reach = ["ws1.1", "ws2.2"]
    problem = problem.replace(agents=[*problem.workers, problem.robots[0].replace(stations=reach)])
    plan = solve(problem, budget=QUICK)
    assert {plan.stations[run.board] for run in runs_by_agent(plan.tasks)["r1"]} == set(reach)


def test_the_units_of_time_and_cost_do_not_matter(quick_plan):
    def in_tenths(task):
        task["durations"] = {kind: 10 * time for kind, time in task["durations"].items()}
        task["after"] = [link if isinstance(link, str) else link | {"lag": 30} for link in task["after"]]

    setups = [setup.replace(time=10 * setup.time) for setup in ORDER.setups]
    problem = changed(ORDER, in_tenths, switch_time=60, setups=setups, objective={"makespan": 1e-8})
    assert solve(problem, budget=QUICK).makespan == pytest.approx(10 * quick_plan.makespan, rel=0.03)


def test_buffers_and_max_lags_on_large_boards_cost_little(quick_plan):
    def tighten(task):
        part, _, step = task["id"].partition(".")
        if step == "bend" or (step == "place" and f"{part}.bend" in task["after"]):
            task["buffer"] = 1 if step == "bend" else -1
        if task["id"] == "P1.cut":
            task["after"][0]["max_lag"] = 30

    problem = changed(ORDER, tighten, stations=[station.replace(buffer=3) for station in ORDER.stations])
    assert solve(problem, budget=QUICK).makespan < 1.06 * quick_plan.makespan


def test_replans_in_mid_board_lose_nothing_and_go_on_gaining():
    plans = [solve(ORDER, budget=FIRST_PLAN)]
    snapshot = Snapshot().cut_off(ORDER, plans[0].tasks, plans[0].stations, 300)
    for seed, work in enumerate([0, 10, 30, 100, 100]):
        plans.append(solve(ORDER, snapshot, Budget(work=work, threads=1), previous=plans[-1], seed=seed))
    assert all(later.makespan <= earlier.makespan for earlier, later in pairwise(plans))
    assert len({plan.makespan for plan in plans}) > 2


def test_boards_that_the_previous_plan_lacks_are_planned_as_well(quick_plan):
    previous = solve(ORDER.replace(boards=ORDER.boards[:3]), budget=QUICK)
    assert solve(ORDER, budget=QUICK, previous=previous).makespan < 1.04 * quick_plan.makespan


def test_a_stop_ends_the_policy_search():
    stop = threading.Event()
    timer = threading.Timer(0.1, stop.set)
    plan = solve(ORDER, budget=Budget(10_000, stop=stop), on_plan=lambda _: timer.ident or timer.start())
    assert check(ORDER, plan) == []


def test_an_order_too_long_for_the_kernel_rolls_forward(monkeypatch):
    problem = order(boards=12, parts_factor=0.2)
    whole = solve(problem, budget=QUICK)
    monkeypatch.setattr(auto, "MOST_OPERATIONS_AT_ONCE", 400)
    monkeypatch.setattr(auto, "ROLLING_OPERATIONS", 600)
    assert solve(problem, budget=QUICK).makespan < 1.06 * whole.makespan
