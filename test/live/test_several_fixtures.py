"""One worker with two fixtures, and robots that do not reach them all."""

from desk import LINE, Desk, task

from hrc_scheduler.execution import events
from hrc_scheduler.execution.events import GoalOutcome, StationState, Verb

TWO = LINE.replace(
    stations=[{"id": "left"}, {"id": "right"}],
    agents=[{"id": "w1", "kind": "human", "stations": ["left", "right"]}, {"id": "r", "kind": "robot"}],
    products=[LINE.products[0].replace(tasks=[*LINE.products[0].tasks[:2], task("solder", robot=50, after=["place"])])],
    walk_time=3,
)


def cobot_at_the_left():
    desk = Desk(TWO)
    desk.order("b1", station="left")
    desk.work(until="solder")
    desk.order("b2", station="right")
    return desk


def test_the_worker_walks_over_and_fills_one_board_while_the_cobot_solders_the_other():
    desk = cobot_at_the_left()
    desk.restart()
    screen = desk.screens["w1"]
    assert (screen.station, screen.reason, screen.dispatch) == ("right", "Go to station right", "")
    desk.wait(3)
    assert (desk.shown(), desk.screens["w1"].station, desk.screens["w1"].robot_tasks) == ("b2/load", "right", ())


def test_a_fault_closes_only_its_own_fixture():
    desk = cobot_at_the_left()
    desk.station("left", StationState.FAULT)
    desk.wait(3)
    assert desk.shown() == "b2/load"


def test_a_removal_at_the_other_fixture_comes_after_the_shown_task_and_before_the_next():
    desk = cobot_at_the_left()
    desk.wait(3)
    desk.command("b1", Verb.SCRAP)
    desk.end_goal(GoalOutcome.NOT_DONE)
    assert desk.shown() == "b2/load"
    desk.report()
    assert (desk.shown(), desk.screens["w1"].station) == ("b1/remove_board", "left")
    desk.report()
    assert desk.shown() is None
    desk.wait(3)
    assert desk.shown() == "b2/place"


def test_a_task_at_the_other_fixture_can_be_picked():
    desk = Desk(TWO.replace(walk_time=0))
    desk.order("b1", station="left")
    desk.order("b2", station="right")
    desk.hear(events.WorkerPicked("w1", desk.screens["w1"].dispatch, "b2", "load"))
    assert (desk.shown(), desk.screens["w1"].station) == ("b2/load", "right")


def test_a_board_goes_only_where_the_robot_reaches():
    desk = Desk(TWO.replace(agents=[TWO.agents[0], {"id": "r", "kind": "robot", "stations": ["right"]}]))
    desk.order("b1", "b2")
    desk.work()
    assert [goal.station for goal in desk.goals] == ["right", "right"]
