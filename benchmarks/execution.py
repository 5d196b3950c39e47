"""How long an order really takes under an uneven pace, with the measured planning time charged to the clock.

python benchmarks/execution.py [SAMPLES] [--part small shop] [--only NAME ...] [--plans shop.json]

`small` compares policies on 30 orders of ten small boards. `shop` compares runs of orders of real size with the
plan that `auto` finds in 30 s. Without SAMPLES the orders are generated.
"""

import argparse
import json
import time
import zlib
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from planners_problems import Generated, Problems, Samples

from hrc_scheduler import Budget, Problem, Schedule, solve
from hrc_scheduler.execution.replanning.request import Method
from hrc_scheduler.execution.settings import DispatchSettings
from hrc_scheduler.planning import warm_up
from hrc_scheduler.planning.bounds.assessment import lower_bound
from hrc_scheduler.simulation.shift import Scenario, Shift

SMALL_REPLAN_S = 0.2
# The one plan that is kept to may as well be a good one.
FIRST_PLAN_S = 1.0
SHOP_REPLAN_S = 1.0
REFERENCE_S = 30


class Result(NamedTuple):
    run: Schedule
    solve_times_s: list[float]
    changed_announcements: int
    seconds: float


def play(scenario: Scenario, name: str, problem: Problem) -> Result:
    began = time.perf_counter()
    shift = Shift(problem, replace(scenario, seed=scenario.seed + zlib.crc32(Path(name).name.encode())))
    run = shift.run()
    return Result(run, shift.coordinator.solve_times_s, shift.changed_announcements, time.perf_counter() - began)


def play_all(options: argparse.Namespace, source: Generated, problems: Problems, scenario: Scenario) -> list[Result]:
    with ProcessPoolExecutor(options.jobs, initializer=warm_up) as pool:
        results = list(pool.map(partial(play, scenario), problems, problems.values()))
    for (name, problem), result in zip(problems.items(), results, strict=True):
        if faults := source.faults(problem, result.run.to_data()):
            raise SystemExit(f"The run of {name} breaks a rule: {faults[0]}")
    return results


def small(options: argparse.Namespace, source: Generated) -> None:
    """One planner thread each, since two runs share the machine."""
    problems, keep = chosen(options, source.problems("multi")), DispatchSettings(replan_on_progress=False)
    bounds = [source.known(name, "lower_bound") or lower_bound(problem) for name, problem in problems.items()]
    scenario = partial(Scenario, noise=options.noise, seed=options.seed)
    policies = {
        "auto, replanning": scenario(Method("auto", seconds=options.budget or SMALL_REPLAN_S, threads=1)),
        "auto, first plan kept": scenario(Method("auto", seconds=FIRST_PLAN_S, threads=1), settings=keep),
        "heuristic, replanning": scenario(Method("heuristic")),
        "heuristic, first plan kept": scenario(Method("heuristic"), settings=keep),
    }
    print("| Policy | Above the bound | Worst | Solves per order | Mean solve | Announcements changed per 100 tasks |")
    print("| --- | --- | --- | --- | --- | --- |")
    for label, policy in policies.items():
        results = play_all(options, source, problems, policy)
        gaps = [result.run.makespan / bound - 1 for result, bound in zip(results, bounds, strict=True)]
        solves = fmean(len(result.solve_times_s) for result in results)
        solve_s = fmean(fmean(result.solve_times_s) for result in results)
        changes = fmean(100 * result.changed_announcements / len(result.run.tasks) for result in results)
        print(f"| {label} | {fmean(gaps):.1%} | {max(gaps):.1%} | {solves:.0f} | {solve_s:.2f} s | {changes:.1f} |")


def shop(options: argparse.Namespace, source: Generated) -> None:
    problems = chosen(options, source.problems("shop"))
    rows = json.loads(options.plans.read_text()) if options.plans else []
    stored = {row["name"]: row["value"] for row in rows if (row["method"], row["limit"]) == ("auto", REFERENCE_S)}
    method = Method("auto", seconds=options.budget or SHOP_REPLAN_S, threads=1)
    results = play_all(options, source, problems, Scenario(method, options.noise, options.seed))
    print(f"| Order | Run | Plan after {REFERENCE_S} s | Above it | Solves | Mean solve | Time to simulate |")
    print("| --- | --- | --- | --- | --- | --- | --- |")
    gaps = []
    for (name, problem), (run, solves, _, seconds) in zip(problems.items(), results, strict=True):
        planned = stored.get(name) or solve(problem, budget=Budget(REFERENCE_S)).makespan
        gaps.append(run.makespan / planned - 1)
        figures = f"{run.makespan:.0f} | {planned:.0f} | {gaps[-1]:.1%} | {len(solves)} | {fmean(solves):.2f} s"
        print(f"| {name} | {figures} | {seconds:.0f} s |", flush=True)
    print(f"| Mean | | | {fmean(gaps):.1%} | | | |")


def chosen(options: argparse.Namespace, problems: Problems) -> Problems:
    return {name: order for name, order in problems.items() if not options.only or name.endswith(tuple(options.only))}


PARTS = {"small": small, "shop": shop}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("samples", type=Path, nargs="?")
    parser.add_argument("--part", nargs="+", choices=PARTS, default=["small"])
    parser.add_argument("--only", nargs="+", metavar="NAME", help="the orders whose names end so")
    parser.add_argument("--plans", type=Path, help="shop.json from planners.py, in place of solving for 30 s again")
    parser.add_argument("--noise", type=float, default=0.25)
    parser.add_argument("--budget", type=float, help=f"for a replan; {SMALL_REPLAN_S} s, or {SHOP_REPLAN_S} s in shop")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=2, help="processes")
    options = parser.parse_args()
    for part in options.part:
        PARTS[part](options, Samples(options.samples) if options.samples else Generated())


if __name__ == "__main__":
    main()
