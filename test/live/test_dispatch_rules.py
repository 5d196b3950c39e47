"""A task goes out when the rules hold for what has really happened."""

import pytest
from desk import EXACT, Desk, cell, task

from hrc_scheduler.execution import events
from hrc_scheduler.execution.commands import CancelGoal
from hrc_scheduler.execution.events import Answer, GoalOutcome

JOINT = cell(
    task("prepare", human=5),
    task("hold", robot=2),
    task("screw", human=2, after=["prepare"]),
    product={"together": [["hold", "screw"]]},
)


def test_a_late_worker_delays_the_cobot_and_the_lag_counts_from_the_real_end():
    desk = Desk(cell(task("a", human=2), task("b", robot=2, after=[{"task": "a", "lag": 3}]), time_unit_s=10))
    desk.order("b1")
    desk.wait(500)
    assert not desk.goals
    desk.report()
    desk.wait(29)
    assert not desk.goals
    desk.wait(1)
    assert [goal.task for goal in desk.goals] == ["b"]


def test_an_early_worker_need_not_wait_for_the_planned_time():
    desk = Desk(cell(task("a", human=100), task("b", human=1, after=["a"])), replan_on_progress=False)
    desk.order("b1")
    desk.report()
    assert desk.shown() == "b1/b"


def test_the_worker_keeps_clear_of_an_overrunning_cobot():
    tasks = (
        task("near", robot=2, position=[0, 0]),
        task("far", human=3),
        task("next", human=1, position=[10, 0], after=["far"]),
    )
    desk = Desk(cell(*tasks, min_distance_mm=25), method=EXACT)
    desk.order("b1")
    desk.wait(10)
    desk.report()
    assert desk.shown() is None
    assert desk.screens["w1"].reason == "Keeping clear of near by r"
    assert desk.screens["w1"].robot_tasks == ("near",)
    desk.end_goal()
    assert desk.shown() == "b1/next"


def test_the_cobot_takes_its_switch_time_between_boards():
    desk = Desk(cell(task("a", robot=1), stations=2, switch_time=7))
    desk.order("b1", "b2")
    desk.end_goal()
    desk.wait(6.9)
    assert len(desk.goals) == 1
    desk.wait(0.1)
    assert [goal.board for goal in desk.goals] == ["b1", "b2"]


def full_buffer(**settings):
    """The cobot has been sent to take the one part out."""
    tasks = [task(f"put{n}", human=1, buffer=1) for n in (1, 2)]
    tasks += [task(f"take{n}", robot=5, buffer=-1, after=[f"put{n}"]) for n in (1, 2)]
    desk = Desk(cell(*tasks, buffer=1), method=EXACT, **settings)
    desk.order("b1")
    desk.report()
    assert len(desk.goals) == 1
    return desk


@pytest.mark.parametrize("outcome", [GoalOutcome.NOT_DONE, GoalOutcome.UNKNOWN])
def test_a_try_that_may_not_have_begun_makes_no_room_in_the_buffer(outcome):
    desk = full_buffer()
    desk.end_goal(outcome)
    for dispatch in desk.questions:
        desk.hear(events.OperatorAnswered(dispatch, done=False))
    desk.wait(10)
    assert (len(desk.goals), desk.shown()) == (2, None)
    desk.begin_goal()
    assert desk.screens["w1"].task.startswith("put")


def test_a_failed_try_makes_room_once_the_operator_calls_it_done():
    desk = full_buffer(retry_limit=0)
    desk.end_goal(GoalOutcome.NOT_DONE)
    assert desk.shown() is None
    desk.hear(events.OperatorAnswered(*desk.questions, done=True))
    assert desk.screens["w1"].task.startswith("put")


def test_a_part_leaves_the_buffer_only_when_the_start_is_confirmed():
    desk = full_buffer()
    assert "buffer" in desk.screens["w1"].reason
    desk.begin_goal()
    assert desk.screens["w1"].task.startswith("put")


def test_the_goal_points_at_the_part_in_the_cell_frame():
    problem = cell(task("a", robot=1, position=[100, 50], tool="iron"))
    station = problem.stations[0].replace(pose={"xyz_m": [1, 2, 0.5], "rpy_deg": [0, 0, 90]})
    desk = Desk(problem.replace(stations=[station]))
    desk.order("b1")
    assert desk.goals[0].target.xyz_m == pytest.approx((0.95, 2.1, 0.5))
    assert desk.goals[0].tool == "iron"


def joint_sent():
    desk = Desk(JOINT)
    desk.order("b1")
    assert not desk.goals
    desk.report()
    return desk


def test_a_joint_task_goes_out_only_when_both_partners_are_ready():
    desk = joint_sent()
    assert (desk.goals[0].partner, desk.shown()) == ("w1", None)
    desk.hear(events.GoalAccepted(desk.goals[0].dispatch))
    assert (desk.shown(), desk.screens["w1"].partner) == ("b1/screw", "r")


def test_a_rejected_half_is_never_shown_to_the_worker():
    desk = joint_sent()
    desk.end_goal(GoalOutcome.REJECTED)
    desk.wait(10)
    assert (len(desk.goals), desk.shown(), desk.questions) == (2, None, [])


def test_a_refused_half_calls_the_cobot_off_and_both_are_tried_again():
    desk = joint_sent()
    desk.begin_goal()
    desk.report(said=Answer.REFUSED)
    assert desk.sent(CancelGoal) == [CancelGoal("r", desk.goals[0].dispatch)]
    desk.end_goal(GoalOutcome.NOT_DONE)
    desk.wait(10)
    desk.begin_goal()
    assert (len(desk.goals), desk.shown()) == (2, "b1/screw")


@pytest.mark.parametrize("done", [True, False])
def test_a_half_done_joint_task_goes_to_the_operator(done):
    desk = joint_sent()
    desk.begin_goal()
    desk.end_goal(GoalOutcome.NOT_DONE)
    assert (desk.shown(), desk.screens["w1"].warning[:13]) == ("b1/screw", "r has stopped")
    desk.report()
    desk.wait(100)
    assert len(desk.goals) == 1
    desk.hear(events.OperatorAnswered(*desk.questions, done))
    assert (desk.observed.counters.boards_done, len(desk.goals)) == ((1, 1) if done else (0, 2))


def test_a_tasks_joint_mode_keeps_both_agents_until_both_have_ended():
    desk = Desk(cell(task("a", human=9, joint_duration=2), task("b", human=1, after=["a"])), method=EXACT)
    desk.order("b1")
    desk.begin_goal()
    assert (desk.goals[0].task, desk.shown(), desk.screens["w1"].duration_s) == ("a", "b1/a", 2)
    desk.report()
    assert desk.screens["w1"].reason == "Waiting for r to finish the joint task a"
    desk.end_goal()
    assert desk.shown() == "b1/b"


def test_after_a_refused_joint_mode_the_cobot_does_the_task_alone():
    desk = Desk(cell(task("a", robot=9, joint_duration=2)), method=EXACT)
    desk.order("b1")
    desk.begin_goal()
    desk.report(said=Answer.REFUSED)
    desk.end_goal(GoalOutcome.NOT_DONE)
    assert [goal.partner for goal in desk.goals] == ["w1", ""]


def test_a_max_lag_at_risk_goes_ahead_of_the_plan():
    glue = task("press", human=1, after=[{"task": "glue", "max_lag": 4}])
    desk = Desk(cell(task("glue", robot=10), glue, task("x", human=5), task("y", human=5)), method=EXACT)
    desk.order("b1")
    desk.planning = False
    assert desk.screens["w1"].next_tasks[0].task != "press"
    desk.wait(3)
    desk.end_goal()
    desk.wait(2)
    desk.report()
    assert desk.shown() == "b1/press"
    assert "max_lag" not in desk.alerts


def test_a_free_agent_stands_in_before_a_max_lag_is_missed():
    press = task("press", human=1, robot=9, after=[{"task": "glue", "max_lag": 1}])
    desk = Desk(cell(task("glue", robot=2), press, task("x", human=2)), method=EXACT)
    desk.order("b1")
    desk.planning = False
    desk.wait(2)
    desk.end_goal()
    desk.wait(1.4)
    assert [goal.task for goal in desk.goals] == ["glue", "press"]
    assert "max_lag" not in desk.alerts


def test_a_missed_max_lag_is_reported_once_and_the_board_goes_on():
    press = task("press", human=1, after=[{"task": "glue", "max_lag": 1}])
    desk = Desk(cell(task("glue", robot=2), press, task("x", human=2)), method=EXACT)
    desk.order("b1")
    desk.wait(2)
    desk.end_goal()
    desk.wait(50)
    desk.report()
    assert desk.alerts.count("press on b1 has missed its max_lag") == 1
    assert desk.shown() == "b1/press"


def test_the_safety_distance_counts_from_every_point():
    chip = task("chip", robot=9, position=[0, 0], points=[[0, 0], [90, 0]])
    desk = Desk(
        cell(
            chip, task("first", human=10), task("near", human=1, points=[[100, 0]], after=["first"]), min_distance_mm=25
        )
    )
    desk.order("b1")
    desk.report()
    assert desk.screens["w1"].reason == "Keeping clear of chip by r"


def test_a_stale_planned_time_holds_no_task_back_even_without_a_planner():
    press = task("press", human=1, after=[{"task": "glue", "max_lag": 5}])
    desk = Desk(cell(task("load", human=1800), task("glue", human=1, after=["load"]), press))
    desk.order("b1")
    desk.planning = False
    desk.report()
    desk.wait(5)
    assert desk.shown() == "b1/glue"


def test_a_half_that_a_crash_kept_from_the_screen_is_done_again_with_the_cobot():
    desk = joint_sent()
    desk.begin_goal()
    desk.restart()
    assert "did not begin this together with r" in desk.screens["w1"].warning
    desk.end_goal()
    desk.report(said=Answer.REFUSED)
    desk.answer(done=False)
    desk.begin_goal()
    assert (len(desk.goals), desk.shown(), desk.screens["w1"].warning) == (2, "b1/screw", "")


def test_a_half_that_was_begun_before_a_crash_goes_on_with_no_warning():
    desk = joint_sent()
    desk.begin_goal()
    desk.report(said=Answer.STARTED)
    desk.restart()
    assert (desk.shown(), desk.screens["w1"].warning) == ("b1/screw", "")
