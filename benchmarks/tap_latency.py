"""How long a worker waits for the next instruction after tapping Done.

    python benchmarks/tap_latency.py BOARD_FILE... [--taps N] [--boards N] [--fixtures N]

Imports the board with `--group`, runs `demo --manual` and taps in headless Chromium, with the supervisor's page open
beside it. The worker needs nobody else and no joint has to cool, so each tap has a next task. The time is the page's
own: from the finger's lift to the end of the frame that shows the new task. A request for a small file, to the same
server in the same run, shows what the browser alone takes.
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from playwright.sync_api import Page, sync_playwright
from playwright.sync_api import TimeoutError as PageTimeoutError

TARGET_MS = 200
PATIENCE_MS = 120_000
BROWSER_OPTIONS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]

WATCH_NEXT_TAP = """() => {
    const shown = () => document.querySelector(".now").dataset.dispatch;
    const before = shown();
    window.latency = new Promise((measured) => addEventListener("pointerup", async (tap) => {
        do await new Promise(requestAnimationFrame); while (!shown() || shown() === before);
        setTimeout(() => measured(performance.now() - tap.timeStamp));
    }, { once: true }));
}"""
BARE_REQUEST = """async () => {
    const start = performance.now();
    await fetch("/static/logo.svg", { cache: "no-store" });
    await new Promise(requestAnimationFrame);
    await new Promise(setTimeout);
    return performance.now() - start;
}"""


def grouped_product(board_files: list[Path]) -> dict[str, Any]:
    """The imported board, without its lags."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "product.json")
        command = [sys.executable, "-m", "hrc_scheduler", "import", *map(str, board_files), "--group", "-o", str(path)]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        product: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))["products"][0]
    for task in product["tasks"]:
        task["after"] = [link if isinstance(link, str) else link["task"] for link in task.get("after", [])]
    return product


def order(product: dict[str, Any], boards: int, fixtures: int) -> dict[str, object]:
    """A second worker and the cobot keep the coordinator and the planner busy meanwhile, at a station of their own."""
    own_stations = [f"ws{number}" for number in range(1, fixtures + 1)]
    return {
        "stations": [{"id": name} for name in (*own_stations, "other")],
        "agents": [
            {"id": "w1", "kind": "human", "stations": own_stations},
            {"id": "w2", "kind": "human", "station": "other"},
            {"id": "cobot", "kind": "robot", "stations": ["other"]},
        ],
        "products": [product],
        "boards": [{"id": f"b{number}", "product": product["id"]} for number in range(boards)],
    }


@contextmanager
def running_demo(problem: dict[str, object]) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "order.json")
        path.write_text(json.dumps(problem))
        command = [sys.executable, "-u", "-m", "hrc_scheduler", "demo", str(path), "--manual", "w1", "--port", "0"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as demo:
            try:
                yield next(found[1] for line in demo.stdout or () if (found := re.match(r"Supervisor: (\S+)", line)))
            finally:
                demo.terminate()


def time_one_tap(page: Page) -> tuple[float, float]:
    try:
        page.wait_for_selector("button.done:enabled", timeout=PATIENCE_MS)
    except PageTimeoutError:
        sys.exit(f"No task came. The page says: {' '.join(page.inner_text('body').split())[:300]}")
    bare = page.evaluate(BARE_REQUEST)
    page.evaluate(WATCH_NEXT_TAP)
    page.tap("button.done")
    return page.evaluate("() => window.latency"), bare


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("board_files", nargs="+", type=Path, metavar="BOARD_FILE", help="as for `import`")
    parser.add_argument("--taps", type=int, help="by default as many as the board has tasks")
    parser.add_argument("--boards", type=int, default=20)
    parser.add_argument("--fixtures", type=int, default=1, help="of the worker who taps")
    options = parser.parse_args()
    product = grouped_product(options.board_files)
    print(f"{product['id']}: {len(product['parts'])} parts, {len(product['tasks'])} tasks, {options.boards} boards")
    with running_demo(order(product, options.boards, options.fixtures)) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=BROWSER_OPTIONS)
        browser.new_page(viewport={"width": 1600, "height": 1000}).goto(address)
        page = browser.new_page(viewport={"width": 1180, "height": 820}, has_touch=True)
        page.goto(f"{address}worker/w1")
        taps, bare = np.array([time_one_tap(page) for _ in range(options.taps or len(product["tasks"]))]).T
    print("| ms | Median | 95th percentile | Slowest |\n| --- | --- | --- | --- |")
    for name, times in (("Tap to the next instruction", taps), ("A bare request and a frame", bare)):
        print(f"| {name} |", " | ".join(f"{value:.0f}" for value in np.percentile(times, [50, 95, 100])), "|")
    print(f"{np.sum(taps <= TARGET_MS)} of {len(taps)} taps within {TARGET_MS} ms")


if __name__ == "__main__":
    main()
