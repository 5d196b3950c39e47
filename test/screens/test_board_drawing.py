"""The drawing on the worker's page, measured on the screen of a real browser. The board is 100 by 60 mm."""

import json

import pytest
from screens_stage import grouped_product, instruction, layout, product

ON_BOARD = """(selector) => {
    const board = document.querySelector(".scene .laminate").getBoundingClientRect();
    const mm = (pixels) => Math.round((100 * pixels) / board.width);
    return [...document.querySelectorAll(selector)].map((shape) => {
        const { left, top, width, height } = shape.getBoundingClientRect();
        return [mm(left + width / 2 - board.left), mm(board.bottom - top - height / 2)];
    });
}"""
SOLDERING = {"face": "bottom", "fitted_parts": ["R1", "R2", "C1"], "done_tasks": ["place.1", "place.2", "turn.1"]}


def centres_mm(page, selector):
    """From the board's near left corner, as the worker sees it."""
    return page.evaluate(ON_BOARD, selector)


@pytest.fixture
def show(stage, open_page):
    stage.on_loop(stage.cell.set_layout, layout(products=[grouped_product()]))
    page = open_page(f"{stage.url}/worker/w1")

    def show_task(task_id, **changes):
        stage.show(instruction(task_id, task_id=task_id, **changes))
        page.wait_for_selector(f"[data-dispatch='{task_id}']")
        return page

    return show_task


def test_an_insertion_has_its_value_bin_places_and_only_a_pole_that_matters(show):
    page = show("place.1")
    assert page.inner_text(".now h1").split() == ["Place", "2", "×", "10k"]
    assert page.locator(".now dd").all_inner_texts() == ["A3", "R Axial"]
    assert centres_mm(page, ".target .body") == [[20, 20], [50, 20]]
    assert page.locator(".pole, .polarity, .note, .part.fitted").count() == 0

    show("place.2", fitted_parts=["R1"], missing_parts=["R2"], done_tasks=["place.1"])
    assert page.locator(".now :is(h1, .note)").all_inner_texts() == ["Place C1 (47uF)", "Press it flat"]
    assert (page.text_content(".pole"), centres_mm(page, ".pole .ring")) == ("+", [[75, 45]])
    assert page.locator(".part.fitted").all_text_contents() == ["R1"]
    assert centres_mm(page, "path.missing") == [[50, 20]]


@pytest.mark.parametrize(("axis", "pads"), [("y", [[25, 45], [15, 45]]), ("x", [[75, 15], [85, 15]])])
def test_the_bottom_is_mirrored_about_the_stations_axis(stage, show, axis, pads):
    stage.on_loop(stage.cell.set_layout, layout(products=[grouped_product()], turn_axis=axis))
    page = show("turn.1", face="bottom")
    assert page.get_attribute(".turning", "data-axis") == axis
    assert page.locator("figcaption strong").all_inner_texts() == ["Top side up", "Bottom side up"]
    show("solder.2", **SOLDERING)
    assert centres_mm(page, ".target .pad") == pads


def test_the_zone_is_a_disc_around_each_pad_of_the_cobots_task(show):
    page = show("solder.2", robot_tasks=["solder.1"], **SOLDERING)
    # The pads are at x = 45, 55, 75 and 85 when the board is turned, 40 mm from its far edge. The distance is 15 mm.
    inside = {(31, 40): True, (29, 40): False, (65, 40): True, (65, 27): False, (75, 26): True, (85, 24): False}
    is_inside = "([x, y]) => document.querySelector('path.zone').isPointInFill({x, y})"
    assert {point: page.evaluate(is_inside, point) for point in inside} == inside


def test_fingers_zoom_and_pan_until_the_next_task(show):
    page = show("place.2")
    window, touch = page.locator(".window").bounding_box(), page.context.new_cdp_session(page)

    def drag(*steps):
        for kind, offsets in zip(("touchStart", "touchMove", "touchEnd"), (*steps, []), strict=True):
            points = [{"x": window["x"] + 400 + offset, "y": window["y"] + 300} for offset in offsets]
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        return page.locator(".scene .laminate").bounding_box()

    framed = page.locator(".scene .laminate").bounding_box()
    assert framed["width"] > window["width"]
    pinched = drag([-50, 50], [-100, 100])
    assert pinched["width"] == pytest.approx(2 * framed["width"], rel=0.01)
    panned = drag([0], [120])
    assert panned["x"] == pytest.approx(pinched["x"] + 120, abs=1)
    show("place.2", robot_tasks=["place.1"]).wait_for_selector("path.zone")
    assert page.locator(".scene .laminate").bounding_box() == panned
    page.get_by_role("button", name="Whole board").tap()
    assert page.locator(".scene .laminate").bounding_box()["width"] < window["width"]
    page.get_by_role("button", name="Zoom to task").tap()
    assert page.locator(".scene .laminate").bounding_box() == framed


def test_a_new_task_neither_resends_nor_redraws_the_board(stage, open_page):
    stage.on_loop(stage.cell.set_layout, layout(products=[grouped_product()]))
    page, keys = open_page(f"{stage.url}/static/logo.svg"), []
    page.on("websocket", lambda line: line.on("framereceived", lambda frame: keys.extend(json.loads(frame))))
    stage.show(instruction("d1", task_id="place.1"))
    page.goto(f"{stage.url}/worker/w1")
    page.wait_for_selector(".target")
    page.evaluate("""() => {
        window.touched = new Set();
        const note = (changes) => changes.forEach(({ target }) => touched.add(target.parentNode.closest(".part")));
        for (const part of document.querySelectorAll(".part")) {
            new MutationObserver(note).observe(part, { subtree: true, attributes: true, childList: true });
        }
    }""")
    stage.show(instruction("d2", task_id="place.2", fitted_parts=["R1"]))
    page.wait_for_selector(".part.fitted")
    assert page.evaluate("() => [...touched].filter(Boolean).map((part) => part.dataset.part)") == ["R1"]
    assert sum(key.startswith("product") for key in keys) == 1


def test_each_board_is_drawn_by_its_own_revision_or_not_at_all(stage, show):
    earlier = grouped_product()
    moved = product(tasks=[{"id": "place.1", "durations": {"human": 1}, "position": (90, 50)}])
    stage.on_loop(stage.cell.set_layout, layout(products=[moved, earlier]))
    page = show("place.1", revision=earlier.revision)
    assert centres_mm(page, ".target .body") == [[20, 20], [50, 20]]
    show("place.1", revision="another").get_by_text("There is no drawing of this board").wait_for()


def test_a_bare_list_shows_its_references(stage, show):
    tasks = [{"id": f"{name}.place", "durations": {"human": 1}} for name in ("R10", "R2", "C1")]
    stage.on_loop(stage.cell.set_layout, layout(products=[product(tasks=tasks, size_mm=None)]))
    page = show("R2.place", done_tasks=["R10.place"])
    tiles = page.locator(".tiles li").evaluate_all("tiles => tiles.map((tile) => [tile.textContent, tile.className])")
    assert tiles == [["C1", "open"], ["R2", "yours"], ["R10", "fitted"]]
