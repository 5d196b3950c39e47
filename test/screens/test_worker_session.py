"""The server's own care for taps, whatever a page may send."""

import asyncio
from unittest.mock import Mock

import pytest
from screens_stage import instruction, layout, task_ref

from hrc_scheduler.hmi import worker_session as bench_module
from hrc_scheduler.hmi.cell_view import CellView
from hrc_scheduler.hmi.link import RefusedError, StationReport, WorkerReport


def done(dispatch_id):
    return WorkerReport(event="done", dispatch_id=dispatch_id)


@pytest.fixture
def clock(monkeypatch):
    clock = Mock(return_value=100.0)
    monkeypatch.setattr(bench_module, "time", Mock(monotonic=clock))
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
    for dispatch_id, words in (("d1", "has changed"), ("d2", "double tap")):
        with pytest.raises(RefusedError, match=words):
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
    with pytest.raises(RefusedError, match="answered already"):
        session.answer(WorkerReport(event="refused", dispatch_id="d1"))
    session.show(instruction(""))
    session.repeat()
    with pytest.raises(RefusedError, match="no task"):
        session.answer(done(""))
    assert sent(cell) == [done("d1")] * 2


def test_only_an_offered_task_can_be_picked_and_a_pick_is_not_repeated(cell):
    session, pick = (
        cell.sessions["w1"],
        WorkerReport(event="picked", dispatch_id="d1", board_id="b1", task_id="C1.place"),
    )
    with pytest.raises(RefusedError, match="not allowed"):
        session.answer(pick.replace(task_id="R2.place"))
    session.answer(pick)
    session.repeat()
    assert sent(cell) == [pick]


def test_a_page_says_nothing_for_a_station_with_its_own_source(cell):
    session = cell.sessions["Zoë"]
    with session.page_open(asyncio.Event(), StationReport()), pytest.raises(RefusedError, match="own controls"):
        session.repeat()
        session.set_station(StationReport(state="break"))
    cell.link.send_station_state.assert_not_called()
