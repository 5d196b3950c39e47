"""Workers refuse, pick, rest and keep their own pace."""

import pytest
from desk import EXACT, Desk, cell, task

from hrc_scheduler.execution import events
from hrc_scheduler.execution.events import Answer, StationState
from hrc_scheduler.model.errors import InputError

CHAIN = (task("a", human=10), task("b", human=10, after=["a"]))


def test_a_refused_task_goes_to_someone_else():
    desk = Desk(cell(task("a", human=1, robot=50)))
    desk.order("b1")
    desk.report(said=Answer.REFUSED)
    assert ([goal.task for goal in desk.goals], desk.shown()) == (["a"], None)


@pytest.mark.parametrize("cobot_leaves", ["before", "after"])
def test_a_refusal_holds_only_while_somebody_else_is_there(cobot_leaves):
    desk = Desk(cell(task("a", human=1, robot=50), task("b", robot=40)))
    if cobot_leaves == "before":
        desk.hear(events.RobotSeen("r", False))
    desk.order("b1")
    desk.report(said=Answer.REFUSED)
    desk.hear(events.RobotSeen("r", False))
    assert desk.shown() is None
    desk.wait(10)
    assert desk.shown() == "b1/a"


def test_a_worker_may_pick_what_they_refused():
    desk = Desk(cell(task("a", human=1, robot=50), task("b", robot=40)))
    desk.order("b1")
    desk.report(said=Answer.REFUSED)
    desk.hear(events.WorkerPicked("w1", "", "b1", "a"))
    assert desk.shown() == "b1/a"


def test_a_task_that_is_open_far_past_its_time_is_reported_but_not_over_a_break():
    desk = Desk(cell(*CHAIN))
    desk.order("b1")
    desk.station("ws1", StationState.BREAK)
    desk.wait(1800)
    desk.station("ws1", StationState.READY)
    desk.wait(149)
    assert not desk.alerts
    desk.wait(1000)
    assert desk.alerts == "w1 has had a on b1 for 32 min, far past its time."


def test_an_untouched_board_moves_to_a_worker_who_takes_it():
    desk = Desk(cell(*CHAIN, stations=2))
    desk.order("b1")
    first, second = ("w1", "w2") if desk.shown("w1") else ("w2", "w1")
    desk.report(first, Answer.REFUSED)
    assert (desk.shown(first), desk.shown(second)) == (None, "b1/a")


def test_a_task_that_nobody_else_can_do_is_offered_again_and_other_work_goes_on():
    desk = Desk(cell(task("a", human=5), task("b", human=1)))
    desk.order("b1")
    refused = desk.shown()
    desk.report(said=Answer.REFUSED)
    assert desk.shown() not in (None, refused)
    desk.report()
    assert "again" in desk.screens["w1"].reason
    desk.wait(10)
    assert desk.shown() == refused


def test_a_worker_picks_only_what_the_rules_allow():
    desk = Desk(cell(*CHAIN, task("c", human=1)))
    desk.order("b1")
    screen = desk.screens["w1"]
    assert (screen.task, [other.task for other in screen.other_tasks]) == ("a", ["c"])
    with pytest.raises(InputError, match="cannot take 'b'"):
        desk.hear(events.WorkerPicked("w1", screen.dispatch, "b1", "b"))
    desk.hear(events.WorkerPicked("w1", screen.dispatch, "b1", "c"))
    desk.hear(events.WorkerReported("w1", screen.dispatch, Answer.DONE))
    assert desk.shown() == "b1/c"
    desk.report()
    assert desk.shown() == "b1/a"


def test_no_pick_is_offered_that_would_jam_the_buffer():
    tasks = [task(f"put{n}", human=1, buffer=1) for n in (1, 2)]
    tasks += [
        task("take1", human=1, buffer=-1, after=["put1"]),
        task("take2", human=1, buffer=-1, after=["put2", "take1"]),
    ]
    desk = Desk(cell(*tasks, buffer=1), method=EXACT)
    desk.order("b1")
    assert (desk.shown(), desk.screens["w1"].other_tasks) == ("b1/put1", ())


@pytest.mark.parametrize("state", [StationState.BREAK, StationState.FAULT])
def test_a_closed_station_keeps_its_begun_board_and_the_queue_moves_on(state):
    desk = Desk(cell(*CHAIN, stations=2))
    desk.order("b1", "b2", "b3", "b4")
    begun = desk.screens["w1"].board
    desk.station("ws1", state)
    assert desk.shown() == f"{begun}/a"
    desk.report()
    for _ in range(6):
        desk.report("w2")
    assert (desk.shown("w1"), list(desk.observed.boards)) == (None, [begun])
    desk.station("ws1", StationState.READY)
    assert desk.shown() == f"{begun}/b"


def test_a_lost_heartbeat_stops_dispatch_until_a_fresh_one_comes():
    desk = Desk(cell(*CHAIN), heartbeat_timeout_s=5)
    desk.station("ws1", StationState.READY, stamp=100)
    desk.order("b1")
    desk.wait(5)
    desk.report()
    desk.station("ws1", StationState.READY, stamp=99)
    assert desk.screens["w1"].reason == "Station ws1 sends no heartbeat"
    desk.station("ws1", StationState.READY, stamp=106)
    assert desk.shown() == "b1/b"


def test_a_station_whose_clock_was_reset_comes_back():
    desk = Desk(cell(*CHAIN), heartbeat_timeout_s=5)
    desk.station("ws1", StationState.READY, stamp=100)
    for stamp in range(1, 9):
        desk.wait(1)
        desk.station("ws1", StationState.READY, stamp=stamp)
    desk.order("b1")
    assert desk.shown() == "b1/a"


@pytest.mark.parametrize(("threshold_s", "announced"), [(1000, "after_cobot"), (1, "spare")])
def test_the_announced_task_changes_only_for_a_gain_above_the_threshold(threshold_s, announced):
    tasks = [
        task("cobots", robot=20),
        task("first", human=20),
        task("after_cobot", human=10, after=["cobots", "first"]),
        task("spare", human=30, after=["first"]),
        task("tail", robot=25, after=["after_cobot"]),
    ]
    desk = Desk(cell(*tasks), method=EXACT, change_threshold_s=threshold_s)
    desk.order("b1")
    assert (desk.shown(), desk.screens["w1"].next_tasks[0].task) == ("b1/first", "after_cobot")
    desk.wait(20)
    desk.report()
    desk.wait(200)
    shown = desk.shown() or f"b1/{desk.screens['w1'].next_tasks[0].task}"
    assert shown == f"b1/{announced}"


def work_boards(desk, worker, seconds):
    for number, taken_s in enumerate(seconds):
        desk.order(f"{worker}-{number}", station=desk.problem.agent_by_id[worker].station)
        desk.wait(taken_s)
        desk.report(worker)


def factor(desk, worker):
    return desk.observed.pace.factor(desk.problem.agent_by_id[worker], desk.problem.products[0].revision, "a")


def test_durations_are_learnt_despite_outliers_and_survive_a_restart(tmp_path):
    desk = Desk(cell(CHAIN[0], stations=2), tmp_path / "journal")
    work_boards(desk, "w1", [20] * 10 + [2000, 0.01] + [20] * 8)
    desk.restart()
    assert factor(desk, "w1") == factor(desk, "w2") == pytest.approx(2, rel=0.05)
    desk.order("next")
    assert desk.observed.planning.agenda.mean_task_s == pytest.approx(20, rel=0.05)


def test_each_persons_pace_is_kept_only_on_request():
    pooled, personal = Desk(cell(CHAIN[0], stations=2)), Desk(cell(CHAIN[0], stations=2), learn_per_person=True)
    for desk in (pooled, personal):
        work_boards(desk, "w1", [20] * 8)
    assert {samples.who for samples in pooled.journal.load(pooled.problem).samples} == {""}
    assert factor(personal, "w1") > 1.5
    assert factor(personal, "w2") == 1
