import json

import pytest

from hrc_scheduler.model.problem import Problem
from hrc_scheduler.sizing.cells import CellSize, resized
from hrc_scheduler.sizing.study import Study
from hrc_scheduler.sizing.trial import try_cell

DATA = {
    "time_unit_s": 10,
    "stations": [{"id": "left", "buffer": 2}, {"id": "ws1"}],
    "agents": [
        {"id": "ann", "kind": "human", "station": "left"},
        {"id": "w1", "kind": "human", "station": "ws1"},
        {"id": "arm", "kind": "robot"},
    ],
    "switch_time": {"left": {"ws1": 3}, "ws1": {"left": 1}},
    "setups": [{"agent": "arm", "from": "a", "to": "b", "time": 2}],
    "products": [
        {
            "id": "p",
            "tasks": [{"id": "fit", "durations": {"human": 9, "w1": 18}}, {"id": "weld", "durations": {"arm": 3}}],
        },
        {"id": "not ordered", "tasks": [{"id": "x", "durations": {"w1": 1}}]},
    ],
    "boards": [{"id": "b1", "product": "p"}, {"id": "b2", "product": "p"}],
}
PROBLEM = Problem.model_validate(DATA)


def study(noise=0.0, runs=3, data=DATA):
    return Study(json.dumps(data), "heuristic", seconds=1, noise=noise, runs=runs, seed=0)


def test_added_agents_get_free_names_and_the_times_of_their_kind_or_of_its_first():
    cell = resized(PROBLEM, CellSize(3, 2))
    fit, weld = cell.products[0].tasks
    assert [(agent.id, agent.look_up(fit.durations), agent.look_up(weld.durations)) for agent in cell.agents] == [
        ("ann", 9, None),
        ("w1", 18, None),
        ("arm", None, 3),
        ("w2", 9, None),
        ("robot1", None, 3),
    ]
    assert cell.setup_between(cell.agent_by_id["robot1"], "a", "b").time == 2
    assert (
        cell.station_by_id["ws2"].buffer,
        cell.switch_between("ws2", "left"),
        cell.switch_between("ws1", "left"),
    ) == (2, 3, 1)


def test_a_worker_leaves_with_the_station():
    cell = resized(PROBLEM, CellSize(1, 1))
    assert (list(cell.agent_by_id), list(cell.station_by_id)) == (["ann", "arm"], ["left"])


TWO_FIXTURES = PROBLEM.replace(
    stations=[{"id": "left", "buffer": 2}, {"id": "right"}, {"id": "ws1"}],
    agents=[
        {"id": "ann", "kind": "human", "stations": ["left", "right"]},
        {"id": "w1", "kind": "human", "station": "ws1"},
        {"id": "arm", "kind": "robot", "stations": ["left", "right"]},
    ],
    switch_time={"left": {"right": 3}, "right": {"left": 1}},
    walk_time={"left": {"right": 5}, "right": {"left": 4}},
)


@pytest.mark.parametrize(
    ("size", "expected"),
    [
        ((2, 1), {"ann": "left right", "w1": "ws1", "arm": "left right"}),
        ((2, 1, 1), {"ann": "left", "w1": "ws1", "arm": "left"}),
        ((2, 1, 2), {"ann": "left right", "w1": "ws1 ws2", "arm": "left right"}),
        ((1, 2, 3), {"ann": "left right ws2", "arm": "left right ws2", "robot1": "left right ws2"}),
        ((3, 1), {"ann": "left right", "w1": "ws1", "arm": "left right ws2 ws3", "w2": "ws2 ws3"}),
    ],
)
def test_fixtures_come_and_go_and_a_robot_reaches_those_like_its_own(size, expected):
    cell = resized(TWO_FIXTURES, CellSize(*size))
    assert {agent.id: " ".join(cell.stations_of(agent)) for agent in cell.agents} == expected
    assert cell.station_by_id.keys() == cell.worker_at.keys()


def test_an_added_fixture_is_like_the_first_and_as_far_as_the_farthest():
    cell = resized(TWO_FIXTURES, CellSize(1, 1, 3))
    assert cell.station_by_id["ws2"].buffer == 2
    assert [cell.walk_between("right", goal) for goal in ("left", "right", "ws2")] == [4, 0, 5]


def test_the_figures_of_a_cell():
    outcome = try_cell(study(), CellSize(1, 1))
    assert (outcome.makespan, outcome.boards_per_hour, outcome.worker_utilisation) == (18, 40, 1)
    assert outcome.robot_utilisation == pytest.approx(1 / 3)
    assert (outcome.uneven_p10, outcome.uneven_p90) == pytest.approx((18, 18), abs=0.1)


@pytest.mark.parametrize("weights", [{"makespan": 0.1, "tardiness": 5}, {"makespan": 1, "robot_tasks": 7}])
def test_the_bound_is_on_the_makespan_whatever_else_the_objective_counts(weights):
    assert try_cell(study(runs=0, data=DATA | {"objective": weights}), CellSize(1, 1)).lower_bound == 18


def test_uneven_pace_spreads_the_makespan_repeatably():
    outcome = try_cell(study(noise=0.3, runs=20), CellSize(1, 1))
    assert outcome.uneven_p10 < 17 and outcome.uneven_p10 < outcome.uneven_median < outcome.uneven_p90 > 19
    assert outcome == try_cell(study(noise=0.3, runs=20), CellSize(1, 1))


@pytest.mark.parametrize(
    ("size", "reason"),
    [
        ((2, 0), "nobody can do weld of p"),
        ((0, 2), "nobody can do fit of p"),
        ((0, 0), "the cell has no agent"),
        ((50, 1, 5), "the cell would pass the limit of 200 stations"),
    ],
)
def test_a_cell_that_cannot_do_the_work_says_why(size, reason):
    outcome = try_cell(study(), CellSize(*size))
    assert (outcome.makespan, outcome.reason) == (None, reason)


def test_rules_that_clash_in_a_smaller_cell_are_a_reason_too():
    tasks = [{"id": name, "durations": {"human": 1, "robot": 1}} for name in ("hold", "screw")]
    data = DATA | {"products": [{"id": "p", "tasks": tasks, "together": [["hold", "screw"]]}]}
    outcome = try_cell(study(data=data), CellSize(1, 0))
    assert outcome.makespan is None and "hold" in outcome.reason and "screw" in outcome.reason
