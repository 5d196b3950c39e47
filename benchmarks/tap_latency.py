"""How long a worker waits for the next instruction after tapping Done.

    python benchmarks/tap_latency.py [--taps N] [--parts N] [--boards N]

Runs `demo --manual` and taps in headless Chromium, with the supervisor's page open beside it. The worker needs nobody
else, so each tap has a next task. The time is the page's own: from the finger's lift to the end of the frame that shows
the new task. A request for a small file, to the same server in the same run, shows what the browser alone takes.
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

import numpy as np
from playwright.sync_api import Page, sync_playwright

TARGET_MS = 200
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


def order(parts: int, boards: int) -> dict[str, object]:
    """A second worker and the cobot keep the coordinator and the planner busy meanwhile."""
    tasks = [
        {"id": f"R{number}.place", "durations": durations, "position": [10 + number % 12 * 12, 10 + number // 12 * 12]}
        for number in range(parts)
        for durations in [{"human": 2, "robot": 3} if number % 4 == 0 else {"human": 2}]
    ]
    workers = [{"id": f"w{number}", "kind": "human", "station": f"ws{number}"} for number in (1, 2)]
    return {
        "stations": [{"id": "ws1"}, {"id": "ws2"}],
        "agents": [*workers, {"id": "cobot", "kind": "robot"}],
        "products": [{"id": "grid", "tasks": tasks}],
        "boards": [{"id": f"b{number}", "product": "grid"} for number in range(boards)],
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
    page.wait_for_selector("button.done:enabled", timeout=120_000)
    bare = page.evaluate(BARE_REQUEST)
    page.evaluate(WATCH_NEXT_TAP)
    page.tap("button.done")
    return page.evaluate("() => window.latency"), bare


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--taps", type=int, default=100)
    parser.add_argument("--parts", type=int, default=160, help="on each board; the worker places most of them")
    parser.add_argument("--boards", type=int, default=100)
    options = parser.parse_args()
    with running_demo(order(options.parts, options.boards)) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=BROWSER_OPTIONS)
        browser.new_page(viewport={"width": 1600, "height": 1000}).goto(address)
        page = browser.new_page(viewport={"width": 1180, "height": 820}, has_touch=True)
        page.goto(f"{address}worker/w1")
        taps, bare = np.array([time_one_tap(page) for _ in range(options.taps)]).T
    print("| ms | Median | 95th percentile | Slowest |\n| --- | --- | --- | --- |")
    for name, times in (("Tap to the next instruction", taps), ("A bare request and a frame", bare)):
        print(f"| {name} |", " | ".join(f"{value:.0f}" for value in np.percentile(times, [50, 95, 100])), "|")
    print(f"{np.sum(taps <= TARGET_MS)} of {len(taps)} taps within {TARGET_MS} ms")


if __name__ == "__main__":
    main()
