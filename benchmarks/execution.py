"""How long an order really takes under an uneven pace, with the measured planning time charged to the clock.

python benchmarks/execution.py SAMPLES [--noise 0.25] [--budget 0.2]
"""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
import zlib
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from hrc_scheduler import Schedule, load_problem
from hrc_scheduler.execution.replanning.request import Method
from hrc_scheduler.execution.settings import DispatchSettings
from hrc_scheduler.planning import warm_up
from hrc_scheduler.simulation.shift import Scenario, Shift

# The one plan that is kept to may as well be a good one.
FIRST_PLAN_S = 1.0


class Result(NamedTuple):
    gap: float
    replans: int
    changes_per_100_tasks: float
    planning_s: float


def scenarios(options: argparse.Namespace) -> dict[str, Scenario]:
    """One planner thread each, since two runs share the machine."""
    fault_parameters = (options.noise, options.seed)
    keep = DispatchSettings(replan_on_progress=False)
    return {
        "auto, replanning": Scenario(Method("auto", seconds=options.budget, threads=1), *fault_parameters),
        "auto, first plan kept": Scenario(
            Method("auto", seconds=FIRST_PLAN_S, threads=1), *fault_parameters, settings=keep
        ),
        "heuristic, replanning": Scenario(Method("heuristic"), *fault_parameters),
        "heuristic, first plan kept": Scenario(Method("heuristic"), *fault_parameters, settings=keep),
    }


def referee_accepts(shared: Path, path: Path, run: Schedule) -> bool:
    with tempfile.NamedTemporaryFile("w", suffix=".json") as record:
        json.dump(run.to_data(), record)
        record.flush()
        command = [sys.executable, shared / "referee.py", path, record.name]
        return subprocess.run(command, stdout=subprocess.DEVNULL).returncode == 0


def play(shared: Path, name: str, bound: float, scenario: Scenario) -> Result:
    path = shared / "bench" / "multi" / f"{name}.json"
    shift = Shift(load_problem(path), replace(scenario, seed=scenario.seed + zlib.crc32(name.encode())))
    run = shift.run()
    if not referee_accepts(shared, path, run):
        raise SystemExit(f"The referee refuses the run of {name}.")
    solves = shift.coordinator.solve_times_s
    return Result(
        run.makespan / bound - 1, len(solves), 100 * shift.changed_announcements / len(run.tasks), fmean(solves)
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shared", type=Path)
    parser.add_argument("--noise", type=float, default=0.25)
    parser.add_argument("--budget", type=float, default=0.2)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    with (options.shared / "bench" / "multi.csv").open() as table:
        bounds = {row["name"]: float(row["lower_bound"]) for row in csv.DictReader(table)}
    print("| Policy | Above the bound | Worst | Solves per order | Mean solve | Announcements changed per 100 tasks |")
    print("| --- | --- | --- | --- | --- | --- |")
    with ProcessPoolExecutor(2, initializer=warm_up) as pool:
        for label, scenario in scenarios(options).items():
            futures = [pool.submit(play, options.shared, name, bound, scenario) for name, bound in bounds.items()]
            results = [future.result() for future in futures]
            gap, replans, changes, planning_s = map(fmean, zip(*results, strict=True))
            worst = max(result.gap for result in results)
            print(
                f"| {label} | {gap:.1%} | {worst:.1%} | {replans:.0f} | {planning_s:.2f} s | {changes:.1f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
