import pytest

from hrc_scheduler.model.cell import Spot
from hrc_scheduler.model.checker import check
from hrc_scheduler.model.objective import scored
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Run
from hrc_scheduler.model.snapshot import EMPTY, AgentAvailability, Snapshot

TASKS = [
    {"id": "solder", "durations": {"robot": 4}, "joint_duration": 4, "tool": "iron", "rest": {"robot": 1}},
    {"id": "look", "durations": {"human": 1}, "after": [{"task": "solder", "lag": 2}]},
]
PROBLEM = Problem.model_validate(
    {
        "stations": [{"id": "ws1"}, {"id": "ws2"}],
        "agents": [
            {"id": "w1", "kind": "human", "station": "ws1"},
            {"id": "w2", "kind": "human", "station": "ws2"},
            {"id": "r", "kind": "robot"},
        ],
        "switch_time": 3,
        "products": [{"id": "p", "tasks": TASKS}],
        "boards": [{"id": "b1", "product": "p"}, {"id": "b2", "product": "p"}],
    }
)
STATIONS = {"b1": "ws1", "b2": "ws2"}
PLAN = [
    Run.by(["r"], "b1", "solder", 0, 4),
    Run.by(["w1"], "b1", "look", 6, 7),
    Run.by(["r"], "b2", "solder", 7, 11),
    Run.by(["w2"], "b2", "look", 13, 14),
]


def cut_off(now):
    return EMPTY.cut_off(PROBLEM, PLAN, STATIONS, now)


def broken(snapshot, runs=PLAN, stations=STATIONS):
    return {violation.rule for violation in check(PROBLEM, scored(PROBLEM, runs, stations, snapshot), snapshot)}


def moved(index, start):
    run = PLAN[index]
    return [*PLAN[:index], run.replace(start=start, end=start + run.end - run.start), *PLAN[index + 1 :]]


def test_a_cut_off_fixes_what_started_before_it():
    snapshot = cut_off(6)
    assert (snapshot.runs, snapshot.stations) == ((PLAN[0],), {"b1": "ws1"})
    assert snapshot.releases == {"r": AgentAvailability(at=5, spot=Spot("b1", "ws1", "iron"), since=4)}


def test_a_switch_counts_from_the_end_of_the_task_not_of_the_rest():
    release, robot = cut_off(2).release_of("r"), PROBLEM.agent_by_id["r"]
    assert release.earliest_start(PROBLEM, robot, Spot("b1", "ws1", None)) == 5
    assert release.earliest_start(PROBLEM, robot, Spot("b2", "ws2", None)) == 7


@pytest.mark.parametrize("now", range(15))
def test_a_plan_stays_valid_from_any_cut_off_however_it_was_reached(now):
    assert broken(cut_off(now)) == set()
    assert cut_off(now // 2).cut_off(PROBLEM, PLAN, STATIONS, now) == cut_off(now)


def test_lags_and_switches_cross_a_cut_off():
    assert broken(cut_off(2), moved(1, 5)) == {"after"}
    assert broken(cut_off(2), moved(2, 6)) == {"agent"}


def test_the_past_cannot_change():
    assert broken(cut_off(2), moved(0, 2)) == {"once"}
    assert broken(cut_off(2), stations={"b1": "ws2", "b2": "ws1"}) == {"station"}
    assert broken(Snapshot(now=1)) == {"once"}


def test_a_started_task_may_have_taken_any_time():
    runs = [PLAN[0].replace(end=3), *PLAN[1:]]
    assert broken(EMPTY, runs) == {"once"}
    assert broken(EMPTY.advanced(PROBLEM, runs[:1], STATIONS, 3), runs) == set()


def test_an_absent_agent_starts_at_its_release():
    assert broken(Snapshot(releases={"w2": AgentAvailability(at=13)})) == set()
    assert broken(Snapshot(releases={"w2": AgentAvailability(at=14)})) == {"agent"}


def test_a_joint_run_holds_both_partners():
    snapshot = EMPTY.advanced(PROBLEM, [Run.by(["w1", "r"], "b1", "solder", 0, 4)], STATIONS, 1)
    assert {agent: release.at for agent, release in snapshot.releases.items()} == {"w1": 4, "r": 5}
