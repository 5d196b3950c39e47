"""A cobot's task is tried again only when it is known not to have been done."""

import re

import pytest
from desk import Desk, cell, task

from hrc_scheduler.execution import events
from hrc_scheduler.execution.commands import CancelGoal, QueryGoal
from hrc_scheduler.execution.events import Answer, GoalOutcome, StationState, Verb
from hrc_scheduler.model.errors import InputError

ZONED = cell(
    task("cobots", robot=20, position=[0, 0]),
    task("first", human=25),
    task("near", human=1, position=[5, 0], after=["first"]),
    min_distance_mm=25,
)


@pytest.mark.parametrize("outcome", [GoalOutcome.REJECTED, GoalOutcome.NOT_DONE])
def test_after_the_retry_limit_the_task_goes_to_the_worker(outcome):
    desk = Desk(cell(task("a", human=50, robot=1)), retry_limit=2)
    desk.order("b1")
    for _ in range(3):
        assert desk.shown() is None
        desk.end_goal(outcome)
        desk.wait(10)
    assert (len({goal.dispatch for goal in desk.goals}), desk.shown()) == (3, "b1/a")


def test_if_nobody_else_can_do_it_the_operator_is_asked():
    desk = Desk(cell(task("a", robot=1)), retry_limit=0)
    desk.order("b1")
    desk.end_goal(GoalOutcome.NOT_DONE)
    desk.wait(100)
    assert len(desk.goals) == 1
    desk.hear(events.OperatorAnswered(*desk.questions, done=False))
    assert len(desk.goals) == 2


def in_doubt(how):
    desk = Desk(ZONED, cobot_timeout_s=5)
    desk.order("b1")
    desk.begin_goal()
    if how == "interrupted":
        desk.end_goal(GoalOutcome.UNKNOWN)
    desk.wait(100)
    desk.report()
    return desk


@pytest.mark.parametrize("how", ["silent", "interrupted"])
@pytest.mark.parametrize("done", [True, False])
def test_an_unknown_outcome_blocks_the_zone_until_the_operator_answers(how, done):
    desk = in_doubt(how)
    dispatch = desk.goals[0].dispatch
    assert (desk.questions, len(desk.goals), desk.shown()) == ([dispatch], 1, None)
    assert "operator" in desk.screens["w1"].reason
    desk.hear(events.OperatorAnswered(dispatch, done))
    assert CancelGoal("r", dispatch) in desk.commands
    assert desk.shown() == "b1/near"
    desk.report()
    desk.wait(10)
    assert (desk.observed.counters.boards_done, len(desk.goals)) == ((1, 1) if done else (0, 2))
    with pytest.raises(InputError, match="no question is open"):
        desk.hear(events.OperatorAnswered(dispatch, not done))


def test_a_late_result_settles_the_doubt():
    desk = in_doubt("silent")
    assert desk.sent(QueryGoal) == [QueryGoal("r", desk.goals[0].dispatch)]
    desk.end_goal()
    assert (desk.questions, desk.shown()) == ([], "b1/near")


@pytest.mark.parametrize(("how", "questions"), [("silent", 0), ("interrupted", 1)])
def test_feedback_ends_only_the_doubt_that_silence_raised(how, questions):
    desk = in_doubt(how)
    desk.begin_goal()
    assert len(desk.questions) == questions


def test_an_overrun_with_feedback_is_reported_and_waited_for():
    desk = Desk(cell(task("a", robot=2)), cobot_timeout_s=5)
    desk.order("b1")
    for _ in range(20):
        desk.begin_goal()
        desk.wait(1)
    assert (desk.alerts.count("overruns"), desk.questions, len(desk.goals)) == (1, [], 1)


def test_a_server_without_feedback_gets_the_tasks_time():
    desk = Desk(cell(task("a", robot=100)), cobot_timeout_s=5)
    desk.order("b1")
    desk.hear(events.GoalAccepted(desk.goals[0].dispatch))
    desk.wait(200)
    assert not desk.questions
    desk.wait(5)
    assert desk.questions


def test_while_the_cobot_is_gone_the_worker_does_what_can_be_done():
    desk = Desk(cell(task("either", human=9, robot=1), task("cobots", robot=1)))
    desk.hear(events.RobotSeen("r", False))
    desk.order("b1")
    assert desk.shown() == "b1/either"
    desk.report()
    assert (desk.goals, desk.controller.dispatcher.waits["r"].text) == ([], "r is not connected")
    desk.hear(events.RobotSeen("r", True))
    assert [goal.task for goal in desk.goals] == ["cobots"]


def test_repeated_late_unknown_and_foreign_reports_change_nothing():
    desk = Desk(cell(task("a", human=1), task("b", human=1, after=["a"]), task("c", robot=9), stations=2))
    desk.order("b1", station="ws1")
    old = desk.screens["w1"].dispatch
    desk.report()
    current = desk.screens["w1"].dispatch
    noise = [events.WorkerReported("w1", dispatch, said) for dispatch in (old, "", "?") for said in Answer]
    noise += [events.WorkerReported("w2", current, Answer.DONE), events.WorkerPicked("w1", old, "b1", "a")]
    noise += [events.WorkerReported("w1", desk.goals[0].dispatch, Answer.DONE)]
    noise += [events.GoalEnded("?", outcome) for outcome in GoalOutcome]
    assert [desk.hear(event) for event in noise] == [[]] * len(noise)
    assert list(desk.observed.boards["b1"].done) == ["a"]


def called_off_before_the_accept():
    desk = Desk(cell(task("a", human=50, robot=1), task("b", human=1, after=["a"])), cobot_timeout_s=5, retry_limit=0)
    desk.order("b1")
    desk.wait(5)
    desk.answer(done=False)
    desk.end_goal(GoalOutcome.UNKNOWN)
    desk.restart()
    assert desk.shown() == "b1/a"
    desk.commands = desk.goals
    desk.hear(events.GoalAccepted(desk.goals[0].dispatch))
    return desk


@pytest.mark.parametrize("ending", [GoalOutcome.NOT_DONE, GoalOutcome.DONE, GoalOutcome.UNKNOWN, "silence"])
def test_a_called_off_goal_that_runs_is_cancelled_again_and_closes_its_station(ending):
    desk = called_off_before_the_accept()
    desk.begin_goal()
    screen = desk.screens["w1"]
    assert (len(desk.sent(CancelGoal)), screen.robot_tasks, screen.warning[:10]) == (2, ("a",), "Keep clear")
    desk.report()
    assert (desk.shown(), desk.alerts.count("told to stop again")) == (None, 1)
    if ending == "silence":
        desk.wait(5)
    else:
        desk.end_goal(ending)
    if ending in ("silence", GoalOutcome.UNKNOWN):
        assert desk.shown() is None
        desk.answer()
    assert (desk.shown(), "Inspect" in desk.alerts) == ("b1/b", ending is GoalOutcome.DONE)


def test_a_cancel_that_came_before_the_accept_is_sent_again():
    desk = Desk(cell(task("a", robot=9)))
    desk.order("b1")
    desk.command("b1", Verb.SCRAP)
    desk.hear(events.GoalAccepted(desk.goals[0].dispatch))
    assert (len(desk.sent(CancelGoal)), "told to stop again" in desk.alerts) == (2, True)


def test_a_cobot_that_rejects_everything_is_left_out_for_longer_and_longer():
    desk = Desk(cell(*(task(f"t{n}", human=20, robot=1) for n in range(12))))
    desk.order("b1")
    while desk.observed.boards:
        while desk.observed.dispatches.work_of("r"):
            desk.end_goal(GoalOutcome.REJECTED)
        desk.wait(20)
        if desk.shown():
            desk.report()
    assert re.findall(r"left out for (\d+) s", desk.alerts) == ["30", "60", "120", "240"]
    assert len(desk.goals) == 7


def test_a_robot_may_be_called_robot():
    problem = cell(task("a", durations={"robot": 5, "robot2": 1}), robots=("robot", "robot2"))
    desk = Desk(problem, retry_limit=0)
    desk.order("b1")
    desk.end_goal(GoalOutcome.NOT_DONE)
    assert [goal.robot for goal in desk.goals] == ["robot2", "robot"]


def test_a_redo_after_rejections_leaves_the_board_where_it_can_be_built():
    desk = Desk(cell(task("a", durations={"robot": 2, "w2": 5}), stations=2), cobot_timeout_s=10)
    desk.station("ws2", StationState.BREAK)
    desk.order("b1")
    desk.station("ws2", StationState.READY)
    desk.planning = False
    for _ in range(2):
        desk.end_goal(GoalOutcome.REJECTED)
        desk.wait(10)
    desk.wait(11)
    desk.planning = True
    desk.answer(done=False)
    desk.wait(10)
    assert (len(desk.goals), desk.goals[-1].station, desk.observed.fault) == (4, "ws1", "")


def test_an_answer_about_an_earlier_board_does_not_spare_the_cobot_its_switch():
    desk = Desk(cell(task("a", robot=1), stations=2, switch_time=30), retry_limit=0, retry_pause_s=0)
    desk.order("b1", "b2")
    desk.end_goal(GoalOutcome.NOT_DONE)
    [first] = desk.questions
    desk.wait(30)
    desk.end_goal(GoalOutcome.UNKNOWN)
    desk.command("b2", Verb.HOLD)
    desk.hear(events.OperatorAnswered(desk.goals[1].dispatch, done=False))
    desk.hear(events.OperatorAnswered(first, done=False))
    desk.wait(29)
    assert len(desk.goals) == 2
    desk.wait(1)
    assert [goal.board for goal in desk.goals] == ["b1", "b2", "b1"]
