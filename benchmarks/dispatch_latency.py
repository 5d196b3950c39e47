"""From a worker's report to the next instruction over DDS, while the planner solves, beside a bare rclpy echo.

python benchmarks/dispatch_latency.py [--samples 1000] [--requests 50]

One worker does every task, so the rules always allow a next one. Thirty boards stay queued, and the journal is on disk.
Then the same again while api_load.py sends requests to hmi_web, and last the processor time that each request takes.
"""

import argparse
import itertools
import random
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

import api_load
import numpy as np
import rclpy

from hrc_scheduler.msg import BoardState, TaskReport, WorkerInstruction
from hrc_scheduler.planning.generator import generate_problem

sys.path.insert(0, str(Path(__file__).parents[1] / "test" / "ros"))
from live_probe import Probe

QUEUED = 30
IDLE_S = 3
COST_ROUNDS = 20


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


class Bench:
    """The worker and the plant, who keep the cell busy."""

    def __init__(self, probe: Probe) -> None:
        self.probe, problem = probe, cell()
        self.products = [product["id"] for product in problem["products"]]
        # A screen does not read the plan, and the time that this client took to decode it would count as the cell's.
        probe.node.destroy_subscription(probe.subscriptions["schedule"])
        probe.start(problem, method="auto")
        self._ordered, self._echoed = 0, ""
        self._to_echo = probe.node.create_publisher(TaskReport, "echo", 10)
        probe.node.create_subscription(WorkerInstruction, "echoed", self._on_echo, 10)
        probe.until(lambda: "ordered" in probe.screen.reason and self._to_echo.get_subscription_count())

    def measure(self, samples: int, load: str) -> None:
        dispatches, echoes, solving = [], [], 0
        for _ in range(samples):
            self._fill_queue()
            self.probe.until(lambda: self.probe.screen.dispatch_id)
            report = TaskReport(dispatch_id=self.probe.screen.dispatch_id, event=TaskReport.DONE)
            dispatches.append(self._dispatch_ms(report))
            echoes.append(self._echo_ms(report))
            solving += self.probe.diagnosis("planner").message == "solving"
        for label, times in (("coordinator", dispatches), ("bare echo", echoes)):
            figures = " | ".join(f"{value:.1f} ms" for value in np.percentile(times, [50, 99, 100]))
            print(f"| {label}, {load} | {figures} | {solving / samples:.0%} |", flush=True)

    def _fill_queue(self) -> None:
        while self._ordered < self.probe.state.boards_done + QUEUED:
            product = self.products[self._ordered % len(self.products)]
            order = BoardState(board_id=f"b{self._ordered}", product_id=product, state=BoardState.ACTIVE)
            self.probe.boards.publish(order)
            self._ordered += 1

    def _dispatch_ms(self, report: TaskReport) -> float:
        probe = self.probe
        return round_trip_ms(
            probe,
            lambda: probe.reports.publish(report),
            lambda: probe.screen.dispatch_id not in ("", report.dispatch_id),
        )

    def _echo_ms(self, report: TaskReport) -> float:
        return round_trip_ms(
            self.probe, lambda: self._to_echo.publish(report), lambda: self._echoed == report.dispatch_id
        )

    def _on_echo(self, message: WorkerInstruction) -> None:
        self._echoed = message.dispatch_id


def measure_under_load(bench: Bench, address: str, samples: int, rate: float) -> None:
    command = [sys.executable, api_load.__file__, address, bench.products[0], str(rate)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as sender:
        assert sender.stdout.readline(), "the load has not started"
        bench.measure(samples, f"{rate:g} requests a second")
        print(f"\nThe load was {sender.communicate()[0]}")


def processor_ms(pids: list[int]) -> np.ndarray:
    """For each process, the time that all its threads have run."""
    threads = (Path(f"/proc/{pid}/task").glob("*/schedstat") for pid in pids)
    return np.array([sum(int(file.read_text().split()[0]) for file in files) / 1e6 for files in threads])


def measure_costs(bench: Bench, address: str, pids: list[int]) -> None:
    """Less what the nodes use in the same time with no request."""
    system, began, before = api_load.OrderSystem(address, bench.products[0]), time.monotonic(), processor_ms(pids)
    bench.probe.until(lambda: time.monotonic() > began + IDLE_S)
    idle_ms_a_second = (processor_ms(pids) - before) / (time.monotonic() - began)
    costs = defaultdict(list)
    for request in api_load.ROUND * COST_ROUNDS:
        began, before = time.monotonic(), processor_ms(pids)
        system.requests[request]()
        costs[request].append(processor_ms(pids) - before - idle_ms_a_second * (time.monotonic() - began))
    print("| Processor time of a request, median | Coordinator | hmi_web |\n| --- | --- | --- |")
    for request, spent in sorted(costs.items()):
        print(f"| {request} | " + " | ".join(f"{value:.1f} ms" for value in np.median(spent, axis=0)) + " |")


def measure(probe: Probe, samples: int, rate: float) -> None:
    bench = Bench(probe)
    print(f"| Round trip, {samples} times | Median | 99th percentile | Longest | During a solve |\n{'| --- ' * 5}|")
    bench.measure(samples, "no load")
    if rate:
        address = probe.start_pages()
        probe.until(lambda: api_load.is_served(address))
        measure_under_load(bench, address, samples, rate)
        measure_costs(bench, address, [node.process.pid for node in probe.processes])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1000)
    parser.add_argument("--requests", type=float, default=50, help="to the HTTP API, a second; 0 leaves that part out")
    parser.add_argument("--echo", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.echo:
        echo()
        return
    with ExitStack() as cleanup:
        probe = Probe(Path(cleanup.enter_context(tempfile.TemporaryDirectory())), cleanup)
        cleanup.callback(cleanup.enter_context(subprocess.Popen([sys.executable, __file__, "--echo"])).kill)
        measure(probe, options.samples, options.requests)


if __name__ == "__main__":
    main()
