"""A worker takes back their last Done."""

from desk import LINE, Desk, cell, rounds, task

from hrc_scheduler.execution import events
from hrc_scheduler.execution.commands import CancelGoal
from hrc_scheduler.execution.events import Answer, GoalOutcome, Verb


def at(task, problem=LINE, boards=("b1",)):
    desk = Desk(problem)
    for board in boards:
        desk.order(board)
    desk.work(until=task)
    return desk


def test_the_task_is_shown_again_at_once_and_a_repeat_changes_nothing():
    desk = at("place")
    undo = events.WorkerUndid("w1", desk.screens["w1"].undo_dispatch)
    assert desk.screens["w1"].undo_task.task == "load"
    desk.restart()
    desk.planning = False
    desk.hear(undo)
    assert (desk.shown(), desk.screens["w1"].undo_dispatch) == ("b1/load", "")
    desk.report()
    assert (desk.hear(undo), desk.shown()) == ([], "b1/place")


def test_the_cobot_is_stopped_first():
    desk = at("solder")
    desk.undo()
    assert (len(desk.sent(CancelGoal)), desk.shown()) == (1, None)
    desk.end_goal(GoalOutcome.NOT_DONE)
    assert desk.work() == ["place", "solder", "unload"]


def test_a_board_that_was_not_unloaded_keeps_its_station():
    desk = at("unload", boards=("b1", "b2"))
    desk.report()
    desk.report(said=Answer.STARTED)
    assert (desk.shown(), desk.observed.counters.boards_done) == ("b2/load", 1)
    desk.undo()
    assert (desk.shown(), desk.observed.counters.boards_done) == ("b1/unload", 0)
    assert desk.work() == ["unload", "load", "place", "solder", "unload"]


def test_soldering_on_a_board_that_was_not_turned_is_redone():
    desk = at("cut.1", rounds())
    desk.undo()
    assert desk.work(until="turn.2") == ["turn.1", "solder.1 R1 R2 C1", "cut.1 R1 R2 C1"]


def test_a_board_that_was_not_taken_out_stops_the_goal_for_the_next():
    desk = at("glue", cell(task("glue", robot=5)), boards=("b1", "b2"))
    desk.command("b1", Verb.SCRAP)
    desk.end_goal(GoalOutcome.NOT_DONE)
    desk.report()
    desk.undo()
    assert (desk.sent(CancelGoal)[-1].dispatch, desk.shown()) == (desk.goals[1].dispatch, None)
    desk.end_goal()
    assert desk.shown() == "b1/remove_board"
    assert desk.work() == ["remove_board", "return_board top", "glue", "remove_board"]


def test_a_board_that_was_not_put_back_is_asked_for_again():
    desk = at(None)
    desk.command("b1", Verb.REWORK, task="solder")
    assert not desk.screens["w1"].undo_dispatch
    desk.work(until="unload")
    desk.undo()
    assert desk.work() == ["return_board top", "solder", "unload"]


def test_a_turn_can_be_taken_back_even_after_another_part_was_reworked():
    desk = at(None, rounds())
    desk.command("b1", Verb.REWORK, task="place.2")
    desk.work(until="solder.1")
    desk.command("b1", Verb.REWORK, task="solder.2")
    desk.undo()
    desk.end_goal()
    assert desk.work(until="unload") == ["turn_board bottom", "solder.1 C1", "cut.1 C1", "solder.2 J1"]


def test_a_turn_does_not_stand_in_for_a_return_that_was_taken_back():
    desk = at(None, rounds())
    desk.command("b1", Verb.REWORK, task="solder.2")
    desk.command("b1", Verb.REWORK, task="place.2")
    desk.report()
    assert desk.shown() == "b1/turn_board"
    desk.undo()
    assert desk.work(until="place.2") == ["return_board top"]
