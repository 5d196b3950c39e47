"""The supervisor's page in a real browser."""

import pytest
from screens_stage import MARKUP, board, cell_state, eventually, grouped_product, layout, product, task_ref, work

from hrc_scheduler.hmi.link import RefusedError


@pytest.fixture
def page(stage, open_page):
    boards = [
        board("b1", state="in_progress", done_tasks=["R1.place"], has_due=True, due_s=300.0, late_s=300.0),
        board(MARKUP, has_due=True, due_s=900.0, late_s=-300.0, state="on_hold", rush=True),
        *(board(f"q{number}") for number in range(98)),
    ]
    stage.state = cell_state(
        boards=boards,
        boards_open=100,
        work=[work("R1", "done", 0), work("R2", "running", 25)],
        agents=[
            {"agent_id": "w1", "state": "working", "task": task_ref("R2")},
            {"agent_id": "cobot", "state": "waiting", "reason": "waiting for R2.place"},
        ],
        questions=[{"dispatch_id": "d9", "kind": "task", "station_id": "ws2", "task": task_ref("C1"), "text": MARKUP}],
        alerts=[{"at_s": 5.0, "text": MARKUP}],
    )
    planned = [work("R1", "planned", 0), work("R2", "planned", 20), work("C1", "planned", 40)]
    plan = {"revision": 7, "reason": "board b1 arrived", "method": "auto", "objective": 105, "lower_bound": 100}
    stage.on_loop(stage.cell.set_schedule, lambda: plan | {"tasks": planned})
    page = open_page(stage.url)
    page.wait_for_selector("[data-board=b1]")
    return page


def test_it_shows_work_boards_agents_and_the_plan(page):
    assert page.locator(".worker .bar").evaluate_all("bars => bars.map(bar => bar.dataset.tip)") == [
        "Done: R1.place on b1 at ws1, 0:00:00 to 0:00:20",
        "Running: R2.place on b1 at ws1, 0:00:25 to 0:00:45",
        "Planned: C1.place on b1 at ws1, 0:00:45 to 0:01:05",
    ]
    cells = page.locator("[data-board=b1] td").all_inner_texts()
    assert [cell.strip() for cell in cells[3:7]] == ["1 / 3", "0:10:00", "0:05:00", "5 min late"]
    assert page.locator(".figure strong").all_inner_texts() == ["0", "0:10:00", "1 board", "5.0%", "board b1 arrived"]
    assert page.locator(".agents .muted").all_inner_texts() == ["Place R2 · b1", "waiting for R2.place"]
    assert page.locator("tbody th").nth(1).text_content() == MARKUP
    assert page.locator("img").count() == 1  # the logo


def test_a_hundred_boards_scroll_within_the_page_and_can_be_searched(page):
    page.set_viewport_size({"width": 1600, "height": 1000})
    page.wait_for_function("() => document.documentElement.scrollHeight <= 1000")
    assert page.locator("tbody tr").count() == 100
    page.get_by_label("Find a board").fill("Q97")
    assert page.locator("tbody th").all_inner_texts() == ["q97"]
    page.get_by_label("Find a board").fill("")
    page.get_by_role("button", name="Late").click()
    assert page.locator("tbody th").all_inner_texts() == ["b1"]


def test_each_button_calls_its_service(stage, page):
    first, second, dialog = page.locator("tbody tr").first, page.locator("tbody tr").nth(1), page.locator("dialog")

    def outcome(*steps):
        stage.calls.clear()
        for place, name in steps:
            place.get_by_role("button", name=name, exact=True).click()
        dialog.wait_for(state="hidden")
        [(service, request)] = eventually(lambda: stage.calls)
        return service, *request.values()

    assert outcome((first, "Hold")) == ("command_board", "hold", "b1")
    assert outcome((first, "Rush")) == ("command_board", "rush", "b1")
    assert outcome((second, "Release")) == ("command_board", "release", MARKUP)
    assert outcome((second, "Unrush")) == ("command_board", "unrush", MARKUP)
    assert outcome((first, "Scrap"), (dialog, "Cancel"), (page, "Replan")) == ("replan",)
    assert outcome((first, "Scrap"), (dialog, "Scrap it")) == ("command_board", "scrap", "b1")
    for place, name in ((first, "Rework"), (dialog, "Rework it")):  # No task is chosen yet, so nothing is sent.
        place.get_by_role("button", name=name, exact=True).click()
    dialog.locator("[name=task_id]:invalid").select_option("R1.place")
    assert outcome((dialog, "Rework it"))[:4] == ("command_board", "rework", "b1", "R1.place")
    assert outcome((page, "It is done"), (dialog, "Confirm")) == ("resolve_dispatch", "d9", "done")
    assert outcome((page, "Do it again"), (dialog, "Confirm")) == ("resolve_dispatch", "d9", "redo")
    assert outcome((page, "Pause")) == ("pause",)
    stage.state = stage.state | {"paused": True}
    assert outcome((page, "Resume")) == ("resume",)


def test_parts_are_reworked_or_fitted_by_the_boards_own_revision(stage, open_page):
    earlier = grouped_product()
    cell = layout(["w1", "w1"], [product(), earlier])
    cell["products"][1] |= {"product_id": f"psu@{earlier.revision}", "superseded": True}
    stage.on_loop(stage.cell.set_layout, cell)
    trouble = {"state": "on_hold", "set_aside": "parts are missing", "missing_parts": ["R2"]}
    removal = {"dispatch_id": "h1", "kind": "remove_board", "station_id": "ws2", "task": {}, "text": "Take b1 out"}
    stage.state = cell_state(
        boards=[board("b0"), board("b1", revision=earlier.revision, done_tasks=["place.1", "place.2"], **trouble)],
        questions=[removal],
    )
    page = open_page(stage.url)
    dialog = page.locator("dialog")

    def press(*names):
        for name in names:
            place = dialog if dialog.is_visible() else page
            place.get_by_role("button", name=name, exact=True).click()

    press("Show")
    assert page.locator("tbody th").all_inner_texts() == ["b1"]
    assert "Set aside: parts are missing" in page.inner_text(".trouble")
    assert page.locator(".gantt .name").all_text_contents() == ["ws1", "ws2", "w1", "cobot"]
    assert page.locator(".question").first.get_by_role("button").all_inner_texts() == ["It is done"]
    for names in (("Fit R2 (10k)", "Fit it"), ("Release", "Release it"), ("It is done", "Confirm")):
        press(*names)
        dialog.wait_for(state="hidden")
    press("Rework")
    assert dialog.locator("[name=part] option").all_inner_texts() == ["All parts of the task", "C1 (47uF)", "R1 (10k)"]
    dialog.locator("[name=part]").select_option("R1")
    press("Rework it")
    dialog.wait_for(state="hidden")
    assert [{name: value for name, value in call.items() if name != "request_id"} for _, call in stage.calls] == [
        {"command": "rework", "board_id": "b1", "part": "R2"},
        {"command": "release", "board_id": "b1"},
        {"dispatch_id": "h1", "outcome": "done"},
        {"command": "rework", "board_id": "b1", "part": "R1"},
    ]
    press("Add boards")
    assert dialog.locator("option").all_inner_texts() == ["psu"]


def test_adding_boards_says_what_is_wrong_and_keeps_the_form(stage, page):
    add = page.get_by_role("button", name="Add", exact=True)
    page.get_by_role("button", name="Add boards").click()
    page.get_by_label("Board id").fill("b1")
    add.click()
    page.get_by_text("There is a board b1 already").wait_for()

    stage.failure = RefusedError("the journal is full")
    page.get_by_label("How many").fill("2")
    page.get_by_label("Due in minutes").fill("1.5")
    add.click()
    page.get_by_text("the journal is full").wait_for()

    stage.failure = None
    add.click()
    page.locator("dialog").wait_for(state="hidden")
    order = {"command": "add", "product_id": "psu", "due_in_s": 90}
    assert stage.calls == [("command_board", order | {"board_id": name}) for name in ("b1-1", "b1-2")]


def test_times_are_the_calendars_and_time_off_is_marked_and_can_be_worked(stage, page):
    """Time 0 is Saturday 21:00 in Berlin, and the clocks go ahead in that night."""
    hour = 3600
    stage.state = cell_state(
        now_s=1.5 * hour,
        time_zone="Europe/Berlin",
        time_zero_s=1_774_728_000.0,
        off_hours=[{"start_s": 1.0 * hour, "end_s": 8.0 * hour}],
        overtime=[{"start_s": 40.0 * hour, "end_s": 41.0 * hour}],
        boards=[board("b1", expected_end_s=9 * hour + 2400.0, has_due=True, due_s=400.0 * hour, late_s=-600.0)],
    )
    page.get_by_text("Off hours. Work starts again tomorrow at 06:00.").wait_for()
    cells = page.locator("[data-board=b1] td").all_inner_texts()
    assert [cell.strip() for cell in cells[4:7]] == ["tomorrow 07:40", "14 Apr 14:00", "10 min to spare"]
    assert page.locator(".gantt .off text").text_content() == "Off hours until tomorrow 06:00"
    assert page.locator(".hours p").last.inner_text() == "Overtime from Mon 14:00 until Mon 15:00."
    page.get_by_role("button", name="Overtime").click()
    page.get_by_label("Until").fill("2026-03-29T04:00")
    page.get_by_role("button", name="Order it").click()
    page.get_by_role("button", name="Call it off").click()
    eventually(lambda: len(stage.calls) == 2)
    assert stage.calls == [("set_overtime", {"start_s": 1.5 * hour, "end_s": 6 * hour}), ("cancel_overtime", {})]
