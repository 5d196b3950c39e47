"""The clock steps, the cell file changes, an old journal is put back, and the dispatcher itself fails."""

import shutil

import pytest
from desk import LINE, Desk, cell, task

from hrc_scheduler.execution import dispatcher, events
from hrc_scheduler.execution.commands import QueryGoal
from hrc_scheduler.execution.events import StationState, Verb
from hrc_scheduler.model.errors import InputError

CURE = cell(task("glue", human=1), task("drill", robot=1, after=[{"task": "glue", "lag": 1800}]))
HOUR = 3600


def curing():
    desk = Desk(CURE)
    desk.boot = "first"
    desk.order("b1")
    desk.report()
    return desk


@pytest.mark.parametrize("step_s", [HOUR, -HOUR])
@pytest.mark.parametrize("restarts", [False, True])
def test_a_lag_runs_on_steady_time(step_s, restarts):
    desk = curing()
    desk.now, desk.clock_error_s = 600, step_s
    if restarts:
        desk.restart()
    desk.wait(1199)
    assert (desk.goals, "jumped" in desk.alerts) == ([], True)
    desk.wait(1)
    assert desk.goals


def test_a_heartbeat_from_just_before_a_step_back_does_not_silence_its_station():
    desk = curing()
    desk.clock_error_s = -HOUR
    desk.station("ws1", StationState.READY, stamp=2 * HOUR)
    desk.wait(5)
    desk.station("ws1", StationState.BREAK, stamp=HOUR + 5)
    assert desk.screens["w1"].reason == "Station ws1 is on a break"


def test_across_a_reboot_the_time_of_day_counts():
    desk = curing()
    desk.boot, desk.clock_error_s = "second", 14 * HOUR
    desk.restart()
    assert desk.goals


def test_a_release_is_a_time_of_day_and_moves_with_the_clock():
    desk = Desk(CURE)
    desk.boot = "first"
    desk.order("b1", release=HOUR + 10.0)
    desk.clock_error_s = HOUR
    desk.wait(9)
    assert desk.shown() is None
    desk.wait(1)
    assert desk.shown() == "b1/glue"


def test_a_board_that_has_been_released_stays_so_when_the_clock_steps_back():
    desk = Desk(CURE)
    desk.boot = "first"
    desk.hear(events.Paused(True))
    desk.order("b1", release=5.0)
    desk.wait(10)
    desk.clock_error_s = -HOUR
    desk.hear(events.Paused(False))
    desk.wait(1)
    assert desk.shown() == "b1/glue"


def test_a_restored_copy_uses_no_dispatch_id_again(tmp_path):
    desk, ids = Desk(LINE, tmp_path / "journal"), set()
    desk.journal.close()
    shutil.copy(desk.path, tmp_path / "copy")
    for _ in range(2):
        shutil.copy(tmp_path / "copy", desk.path)
        desk = Desk(LINE, desk.path)
        desk.hear(events.Paused(False))
        desk.order("b1")
        ids.add(desk.screens["w1"].dispatch)
        desk.journal.close()
    assert len(ids - {""}) == 2


def test_layouts_and_learnt_times_belong_to_a_revision():
    old, new = cell(task("a", human=10)), cell(task("a", human=10, position=[5, 5]))
    desk = Desk(old)
    for number in range(6):
        desk.order(f"b{number}")
        desk.wait(20)
        if number < 5:
            desk.report()
    desk.problem = new
    desk.restart()
    desk.order("new")
    old_revision, new_revision = old.products[0].revision, new.products[0].revision
    assert (desk.screens["w1"].product, list(desk.observed.products.superseded)) == (
        f"p@{old_revision}",
        [old_revision],
    )
    pace, worker = desk.observed.pace, new.workers[0]
    assert pace.factor(worker, old_revision, "a") > pace.factor(worker, new_revision, "a") == pace.general(worker)
    desk.report()
    assert (desk.screens["w1"].product, desk.screens["w1"].revision) == ("p", new_revision)


def restart_with(desk, agents, tasks=None, stations=("ws1",)):
    desk.problem = desk.problem.replace(
        agents=agents, stations=[{"id": name} for name in stations], products=[{"id": "p", "tasks": tasks}]
    )
    desk.restart()


def test_a_new_worker_takes_over_the_instruction():
    desk = Desk(LINE)
    desk.order("b1")
    restart_with(desk, [{"id": "ben", "kind": "human", "station": "ws1"}, *LINE.robots], LINE.products[0].tasks)
    assert (desk.shown("ben"), len(desk.work())) == ("b1/load", 4)


def test_a_board_that_cannot_be_built_any_more_is_set_aside_until_it_can():
    desk = Desk(LINE)
    desk.order("b1")
    desk.work(until="solder")
    restart_with(desk, LINE.workers, [task("by_hand", human=1)])
    assert "nobody in this cell can do solder" in desk.observed.boards["b1"].set_aside
    desk.order("b2")
    assert desk.work() == ["remove_board", "by_hand"]
    desk.problem = LINE
    desk.restart()
    assert desk.shown() is None
    desk.command("b1", Verb.RELEASE)
    assert desk.work() == ["return_board top", "solder", "unload"]


def test_a_board_whose_station_is_gone_is_put_into_another():
    desk = Desk(LINE)
    desk.order("b1", station="ws1")
    desk.station("ws1", StationState.BREAK)
    desk.report()
    agents = [{"id": "w1", "kind": "human", "station": "new"}, *LINE.robots]
    restart_with(desk, agents, LINE.products[0].tasks, stations=["new"])
    assert desk.work() == ["return_board top", "place", "solder", "unload"]


def test_an_error_in_the_dispatcher_halts_it_and_leaves_the_journal_sound(monkeypatch):
    desk = Desk(cell(task("a", human=1), task("b", human=1, after=["a"]), task("c", robot=9)))
    desk.order("b1")
    with monkeypatch.context() as patch:
        patch.setattr(dispatcher, "follow_plan", lambda observed: 1 / 0)
        with pytest.raises(InputError, match=r"ZeroDivisionError.*nothing has changed"):
            desk.report()
        desk.wait(1)
        assert ("ZeroDivisionError" in desk.alerts, desk.shown()) == (True, "b1/a")
        desk.report()
        assert desk.screens["w1"].reason.startswith("Dispatch has stopped")
    desk.hear(events.Paused(False))
    assert (desk.sent(QueryGoal), desk.work()) == ([QueryGoal("r", desk.goals[0].dispatch)], ["b", "c"])
