"""No robot moves at a station until a person has confirmed which board lies there."""

import pytest
from desk import LINE, Desk, cell, task

from hrc_scheduler.execution.commands import CancelGoal
from hrc_scheduler.execution.events import Answer, GoalOutcome, Verb
from hrc_scheduler.execution.state.board_record import Phase
from hrc_scheduler.execution.state.records import Kind

BOTH = cell(task("mine", human=5), task("cobots", robot=5))
UNSTAFFED = cell(
    task("place", human=2), task("solder", robot=5, after=["place"]), task("cut", robot=5, after=["solder"])
).replace(stations=[{"id": "ws1"}, {"id": "auto"}])


def test_a_scrapped_board_is_taken_out_once_everybody_has_let_go(tmp_path):
    desk = Desk(BOTH, tmp_path / "journal")
    desk.order("b1", "b2")
    desk.order("b1", phase=Phase.SCRAPPED)
    assert desk.sent(CancelGoal)
    assert (desk.shown(), "scrapped" in desk.screens["w1"].warning) == ("b1/mine", True)
    desk.report()
    assert desk.shown() is None
    desk.end_goal(GoalOutcome.NOT_DONE)
    removal = desk.screens["w1"]
    assert (removal.kind, removal.text) == (Kind.REMOVE_BOARD, "Take board b1 out of the fixture")
    desk.restart()
    assert (desk.screens["w1"].dispatch, len(desk.goals)) == (removal.dispatch, 1)
    desk.report()
    assert (desk.shown(), desk.goals[-1].board, desk.observed.counters.boards_done) == ("b2/mine", "b2", 0)


def test_a_board_that_never_came_needs_no_removal():
    desk = Desk(LINE)
    desk.order("b1", "b2")
    desk.command("b1", Verb.SCRAP)
    desk.report(said=Answer.REFUSED)
    assert desk.shown() == "b2/load"


def test_without_a_worker_the_operator_takes_it_out():
    desk = Desk(UNSTAFFED)
    desk.order("b1", "b2", station="auto", done=("place",))
    desk.command("b1", Verb.SCRAP)
    desk.end_goal(GoalOutcome.NOT_DONE)
    [question] = desk.observed.questions()
    assert (question.kind, question.board, question.station) == (Kind.REMOVE_BOARD, "b1", "auto")
    desk.answer(done=False)
    assert len(desk.goals) == 1
    desk.answer()
    assert desk.goals[-1].board == "b2"


def test_a_board_that_the_worker_cannot_find_goes_to_the_operator_and_can_be_held():
    desk = Desk(LINE)
    desk.order("b1")
    desk.work()
    desk.command("b1", Verb.REWORK, task="solder")
    desk.order("b2")
    desk.report(said=Answer.FAILED)
    assert "Put board b1 back" in desk.observed.questions()[0].text
    desk.command("b1", Verb.HOLD)
    desk.answer(done=False)
    assert (desk.shown(), len(desk.goals)) == ("b2/load", 1)


def test_a_board_that_was_loaded_elsewhere_is_put_in_first():
    desk = Desk(LINE)
    desk.order("b1", done=("load", "place"))
    assert desk.work() == ["return_board top", "solder", "unload"]


@pytest.mark.parametrize("restarts", [False, True])
def test_a_rework_that_nobody_at_the_station_can_do_moves_the_board(restarts):
    desk = Desk(UNSTAFFED)
    desk.order("b1", station="auto", done=("place",))
    desk.command("b1", Verb.REWORK, task="place")
    if restarts:
        desk.restart()
    desk.end_goal(GoalOutcome.NOT_DONE)
    assert desk.shown() is None
    desk.answer()
    assert desk.work() == ["return_board top", "place", "solder", "cut", "remove_board"]
    assert (desk.goals[-1].station, desk.observed.counters.boards_done) == ("ws1", 1)


def test_a_begun_board_without_a_valid_plan_gives_up_its_station():
    tasks = [task(f"put{n}", human=1, buffer=1, after=["load"]) for n in (1, 2)]
    desk = Desk(cell(task("load", human=1), *tasks, buffer=2))
    desk.order("b1")
    desk.problem = cell(task("other", human=1), buffer=1)
    desk.restart()
    desk.order("b2")
    assert (desk.work(), list(desk.observed.planning.unplannable)) == (["load", "remove_board", "other"], ["b1"])
