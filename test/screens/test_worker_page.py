"""The worker's page in a real browser."""

import time

import pytest
from screens_stage import MARKUP, eventually, instruction, layout, task_ref

from hrc_scheduler.hmi import worker_session
from hrc_scheduler.hmi.link import WorkerReport


def press(page, name):
    page.get_by_role("button", name=name).tap()


def answered(stage):
    return list(dict.fromkeys((report.event, report.dispatch_id) for _, report in stage.reports))


@pytest.fixture
def tap_guard_s():
    """Short, so that a test can tap quickly."""
    return 0.05


@pytest.fixture
def page(stage, open_page, tap_guard_s, monkeypatch):
    """Each answer brings the next task at once, as in a real cell."""
    monkeypatch.setattr(worker_session, "TAP_GUARD_S", tap_guard_s)
    stage.show(instruction("d1", other_tasks=[task_ref("C1")]))
    stage.on_report = lambda report: stage.cell.set_instruction("w1", instruction(f"{report.dispatch_id}+", "R2"))
    page = open_page(f"{stage.url}/worker/w1")
    page.wait_for_selector("button.done:enabled")
    return page


def test_it_shows_the_task_the_board_and_what_comes_next(stage, page):
    upcoming = [task_ref("C1"), task_ref("R1", board="b2")]
    stage.show(instruction("d2", "R2", done_tasks=["R1.place"], robot_tasks=["C1.place"], next_tasks=upcoming))
    page.get_by_role("heading", name="Place R2").wait_for()
    assert page.locator(".next li").all_inner_texts() == ["Place C1", "Place R1 · Board b2"]
    assert page.locator(".part.fitted").all_text_contents() == ["R1"]
    assert page.locator(".flag").all_text_contents() == ["R2"]
    boxes = [button.bounding_box() for button in page.locator("footer button").all()]
    assert min(box[side] for box in boxes for side in ("width", "height")) >= 88

    stage.show(instruction("", reason=f"Waiting for {MARKUP}", task_id="", board_id=MARKUP, warning=MARKUP))
    page.get_by_role("heading", name=f"Waiting for {MARKUP}").wait_for()
    assert page.locator("img").count() == 0
    assert page.is_disabled("button.done")


@pytest.mark.parametrize("tap_guard_s", [worker_session.TAP_GUARD_S])
def test_a_double_tap_finishes_one_task(stage, page):
    # Timed within the page, so that a slow machine cannot stretch it into separate taps.
    page.evaluate("""() => Promise.all([0, 100, 300, 600].map((delay) => new Promise((tapped) =>
        setTimeout(() => tapped(document.querySelector("button.done").click()), delay))))""")
    page.wait_for_selector("[data-dispatch='d1+']")
    page.wait_for_selector("button.done:enabled")
    assert answered(stage) == [("done", "d1")]
    assert page.is_hidden("#toast")


@pytest.mark.parametrize("tap_guard_s", [worker_session.TAP_GUARD_S])
def test_a_pedal_held_down_finishes_one_task(stage, page):
    page.keyboard.down("Space")
    page.wait_for_selector("[data-dispatch='d1+']")
    page.wait_for_selector("button.done:enabled")
    page.keyboard.down("Space")
    page.keyboard.up("Space")
    assert page.is_enabled("button.done")
    page.keyboard.press("Enter")
    eventually(lambda: answered(stage) == [("done", "d1"), ("done", "d1+")])


def test_picking_refusing_and_failing(stage, page):
    for taps in (("Another task", "Place C1"), ("Can't do", "A part is missing"), ("Problem", "went wrong")):
        for name in taps:
            press(page, name)
    eventually(lambda: len(stage.reports) == 3)
    assert [report for _, report in stage.reports] == [
        WorkerReport(event="picked", dispatch_id="d1", board_id="b1", task_id="C1.place"),
        WorkerReport(event="refused", dispatch_id="d1+", detail="A part is missing"),
        WorkerReport(event="failed", dispatch_id="d1++", detail="it went wrong"),
    ]


def test_reporting_a_bad_part_and_undoing_the_last_done(stage, page):
    stage.show(instruction("d2", parts=["R1", "R2"], undo_dispatch_id="d1", undo_task=task_ref("C1")))
    for name in ("Undo", "Yes, “Place C1” is not done"):
        press(page, name)
    page.wait_for_selector("[data-dispatch='d1+']")
    stage.show(instruction("d3", parts=["R1", "R2"]))
    for name in ("Part missing", "R2", "It is damaged or wrong"):
        press(page, name)
    page.wait_for_selector("[data-dispatch='d3+']")
    assert [report for _, report in stage.reports] == [
        WorkerReport(event="undo", dispatch_id="d1"),
        WorkerReport(event="part_bad", dispatch_id="d3", part="R2"),
    ]


def test_a_change_of_fixture_is_announced_for_the_whole_first_task_there(stage, open_page):
    stage.on_loop(stage.cell.set_layout, layout(["w1", "w1"]))
    for screen in (instruction("d1"), instruction("", station_id="ws2"), instruction("d2", station_id="ws2")):
        stage.show(screen)
    page = open_page(f"{stage.url}/worker/w1")
    assert page.get_by_role("alert").inner_text() == "Change to fixture ws2"
    stage.show(instruction("d3", station_id="ws2"))
    page.get_by_role("alert").wait_for(state="detached")
    assert page.inner_text(".fixtures .here") == "Fixture ws2"


def test_a_break_outlasts_a_reload_and_a_restart_and_the_heartbeat_ends_with_the_page(stage, make_stage, page):
    press(page, "Break")
    page.get_by_text("You are on a break").wait_for()
    page.reload()
    page.get_by_text("You are on a break").wait_for()
    stage.close()
    page.get_by_role("heading", name="No connection").wait_for()

    again = make_stage(port=stage.port)
    page.get_by_role("heading", name="No connection").wait_for(state="detached")
    assert set(again.beats) == {("ws1", "break", "")}
    press(page, "Back to work")
    press(page, "Problem")
    press(page, "a tool is broken")
    eventually(lambda: again.beats[-2:] == [("ws1", "fault", "a tool is broken")] * 2)
    press(page, "Problem solved")
    eventually(lambda: again.beats[-1] == ("ws1", "ready", ""))

    page.close()
    eventually(lambda: (count := len(again.beats), time.sleep(1.1)) and len(again.beats) == count)


def test_a_line_that_goes_silent_is_noticed(stage, page):
    with stage.frozen():
        page.get_by_role("heading", name="No connection").wait_for()
        assert page.is_disabled("button.done")
    page.wait_for_selector("button.done:enabled")


def test_a_tap_is_kept_while_the_coordinator_is_away(stage, page):
    stage.state, stage.on_report = None, lambda report: None
    page.get_by_text("The cell is not answering").wait_for()
    press(page, "Done")
    page.get_by_text("Saved until the cell answers").wait_for()
    page.reload()
    page.get_by_text("Saved until the cell answers").wait_for()
    assert page.is_disabled("button.done")


@pytest.mark.parametrize(("worker", "path"), [("Zoë", "Zoë"), ("a/b {c}?", "a%2Fb%20%7Bc%7D%3F")])
def test_any_id_and_any_pedal_key_will_do(stage, open_page, worker, path):
    stage.on_loop(stage.cell.set_layout, layout([worker]))
    stage.show(instruction("d1", worker_id=worker))
    page = open_page(f"{stage.url}/worker/{path}?pedal=b")
    page.wait_for_selector("button.done:enabled")
    page.keyboard.press("Space")
    page.wait_for_timeout(1000)  # Two keys in quick succession would be a scan.
    assert stage.reports == []
    page.keyboard.press("b")
    assert eventually(lambda: stage.reports)[0] == (worker, WorkerReport(event="done", dispatch_id="d1"))


def test_signing_in(make_stage, open_page, tmp_path):
    stage = make_stage(token_file=str(tmp_path / "token"))
    stage.show(instruction("d1"))
    page = open_page(f"{stage.url}/worker/w1")
    page.get_by_label("Token").fill((tmp_path / "token").read_text())
    press(page, "Sign in")
    press(page, "Done")
    eventually(lambda: stage.reports)
    assert page.url == f"{stage.url}/worker/w1"
