"""The server's own care for taps, whatever a page may send."""

import asyncio
from unittest.mock import Mock

import pytest
from screens_stage import instruction, layout, task_ref

from hrc_scheduler.hmi import worker_session
from hrc_scheduler.hmi.cell_view import CellView
from hrc_scheduler.hmi.link import StationReport, WorkerReport
from hrc_scheduler.hmi.worker_session import TapRefusedError


def done(dispatch_id):
    return WorkerReport(event="done", dispatch_id=dispatch_id)


@pytest.fixture
def clock(monkeypatch):
    clock = Mock(return_value=100.0)
    monkeypatch.setattr(worker_session, "time", Mock(monotonic=clock))
    return clock


@pytest.fixture
def cell(clock):
    cell = CellView(Mock(), page_stations=["ws1"])
    cell.set_layout(layout())
    cell.set_instruction("w1", instruction("d1", other_tasks=[task_ref("C1")]))
    return cell


def sent(cell):
    return [call.args[1] for call in cell.link.send_report.call_args_list]


def test_a_second_tap_counts_for_neither_the_old_task_nor_the_new(cell, clock):
    session = cell.sessions["w1"]
    session.answer(done("d1"))
    session.answer(done("d1"))
    session.show(instruction("d2"))
    clock.return_value += 0.5
    for dispatch_id, words in (("d1", "tap.changed"), ("d2", "tap.double")):
        with pytest.raises(TapRefusedError, match=words):
            session.answer(done(dispatch_id))
    clock.return_value += 0.5
    session.answer(done("d2"))
    assert sent(cell) == [done("d1"), done("d2")]


def test_an_answer_is_repeated_until_the_dispatch_changes(cell, clock):
    session = cell.sessions["w1"]
    session.answer(done("d1"))
    cell.set_layout(layout())  # A coordinator that restarts says all this again.
    cell.set_instruction("w1", instruction("d1"))
    cell.sessions["w1"].repeat()
    clock.return_value += 10
    with pytest.raises(TapRefusedError, match="answered"):
        session.answer(WorkerReport(event="refused", dispatch_id="d1"))
    session.show(instruction(""))
    session.repeat()
    with pytest.raises(TapRefusedError, match="no_task"):
        session.answer(done(""))
    assert sent(cell) == [done("d1")] * 2


def test_only_an_offered_task_can_be_picked_and_a_pick_is_not_repeated(cell):
    session, pick = (
        cell.sessions["w1"],
        WorkerReport(event="picked", dispatch_id="d1", board_id="b1", task_id="C1.place"),
    )
    with pytest.raises(TapRefusedError, match="not_offered"):
        session.answer(pick.replace(task_id="R2.place"))
    session.answer(pick)
    session.repeat()
    assert sent(cell) == [pick]


def test_a_page_says_nothing_for_a_station_with_its_own_source(cell):
    session = cell.sessions["Zoë"]
    with session.page_open(asyncio.Event(), StationReport()), pytest.raises(TapRefusedError, match="own_controls"):
        session.repeat()
        session.set_station_state(StationReport(state="break"))
    cell.link.send_station_state.assert_not_called()


def test_done_waits_until_the_report_of_a_missing_part_has_arrived(cell, clock):
    session, missing = cell.sessions["w1"], WorkerReport(event="part_missing", dispatch_id="d1", part="R2")
    session.show(instruction("d1", parts=["R1", "R2"]))
    with pytest.raises(TapRefusedError, match="other_part"):
        session.answer(missing.replace(part="C1"))
    session.answer(missing)
    session.repeat()
    clock.return_value += 10
    with pytest.raises(TapRefusedError, match="answered"):
        session.answer(done("d1"))
    session.show(instruction("d1", parts=["R1"]))
    session.repeat()
    session.answer(done("d1"))
    assert sent(cell) == [missing, missing, done("d1")]


def test_a_report_that_a_running_coordinator_ignores_does_not_hold_done_back_for_ever(cell, clock):
    session = cell.sessions["w1"]
    session.show(instruction("d1", parts=["R1"]))
    session.answer(WorkerReport(event="part_bad", dispatch_id="d1", part="R1"))
    for alive, view in ((False, ("part_bad", False)), (True, ("", True))):
        for _ in range(2 * worker_session.MAX_HEARD_REPEATS):
            session.repeat(coordinator_alive=alive)
        assert (session.view()["sending"], session.view()["declined"]) == view
    clock.return_value += 10
    session.answer(done("d1"))
    assert (sent(cell)[-1], session.view()["declined"]) == (done("d1"), False)


def test_an_empty_bin_is_reported_part_by_part_until_none_is_left(cell):
    session = cell.sessions["w1"]
    session.show(instruction("d1", parts=["R1", "R2"]))
    session.answer(WorkerReport(event="part_missing", dispatch_id="d1"))
    for screen in (instruction("d1", parts=["R2"]), instruction("d2", parts=["C1"])):
        session.show(screen)
        session.repeat()
    assert [report.part for report in sent(cell)] == ["R1", "R2", "R2"]


def test_only_the_last_done_can_be_undone(cell):
    session, undo = cell.sessions["w1"], WorkerReport(event="undo", dispatch_id="d1")
    session.show(instruction("", undo_dispatch_id="d1"))
    with pytest.raises(TapRefusedError, match="too_late"):
        session.answer(undo.replace(dispatch_id="d0"))
    session.answer(undo)
    session.show(instruction("d2", undo_dispatch_id="d1"))
    session.repeat()
    session.show(instruction("d3"))
    session.repeat()
    assert sent(cell) == [undo, undo]


def test_a_page_speaks_for_all_its_workers_stations_that_have_no_other_source():
    cell = CellView(Mock(), page_stations=["ws1", "ws3", "ws4"])
    cell.set_layout(layout(["ana", "ana", "ana", "ben"]))
    with cell.sessions["ana"].page_open(asyncio.Event(), StationReport(state="break")):
        cell.sessions["ana"].repeat()
    beats = [(call.args[0], call.args[1].state) for call in cell.link.send_station_state.call_args_list]
    assert beats == [("ws1", "break"), ("ws3", "break")] * 2


def test_fixtures_are_listed_from_the_workers_left():
    turned = layout(["ana", "ana"])
    for station, x_m in zip(turned["stations"], (0.0, 0.4), strict=True):
        station["pose"] = {"position": {"x": x_m, "y": 1, "z": 0}, "orientation": {"w": 0, "x": 0, "y": 0, "z": 1}}
    cell = CellView(Mock())
    cell.set_layout(turned)
    assert [fixture["station_id"] for fixture in cell.fixtures_of("ana")] == ["ws2", "ws1"]
