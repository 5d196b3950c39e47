"""Signing in, handing over and scanning on the pages, in a real browser."""

import pytest
from screens_stage import MARKUP, board, cell_state, eventually, instruction, task_ref

from hrc_scheduler.hmi import worker_session
from hrc_scheduler.hmi.link import RefusedError

# How long the page takes a scanner's pause to be. It is generous, since a busy machine types unevenly.
GAP_MS = 600


def person(person_id, name, worker_id="", skills=()):
    return {"person_id": person_id, "name": name, "skills": skills, "has_badge": True, "worker_id": worker_id}


CREW = {"people": [person("ana", "Ana", "w1", ["soldering"]), person("x", MARKUP)], "skills": ["glue"], "named": True}


def scan_response(kind="serial", message="Taken", **changes):
    phrase = {"key": "", "names": [], "values": []}
    return {
        "success": True,
        "kind": kind,
        "message": message,
        "phrase": phrase,
        "parts": [],
        "can_replace": False,
    } | changes


def press(place, name):
    place.get_by_role("button", name=name, exact=True).click()


def of_ana(dispatch_id, **changes):
    return instruction(dispatch_id, person_id="ana", person_name="Ana", **changes)


@pytest.fixture
def page(stage, open_page, monkeypatch):
    monkeypatch.setattr(worker_session, "TAP_GUARD_S", 0.05)
    stage.on_loop(stage.cell.set_crew, CREW)
    stage.show(of_ana("d1"))
    stage.response = scan_response()
    page = open_page(f"{stage.url}/worker/w1?scan_gap_ms={GAP_MS}")
    page.wait_for_selector("button.done:enabled")
    return page


def codes(stage):
    return [request["code"] for service, request in stage.calls if service == "scan"]


def test_a_scanner_presses_nothing_whatever_it_sends_and_the_pedal_still_works(stage, page):
    scans = [
        ("SN 1", ["Enter"], 0),
        ("  SN 2 ", ["Enter", "Enter"], 0),
        ("\nSN3", ["Tab", "Space"], 0),
        ("SN4", ["Control+]", "x", "Control+j"], 0),
        (" S 5", [], GAP_MS / 4),
    ]
    for number, (text, last_keys, delay_ms) in enumerate(scans, 1):
        page.get_by_role("button", name="Break").focus()
        page.keyboard.type(text, delay=delay_ms)
        for key in last_keys:
            page.keyboard.press(key)
        eventually(lambda count=number: len(codes(stage)) == count)
        page.wait_for_timeout(2.2 * GAP_MS if last_keys else 0)
    assert codes(stage) == ["SN 1", "SN 2", "SN3", "SN4\x1dx", "S 5"]
    assert (stage.reports, {state for _, state, _ in stage.beats}) == ([], {"ready"})
    page.keyboard.press("Enter")
    assert eventually(lambda: stage.reports)[0][1].event == "done"


def test_a_serial_number_is_asked_for_and_corrected_and_a_bin_takes_the_next_scan_as_its_lot(stage, page):
    stage.show(of_ana("d2", needs_serial=True))
    press(page, "Type it")
    assert page.is_disabled("button.done")
    stage.failure = RefusedError("", "conflict", scan_response(success=False, can_replace=True, message="It has A1."))
    page.keyboard.type("A2\n")
    page.get_by_role("heading", name="It has A1.").wait_for()
    stage.failure = None
    press(page, "Yes, A2 is the right one")
    page.get_by_text("Taken").wait_for()
    stage.response = scan_response("bin", parts=["R1", "R2"])
    page.keyboard.type("bin 3\n")
    page.get_by_text("Now scan the lot for R1, R2").wait_for()
    page.keyboard.type("L-9\n")
    eventually(lambda: len(stage.calls) == 3)
    assert [(scan["code"], scan["kind"], scan["parts"], scan["replace"]) for _, scan in stage.calls] == [
        ("A2", "serial", (), True),
        ("bin 3", "auto", (), False),
        ("L-9", "lot", ("R1", "R2"), False),
    ]


def test_signing_out_and_in_ends_the_break_and_the_pedal_does_not_answer_for_an_open_task(stage, page):
    for name in ("Break", "Sign out", "Not begun"):
        press(page, name)
    stage.show(instruction(""))
    press(page, MARKUP)
    stage.show(instruction("q1", person_id="x", person_name=MARKUP, left_open_by="Ana"))
    page.get_by_role("heading", name="Left open by Ana").wait_for()
    page.wait_for_selector("button.verdict:enabled")
    page.keyboard.press("Space")
    page.wait_for_timeout(1.5 * GAP_MS)
    press(page, "Still to do")
    assert eventually(lambda: stage.reports)[0][1].event == "failed"
    assert [list(request.values()) for _, request in stage.calls] == [
        ["sign_out", "ana", "d1", "not_begun", "w1"],
        ["sign_in", "x", "", "left_open", "w1"],
    ]
    assert (stage.beats[-1][1], page.locator("img").count()) == ("ready", 0)


def test_a_workers_page_speaks_only_for_its_own_stations(stage):
    assert stage.request("/worker/w1/scan", {"code": "A1", "station_id": "ws2"}).status == 409
    for body in ({"command": "sign_out", "worker_id": "Zoë"}, {"command": "set_person", "person_id": "me"}):
        assert stage.request("/worker/w1/crew", body).status == 400
    assert stage.calls == []


def test_the_supervisor_hands_over_withdraws_moves_hires_and_scraps_a_finished_board(stage, open_page):
    working = {"agent_id": "w1", "person_id": "ana", "state": "working", "dispatch_id": "d1", "task": task_ref("R2")}
    stage.state = cell_state(
        agents=[working, {"agent_id": "Zoë", "person_id": "", "state": "away"}],
        boards=[board("b0", state="done"), board("b1", state="in_progress")],
        stations=[{"station_id": "ws1", "board_id": "b1"}],
    )
    stage.on_loop(stage.cell.set_crew, CREW)
    page = open_page(stage.url)
    page.locator("[data-agent=w1]", has_text="Ana").get_by_text("soldering").wait_for()

    def request(opener, closer, fill=lambda dialog: None):
        stage.calls.clear()
        press(page, opener)
        fill(dialog := page.locator("dialog"))
        press(dialog, closer)
        dialog.wait_for(state="hidden")
        [(_, sent)] = stage.calls
        return tuple(sent.values())

    def hire(dialog):
        dialog.get_by_label("Id", exact=True).fill("dee")
        dialog.get_by_label("Badge").press_sequentially("0042\n")
        dialog.get_by_label("Skill: glue").check()

    def retrain(dialog):
        dialog.get_by_label("Person").select_option("ana")
        dialog.get_by_label("Skill: glue").check()

    assert request("Hand over", "Confirm") == ("sign_in", "w1", "x")
    assert request("Sign in", "Confirm") == ("sign_in", "Zoë", "x")
    assert request("Withdraw", "Withdraw it") == ("withdraw", "d1")
    assert request("Move", "Move it") == ("move", "b1", "ws2")
    assert request("People", "Save", hire) == ("set_person", "dee", "0042", ("glue",))
    assert request("People", "Save", retrain) == ("set_person", "ana", "Ana", ("glue", "soldering"))
    press(page, "Ended")
    assert request("Scrap", "Scrap it") == ("scrap", "b0")
