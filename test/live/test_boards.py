"""Orders, holds and new products."""

import sys

import pytest
from desk import Desk, cell, task

from hrc_scheduler.execution import events
from hrc_scheduler.execution.events import StationState, Verb
from hrc_scheduler.execution.state.board_record import Phase
from hrc_scheduler.execution.state.boards import RECENT_BOARDS
from hrc_scheduler.model.errors import InputError

CHAIN = cell(task("a", human=1), task("b", human=1, after=["a"]), task("c", human=1, after=["b"]))
ONE = cell(task("a", human=1))


def test_a_rush_order_goes_next_even_from_beyond_the_horizon():
    desk = Desk(ONE, horizon_boards=3)
    desk.order(*(f"b{n}" for n in range(10)))
    desk.command("b9", Verb.RUSH)
    desk.report()
    assert desk.shown() == "b9/a"
    desk.report()
    assert desk.shown() == "b1/a"


def test_a_board_waits_for_its_release():
    desk = Desk(ONE)
    desk.order("b1", release=30.0)
    desk.wait(29)
    assert desk.screens["w1"].reason == "Waiting for board b1 to be released"
    desk.wait(1)
    assert desk.shown() == "b1/a"


def test_a_held_board_keeps_its_station_and_the_plants_repeats_do_not_release_it():
    desk = Desk(CHAIN)
    desk.order("b1", "b2")
    desk.command("b1", Verb.HOLD)
    desk.report()
    desk.order("b1")
    assert desk.screens["w1"].reason == "Board b1 is on hold"
    desk.command("b1", Verb.RELEASE)
    assert desk.shown() == "b1/b"


def test_a_late_board_state_is_ignored():
    desk = Desk(ONE)
    desk.order("b1", phase=Phase.ON_HOLD, stamp=20)
    desk.order("b1", stamp=10)
    assert desk.shown() is None
    desk.order("b1", stamp=30)
    assert desk.shown() == "b1/a"


def test_tasks_done_elsewhere_are_not_dispatched():
    desk = Desk(CHAIN)
    desk.order("b1", done=("a",))
    assert desk.shown() == "b1/b"
    desk.order("b1", done=("a", "b", "c"))
    assert desk.shown() == "b1/b"
    desk.report()
    assert desk.observed.counters.boards_done == 1


def test_a_board_that_ended_long_ago_is_not_built_again_but_can_be_reworked():
    desk = Desk(ONE)
    for number in range(RECENT_BOARDS + 2):
        desk.order(f"b{number}")
        desk.wait(1)
        desk.report()
    assert "b0" not in desk.observed.boards.ended
    desk.order("b0")
    assert desk.shown() is None
    desk.command("b0", Verb.REWORK, task="a")
    assert desk.work() == ["return_board top", "a", "remove_board"]


def test_a_product_added_while_running_survives_a_restart():
    desk = Desk(ONE)
    desk.hear(events.ProductsAdded((CHAIN.products[0].replace(id="new"),)))
    desk.restart()
    desk.command("b1", Verb.ADD, product="new")
    assert (desk.shown(), desk.screens["w1"].product) == ("b1/a", "new")
    with pytest.raises(InputError, match="another product is called 'p'"):
        desk.hear(events.ProductsAdded(CHAIN.products))


@pytest.mark.parametrize(
    ("board", "news", "message"),
    [
        ("", {}, "needs an id"),
        ("b1", {"product": "q"}, "unknown product 'q'"),
        ("b1", {"station": "ws9"}, "unknown station 'ws9'"),
        ("b1", {"done": ("z",)}, "unknown task 'z'"),
    ],
)
def test_a_bad_order_is_refused_whole(board, news, message):
    desk = Desk(ONE)
    with pytest.raises(InputError, match=message):
        desk.order(board, **news)
    assert not desk.observed.boards


def test_a_board_without_a_valid_plan_does_not_stop_the_others():
    jam = cell(task("x", human=1, buffer=1), task("y", human=1, buffer=1)).products[0].replace(id="jam")
    problem = cell(task("a", human=1), buffer=1)
    desk = Desk(problem.replace(products=(*problem.products, jam)))
    desk.order("bad", product="jam")
    desk.order("good")
    assert desk.shown() == "good/a"
    desk.report()
    assert desk.screens["w1"].reason.startswith("Board bad has no valid plan")


def test_a_pause_lets_running_tasks_end_and_survives_a_restart():
    desk = Desk(CHAIN)
    desk.order("b1")
    desk.hear(events.Paused(True))
    desk.report()
    desk.restart()
    assert desk.screens["w1"].reason == "The cell is paused"
    desk.hear(events.Paused(False))
    assert desk.shown() == "b1/b"


def test_a_board_whose_release_is_put_off_gives_way_even_without_a_new_plan():
    desk = Desk(ONE)
    desk.order("b1", "b2", "b3")
    desk.planning = False
    next_up = desk.screens["w1"].next_tasks[0].board
    desk.order(next_up, release=86400.0)
    desk.report()
    assert desk.screens["w1"].board not in ("", next_up)


@pytest.mark.parametrize("news", [{"product": "other"}, {"due": 500.0}])
def test_a_serial_number_cannot_be_used_for_another_order(news):
    desk = Desk(ONE.replace(products=(*ONE.products, ONE.products[0].replace(id="other"))))
    desk.order("b1")
    desk.report()
    desk.order("b1")
    with pytest.raises(InputError, match="'b1' belongs to a p that is done"):
        desk.order("b1", **news)


def test_what_is_not_followed_is_said_once():
    desk = Desk(cell(task("a", human=1), task("b", human=1), stations=2))
    desk.order("b1", station="ws1", stamp=20)
    desk.report()
    desk.station("ws1", StationState.READY, stamp=20)
    desk.order("b1", station="ws1", stamp=10)
    desk.station("ws1", StationState.READY, stamp=10)
    assert not desk.alerts
    for _ in range(2):
        desk.order("b1", station="ws2", due=99.0, stamp=30)
        desk.order("b1", phase=Phase.ON_HOLD, stamp=10)
        desk.station("ws1", StationState.BREAK, stamp=10)
    told = ("stays there", "`tardiness`", "message on board b1 is ignored", "says break, which is ignored")
    assert [desk.alerts.count(text) for text in told] == [1, 1, 1, 1]


def test_a_huge_due_time_means_none():
    desk = Desk(ONE)
    desk.command("b1", Verb.ADD, product="p", due=sys.float_info.max)
    assert (desk.observed.boards["b1"].due, desk.shown()) == (None, "b1/a")


@pytest.mark.parametrize("is_known", [False, True])
def test_done_tasks_count_though_the_board_lies_at_a_station_that_cannot_finish_it(is_known):
    only_at_ws2 = {"id": "press", "durations": {"w2": 1}, "after": ["load"]}
    desk = Desk(cell(task("load", 1), only_at_ws2, stations=2))
    desk.hear(events.Paused(True))
    if is_known:
        desk.order("b1")
    with pytest.raises(InputError, match="ws1 lacks the agents"):
        desk.order("b1", station="ws1")
    desk.order("b1", station="ws1", done=("load",))
    desk.hear(events.Paused(False))
    assert (desk.shown("w1"), desk.work()[:3]) == ("b1/remove_board", ["remove_board", "return_board top", "press"])
