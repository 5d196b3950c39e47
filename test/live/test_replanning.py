"""When plans are asked for, and what becomes of them."""

import pytest
from desk import Desk, cell, task

from hrc_scheduler.execution import events
from hrc_scheduler.execution.commands import StopPlanning
from hrc_scheduler.execution.events import StationState, Verb
from hrc_scheduler.execution.replanning.estimates import expected_board_ends
from hrc_scheduler.execution.replanning.request import PlanRequest

CHAIN = (task("a", human=10), task("b", human=10, after=["a"]), task("c", human=10, after=["b"]))


def test_twenty_boards_during_one_solve_make_one_more():
    desk = Desk(cell(*CHAIN))
    desk.planning = False
    desk.order(*(f"b{n}" for n in range(21)))
    assert (len(desk.requests), len(desk.sent(StopPlanning))) == (1, 1)
    desk.deliver_plan()
    assert [len(request.boards) for request in desk.requests] == [20]
    assert desk.shown() == "b0/a"


def test_a_change_at_the_back_of_the_queue_makes_a_plan_only_if_it_reaches_the_horizon():
    desk = Desk(cell(*CHAIN), horizon_boards=3, gather_s=0.05)
    desk.order(*(f"b{n}" for n in range(5)))
    desk.wait(1)
    plans = len(desk.sent(PlanRequest))
    desk.order("b5")
    desk.order("soon", release=5.0, rush=True)
    for verb in (Verb.HOLD, Verb.RELEASE, Verb.SCRAP):
        desk.command("b4", verb)
        desk.wait(0.5)
    assert len(desk.sent(PlanRequest)) == plans
    desk.command("b5", Verb.RUSH)
    desk.wait(0.05)
    assert "b5" in desk.observed.planning.agenda.by_board
    desk.wait(3)
    assert "soon" in desk.observed.planning.agenda.by_board


@pytest.mark.parametrize(
    ("taken_s", "reason"), [(2, "w1 is ahead of the plan"), (11, None), (16, "w1 is behind the plan")]
)
def test_drift_beyond_the_tolerance_replans(taken_s, reason):
    desk = Desk(cell(*CHAIN))
    desk.order("b1")
    desk.wait(taken_s)
    desk.report()
    assert desk.observed.planning.agenda.reason == (reason or "board b1 has arrived")


def test_a_plan_that_was_overtaken_is_repaired():
    desk = Desk(cell(*CHAIN))
    desk.order("b1")
    desk.planning = False
    desk.hear(events.ReplanAsked())
    desk.report()
    desk.deliver_plan()
    assert (desk.observed.planning.agenda.reason, desk.shown()) == ("a replan was asked for", "b1/b")
    assert [upcoming.task for upcoming in desk.screens["w1"].next_tasks] == ["c"]


def test_a_plan_that_moves_a_board_begun_meanwhile_is_dropped():
    desk = Desk(cell(task("a", human=100), stations=2))
    desk.station("ws2", StationState.BREAK)
    desk.order("b1", "b2")
    desk.planning = False
    desk.station("ws2", StationState.READY)
    desk.report()
    revision = desk.observed.counters.revision
    desk.deliver_plan()
    assert (desk.observed.counters.revision, desk.shown("w1"), desk.shown("w2")) == (revision, "b2/a", None)
    assert desk.requests


def test_dispatch_goes_on_while_planning_fails():
    desk = Desk(cell(*CHAIN))
    desk.order("b1")
    desk.planning = False
    desk.hear(events.ReplanAsked())
    desk.hear(events.PlanningFailed(desk.requests.pop().number, "it died"))
    desk.report()
    assert (desk.shown(), len(desk.requests), "it died" in desk.alerts) == ("b1/b", 1, True)


def test_the_snapshot_keeps_the_lag_that_is_still_running():
    desk = Desk(cell(task("a", human=10), task("b", robot=1, after=[{"task": "a", "lag": 30}])))
    desk.order("b1")
    desk.wait(10)
    desk.report()
    desk.wait(12)
    desk.hear(events.ReplanAsked())
    assert desk.observed.planning.agenda.by_task["b1", "b"].start == pytest.approx(40)


def test_cell_time_goes_on_when_the_clock_jumps_back():
    desk = Desk(cell(task("a", human=1), task("b", human=1, after=[{"task": "a", "lag": 10}])))
    desk.order("b1")
    desk.wait(1000)
    desk.report()
    desk.now = 5.0
    desk.hear(events.Tick())
    desk.wait(9)
    assert (desk.shown(), "jumped back" in desk.alerts) == (None, True)
    desk.wait(1)
    assert desk.shown() == "b1/b"


def test_boards_that_are_not_released_stay_out_of_the_plan_until_they_are():
    desk = Desk(cell(*CHAIN))
    desk.order("tomorrow", release=86_400.0)
    desk.order("next week", release=604_800.0)
    desk.order("today")
    assert (desk.shown(), list(desk.observed.planning.agenda.by_board)) == ("today/a", ["today"])
    for _ in CHAIN:
        desk.report()
    boards = list(desk.observed.boards.values())
    desk.hear(events.ReplanAsked())
    assert expected_board_ends(desk.observed, boards) == {"tomorrow": 86_430, "next week": 604_830}
    desk.wait(86_399)
    assert desk.shown() is None
    desk.wait(1)
    assert desk.shown() == "tomorrow/a"


def test_a_task_that_ends_during_the_solve_far_from_its_expected_end_brings_another():
    desk = Desk(cell(*CHAIN))
    desk.order("b1")
    desk.planning = False
    desk.wait(3600)
    desk.deliver_plan()
    desk.wait(0.1)
    desk.report()
    desk.planning = True
    desk.deliver_plan()
    assert desk.observed.planning.agenda.by_task["b1", "c"].start == pytest.approx(desk.now + 10, abs=0.2)


def test_a_running_task_of_no_duration_does_not_keep_the_planner_busy():
    desk = Desk(cell(task("sign", human=0)), gather_s=0.05)
    desk.order("b1")
    desk.wait(60)
    assert desk.shown() == "b1/sign"
    assert len(desk.sent(PlanRequest)) < 20
