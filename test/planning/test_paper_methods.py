from random import Random

import pytest
from small_cells import cell, runs_of, task

from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.snapshot import EMPTY
from hrc_scheduler.planning import Budget, exact, solve
from hrc_scheduler.planning.generator import generate_problem
from hrc_scheduler.planning.heuristic.board_order import waiting_boards
from hrc_scheduler.planning.instance import Instance


def by_heuristic(problem, **options):
    return solve(problem, method="heuristic", **options)


def test_the_longest_remaining_path_goes_first():
    runs = runs_of(by_heuristic(cell(task("lone", 4), task("head", 1), task("tail", robot=5, after=["head"]))))
    assert (runs["head"].start, runs["lone"].start) == (0, 1)


def test_the_most_named_member_of_a_group_counts_as_its_predecessor():
    group = task("long", robot=9, after_any=[{"tasks": ["rare", "often"]}])
    runs = runs_of(by_heuristic(cell(task("rare", 3), task("often", 1), task("next", 1, after=["often"]), group)))
    assert runs["often"].start == 0


@pytest.mark.parametrize(("by_hand", "agent"), [(4, "w1"), (7, "r1")])
def test_a_free_agent_is_taken_unless_waiting_for_the_fastest_ends_sooner(by_hand, agent):
    assert runs_of(by_heuristic(cell(task("first", robot=5), task("second", by_hand, 1))))["second"].agent == agent


def boards_in(order, in_progress=list):
    times = {"a": (4, 4), "b": (9, 1), "c": (2, 8), "d": (7, 3), "e": (None, 6)}
    problem = cell(task("t", 1), boards=0).replace(
        products=[{"id": name, "tasks": [task("t", *pair)]} for name, pair in times.items()],
        boards=[{"id": name, "product": name} for name in times],
    )
    return "".join(board.id for board in waiting_boards(Instance(problem, EMPTY), order, Random(0), in_progress))


@pytest.mark.parametrize(
    ("order", "expected"),
    [
        ("given", "abcde"),
        ("lpt", "eadcb"),
        ("spt", "bcdae"),
        ("alt", "ebacd"),
        ("gain-a", "bdace"),
        ("gain-b", "bedac"),
        ("gain-c", "edcab"),
    ],
)
def test_board_orders(order, expected):
    assert boards_in(order) == expected


def test_a_board_with_a_high_gain_is_joined_by_the_lowest():
    assert boards_in("gain-b", lambda: ["b"]) == "cadeb"


def test_ten_random_orders_beat_one():
    problem = generate_problem(boards=6)
    assert by_heuristic(problem, order="rnd10").makespan < by_heuristic(problem, order="rnd1").makespan


def test_the_matheuristic_keeps_one_board_at_each_station_and_cuts_at_the_first_end(monkeypatch):
    windows, optimise = [], exact.optimise

    def spy(instance, *arguments, **options):
        outcome = optimise(instance, *arguments, **options)
        ends = {
            instance.operations[operation].board: start + mode.duration
            for operation, mode, start in outcome.plan.placements
        }
        windows.append((instance.snapshot.now, list(instance.boards), min(ends.values())))
        return outcome

    monkeypatch.setattr(exact, "optimise", spy)
    steps = task("a", 2), task("b", 9, 3, after=["a"]), task("c", 2, after=["b"])
    solve(
        cell(*steps, workers=2, boards=4, switch_time=1), budget=Budget(work=3000), method="matheuristic", order="given"
    )
    assert [len(boards) for _, boards, _ in windows] == [2, 2, 2]
    assert [now for now, _, _ in windows] == [0, *(first_end for _, _, first_end in windows[:-1])]


@pytest.mark.parametrize("category", [1, 2, 3])
def test_generated_problems_follow_the_recipe(category):
    single, many = generate_problem(1, 1, category=category, seed=3), generate_problem(category=category, seed=3)
    assert 4 * 17 + 2 <= len(single.products[0].tasks) <= 4 * 30 + 4
    assert all(3 * 7 + 2 <= len(product.tasks) <= 3 * 14 + 4 for product in many.products)
    durations = [task.durations for product in many.products for task in product.tasks]
    assert all(1 <= time <= 40 for table in durations for time in table.values())
    shared = sum(len(table) == 2 for table in durations) / len(durations)
    assert shared == 0 if category == 1 else shared > 0.75
    assert Problem.model_validate(many.to_data()).to_data() == generate_problem(category=category, seed=3).to_data()
    assert many.to_data() != generate_problem(category=category, seed=4).to_data()


def test_a_cell_without_robots_can_be_generated():
    assert {run.agent for run in by_heuristic(generate_problem(3, 1, 0, category=1)).tasks} == {"w1"}
