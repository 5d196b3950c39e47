"""Orders, scans, the event log and a board's record, from the real node."""

import json
from contextlib import ExitStack

import live_probe
import pytest
from commands import run_command
from std_msgs.msg import String

from hrc_scheduler.msg import BoardStatus, CellEvent, Refusal
from hrc_scheduler.srv import CommandBoard, GetBoard, ListBoards, OrderBoards, ReadEvents, Scan

TASKS = [{"id": "load", "durations": {"human": 60}}, {"id": "R1.place", "durations": {"human": 60}, "after": ["load"]}]
CELL = {
    "stations": [{"id": "ws1"}],
    "agents": [{"id": "w1", "kind": "human", "station": "ws1"}],
    "products": [{"id": "p", "tasks": TASKS, "parts": [{"reference": "R1", "value": "10k"}]}],
}
SERVICES = {
    "order_boards": OrderBoards,
    "scan": Scan,
    "read_events": ReadEvents,
    "get_board": GetBoard,
    "list_boards": ListBoards,
}


@pytest.fixture
def probe(tmp_path, monkeypatch):
    monkeypatch.setattr(live_probe, "SERVICES", live_probe.SERVICES | SERVICES)
    with ExitStack() as cleanup:
        yield live_probe.Probe(tmp_path, cleanup)


def test_a_board_is_ordered_scanned_followed_and_traced(probe):
    announced = []
    probe.node.create_subscription(String, "last_event", lambda last: announced.append(last.data), live_probe.LATCHED)
    probe.start(CELL, serial_pattern="SN[0-9]+", require_serial_scan=True)
    order = {"order_id": "o1", "product_id": "p", "board_ids": ["b1", "b2"], "due_s": 4e9}
    assert [probe.call("order_boards", **order).new_ids for _ in range(2)] == [["b1", "b2"], []]
    assert probe.call("order_boards", **order | {"order_id": "o2"}).refusal.code == Refusal.CONFLICT
    assert probe.call("order_boards", product_id="q", board_ids=["b3"]).refusal.code == Refusal.UNKNOWN_PRODUCT

    probe.until(lambda: probe.screen.needs_serial)
    board = probe.screen.board_id
    assert probe.call("scan", station_id="ws1", code="4711").phrase.key == "scan.no_serial"
    assert probe.call("scan", station_id="ws1", code="SN1\r\n").kind == Scan.Request.SERIAL
    assert probe.call("scan", station_id="ws1", code="SN2").can_replace
    probe.do("load")
    assert probe.call("scan", station_id="ws1", code="L-7").message == "Lot L-7 for R1"
    probe.until(lambda: (probe.screen.serial, probe.screen.lots) == ("SN1", ["L-7"]))
    probe.do("R1.place")
    assert probe.call("command_board", command=CommandBoard.Request.SCRAP, board_id=board, reason="open R1").success

    found = probe.call("get_board", board="SN1", with_record=True)
    record = json.loads(found.record)
    assert (found.board.board_id, found.board.state, found.board.order_id) == (board, BoardStatus.SCRAPPED, "o1")
    assert (record["parts"][0]["lot"], record["history"][-1]["detail"]) == ("L-7", "open R1")
    assert probe.call("get_board", board="SN2").refusal.code == Refusal.NOT_FOUND
    first = probe.call("list_boards", order_id="o1", limit=1)
    rest = probe.call("list_boards", order_id="o1", after=first.next_after)
    assert ([one.board_id for one in (*first.boards, *rest.boards)], rest.next_after) == (["b1", "b2"], 0)
    assert (first.scrapped, first.queued + first.in_progress) == (1, 1)
    assert [one.serial for one in probe.call("list_boards", lot="L-7").boards] == ["SN1"]

    start = probe.call("read_events", limit=5)
    rest = probe.call("read_events", after=start.cursor)
    events = [*start.events, *rest.events]
    assert [event.number for event in events] == list(range(1, len(events) + 1))
    (placed,) = (event for event in events if event.kind == CellEvent.TASK_DONE and event.installed)
    assert (placed.serial, placed.person_id, placed.installed[0].value) == ("SN1", "w1", "10k")
    assert probe.call("read_events", after="nonsense").refusal.code == Refusal.INVALID
    assert probe.call("read_events", after="abc-3").gap == ReadEvents.Response.REWOUND
    probe.until(lambda: rest.last_cursor in announced)

    assert run_command("archive", probe.folder / "journal", "--older-than", 0).out.endswith(": 1\n")
    archived = probe.call("get_board", board="SN1", with_record=True)
    assert (archived.board.archived, json.loads(archived.record)["parts"]) == (True, record["parts"])
    assert probe.call("read_events", after=start.cursor).gap == ReadEvents.Response.ARCHIVED
