"""The supervisor withdraws a task or moves a board."""

import pytest
from crews import crewed
from desk import LINE, Desk, cell, rounds, task

from hrc_scheduler.execution import events
from hrc_scheduler.execution.events import Answer, StationState, Verb
from hrc_scheduler.model.errors import InputError


def test_a_withdrawn_task_goes_to_somebody_else_and_its_worker_is_told():
    desk = Desk(LINE.replace(**{key: getattr(cell(task("a", 1), stations=2), key) for key in ("stations", "agents")}))
    desk.order("b1")
    worker, other = sorted(desk.screens, key=lambda name: desk.shown(name) is None)
    shown = desk.screens[worker].dispatch
    for _ in range(2):
        desk.hear(events.TaskWithdrawn(shown))
    desk.hear(events.WorkerReported(worker, shown, Answer.DONE))
    assert (desk.shown(worker), desk.shown(other)) == (None, "b1/load")
    assert desk.screens[worker].warning.startswith("The supervisor has withdrawn load")
    desk.work(until="solder")
    with pytest.raises(InputError, match="only a task on a worker's screen"):
        desk.hear(events.TaskWithdrawn(desk.goals[-1].dispatch))


def test_a_board_is_moved_although_its_last_task_there_is_withdrawn():
    desk = Desk(cell(task("a", 1), task("b", 1, 9, after=["a"]), stations=2))
    desk.order("b1", station="ws1")
    desk.report()
    desk.command("b1", Verb.MOVE, station="ws2")
    desk.hear(events.TaskWithdrawn(desk.screens["w1"].dispatch))
    assert (desk.work(until="b"), desk.shown("w2")) == (["remove_board", "return_board top"], "b1/b")


def test_a_board_that_was_only_begun_leaves_a_deserted_station_by_the_operator():
    desk = Desk(cell(task("a", 1), stations=2))
    desk.order("b1", station="ws1")
    desk.report(said=Answer.STARTED)
    desk.station("ws1", StationState.BREAK)
    desk.order("b1", station="ws2")
    desk.answer()
    assert (desk.work(until="a"), desk.shown("w2")) == (["return_board top"], "b1/a")


@pytest.mark.parametrize(("is_done", "next_task"), [(True, "b"), (False, "a")])
def test_a_move_waits_for_the_answer_about_a_first_task_that_was_left_open(is_done, next_task):
    desk = Desk(cell(task("a", 1), task("b", 1, after=["a"]), stations=2))
    desk.order("b1", station="ws1")
    left_open = desk.screens["w1"].dispatch
    desk.hear(events.SignedOut("w1"))
    desk.command("b1", Verb.MOVE, station="ws2")
    assert (desk.questions, desk.shown("w2")) == ([left_open], None)
    desk.answer(is_done)
    desk.answer()
    assert (desk.work(until=next_task), desk.shown("w2")) == (["return_board top"], f"b1/{next_task}")


def test_a_move_takes_no_task_from_a_worker_at_a_board_whose_first_task_is_reworked():
    desk = Desk(cell(task("a", 1), task("b", 1, after=["a"]), stations=2))
    desk.order("b1", station="ws1")
    desk.report()
    at_work_on = desk.screens["w1"].dispatch
    desk.command("b1", Verb.REWORK, task="a")
    desk.station("ws1", StationState.BREAK)
    desk.command("b1", Verb.MOVE, station="ws2")
    assert (desk.screens["w1"].dispatch, desk.questions) == (at_work_on, [])
    desk.report()
    desk.answer()
    assert (desk.work(until="a"), desk.shown("w2")) == (["return_board top"], "b1/a")


def test_a_station_id_moves_a_board_with_nothing_done():
    desk = crewed(stations=2, w1="ana", w2="ben")
    desk.order("b1", product="plain", station="ws1")
    desk.station("ws1", StationState.BREAK)
    desk.order("b1", product="plain", station="ws2")
    assert (desk.shown("w1"), desk.shown("w2")) == (None, "b1/fit")
    assert "now goes to ws2" in desk.screens["w1"].warning


@pytest.mark.parametrize("is_vacant", [False, True])
def test_a_half_built_board_is_moved_by_a_confirmed_removal_and_return(is_vacant):
    two = {key: getattr(cell(task("a", 1), stations=2), key) for key in ("stations", "agents")}
    desk = Desk(rounds().replace(**two))
    desk.order("b1", station="ws1")
    desk.work(until="cut.1")
    for _ in range(2):
        desk.command("b1", Verb.MOVE, station="ws2")
    desk.restart()
    assert desk.shown("w1") == "b1/cut.1"
    desk.report()
    assert (desk.shown("w1"), desk.shown("w2")) == ("b1/remove_board", None)
    if is_vacant:
        desk.hear(events.SignedOut("w1"))
        desk.answer()
    else:
        desk.report()
    desk.order("b1", station="ws1")
    assert desk.work()[:3] == ["return_board top", "turn.2", "place.3 J1"]
    assert (desk.goals[-1].station, desk.observed.counters.boards_done) == ("ws2", 1)
