"""From the plant's messages to the cell's boards. test/ros/test_cfx_bridge.py does it with the real cell."""

import gzip
import json
import re
import sqlite3
from contextlib import closing, suppress
from itertools import count
from pathlib import Path

import pytest
import yaml
from cfx_plant import created, deleted, new_quantity, new_status, scheduled, unscheduled, updated, work_order

from hrc_scheduler.cfx.cell import Board, CellUnavailableError, Times
from hrc_scheduler.cfx.envelope import MAX_MESSAGE_BYTES, open_envelope, unpack
from hrc_scheduler.cfx.intake import OrderIntake
from hrc_scheduler.cfx.settings import Settings
from hrc_scheduler.cfx.store import Store
from hrc_scheduler.formats.document import validate
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.resources import config_path

NOON, NOON_S = "2026-03-02T13:00:00.0000000+01:00", 1772452800.0


class Line:
    """A bridge's intake, and a stand-in for the coordinator's services."""

    def __init__(self, folder, **settings):
        self.boards, self.times = {}, {}
        self.after_each_call = lambda: None
        self.store = Store(folder / "state")
        self._intake = OrderIntake(Settings(**settings), self, self.store)

    def hear(self, *envelopes):
        """Returns the refusals."""
        sent = unpack(json.dumps(envelopes).encode())
        return [str(refusal) for data in sent for refusal in self._intake.take(open_envelope(data))]

    def states(self):
        return {board.id: board.state for board in self.boards.values()}

    def change(self, board, **fields):
        self.boards[board] = self.boards[board]._replace(**fields)

    def boards_of(self, order_id):
        boards = [board for board in self.boards.values() if board.id.rpartition("-")[0] == order_id]
        self.after_each_call()
        return boards

    def order_boards(self, order_id, product, boards, times, *, hold=False, rush=False):
        if product not in ("p", "q", "p-B", "timer"):
            raise InputError(f"unknown product {product!r}")
        for board in boards:
            self.boards.setdefault(board, Board(board, "on_hold" if hold else "active", started=False, rush=rush))
            self.change(board, rush=rush)
            self.times[board] = times
        self.after_each_call()

    def command(self, command, board, reason):
        if self.boards[board].state in ("done", "scrapped"):
            raise InputError("it has ended")
        self.change(board, state={"hold": "on_hold", "release": "active", "scrap": "scrapped"}[command])
        self.after_each_call()


@pytest.fixture
def line(tmp_path):
    return Line(tmp_path)


def test_a_repeated_order_builds_nothing_twice_and_undoes_no_later_change(line):
    order, hold = created(work_order("A", 2.0), work_order(" A ", 1, batch="x")), new_status("A", "OnHold")
    assert line.hear(order, order, hold, created(work_order("A", 2))) == []
    assert line.states() == {"A-1": "on_hold", "A-2": "on_hold", "A~x-1": "on_hold"}
    assert line.hear(new_status("A", "InProcess"), hold) == []
    assert set(line.states().values()) == {"active"}
    assert "known already, with 2 of 'p'" in line.hear(created(work_order("A", 3)))[0]


def test_a_sender_with_no_unique_ids_can_hold_an_order_twice(line):
    steps = [created(work_order("A", 1)), *(new_status("A", status) for status in ("OnHold", "InProcess", "OnHold"))]
    line.hear(*(step | {"UniqueID": "00000000-0000-0000-0000-000000000000"} for step in steps))
    assert line.states() == {"A-1": "on_hold"}


def test_the_plant_releases_only_its_own_holds(line):
    line.hear(created(work_order("A", 2), work_order("B", 1, Status="AwaitingApproval")))
    line.change("A-1", state="on_hold")
    assert line.states()["B-1"] == "on_hold"
    line.hear(new_status("A", "OnHold"), new_status("A", "Scheduled"), new_status("B", 1))
    assert line.states() == {"A-1": "on_hold", "A-2": "active", "B-1": "active"}


@pytest.mark.parametrize("ending", [new_status("A", "Cancelled"), new_status("A", "closed"), deleted("A")])
def test_a_cancelled_order_gives_up_no_board_that_has_begun_even_at_the_last_moment(line, ending):
    line.hear(created(work_order("A", 3)))
    line.change("A-1", started=True)
    calls = count(1)
    line.after_each_call = lambda: next(calls) == 2 and line.change("A-2", started=True)
    line.hear(ending)
    assert line.states() == {"A-1": "active", "A-2": "active", "A-3": "scrapped"}


def test_cancelling_neither_ends_a_hold_nor_is_undone_for_a_batch(line):
    line.hear(created(work_order("A", 1), work_order("B", 1, batch="x")), new_status("B", "Cancelled", batch="x"))
    line.change("A-1", started=True)
    line.hear(new_status("A", "OnHold"), new_status("A", "Cancelled"), new_status("B", "InProcess"))
    assert line.states() == {"A-1": "on_hold", "B~x-1": "scrapped"}


def test_a_deleted_order_can_be_created_again(line):
    line.hear(created(work_order("A", 1)), deleted("A"), created(work_order("A", 1, PartNumber="q")))
    assert line.states() == {"A-1": "scrapped", "A-2": "active"}


def test_quantity_and_dates_follow_the_plant_and_a_rush_stays(line):
    line.hear(created(work_order("A", 3, DateRequired="9999-12-31T23:59:59.9999999")), new_quantity("A", 1))
    assert line.times["A-1"] == Times()
    line.change("A-1", rush=True)
    line.hear(updated(work_order("A", 2, DateRequired=NOON)))
    assert line.states() == {"A-1": "active", "A-2": "scrapped", "A-3": "scrapped", "A-4": "active"}
    assert line.times["A-1"] == line.times["A-4"] == Times(0, NOON_S)
    assert (line.boards["A-1"].rush, line.boards["A-4"].rush) == (True, False)


def test_with_a_work_area_only_what_is_scheduled_there_is_built(tmp_path):
    line = Line(tmp_path, work_area="THT 1", product_id="{PartNumber}-{PartRevision}")
    orders = created(work_order("A", 1, PartRevision="B"), work_order("B", 5000, PartNumber="of another line"))
    assert line.hear(orders, scheduled("B", "SMT 2"), scheduled("A", "SMT 2"), scheduled("C", "SMT 2")) == []
    assert line.boards == {}
    line.hear(scheduled("A", "tht 1", StartTime=NOON), unscheduled("A", "SMT 2"))
    assert (line.states(), line.times) == ({"A-1": "active"}, {"A-1": Times(NOON_S, 0)})
    line.hear(unscheduled("A", "THT 1"))
    assert line.states() == {"A-1": "scrapped"}


def test_a_kill_after_any_call_changes_nothing_in_the_end(tmp_path):
    story = [
        created(work_order("A", 3, Status="AwaitingApproval"), work_order("B", 2)),
        new_status("A", "Scheduled"),
        new_quantity("A", 1),
        new_status("B", "OnHold"),
        updated(work_order("B", 3, Status="InProcess", DateRequired=NOON)),
    ]
    for last_call in count(1):
        line, calls = Line(tmp_path / str(last_call)), count(1)

        def die(calls=calls, last_call=last_call):
            if next(calls) == last_call:
                raise CellUnavailableError

        line.after_each_call = die
        for message in story:
            with suppress(CellUnavailableError):
                line.hear(message)
            assert line.hear(message) == []
        active = [board for board, state in line.states().items() if state != "scrapped"]
        assert (active, len(line.boards)) == (["A-1", "B-1", "B-2", "B-3"], 6)
        assert "on_hold" not in line.states().values()
        assert line.times["B-1"].due_s == NOON_S
        if next(calls) <= last_call:
            break
    assert last_call > 15


@pytest.mark.parametrize(
    ("order", "words"),
    [
        (work_order("X", 1, PartNumber="radio"), "NewOrders[0]: work order 'X': unknown product 'radio'"),
        (work_order("X", 1.5), "1.5 boards cannot be built"),
        (work_order("X", -1), "NewOrders[0].Quantity: "),
        (work_order("X", 1001), "up to 1000"),
        (work_order("X", True), "NewOrders[0].Quantity"),
        (work_order("X", None), "NewOrders[0].Quantity: expected a number"),
        (work_order("X", 1, Status="Soon"), "NewOrders[0].Status: unknown status 'Soon'"),
        (work_order("X", 1, StartDate="Monday"), "NewOrders[0].StartDate"),
        (work_order("X~1", 1), "cannot name an order"),
        (work_order("X\0", 1), "printable characters"),
        ("X", "NewOrders[0]"),
    ],
)
def test_a_bad_order_is_refused_alone_and_can_be_sent_again(line, order, words):
    [refusal] = line.hear(created(order, work_order("A", 1)))
    assert words in refusal
    assert line.hear(created(work_order("X", 1))) == []
    assert list(line.boards) == ["A-1", "X-1"]


def test_a_change_that_cannot_be_made_is_refused(line):
    line.hear(created(work_order("A", 1)))
    other_product, unknown = line.hear(updated(work_order("A", 1, PartNumber="q")), new_status("Z", "OnHold"))
    assert ("its boards are of 'p'" in other_product, "'Z': it is not known" in unknown) == (True, True)
    line.boards.clear()
    assert "journal no longer has its boards" in line.hear(created(work_order("A", 1)))[0]


def test_a_message_reads_the_same_however_it_is_written(line):
    plain = json.dumps(created(work_order(7, "1"))).encode()
    for payload in (gzip.compress(b"[" + plain + b"]"), b"\xef\xbb\xbf\r\n" + plain):
        assert unpack(payload) == unpack(plain)
    assert line.hear(json.loads(plain.replace(b"NewOrders", b"newOrders").replace(b"Quantity", b"quantity"))) == []
    assert list(line.boards) == ["7-1"]


@pytest.mark.parametrize(
    ("payload", "words"),
    [
        (b"", "not JSON"),
        (b"\xff\xfe{", "not JSON"),
        (b"[" * 100_000, "not JSON"),
        (b'{"MessageName": "\\ud800"}', "not JSON"),
        (gzip.compress(b"{}")[:-6], "gzip data is damaged"),
        (gzip.compress(b" " * (MAX_MESSAGE_BYTES + 1)), "limit of 4 MB"),
        (b"[7]", "not a CFX envelope"),
        (b'{"MessageName": "x"}', "MessageBody"),
    ],
    ids=count(),
)
def test_what_is_no_envelope_is_refused(payload, words):
    with pytest.raises(InputError, match=words):
        open_envelope(*unpack(payload))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"broker": "http://127.0.0.1"}, "broker: it must look like"),
        ({"broker": "amqp://127.0.0.1:99999"}, "broker: it must look like"),
        ({"broker": "amqp://a..b"}, "broker: it must look like"),
        ({"ca_file": "ca.pem"}, "ca_file: it has no effect"),
        ({"orders_address": "x", "events_address": "x"}, "an address of their own"),
        ({"product_id": "{Part}"}, "product_id: it must have"),
    ],
)
def test_a_bad_setting_is_refused(settings, words):
    with pytest.raises(InputError, match=words):
        validate(Settings, settings)


def test_the_documented_order_and_defaults_hold(line):
    page = (Path(__file__).parents[2] / "docs/cfx.md").read_text()
    line.hear(json.loads(re.search(r"```json(.*?)```", page, re.DOTALL)[1]))
    assert line.states() == dict.fromkeys(["WO17-1", "WO17-2", "WO17-3"], "active")
    listed = yaml.safe_load(config_path("params.yaml").read_text())["/**/cfx_bridge"]["ros__parameters"]
    assert listed == Settings().model_dump()


def test_credentials_are_read_as_windows_saves_them_and_never_shown(tmp_path):
    settings = Settings(credentials_file=str(file := tmp_path / "login"))
    file.write_text("line1:se:cret\r\n", "utf-16")
    assert settings.credentials() == ("line1", "se:cret")
    assert "cret" not in repr(settings.credentials())
    file.write_text("line1\nsecret\n")
    with pytest.raises(InputError, match="must have one line") as refusal:
        settings.credentials()
    assert "secret" not in str(refusal.value)


def test_a_state_file_that_is_in_use_or_not_ours_is_refused_and_kept(line, tmp_path):
    with closing(sqlite3.connect(tmp_path / "journal")) as other:
        other.execute("CREATE TABLE boards (id)")
    (tmp_path / "notes").write_text("Not a database, but long enough to be taken for the start of one.")
    for name, words in (("state", "another bridge"), ("journal", "another program's"), ("notes", "not a database")):
        content = (tmp_path / name).read_bytes() if name != "state" else None
        with pytest.raises(InputError, match=words):
            Store(tmp_path / name)
        assert content is None or (tmp_path / name).read_bytes() == content
