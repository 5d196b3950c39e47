"""The planners' quality, speed and memory. The default parts take about 15 minutes, and need a quiet machine.

python benchmarks/planners.py [SAMPLES] [--release CHECKOUT] [--part NAME ...] [--long] [--repeatable]

The problems are generated, unless SAMPLES names a folder of outside ones (see planners_problems.py). `--release` names
a checkout of an earlier release, which then plans the same problems in the same run. Each part's runs are kept in the
results folder, so that parts can be run one by one; `--part none` only prints the tables.
"""

import argparse
import json
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path

from planners_baselines import rule_of_thumb, without_robot
from planners_problems import Generated, Problems, Samples
from planners_report import draw, print_tables
from planners_runs import Runner
from planners_targets import print_targets

from hrc_scheduler import Budget, Problem, simulate, solve
from hrc_scheduler.planning import ORDERS, warm_up
from hrc_scheduler.planning.generator import generate_problem
from hrc_scheduler.planning.shop_generator import generate_shop_order

CURVES = {"auto": (0.1, 0.3, 1, 3, 10), "matheuristic": (1, 3, 10), "cpsat": (1, 10)}
MATHEURISTIC_ORDERS = ("lpt", "spt", "alt", "rnd1", "gain-c")
SMALL_LIMITS = {"single": (1, 1), "multi": (1, 10), "rules": (2, 5), "scale": (3, 30), "fjsp": (1, 5)}
"""Seconds for each problem: by default, and with `--long`."""
SIMULATED = ("d25_r0_f1_1", "d100_r2_f1_1", "d1000_r2_f2_1")

Rows = list[dict]


def shop(runner: Runner) -> Rows:
    """Orders of real size after 1 s, beside the rule of thumb, the same without the cobot, and the release's 60 s."""
    rows = []
    for name, problem in runner.source.problems("shop").items():
        rows.append(runner.solve(name, problem, 1))
        for method, baseline in (("rule_of_thumb", rule_of_thumb), ("no_robot", without_robot)):
            row = _given(runner, name, method) or runner.record(name, problem, baseline(problem).to_data())
            rows.append(row | {"method": method, "limit": 0})
        if given := _given(runner, name, "c608d3f_60s"):
            rows.append(given | {"method": "release", "limit": 60})
        elif "_f1_" in name and runner.release and runner.is_long:
            rows.append(runner.solve_by_release(name, problem, 60))
    return rows


def shop_longer(runner: Runner) -> Rows:
    """The same orders after 10 and 30 s. By default, those with two fixtures get only what a target needs."""
    rows = []
    for name, problem in runner.source.problems("shop").items():
        is_full = runner.is_long or "_f1_" in name
        wanted = {10: is_full or "d1000_" in name, 30: is_full or name.endswith(SIMULATED)}
        rows += [runner.solve(name, problem, limit) for limit in wanted if wanted[limit]]
    return rows


def _given(runner: Runner, name: str, column: str) -> dict | None:
    value = runner.source.known(name, column)
    return {"name": name, "value": value, "yardstick": runner.source.known(name, "lower_bound")} if value else None


def simulated(runner: Runner) -> Rows:
    """The same orders in the live cell, with noisy workers and the planning time charged."""
    problems = runner.source.problems("shop")
    chosen = [name for name in problems if runner.is_long or name.endswith(SIMULATED)]
    return [{"name": name, "value": simulate(problems[name], noise=0.25, seed=1).makespan} for name in chosen]


def boards(runner: Runner) -> Rows:
    """Nine boards from `import`, with and without `--group`."""
    rows = []
    for fixtures in (1, 2):
        for group in (False, True):
            name = f"boards/{'grouped' if group else 'single'}_f{fixtures}"
            problem = runner.source.imported(group, fixtures)
            limits = (1, 30) if fixtures == 1 or runner.is_long else (1,)
            rows += [runner.solve(name, problem, limit) for limit in limits]
            for method, baseline in (("rule_of_thumb", rule_of_thumb), ("no_robot", without_robot)):
                rows.append(runner.record(name, problem, baseline(problem).to_data(), method=method, limit=0))
    return rows


def scaling(runner: Runner) -> Rows:
    """The first plan and the memory for ten times the size, and whole commands for up to 10,000 tasks."""
    sizes = {
        "usual": generate_shop_order(),
        "ten times the boards": generate_shop_order(boards=90),
        "ten times the parts": generate_shop_order(parts_factor=10),
    }
    rows = []
    for name, problem in sizes.items():
        first_s = min(runner.solve(name, problem, 0)["first_s"] for _ in range(3))
        rows.append(runner.solve_in_process(name, problem, 3) | {"first_s": first_s, "tasks": _tasks(problem)})
    large = {
        "many boards": generate_shop_order(boards=36),
        "large boards": generate_shop_order(boards=3, parts_factor=12),
        "small boards": generate_problem(boards=280),
    }
    for name, problem in ({"usual, 1 s": sizes["usual"]} | large).items():
        rows.append(runner.solve_in_process(name, problem, 1) | {"tasks": _tasks(problem)})
    return rows


def _tasks(problem: Problem) -> int:
    return sum(len(problem.product_of(board.id).tasks) for board in problem.boards)


def small(runner: Runner) -> Rows:
    """The paper's boards, every rule, long orders and flexible job shops, in turn with the release."""
    rows = []
    for group, limits in SMALL_LIMITS.items():
        problems = runner.source.problems(group)
        for name, problem in (_nine(problems) if len(problems) > 10 and not runner.is_long else problems).items():
            rows.append(runner.solve(name, problem, limits[runner.is_long]))
            if runner.release:
                rows.append(runner.solve_by_release(name, problem, limits[runner.is_long]))
    return rows


def _nine(problems: Problems) -> Problems:
    """The first three of each category."""
    return {name: problem for name, problem in problems.items() if name.endswith(("-01", "-02", "-03"))}


def stops(runner: Runner) -> Rows:
    """The longest wait for a stop, at moments in the second after the first plan, which no stop can cut short."""

    def delay(problem: Problem, method: str, after_s: float) -> float:
        stop, sent = threading.Event(), []
        timer = threading.Timer(after_s, lambda: (sent.append(time.perf_counter()), stop.set()))
        solve(problem, budget=Budget(3, stop=stop), method=method, on_plan=lambda _: timer.ident or timer.start())
        return time.perf_counter() - sent[0]

    cases = [("ten small boards", generate_problem(), method) for method in CURVES]
    cases += [("100 small boards", generate_problem(100), "auto"), ("shop", generate_shop_order(), "auto")]
    moments = [0, 0.1, 0.4, 1] if not runner.is_long else [number / 6 for number in range(12)]
    return [
        {"name": name, "method": method, "seconds": max(delay(problem, method, moment) for moment in moments)}
        for name, problem, method in cases
    ]


def processes(runner: Runner) -> Rows:
    """Whole commands by each method, and one with an empty cache."""
    name, problem = "multi/cat2-01", runner.source.problems("multi")["multi/cat2-01"]
    runs = [("auto", 1), ("heuristic", 1), ("auto", 5), ("cpsat", 5), ("matheuristic", 5)]
    rows = [runner.solve_in_process(name, problem, limit, method) for method, limit in runs]
    return [*rows, runner.solve_in_process(name, problem, 1, cold=True)]


def _solve_all(runner: Runner, problems: Problems, runs: list[tuple[str, float, str]]) -> Rows:
    """Each run is a method, a time limit and an order of boards."""
    return [
        runner.solve(name, problem, limit, method, order)
        for method, limit, order in runs
        for name, problem in problems.items()
    ]


def single(runner: Runner) -> Rows:
    runs = [("auto", 5, "lpt"), ("cpsat", 5, "lpt"), ("heuristic", 1, "lpt")]
    return _solve_all(runner, runner.source.problems("single"), runs)


def rules(runner: Runner) -> Rows:
    runs = [("auto", 5, "lpt"), ("cpsat", 5, "lpt"), ("matheuristic", 5, "lpt"), ("heuristic", 5, "rnd10")]
    return _solve_all(runner, runner.source.problems("rules"), runs)


def paper(runner: Runner) -> Rows:
    runs = [*(("heuristic", 5, order) for order in ORDERS), ("matheuristic", 5, "lpt"), ("auto", 1, "lpt")]
    return _solve_all(runner, runner.source.problems("multi"), runs)


def orders(runner: Runner) -> Rows:
    runs = [("matheuristic", 2, order) for order in MATHEURISTIC_ORDERS]
    return _solve_all(runner, _nine(runner.source.problems("multi")), runs)


def curves(runner: Runner) -> Rows:
    runs = [(method, limit, "lpt") for method, limits in CURVES.items() for limit in limits]
    runs += [("heuristic", 5, "lpt"), ("heuristic", 5, "rnd10")]
    return _solve_all(runner, _nine(runner.source.problems("multi")), runs)


def doubling(runner: Runner) -> Rows:
    """Fresh problems, with time in line with the boards."""
    return [
        runner.solve(f"{count}/{category}", generate_problem(count, category=category), count * per_board, method)
        for method, per_board in (("heuristic", 1), ("matheuristic", 0.4), ("auto", 0.1))
        for count in (10, 20)
        for category in (1, 2, 3)
    ]


def job_shops(runner: Runner) -> Rows:
    """Beside PyJobShop. It needs the samples, and `pip install '.[bench]'`."""
    import pyjobshop

    rows = _solve_all(runner, runner.source.problems("fjsp"), [("auto", 5, "lpt")])
    for row, path in zip(list(rows), runner.source.paths("fjsp"), strict=True):
        result = pyjobshop.solve(pyjobshop.read(path), time_limit=5, num_workers=2, display=False)
        rows.append(row | {"method": "PyJobShop", "value": result.objective})
    return rows


DEFAULT_PARTS = (shop, shop_longer, boards, scaling, small, stops, simulated)
OTHER_PARTS = (processes, single, rules, paper, orders, curves, doubling, job_shops)
PARTS: dict[str, Callable[[Runner], Rows]] = {part.__name__: part for part in (*DEFAULT_PARTS, *OTHER_PARTS)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("samples", type=Path, nargs="?")
    parser.add_argument("--release", type=Path, metavar="CHECKOUT")
    parser.add_argument(
        "--part", nargs="+", choices=[*PARTS, "none"], default=[part.__name__ for part in DEFAULT_PARTS]
    )
    parser.add_argument("--long", action="store_true", help="every problem, and longer limits: about an hour")
    parser.add_argument("--repeatable", action="store_true", help="1000 units of work in place of each second")
    parser.add_argument("--results", type=Path, default=Path("build/planning-benchmark"))
    parser.add_argument("--plot", type=Path, help="of the part `curves`; by default quality.png in the results folder")
    arguments = parser.parse_args()
    if not arguments.samples and (needy := {"rules", "job_shops"}.intersection(arguments.part)):
        parser.error(f"the part {min(needy)} needs SAMPLES")
    arguments.results.mkdir(parents=True, exist_ok=True)
    source = Samples(arguments.samples) if arguments.samples else Generated()
    runner = Runner(source, arguments.release and arguments.release.resolve(), arguments.long, arguments.repeatable)
    warm_up()
    for name in filter(PARTS.get, arguments.part):
        began = time.perf_counter()
        (arguments.results / f"{name}.json").write_text(json.dumps(PARTS[name](runner)))
        print(f"{name}: {time.perf_counter() - began:.0f} s", file=sys.stderr)
    results = {path.stem: json.loads(path.read_text()) for path in arguments.results.glob("*.json")}
    if "shop" in results:
        results["shop"] += results.pop("shop_longer", [])
    print_tables(results)
    print_targets(results)
    if "curves" in results:
        draw(results["curves"], arguments.plot or arguments.results / "quality.png")


if __name__ == "__main__":
    main()
