"""Orders of several boards, serial numbers and lots."""

import pytest
from desk import Desk, cell
from paper_trail import CELL, PARTS, TASKS, logged, order, scan

from hrc_scheduler.execution.events import ScanKind, Verb
from hrc_scheduler.execution.refusals import ConflictError
from hrc_scheduler.execution.state.board_record import Phase
from hrc_scheduler.execution.state.boards import RECENT_BOARDS
from hrc_scheduler.model.errors import InputError


def serials(desk):
    return {board.id: board.serial for board in desk.observed.boards.values()}


def lots(desk, board):
    return {part.reference: part.lot for event in logged(desk) if event.board_id == board for part in event.installed}


def push_out_of_memory(desk):
    desk.wait(1)
    others = [f"other{number}" for number in range(RECENT_BOARDS)]
    order(desk, *others, phase=Phase.ON_HOLD)
    for name in others:
        desk.command(name, Verb.SCRAP)


def test_a_repeated_order_builds_nothing_twice_and_a_longer_one_adds_the_rest():
    desk = Desk(CELL)
    order(desk, "b1", name="o1")
    desk.work()
    push_out_of_memory(desk)
    order(desk, "b1", "b2", "b3", name="o1", due=500.0)
    order(desk, "b1", "b2", name="o1", due=900.0, rush=True)
    order(desk, "b1", "b3", name="o1", due=900.0, rush=True, update=True)
    boards = [(board.id, board.number, board.due, board.rush) for board in desk.observed.boards.values()]
    assert boards == [("b2", 22, 500, False), ("b3", 23, 900, True)]


@pytest.mark.parametrize(
    ("boards", "keys", "message"),
    [
        (("new", "b1"), {"name": "o2"}, "taken by a board of the order 'o1'"),
        (("new", "new"), {}, "names 2 boards"),
        (("new", "S1"), {}, "serial number of board 'b1'"),
        (("new", "b9"), {"serials": ["S8", "S1"]}, "belongs to board 'b1'"),
        (("new", "b9"), {"serials": ["b9", "S9"]}, "names 2 boards"),
        (("new", "b9"), {"serials": ["S9"]}, "give each one, or none"),
        (("new", ""), {}, "needs an id"),
        (("new",), {"station": "ws9"}, "unknown station"),
    ],
)
def test_a_bad_order_is_refused_whole(boards, keys, message):
    desk = Desk(CELL)
    order(desk, "b1", name="o1", serials=["S1"])
    with pytest.raises(InputError, match=message):
        order(desk, *boards, **keys)
    assert serials(desk) == {"b1": "S1"}


def test_a_serial_number_stays_used_after_its_board_has_long_ended():
    desk = Desk(CELL)
    desk.order("b1")
    assert [scan(desk, "S1"), scan(desk, "S1")] == ["Serial number S1"] * 2
    desk.work()
    push_out_of_memory(desk)
    desk.restart()
    desk.order("b2")
    for code in ("S1", "b1"):
        with pytest.raises(ConflictError, match=f"{code} belongs to board b1"):
            scan(desk, code)
    assert scan(desk, "b2") == "Serial number b2"


def test_a_wrong_scan_is_corrected_only_on_request_and_frees_its_serial_number():
    desk = Desk(CELL)
    desk.order("b1", "b2")
    first = desk.screens["w1"].board
    scan(desk, "S1")
    with pytest.raises(ConflictError, match="scanned as S1, not S2") as refusal:
        scan(desk, "S2")
    assert refusal.value.can_replace
    scan(desk, "S2", replace=True)
    desk.work(until="unload")
    desk.report()
    assert scan(desk, "S1") == "Serial number S1"
    scan(desk, "S3", station="", kind=ScanKind.SERIAL, board=first, replace=True)
    tied = [(event.serial, event.previous) for event in logged(desk) if event.kind == "serial_tied"]
    assert tied == [("S1", ""), ("S2", "S1"), ("S1", ""), ("S3", "S2")]


def test_any_bare_board_of_the_order_may_be_loaded_and_no_other():
    desk = Desk(CELL)
    order(desk, "b1", name="o1", serials=["S1"])
    order(desk, "b1", "b2", name="o1", serials=["S1", "S2"])
    order(desk, "b3", name="o2", serials=["S3"])
    with pytest.raises(ConflictError, match=r"S9 is the wrong board\. Take S1"):
        scan(desk, "S9")
    with pytest.raises(ConflictError, match="S3 belongs to board b3"):
        scan(desk, "S3")
    scan(desk, "S2")
    desk.restart()
    assert serials(desk) == {"b1": "S2", "b2": "S1", "b3": "S3"}


def test_where_a_scan_is_required_done_counts_only_after_one_that_fits_the_pattern():
    desk = Desk(CELL, require_serial_scan=True, serial_pattern="S([0-9]{4})")
    desk.order("b1")
    desk.report()
    with pytest.raises(ConflictError, match="S12 is no serial number"):
        scan(desk, "S12")
    assert (desk.shown(), desk.screens["w1"].needs_serial) == ("b1/load", True)
    scan(desk, "S0012")
    desk.report()
    assert (desk.shown(), desk.screens["w1"].serial) == ("b1/place.1", "0012")


def test_a_scan_for_a_board_that_the_screen_no_longer_shows_is_refused():
    desk = Desk(CELL)
    desk.order("b1")
    with pytest.raises(ConflictError, match="not at this station"):
        scan(desk, "S1", board="b0")


def test_a_lot_holds_for_its_material_at_its_bench_until_the_next_is_scanned():
    desk = Desk(cell(*TASKS, product={"parts": PARTS}, stations=2))
    desk.order("b1", station="ws1")
    desk.work(until="place.1")
    assert (scan(desk, "L1"), desk.screens["w1"].lots) == ("Lot L1 for R1, R2", ("L1", "L1"))
    desk.work()
    desk.restart()
    desk.order("b2", station="ws1")
    desk.order("elsewhere", station="ws2")
    desk.work()
    desk.order("b3", station="ws1")
    assert scan(desk, "A3") == "Bin A3. Now scan its lot"
    scan(desk, "L2", kind=ScanKind.LOT, parts=("R2",))
    desk.work()
    assert [lots(desk, board)["R1"] for board in ("b1", "b2", "elsewhere", "b3")] == ["L1", "L1", "", "L2"]
    assert lots(desk, "b3") == {"R1": "L2", "R2": "L2", "C1": ""}


def test_a_code_is_not_taken_for_a_lot_that_it_cannot_be():
    desk = Desk(CELL, lot_pattern="1T(.+)")
    desk.order("b1", "b2")
    other = "b2" if desk.screens["w1"].board == "b1" else "b1"
    desk.work(until="place.1")
    for code, message in ((other, f"belongs to board {other}"), ("P4711", "is no lot")):
        with pytest.raises(ConflictError, match=message):
            scan(desk, code)
    assert scan(desk, "1T2440") == "Lot 2440 for R1, R2"
    assert scan(desk, "", kind=ScanKind.LOT) == "No lot for R1, R2"
    desk.work(until="solder.1")
    with pytest.raises(ConflictError, match="Scan the bin first"):
        scan(desk, "1T2440")
