"""The planners on the sample problems, beside the paper's methods and PyJobShop. It takes about 22 minutes.

python benchmarks/planners.py SAMPLES [--part NAME ...] [--results FOLDER] [--plot FILE]

SAMPLES holds bench/, data/fjsp/ and referee.py, which judges every schedule. Each part's runs are kept in the results
folder, so that parts can be run again one by one. `--part none` only prints the tables and draws the plot.
"""

import argparse
import csv
import json
import os
import runpy
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

from planners_report import draw, print_tables

from hrc_scheduler.formats import load_problem
from hrc_scheduler.model.objective import idle_times
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.planning import ORDERS, Budget, solve, warm_up
from hrc_scheduler.planning.generator import generate_problem

NINE = "multi/*0[1-3]"
CURVES = {"auto": (0.1, 0.3, 3), "matheuristic": (1, 3, 10), "cpsat": (1, 10)}
MATHEURISTIC_ORDERS = ("lpt", "spt", "alt", "rnd1", "gain-c")


class Samples:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.judge = runpy.run_path(str(folder / "referee.py"))["judge"]
        self.yardsticks = {
            **self._column("bench/single.csv", "lower_bound", "single"),
            **self._column("bench/multi.csv", "lower_bound", "multi"),
            **self._column("data/fjsp/bounds.csv", "upper", "fjsp"),
        }

    def _column(self, name: str, column: str, prefix: str) -> dict[str, int]:
        rows = csv.DictReader((self.folder / name).read_text().splitlines())
        return {f"{prefix}/{row['name']}": int(row[column]) for row in rows}

    def paths(self, pattern: str) -> list[Path]:
        return sorted([*self.folder.glob(f"bench/{pattern}.json"), *self.folder.glob(f"data/{pattern}.fjs")])

    def record(self, name: str, problem: Problem, schedule: dict, **figures: object) -> dict:
        faults, value = self.judge(problem.to_data(), schedule)
        if faults:
            raise SystemExit(f"the referee rejects {name} ({figures}): {faults[0]}")
        yardstick = self.yardsticks.get(name) or split_of_work(problem)
        return {"name": name, "value": value, "yardstick": yardstick, "status": schedule["status"], **figures}

    def solve(self, name: str, problem: Problem, method: str, limit: float, order: str = "lpt") -> dict:
        began, times = time.perf_counter(), []
        options = {"method": method, "order": order, "on_plan": lambda _: times.append(time.perf_counter() - began)}
        schedule = solve(problem, budget=Budget(limit), **options)
        figures = {"seconds": time.perf_counter() - began, "first_s": times[0], "idle": idle_times(problem, schedule)}
        return self.record(name, problem, schedule.to_data(), method=method, limit=limit, order=order, **figures)

    def solve_all(self, pattern: str, method: str, limit: float, order: str = "lpt") -> list[dict]:
        return [self.solve(name_of(path), load_problem(path), method, limit, order) for path in self.paths(pattern)]

    def solve_in_process(self, path: Path, method: str, limit: float, cold: bool = False) -> dict:
        """The whole command. A cold one has an empty cache, and the compiler that it starts is waited for."""
        with tempfile.TemporaryDirectory() as folder:
            output, began = Path(folder, "plan.json"), time.perf_counter()
            options = ["--method", method, "--time-limit", str(limit), "--output", output]
            environment = os.environ | ({"NUMBA_CACHE_DIR": folder} if cold else {})
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "env": environment}
            process = subprocess.Popen([sys.executable, "-m", "hrc_scheduler", "solve", path, *options], **quiet)
            megabytes = watch_memory(process)
            figures = {"seconds": time.perf_counter() - began, "megabytes": megabytes, "cold": cold}
            if cold:
                subprocess.run([sys.executable, "-m", "hrc_scheduler.planning.search.loading"], check=True, **quiet)
                figures["compiled_s"] = time.perf_counter() - began
            schedule = json.loads(output.read_text())
        return self.record(name_of(path), load_problem(path), schedule, method=method, limit=limit, **figures)


def watch_memory(process: subprocess.Popen) -> float:
    """The peak in MB. `getrusage` would count the memory that this process had when it forked."""
    peak = 0
    while process.poll() is None:
        lines = Path(f"/proc/{process.pid}/status").read_text().splitlines()
        peak = max([peak, *(int(line.split()[1]) for line in lines if line.startswith("VmHWM"))])
        time.sleep(0.02)
    return peak / 1024


def name_of(path: Path) -> str:
    return f"{path.parent.name}/{path.stem}"


def split_of_work(problem: Problem) -> float:
    """The makespan if humans and robots could share the tasks in any fractions, with no other rule."""
    tables = [task.durations for board in problem.boards for task in problem.product_of(board.id).tasks]
    robots, humans = len(problem.robots), len(problem.worker_at)

    def value(share: float) -> float:
        prices = {"human": share / humans, "robot": (1 - share) / robots}
        return sum(min(prices[kind] * table[kind] for kind in prices if kind in table) for table in tables)

    low, high = 0.0, 1.0
    for _ in range(30):
        left, right = (2 * low + high) / 3, (low + 2 * high) / 3
        low, high = (left, high) if value(left) < value(right) else (low, right)
    return value(low)


def single(samples: Samples) -> list[dict]:
    runs = [("auto", 1), ("auto", 5), ("cpsat", 5), ("heuristic", 1)]
    return [row for method, limit in runs for row in samples.solve_all("single/*", method, limit)]


def multi(samples: Samples) -> list[dict]:
    return [*samples.solve_all("multi/*", "auto", 1), *samples.solve_all("multi/*", "auto", 10)]


def rules(samples: Samples) -> list[dict]:
    runs = [("auto", "lpt"), ("cpsat", "lpt"), ("matheuristic", "lpt"), ("heuristic", "rnd10")]
    return [row for method, order in runs for row in samples.solve_all("rules/*", method, 5, order)]


def scale(samples: Samples) -> list[dict]:
    whole = [samples.solve_in_process(path, "auto", 30) for path in samples.paths("scale/b100*")]
    return [*whole, *samples.solve_all("scale/b100*", "auto", 1)]


def job_shops(samples: Samples) -> list[dict]:
    import pyjobshop

    rows = samples.solve_all("fjsp/Mk*", "auto", 5)
    for path in samples.paths("fjsp/Mk*"):
        result = pyjobshop.solve(pyjobshop.read(path), time_limit=5, num_workers=2, display=False)
        name = name_of(path)
        rows.append(
            {"name": name, "method": "PyJobShop", "value": result.objective, "yardstick": samples.yardsticks[name]}
        )
    return rows


def processes(samples: Samples) -> list[dict]:
    [path] = samples.paths("multi/cat2-01")
    rows = [samples.solve_in_process(path, method, 1) for method in ("auto", "heuristic")]
    rows += [samples.solve_in_process(path, method, 5) for method in ("auto", "cpsat", "matheuristic")]
    return [*rows, samples.solve_in_process(path, "auto", 1, cold=True)]


def stops(samples: Samples) -> list[dict]:
    """At twelve moments in the second after the first plan, which no stop can cut short."""

    def delay(problem: Problem, method: str, after_s: float) -> float:
        stop, sent = threading.Event(), []
        timer = threading.Timer(after_s, lambda: (sent.append(time.perf_counter()), stop.set()))
        solve(problem, budget=Budget(60, stop=stop), method=method, on_plan=lambda _: timer.ident or timer.start())
        return time.perf_counter() - sent[0]

    def longest(name: str, method: str) -> float:
        problem = load_problem(*samples.paths(name))
        return max(delay(problem, method, moment / 12) for moment in range(12))

    cases = [("multi/cat2-01", method) for method in CURVES]
    cases += [(name_of(path), "auto") for path in samples.paths("scale/b100*")]
    return [{"name": name, "method": method, "seconds": longest(name, method)} for name, method in cases]


def paper(samples: Samples) -> list[dict]:
    rows = [row for order in ORDERS for row in samples.solve_all("multi/*", "heuristic", 5, order)]
    return [*rows, *samples.solve_all("multi/*", "matheuristic", 5)]


def orders(samples: Samples) -> list[dict]:
    return [row for order in MATHEURISTIC_ORDERS for row in samples.solve_all(NINE, "matheuristic", 2, order)]


def doubling(samples: Samples) -> list[dict]:
    """Fresh problems, with time in line with the boards."""
    return [
        samples.solve(f"{boards}/{category}", generate_problem(boards, category=category), method, boards * per_board)
        for method, per_board in (("heuristic", 1), ("matheuristic", 0.4), ("auto", 0.1))
        for boards in (10, 20)
        for category in (1, 2, 3)
    ]


def curves(samples: Samples) -> list[dict]:
    return [row for method in CURVES for limit in CURVES[method] for row in samples.solve_all(NINE, method, limit)]


PARTS = {
    part.__name__: part
    for part in (single, rules, job_shops, scale, processes, stops, multi, paper, orders, doubling, curves)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("samples", type=Path)
    parser.add_argument("--part", nargs="+", choices=[*PARTS, "none"], default=list(PARTS))
    parser.add_argument("--results", type=Path, default=Path("build/planning-benchmark"))
    parser.add_argument("--plot", type=Path, help="default: quality.png in the results folder")
    arguments = parser.parse_args()
    arguments.results.mkdir(parents=True, exist_ok=True)
    samples = Samples(arguments.samples)
    warm_up()
    for name in filter(PARTS.get, arguments.part):
        began = time.perf_counter()
        (arguments.results / f"{name}.json").write_text(json.dumps(PARTS[name](samples)))
        print(f"{name}: {time.perf_counter() - began:.0f} s", file=sys.stderr)
    results = {path.stem: json.loads(path.read_text()) for path in arguments.results.glob("*.json")}
    print_tables(results)
    if {"curves", "multi", "paper"} <= set(results):
        draw(results, arguments.plot or arguments.results / "quality.png")


if __name__ == "__main__":
    main()
