import os
import subprocess
import sys
import threading
from itertools import count, pairwise
from random import Random

import pytest
from small_cells import cell, task

from hrc_scheduler.model.checker import check
from hrc_scheduler.model.objective import board_ends
from hrc_scheduler.model.schedule import runs_by_agent
from hrc_scheduler.model.snapshot import EMPTY
from hrc_scheduler.planning import METHODS, Budget, auto, lower_bound, solve
from hrc_scheduler.planning.budget import Deadline
from hrc_scheduler.planning.exact.lns import improve_windows
from hrc_scheduler.planning.generator import generate_problem
from hrc_scheduler.planning.heuristic.board_by_board import plan_by_priority
from hrc_scheduler.planning.incumbent import Incumbent
from hrc_scheduler.planning.instance import Instance
from hrc_scheduler.planning.search import annealer, cooling, loading, starts
from hrc_scheduler.planning.search.kernel import cache
from hrc_scheduler.planning.search.team import Team

TEN_BOARDS = generate_problem()
FOR_EVER = 10_000


@pytest.fixture(scope="module")
def good_plan():
    return solve(TEN_BOARDS, budget=Budget(work=400))


def test_ten_boards_come_near_the_bound(good_plan):
    assert good_plan.makespan <= 1.08 * good_plan.lower_bound


def test_fixed_work_repeats_and_seeds_differ():
    first, again, other = (solve(TEN_BOARDS, budget=Budget(work=40), seed=seed) for seed in (1, 1, 2))
    assert first == again != other


def test_times_ten_times_as_fine_are_planned_as_well(good_plan):
    data = TEN_BOARDS.to_data() | {"switch_time": 20}
    for step in (step for product in data["products"] for step in product["tasks"]):
        step["durations"] = {kind: 10 * time for kind, time in step["durations"].items()}
        step["after"] = [link | {"lag": 10} if "lag" in link else link for link in step.get("after", [])]
    assert solve(type(TEN_BOARDS).model_validate(data), budget=Budget(work=400)).makespan <= 10.2 * good_plan.makespan


def test_it_stops_at_the_bound():
    schedule = solve(generate_problem(1, 1, category=3), budget=Budget(FOR_EVER))
    assert (schedule.status, schedule.lower_bound) == ("optimal", schedule.objective)


def test_cpsat_proves_what_the_bound_cannot():
    problem = cell(*(task(name, 4, 4) for name in "abc"))
    assert lower_bound(problem) == 6
    assert solve(problem, budget=Budget(FOR_EVER)).lower_bound == 8


@pytest.mark.parametrize(
    ("problem", "bound"),
    [
        (cell(*(task(f"t{n}", 2, 1) for n in range(6))), 4),
        (cell(task("load", 2), *(task(f"t{n}", robot=3, after=["load"]) for n in range(2))), 8),
        (cell(task("a", robot=3), boards=3, workers=2, switch_time=2), 13),
        (cell(task("a", 3), boards=[{"due": 1}], objective={"tardiness": 2}), 4),
        (cell(task("a", 1, 1, strenuous=True), objective={"robot_tasks": 0.5, "strenuous_tasks": 2}), 0.5),
        (cell(*(task(f"t{n}", 2, 1) for n in range(6)), workers=3), 4),
    ],
    ids=["split", "forced idle time", "switches", "tardiness", "costs", "one worker for a board"],
)
def test_the_bound_counts(problem, bound):
    assert lower_bound(problem) == pytest.approx(bound)


def test_each_plan_passed_on_is_valid_and_better():
    plans = []
    final = solve(TEN_BOARDS, budget=Budget(work=600), on_plan=plans.append)
    assert len(plans) > 1
    assert all(check(TEN_BOARDS, plan) == [] and plan.lower_bound for plan in plans)
    assert all(first.objective > second.objective for first, second in pairwise(plans))
    assert final.tasks == plans[-1].tasks


@pytest.mark.parametrize("method", METHODS)
def test_a_stop_ends_an_endless_solve(method):
    stop = threading.Event()
    threading.Timer(0.4, stop.set).start()
    assert check(TEN_BOARDS, solve(TEN_BOARDS, budget=Budget(FOR_EVER, stop=stop), method=method)) == []


def test_a_plan_is_given_up_when_it_gets_too_late_to_check_it():
    instance = Instance(TEN_BOARDS, EMPTY)
    plan, passed_on = plan_by_priority(instance, "lpt", Random(0), Deadline(Budget())), []
    best, looks = Incumbent(instance, on_plan=passed_on.append), count()
    assert not best.offer(plan, is_too_late=lambda: next(looks) > 20)
    assert (best.plan, passed_on) == (None, [])
    assert best.offer(plan)


def test_a_stop_cuts_short_the_arranging_of_many_boards(monkeypatch):
    stop, slices = threading.Event(), []
    problem = generate_problem(boards=60)
    loading.load_kernel()

    def arrange(flow, taken, more, steps, temperature):
        slices.append(more / steps)
        stop.set()
        real(flow, taken, more, steps, temperature)

    real = starts.arrange
    monkeypatch.setattr(starts, "arrange", arrange)
    assert check(problem, solve(problem, budget=Budget(work=10_000, threads=1, stop=stop))) == []
    assert 0 < sum(slices) < 0.5


def test_a_stop_before_the_start_still_gives_a_plan():
    stop = threading.Event()
    stop.set()
    assert check(TEN_BOARDS, solve(TEN_BOARDS, budget=Budget(FOR_EVER, stop=stop))) == []


def next_tasks(schedule, snapshot):
    runs = (run for run in schedule.tasks if (run.board, run.task) not in snapshot.started)
    return {agent: [(run.board, run.task) for run in own[:3]] for agent, own in runs_by_agent(runs).items()}


def test_a_replan_loses_nothing_and_keeps_the_next_tasks(good_plan):
    snapshot = EMPTY.cut_off(TEN_BOARDS, good_plan.tasks, good_plan.stations, 100)
    replan = solve(TEN_BOARDS, snapshot, Budget(work=30), previous=good_plan)
    assert replan.makespan <= good_plan.makespan
    assert next_tasks(replan, snapshot) == next_tasks(good_plan, snapshot)


def test_a_previous_plan_may_be_out_of_date(good_plan):
    changed = TEN_BOARDS.replace(
        boards=[*TEN_BOARDS.boards[1:], {"id": "new", "product": "p1"}],
        agents=[agent.replace(id="r9") if agent.is_robot else agent for agent in TEN_BOARDS.agents],
    )
    stale = good_plan.replace(tasks=good_plan.tasks[::2], stations=good_plan.stations | {"b2": "demolished"})
    assert check(changed, solve(changed, budget=Budget(work=10), previous=stale)) == []


def test_a_rush_board_overtakes_the_previous_plan(good_plan):
    rush = {"id": "rush", "product": "p1", "due": 0}
    problem = TEN_BOARDS.replace(boards=[*TEN_BOARDS.boards, rush], objective={"makespan": 1, "tardiness": 5})
    ends = board_ends(solve(problem, budget=Budget(work=150), previous=good_plan).tasks)
    assert ends["rush"] <= sorted(ends.values())[1]


def test_long_orders_roll_forward(monkeypatch):
    monkeypatch.setattr(auto, "ROLLING_OPERATIONS", 400)
    sizes, plan_window = [], auto._plan_window
    monkeypatch.setattr(
        auto, "_plan_window", lambda window, *rest: sizes.append(len(window.operations)) or plan_window(window, *rest)
    )
    schedule = solve(generate_problem(boards=24), budget=Budget(work=500))
    assert len(sizes) > 2
    assert max(sizes) < 450
    assert schedule.makespan <= 1.12 * schedule.lower_bound


@pytest.mark.parametrize("threads", [2, 3])
def test_threads_that_share_a_long_list_keep_the_rules_and_repeat(monkeypatch, threads):
    monkeypatch.setattr(annealer, "STRETCH_OPERATIONS", 50)
    teams = []
    monkeypatch.setattr(cooling, "Team", lambda *arguments: teams.append(Team(*arguments)) or teams[-1])
    first, again = (solve(generate_problem(boards=20), budget=Budget(work=300, threads=threads)) for _ in range(2))
    assert len(teams) == 2
    assert first == again
    assert first.makespan <= 1.08 * first.lower_bound


def test_cpsat_windows_improve_a_plan():
    instance, deadline = Instance(generate_problem(boards=2), EMPTY), Deadline(Budget(work=700))
    best = Incumbent(instance)
    best.offer(plan_by_priority(instance, "lpt", Random(0), deadline))
    before = best.value
    improve_windows(best, Random(0), deadline)
    assert best.value < before


def test_a_cold_start_plans_without_the_kernel(monkeypatch):
    started = []
    monkeypatch.setattr(loading, "is_compiled", lambda: False)
    monkeypatch.setattr(loading, "load_kernel", lambda: pytest.fail("waited for the compiler"))
    monkeypatch.setattr(loading, "compile_elsewhere", lambda: started.append(True))
    assert check(TEN_BOARDS, solve(TEN_BOARDS, budget=Budget(0.8))) == []
    assert started


def test_the_cache_falls_back_from_a_home_that_cannot_be_written(monkeypatch, tmp_path):
    (tmp_path / "home").write_text("a file, so nothing can be made below it")
    for name in ("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert cache.cache_folder.__wrapped__().parent == tmp_path / f"hrc_scheduler-{os.getuid()}"


def test_a_new_process_loads_only_what_it_needs_and_compiles_nothing():
    program = """
import sys
from hrc_scheduler.planning import solve
from hrc_scheduler.planning.generator import generate_problem
from hrc_scheduler.planning.solver import preload
solve(generate_problem(), method="heuristic")
assert not {"numba", "ortools"} & set(sys.modules)
assert preload("auto")
from hrc_scheduler.planning.search.kernel import fluid_model, policy_search, sweep
entries = (sweep.anneal, fluid_model.arrange, policy_search.tune)
assert all(entry.stats.cache_hits and not entry.stats.cache_misses for entry in entries)
"""
    subprocess.run([sys.executable, "-c", program], check=True)
