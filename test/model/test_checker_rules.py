"""Each rule at its very edge: one schedule that just keeps it, and one that just breaks it."""

import pytest

from hrc_scheduler.model.checker import check
from hrc_scheduler.model.objective import idle_times, objective_terms, scored
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Run

CELL = {
    "stations": [{"id": "ws1", "buffer": 1}, {"id": "ws2"}],
    "agents": [
        {"id": "w1", "kind": "human", "station": "ws1"},
        {"id": "w2", "kind": "human", "station": "ws2"},
        {"id": "r1", "kind": "robot"},
        {"id": "r2", "kind": "robot"},
    ],
}
TWO_BOARDS = {"boards": [{"id": "b1", "product": "p"}, {"id": "b2", "product": "p"}]}
TOOLS = {"a": {"tool": "iron"}, "b": {"tool": "cutter"}}


def problem_of(tasks, product=None, **keys):
    """Every task takes anyone 2 units, unless it says otherwise."""
    listed = [{"id": name, "durations": {"human": 2, "robot": 2}, **task} for name, task in tasks.items()]
    order = {"products": [{"id": "p", "tasks": listed, **(product or {})}], "boards": [{"id": "b1", "product": "p"}]}
    return Problem.model_validate(CELL | order | keys)


def schedule_of(problem, text, stations=("ws1", "ws2")):
    """From `b1/a w1 0 2, ...`. The board is b1 and the end 2 later, unless they are given."""
    runs = []
    for name, agents, *times in map(str.split, text.split(",")):
        board, _, task = name.rpartition("/")
        start, end = [*map(float, times), float(times[0]) + 2][:2]
        runs.append(Run.by(agents.split("+"), board or "b1", task, start, end))
    return scored(problem, runs, dict(zip(problem.board_by_id, stations, strict=False)))


def broken(problem, schedule):
    return {violation.rule for violation in check(problem, schedule)}


def setup(agent, time, cost=0):
    return {"agent": agent, "from": "iron", "to": "cutter", "time": time, "cost": cost}


# The rule, the problem, a valid schedule and an invalid one.
CASES = {
    "missing task": ("once", problem_of({"a": {}, "b": {}}), "a w1 0, b r1 0", "a w1 0"),
    "task twice": ("once", problem_of({"a": {}}), "a w1 0", "a w1 0, a r1 2"),
    "duration": ("once", problem_of({"a": {}}), "a w1 0 2", "a w1 0 3"),
    "id before kind": ("once", problem_of({"a": {"durations": {"robot": 2, "r2": 5}}}), "a r2 0 5", "a r2 0 2"),
    "unable agent": ("once", problem_of({"a": {"durations": {"r1": 2}}}), "a r1 0", "a r2 0"),
    "release": ("once", problem_of({"a": {}}, boards=[{"id": "b1", "product": "p", "release": 4}]), "a w1 4", "a w1 3"),
    "joint time": ("once", problem_of({"a": {"joint_duration": 1}}), "a w1+r1 0 1", "a w1+r1 0 2"),
    "joint partners": ("once", problem_of({"a": {"joint_duration": 2}}), "a w1+r2 0", "a r1+r2 0"),
    "one at a time": ("agent", problem_of({"a": {}, "b": {}}), "a w1 0, b w1 2", "a w1 0, b w1 1"),
    "busy partner": (
        "agent",
        problem_of({"a": {"joint_duration": 2}, "b": {}}),
        "a w1+r1 0, b r2 1",
        "a w1+r1 0, b r1 1",
    ),
    "rest": ("agent", problem_of({"a": {"rest": {"human": 3}}, "b": {}}), "a w1 0, b w1 5", "a w1 0, b w1 4"),
    "setup": ("agent", problem_of(TOOLS, setups=[setup("robot", 3)]), "b r1 0, a r1 2", "a r1 0, b r1 4"),
    "setup by id": (
        "agent",
        problem_of(TOOLS, setups=[setup("r1", 1), setup("robot", 3)]),
        "a r1 0, b r1 3",
        "a r2 0, b r2 3",
    ),
    "largest wait, not the sum": (
        "agent",
        problem_of(TOOLS | {"a": {"tool": "iron", "rest": {"r1": 2}}}, setups=[setup("robot", 3)]),
        "a r1 0, b r1 5",
        "a r1 0, b r1 4",
    ),
    "switch": ("agent", problem_of({"a": {}}, switch_time=3, **TWO_BOARDS), "a r1 0, b2/a r1 5", "a r1 0, b2/a r1 4"),
    "switch by station": (
        "agent",
        problem_of({"a": {}}, switch_time={"ws1": {"ws2": 3}, "ws2": {"ws1": 1}}, **TWO_BOARDS),
        "b2/a r1 0, a r1 3",
        "a r1 0, b2/a r1 4",
    ),
    "after": ("after", problem_of({"a": {}, "b": {"after": ["a"]}}), "a w1 0, b r1 2", "a w1 0, b r1 1"),
    "lag": (
        "after",
        problem_of({"a": {}, "b": {"after": [{"task": "a", "lag": 2}]}}),
        "a w1 0, b r1 4",
        "a w1 0, b r1 3",
    ),
    "no-wait": (
        "after",
        problem_of({"a": {}, "b": {"after": [{"task": "a", "max_lag": 0}]}}),
        "a w1 0, b r1 2",
        "a w1 0, b r1 3",
    ),
    "any with a lag": (
        "after_any",
        problem_of({"a": {}, "b": {}, "c": {"after_any": [{"tasks": ["a", "b"], "lag": 1}]}}),
        "a w1 9, b r1 0, c r2 3",
        "a w1 9, b r1 0, c r2 2",
    ),
    "any with a count": (
        "after_any",
        problem_of({"a": {}, "b": {}, "c": {"after_any": [{"tasks": ["a", "b"], "count": 2}]}}),
        "a w1 1, b r1 0, c r2 3",
        "a w1 2, b r1 0, c r2 3",
    ),
    "listed apart": (
        "apart",
        problem_of({"a": {}, "b": {}}, {"apart": [["b", "a"]]}),
        "a w1 0, b r1 2",
        "a w1 0, b r1 1",
    ),
    "safety distance": (
        "apart",
        problem_of(
            {"a": {"position": [0, 0]}, "b": {"position": [3, 4]}, "c": {"position": [-4.9, 0]}}, min_distance_mm=5
        ),
        "a w1 0, b r1 0, c r2 2",
        "a w1 0, b r1 2, c r2 1",
    ),
    "together, exempt from the distance": (
        "together",
        problem_of(
            {"a": {"position": [0, 0]}, "b": {"position": [0, 0]}}, {"together": [["a", "b"]]}, min_distance_mm=5
        ),
        "a w1 1, b r1 1",
        "a w1 0, b r1 1",
    ),
    "buffer, counted after an instant's starts": (
        "buffer",
        problem_of({"a": {"buffer": 1}, "b": {"buffer": 1}, "c": {"buffer": -1}}),
        "a w1 0, b r1 2, c r2 2",
        "a w1 0, b r1 2, c r2 3",
    ),
    "worker's station": ("station", problem_of({"a": {}}), "a w1 0", "a w2 0"),
}


@pytest.mark.parametrize("name", CASES)
def test_a_rule_at_its_edge(name):
    rule, problem, valid, invalid = CASES[name]
    assert check(problem, schedule_of(problem, valid)) == []
    assert broken(problem, schedule_of(problem, invalid)) == {rule}


def test_a_board_holds_its_station_from_its_first_start_to_its_last_end():
    problem, shared = problem_of({"a": {}, "b": {}}, **TWO_BOARDS), ("ws1", "ws1")
    assert broken(problem, schedule_of(problem, "a r1 0, b r1 2, b2/a r2 4, b2/b r2 6", shared)) == set()
    assert broken(problem, schedule_of(problem, "a r1 0, b r1 8, b2/a r2 3, b2/b r2 5", shared)) == {"station"}


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        ({"makespan": 3}, "claim"),
        ({"objective": 1}, "claim"),
        ({"lower_bound": 2.5}, "claim"),
        ({"stations": {}}, "station"),
        ({"stations": {"b1": "ws9"}}, "station"),
        ({"tasks": [Run.by(["nobody"], "b1", "a", 0, 2)]}, "once"),
        ({"tasks": [Run.by(["w1"], "b1", "a", 0, 2), Run.by(["r1"], "b9", "a", 0, 2)]}, "once"),
    ],
)
def test_false_claims_and_unknown_ids(change, rule):
    problem = problem_of({"a": {}})
    schedule = schedule_of(problem, "a w1 0").replace(lower_bound=2)
    assert broken(problem, schedule) == set()
    assert broken(problem, schedule.replace(**change)) == {rule}


@pytest.mark.parametrize(
    ("runs", "as_plan", "as_executed"),
    [
        ("a w1 0 2.7, b w1 2.7 4.7, c r1 2.7 4.7", {"once"}, set()),
        ("a w1 0, b w1 9, c r1 9", {"after"}, set()),
        ("a w1 0, b w1 2, c r1 2.5", {"together"}, set()),
        ("a w1 0, b w1 2, c r1 2.75", {"together"}, {"together"}),
        ("a r2 0, b w1 1.5, c r1 1.5", {"after"}, {"after"}),
    ],
)
def test_what_an_executed_schedule_is_forgiven(runs, as_plan, as_executed):
    problem = problem_of({"a": {}, "b": {"after": [{"task": "a", "max_lag": 0}]}, "c": {}}, {"together": [["b", "c"]]})
    plan = schedule_of(problem, runs)
    assert (broken(problem, plan), broken(problem, plan.replace(status="executed"))) == (as_plan, as_executed)


def test_the_objective_weighs_each_term():
    terms = {"makespan": 9, "robot_tasks": 3, "strenuous_tasks": 1, "switches": 1, "setup_cost": 2.5, "tardiness": 4}
    problem = problem_of(
        {"a": {"tool": "iron"}, "b": {"tool": "cutter", "strenuous": True}},
        setups=[setup("robot", 0, 2.5)],
        boards=[{"id": "b1", "product": "p", "due": 50}, {"id": "b2", "product": "p", "due": 5}],
        objective={name: 10**power for power, name in enumerate(terms)},
    )
    schedule = schedule_of(problem, "a r1 0, b r1 2, b2/a r1 4, b2/b w2 7")
    assert objective_terms(problem, schedule.tasks, schedule.stations) == terms
    assert schedule.objective == 9 + 30 + 100 + 1000 + 25_000 + 400_000
    assert idle_times(problem, schedule) == {"w1": 9, "w2": 7, "r1": 3, "r2": 9}
    assert scored(problem.replace(objective={"switches": 1}), schedule.tasks, schedule.stations).objective == 1


TWO_FIXTURES = [
    {"id": "w1", "kind": "human", "stations": ["ws1", "ws2"]},
    {"id": "r1", "kind": "robot", "stations": ["ws1"]},
]


@pytest.mark.parametrize(
    ("walk_time", "rest", "earliest"), [(3, 0, 5), (3, 2, 5), (3, 4, 6), ({"ws1": {"ws2": 1}, "ws2": {"ws1": 9}}, 0, 3)]
)
def test_a_walk_runs_beside_the_rest_and_is_no_switch(walk_time, rest, earliest):
    problem = problem_of({"a": {"rest": {"human": rest}}}, agents=TWO_FIXTURES, walk_time=walk_time, **TWO_BOARDS)
    in_time = schedule_of(problem, f"a w1 0, b2/a w1 {earliest}")
    assert broken(problem, in_time) == set()
    assert objective_terms(problem, in_time.tasks, in_time.stations)["switches"] == 0
    assert broken(problem, schedule_of(problem, f"a w1 0, b2/a w1 {earliest - 1}")) == {"agent"}


def test_the_next_board_at_the_same_station_needs_no_walk():
    problem = problem_of({"a": {}}, agents=TWO_FIXTURES, walk_time=3, **TWO_BOARDS)
    assert broken(problem, schedule_of(problem, "a w1 0, b2/a w1 2", ("ws1", "ws1"))) == set()


@pytest.mark.parametrize("agents", ["r1", "w1+r1"])
def test_a_robot_works_only_within_its_reach(agents):
    problem = problem_of({"a": {"joint_duration": 2}}, agents=TWO_FIXTURES)
    assert broken(problem, schedule_of(problem, f"a {agents} 0", ["ws1"])) == set()
    assert broken(problem, schedule_of(problem, f"a {agents} 0", ["ws2"])) == {"station"}
