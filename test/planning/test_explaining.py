import pytest
from every_key import EVERY_KEY, leaves
from small_cells import cell, task

from hrc_scheduler.model.errors import NoScheduleError
from hrc_scheduler.model.schedule import Run
from hrc_scheduler.model.snapshot import Snapshot
from hrc_scheduler.model.time_units import rescaled
from hrc_scheduler.planning import Budget, solve
from hrc_scheduler.planning.bottlenecks import WORK, find_bottlenecks
from hrc_scheduler.planning.exact.conflicts import rules_of, with_only
from hrc_scheduler.planning.heuristic.start_cause import LAGS, SAFETY, SWITCHING, TOOL_CHANGES, WALKING

BYSTANDERS = [task(f"other{n}", 1, 1, after=[f"other{n - 1}"] if n else []) for n in range(8)]


def refusal(problem, *arguments, **options):
    with pytest.raises(NoScheduleError) as raised:
        solve(problem, *arguments, **options)
    assert raised.value.proved
    return str(raised.value)


def clashing_rules(problem):
    return [line.removeprefix("  - ").split(" (")[0] for line in refusal(problem).splitlines()[1:]]


def test_a_max_lag_that_leaves_no_room():
    press = task("press", 1, after=["dry", {"task": "glue", "max_lag": 2}])
    assert clashing_rules(cell(*BYSTANDERS, task("glue", 1), task("dry", 5, after=["glue"]), press, boards=3)) == [
        "p: dry starts after glue ends",
        "p: press starts after dry ends",
        "p: press starts at most 2 after glue ends",
    ]


def test_a_buffer_that_is_too_small():
    steps = task("a", 1, buffer=1), task("b", 1, buffer=1), task("join", 1, buffer=-1, after=["a", "b"])
    rules = clashing_rules(cell(*BYSTANDERS, *steps, buffer=1))
    assert rules[0] == "the buffer of s1 holds 1"
    assert len(rules) == 5


def test_a_pair_that_one_worker_cannot_start_together():
    message = refusal(cell(*BYSTANDERS, task("hold", 2), task("screw", 2), product={"together": [["hold", "screw"]]}))
    assert message.splitlines()[1:] == [
        "  - p: hold and screw start together (remove the pair, or let two different agents do them)"
    ]


def test_a_tool_change_inside_a_no_wait():
    steps = task("a", robot=1, tool="x"), task("b", robot=1, tool="y", after=[{"task": "a", "max_lag": 0}])
    problem = cell(*steps, boards=2, setups=[{"agent": "robot", "from": "x", "to": "y", "time": 2}])
    assert "robot needs 2 to change from x to y" in clashing_rules(problem)
    assert refusal(problem, explain=False) == "no schedule exists for b1, b2"


def test_the_safety_distance_names_its_tasks_though_the_board_is_turned():
    bound = {"after": [{"task": "glue", "max_lag": 0}], "face": "top"}
    steps = task("glue", 1), task("a", 1, position=[0, 0], **bound), task("b", robot=1, points=[[5, 0]], **bound)
    problem = cell(*steps, task("solder", 1, after=["a", "b"], face="bottom", position=[0, 0]), min_distance_mm=10)
    assert clashing_rules(problem) == [
        "p: a starts at most 0 after glue ends",
        "p: a keeps 10 mm from other tasks",
        "p: b starts at most 0 after glue ends",
        "p: b keeps 10 mm from other tasks",
    ]


WALKER = {
    "stations": [{"id": "s1"}, {"id": "s2"}],
    "agents": [{"id": "w1", "kind": "human", "stations": ["s1", "s2"]}],
    "walk_time": 3,
}


def test_a_walk_that_is_too_long_for_two_running_max_lags():
    problem = cell(task("glue", 1), task("press", 1, after=[{"task": "glue", "max_lag": 2}]), boards=2)
    runs = tuple(Run.by(["w1"], board, "glue", -1, 0) for board in ("b1", "b2"))
    message = refusal(problem.replace(**WALKER), Snapshot(0, runs, {"b1": "s1", "b2": "s2"}))
    assert "a worker needs the walk_time between stations" in message


def test_with_all_its_rules_the_conflict_search_drops_no_field():
    kept = leaves(with_only(EVERY_KEY, {rule.key for rule in rules_of(EVERY_KEY)}).to_data())
    assert [place[-1] for place, value in leaves(EVERY_KEY.to_data()).items() if kept.get(place) != value] == ["face"]


def test_every_time_is_a_rule_that_the_conflict_search_can_relax_or_is_taken_as_given():
    bare = with_only(EVERY_KEY, set())
    before, doubled = leaves(bare.to_data()), leaves(rescaled(bare, lambda time: 2 * time).to_data())
    given = {"durations", "joint_duration", "release", "due"}
    assert [place for place in before if doubled[place] != before[place] and given.isdisjoint(place)] == []


def test_a_deadline_that_has_passed():
    problem = cell(task("a", 1), task("b", 1, after=[{"task": "a", "max_lag": 2}]))
    snapshot = Snapshot(9, (Run(board="b1", task="a", agent="w1", start=0, end=1),), {"b1": "s1"})
    assert "b1/b to start by 3, but it cannot before 9" in refusal(problem, snapshot)


def test_a_board_pinned_where_nobody_can_build_it():
    problem = cell(task("a", 1)).replace(stations=[{"id": "s1"}, {"id": "empty"}])
    assert "b1 lies at empty" in refusal(problem, Snapshot(stations={"b1": "empty"}))


def limits_of(problem):
    return find_bottlenecks(problem, solve(problem, budget=Budget(work=100)))


def test_switches_and_tool_changes_are_told_apart():
    steps = task("a", robot=2, tool="x"), task("b", robot=2, tool="y", after=["a"])
    limits = limits_of(
        cell(*steps, boards=2, switch_time=3, setups=[{"agent": "r1", "from": "x", "to": "y", "time": 1}])
    )
    assert limits.busiest == "r1"
    assert limits.chain_time == {WORK: 8, TOOL_CHANGES: 2, SWITCHING: 3}
    assert (limits.lost_to(TOOL_CHANGES), limits.lost_to(SWITCHING), limits.lost_to(SAFETY)) == (2, 3, 0)


def test_the_chain_runs_through_lags_and_the_safety_distance():
    first, near = task("first", 3, position=[0, 0]), task("near", robot=4, position=[0, 5])
    last = task("last", 1, after=[{"task": "first", "lag": 20}])
    limits = limits_of(cell(first, near, last, min_distance_mm=10))
    assert [run.task for run in limits.chain] == ["first", "last"]
    assert limits.chain_time == {WORK: 4, LAGS: 20}
    assert limits.agents["r1"][SAFETY] == 3


def test_a_walk_is_told_from_a_switch():
    problem = cell(task("a", 2), boards=2).replace(**WALKER)
    limits = find_bottlenecks(problem, solve(problem, Snapshot(stations={"b1": "s1", "b2": "s2"}), method="heuristic"))
    assert limits.chain_time == {WORK: 4, WALKING: 3}
