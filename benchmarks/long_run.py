"""Memory and replanning time over a long order, and the real node's restart on the journal that it leaves.

python benchmarks/long_run.py [--boards 2000]

The cell runs on the virtual clock, with the real dispatcher, planner and journal in this process.
"""

import argparse
import resource
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from statistics import fmean

from hrc_scheduler import Problem, load_problem
from hrc_scheduler.execution.replanning.request import Method
from hrc_scheduler.execution.settings import DispatchSettings
from hrc_scheduler.planning import warm_up
from hrc_scheduler.resources import config_path
from hrc_scheduler.simulation.shift import Scenario, Shift

sys.path.insert(0, str(Path(__file__).parents[1] / "test" / "ros"))
from live_probe import Probe

STRETCHES = 5
# More are ordered than are built, so that the last stretch and the restart have a full queue too.
LEFT_OVER = 200


def resident_mb() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 2**20


def run(problem: Problem, boards: int, journal: Path) -> None:
    method = Method("auto", seconds=0.01, threads=1, repeatable=True)
    shift = Shift(problem, Scenario(method, noise=0.25, settings=DispatchSettings(drift_tolerance=3)), journal)
    print("| Boards done | Resident memory | Mean replan at fixed work | Journal |\n| --- | --- | --- | --- |")
    for stretch in range(1, STRETCHES + 1):
        while shift.coordinator.observed.counters.boards_done < boards * stretch // STRETCHES:
            shift.virtual_clock.step()
            shift.floor.attempts.clear()  # The simulated agents' log is not the coordinator's memory.
        solves = shift.coordinator.solve_times_s
        figures = f"{resident_mb():.0f} MB | {1000 * fmean(solves):.0f} ms | {journal.stat().st_size / 2**20:.1f} MB"
        print(f"| {boards * stretch // STRETCHES} | {figures} |", flush=True)
        solves.clear()
    shift.coordinator.controller.journal.close()


def time_restart(problem: Problem, folder: Path) -> None:
    """Until it has a new plan and is active. The open instructions are on the screens well before that."""
    with ExitStack() as cleanup:
        probe = Probe(folder, cleanup)
        began = time.monotonic()
        probe.start(problem.replace(boards=()).to_data(), method="auto")
        probe.until(lambda: probe.screen.worker_id)
        shown_s = time.monotonic() - began
        probe.until(lambda: probe.schedule and probe.schedule.tasks and probe.state.agents and not probe.state.halted)
        print(f"Restart: screens after {shown_s:.1f} s, active with a new plan after {time.monotonic() - began:.1f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--boards", type=int, default=2000)
    options = parser.parse_args()
    demo = load_problem(config_path("demo.yaml"))
    products = list(demo.product_by_id)
    boards = [{"id": f"b{n}", "product": products[n % len(products)]} for n in range(options.boards + LEFT_OVER)]
    problem = demo.replace(boards=boards)
    warm_up()
    with tempfile.TemporaryDirectory() as folder:
        run(problem, options.boards, Path(folder, "journal"))
        time_restart(problem, Path(folder))


if __name__ == "__main__":
    main()
