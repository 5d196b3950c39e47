import pytest
from deployment import site  # noqa: F401
from programs import lacking, require_program
from screens_stage import Stage

QUIET_BROWSER = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture
def make_stage():
    stages = []

    def make(**settings):
        stages.append(Stage(**settings))
        return stages[-1]

    yield make
    for stage in stages:
        stage.close()


@pytest.fixture
def stage(make_stage):
    return make_stage()


# Playwright keeps an event loop running in this thread, so it must end before other modules run theirs.
@pytest.fixture(scope="module")
def browser():
    chromium = require_program("chromium", "chromium-browser", in_ci=True)
    try:
        from playwright import sync_api
    except ImportError:
        lacking("the playwright package is not installed", in_ci=True)
    with sync_api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET_BROWSER)


@pytest.fixture
def open_page(browser):
    """Opens pages at a tablet's size. An error in a script, or a request to any other server, fails the test."""
    context, faults = browser.new_context(viewport={"width": 1180, "height": 820}, has_touch=True), []
    context.on("weberror", lambda error: faults.append(error.error))
    context.on("request", lambda request: request.url.startswith("http://127.0.0.1:") or faults.append(request.url))

    def open_at(url):
        page = context.new_page()
        page.goto(url)
        return page

    yield open_at
    context.close()
    assert not faults
