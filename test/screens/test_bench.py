"""The server's own care for taps, whatever a page may send."""

import asyncio
from unittest.mock import Mock

import pytest
from screens_stage import instruction, layout, task_ref

from hrc_scheduler.hmi import worker_session as bench_module
from hrc_scheduler.hmi.cell_view import CellView
from hrc_scheduler.hmi.link import RefusedError, Report, StationState


def done(dispatch_id):
    return Report(event="done", dispatch_id=dispatch_id)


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
    bench = cell.benches["w1"]
    bench.answer(done("d1"))
    bench.answer(done("d1"))
    bench.show(instruction("d2"))
    clock.return_value += 0.5
    for dispatch_id, words in (("d1", "has changed"), ("d2", "double tap")):
        with pytest.raises(RefusedError, match=words):
            bench.answer(done(dispatch_id))
    clock.return_value += 0.5
    bench.answer(done("d2"))
    assert sent(cell) == [done("d1"), done("d2")]


def test_an_answer_is_repeated_until_the_dispatch_changes(cell, clock):
    bench = cell.benches["w1"]
    bench.answer(done("d1"))
    cell.set_layout(layout())  # A coordinator that restarts says all this again.
    cell.set_instruction("w1", instruction("d1"))
    cell.benches["w1"].repeat()
    clock.return_value += 10
    with pytest.raises(RefusedError, match="answered already"):
        bench.answer(Report(event="refused", dispatch_id="d1"))
    bench.show(instruction(""))
    bench.repeat()
    with pytest.raises(RefusedError, match="no task"):
        bench.answer(done(""))
    assert sent(cell) == [done("d1")] * 2


def test_only_an_offered_task_can_be_picked_and_a_pick_is_not_repeated(cell):
    bench, pick = cell.benches["w1"], Report(event="picked", dispatch_id="d1", board_id="b1", task_id="C1.place")
    with pytest.raises(RefusedError, match="not allowed"):
        bench.answer(pick.replace(task_id="R2.place"))
    bench.answer(pick)
    bench.repeat()
    assert sent(cell) == [pick]


def test_a_page_says_nothing_for_a_station_with_its_own_source(cell):
    bench = cell.benches["Zoë"]
    with bench.page_open(asyncio.Event(), StationState()), pytest.raises(RefusedError, match="own controls"):
        bench.repeat()
        bench.set_station(StationState(state="break"))
    cell.link.send_station_state.assert_not_called()
