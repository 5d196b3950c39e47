"""From a worker's report to the next instruction over DDS, while the planner solves, beside a bare rclpy echo.

python benchmarks/dispatch_latency.py [--samples 1000]

One worker does every task, so the rules always allow a next one. Thirty boards stay queued, and the journal is on disk.
"""

import argparse
import itertools
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import rclpy

from hrc_scheduler.msg import BoardState, TaskReport, WorkerInstruction
from hrc_scheduler.planning.generator import generate_problem

sys.path.insert(0, str(Path(__file__).parents[1] / "test" / "ros"))
from live_probe import Probe

QUEUED = 30


def echo() -> None:
    rclpy.init(args=[])
    node = rclpy.create_node("echo", namespace="line1")
    publisher = node.create_publisher(WorkerInstruction, "echoed", 10)
    node.create_subscription(
        TaskReport, "echo", lambda r: publisher.publish(WorkerInstruction(dispatch_id=r.dispatch_id)), 10
    )
    rclpy.spin(node)


def cell() -> dict:
    """Tool changes that cost but take no time give the planner a problem that it cannot prove optimal."""
    data = generate_problem(boards=10, workers=1).to_data()
    for task in (task for product in data["products"] for task in product["tasks"]):
        task["durations"] = {"human": min(task["durations"].values())}
        task["after"] = [link if isinstance(link, str) else link["task"] for link in task.get("after", [])]
        task["tool"] = task["id"].rpartition(".")[2]
    tools = itertools.permutations(("place", "solder", "cut"), 2)
    return data | {
        "agents": [{"id": "w1", "kind": "human", "station": "ws1"}],
        "products": [product | {"together": []} for product in data["products"]],
        "setups": [{"agent": "human", "from": first, "to": second, "cost": 1} for first, second in tools],
        "objective": {"makespan": 1, "setup_cost": 1},
    }


def round_trip_ms(probe: Probe, send: Callable[[], None], answered: Callable[[], bool]) -> float:
    send_at = time.monotonic() + random.uniform(0.01, 0.05)
    probe.until(lambda: time.monotonic() > send_at)
    began = time.perf_counter()
    send()
    probe.until(answered)
    return 1000 * (time.perf_counter() - began)


def measure(probe: Probe, samples: int) -> None:
    problem, echoed, ordered = cell(), [""], 0
    probe.start(problem, method="auto")
    to_echo = probe.node.create_publisher(TaskReport, "echo", 10)
    probe.node.create_subscription(WorkerInstruction, "echoed", lambda message: echoed.append(message.dispatch_id), 10)
    probe.until(lambda: "ordered" in probe.screen.reason and to_echo.get_subscription_count())
    times: dict[str, list[float]] = {"coordinator": [], "bare echo": []}
    solving = 0
    for _ in range(samples):
        while ordered < probe.state.boards_done + QUEUED:
            product = problem["products"][ordered % len(problem["products"])]["id"]
            probe.boards.publish(BoardState(board_id=f"b{ordered}", product_id=product, state=BoardState.ACTIVE))
            ordered += 1
        probe.until(lambda: probe.screen.dispatch_id)
        report = TaskReport(dispatch_id=probe.screen.dispatch_id, event=TaskReport.DONE)
        times["coordinator"].append(
            round_trip_ms(
                probe,
                lambda report=report: probe.reports.publish(report),
                lambda report=report: probe.screen.dispatch_id not in ("", report.dispatch_id),
            )
        )
        times["bare echo"].append(
            round_trip_ms(
                probe, lambda report=report: to_echo.publish(report), lambda r=report: echoed[-1] == r.dispatch_id
            )
        )
        solving += probe.diagnosis("planner").message == "solving"
    print(f"{samples} samples each, {solving / samples:.0%} during a solve; {probe.schedule.revision} plans")
    print("| Round trip | Median | 99th percentile | Longest |\n| --- | --- | --- | --- |")
    for label, values in times.items():
        print(f"| {label} | " + " | ".join(f"{value:.1f} ms" for value in np.percentile(values, [50, 99, 100])) + " |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1000)
    parser.add_argument("--echo", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.echo:
        echo()
        return
    with ExitStack() as cleanup:
        probe = Probe(Path(cleanup.enter_context(tempfile.TemporaryDirectory())), cleanup)
        cleanup.callback(cleanup.enter_context(subprocess.Popen([sys.executable, __file__, "--echo"])).kill)
        measure(probe, options.samples)


if __name__ == "__main__":
    main()
