"""The ways in which planners.py runs a planner. Each gives a row of figures for a schedule that has been judged."""

import json
import os
import subprocess
import sys
import tempfile
import time
from functools import cached_property
from pathlib import Path

from planners_baselines import split_of_work
from planners_problems import ROOT, Generated

from hrc_scheduler import Budget, Problem, solve
from hrc_scheduler.model.objective import idle_times
from hrc_scheduler.planning.budget import WORK_PER_SECOND

RELEASE_PROGRAM = """
import json, sys
from hrc_scheduler import Budget, Problem, solve
from hrc_scheduler.planning import warm_up

warm_up()
for line in sys.stdin:
    problem, seconds, work = json.loads(line)
    print(json.dumps(solve(Problem.model_validate(problem), budget=Budget(seconds, work)).to_data()), flush=True)
"""


class Runner:
    def __init__(self, source: Generated, release: Path | None, is_long: bool, is_repeatable: bool) -> None:
        self.source, self.release, self.is_long, self.is_repeatable = source, release, is_long, is_repeatable

    def record(self, name: str, problem: Problem, schedule: dict, **figures: object) -> dict:
        if faults := self.source.faults(problem, schedule):
            raise SystemExit(f"the plan for {name} ({figures}) is invalid: {faults[0]}")
        known = self.source.known(name, "lower_bound") or self.source.known(name, "upper")
        return {
            "name": name,
            "value": schedule.get("objective", schedule["makespan"]),
            "bound": schedule.get("lower_bound"),
            "yardstick": known or split_of_work(problem),
            "status": schedule["status"],
            **figures,
        }

    def solve(self, name: str, problem: Problem, limit: float, method: str = "auto", order: str = "lpt") -> dict:
        """On a fresh copy, so that nothing that an earlier solve worked out is used again."""
        problem, times = Problem.model_validate(problem.to_data()), []
        began = time.perf_counter()
        options = {"method": method, "order": order, "on_plan": lambda _: times.append(time.perf_counter() - began)}
        schedule = solve(problem, budget=Budget(limit, self._work(limit)), **options)
        figures = {"seconds": time.perf_counter() - began, "first_s": times[0], "idle": idle_times(problem, schedule)}
        return self.record(name, problem, schedule.to_data(), method=method, limit=limit, order=order, **figures)

    def _work(self, limit: float) -> int | None:
        return round(limit * WORK_PER_SECOND) if self.is_repeatable else None

    def solve_by_release(self, name: str, problem: Problem, limit: float) -> dict:
        print(json.dumps([problem.to_data(), limit, self._work(limit)]), file=self._release.stdin, flush=True)
        return self.record(name, problem, json.loads(self._release.stdout.readline()), method="release", limit=limit)

    @cached_property
    def _release(self) -> subprocess.Popen:
        """It ends when this process does, since its input ends then."""
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        environment = os.environ | {"PYTHONPATH": str(self.release)}
        return subprocess.Popen([sys.executable, "-c", RELEASE_PROGRAM], cwd=self.release, env=environment, **pipes)

    def solve_in_process(
        self, name: str, problem: Problem, limit: float, method: str = "auto", cold: bool = False
    ) -> dict:
        """The whole command. A cold one has an empty cache, and the compiler that it starts is waited for."""
        with tempfile.TemporaryDirectory() as folder:
            path, output = Path(folder, "problem.json"), Path(folder, "plan.json")
            path.write_text(json.dumps(problem.to_data()))
            options = ["--method", method, "--time-limit", str(limit), "--output", output]
            environment = os.environ | ({"NUMBA_CACHE_DIR": folder} if cold else {})
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "env": environment, "cwd": ROOT}
            began = time.perf_counter()
            process = subprocess.Popen([sys.executable, "-m", "hrc_scheduler", "solve", path, *options], **quiet)
            megabytes = _peak_memory(process)
            figures = {"seconds": time.perf_counter() - began, "megabytes": megabytes, "cold": cold}
            if cold:
                subprocess.run([sys.executable, "-m", "hrc_scheduler.planning.search.loading"], check=True, **quiet)
                figures["compiled_s"] = time.perf_counter() - began
            schedule = json.loads(output.read_text())
        return self.record(name, problem, schedule, method=method, limit=limit, **figures)


def _peak_memory(process: subprocess.Popen) -> float:
    """In MB. `getrusage` would count the memory that this process had when it forked."""
    peak = 0
    while process.poll() is None:
        lines = Path(f"/proc/{process.pid}/status").read_text().splitlines()
        peak = max([peak, *(int(line.split()[1]) for line in lines if line.startswith("VmHWM"))])
        time.sleep(0.02)
    return peak / 1024
