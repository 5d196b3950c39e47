"""`kill -9` the real coordinator at random moments of demo runs over DDS, among mistakes, rework and scrap.

python benchmarks/kills.py [--kills 50] [--first-seed 0] [--problem FILE] [--referee FILE]

The demo itself fails if the plant's physical truth shows a wrong board, a part missing, or a task done twice.
A record cannot show rework or a board that moved, so give `--fault=` with `--referee` to have kills alone.
"""

import argparse
import contextlib
import itertools
import json
import os
import random
import shutil
import signal
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from hrc_scheduler import load_problem
from hrc_scheduler.model.problem import Board, Problem
from hrc_scheduler.simulation.shift import mean_task_s

sys.path.insert(0, str(Path(__file__).parents[1] / "test" / "live"))
from random_cells import random_cell

KILLS_PER_RUN = 20
BOARDS = 12
TASK_S = 0.1
FAULTS = "mistap=0.02,missing=0.03,rework=0.02,refuse=0.02,abort=0.02,interrupt=0.02"
# After the cell is seen at work again, so that a kill meets work in progress however slow the machine is.
KILL_WITHIN_S = 1.0
# This share of the kills does not wait for that, and meets the coordinator as it starts.
DURING_START_SHARE = 0.2
RUN_LIMIT_S = 600
FAILED = "FAILED runs"


def generated(seed: int) -> Problem:
    cell = random_cell(seed)
    boards = (Board(id=f"b{n}", product=cell.products[n % len(cell.products)].id) for n in range(BOARDS))
    return cell.replace(boards=tuple(boards))


def kill_coordinator(demo: subprocess.Popen[str]) -> bool:
    with contextlib.suppress(OSError):
        for child in Path(f"/proc/{demo.pid}/task/{demo.pid}/children").read_text().split():
            if "cell_coordinator" in Path(f"/proc/{child}/cmdline").read_text():
                os.kill(int(child), signal.SIGKILL)
                return True
    return False


def dispatches_in(journal: Path) -> int:
    address = f"{journal.as_uri()}?mode=ro"
    with contextlib.suppress(sqlite3.Error), contextlib.closing(sqlite3.connect(address, uri=True)) as database:
        return int(database.execute("SELECT count(*) FROM dispatches").fetchone()[0])
    return 0


def runs_on_for(demo: subprocess.Popen[str], seconds: float) -> bool:
    with contextlib.suppress(subprocess.TimeoutExpired):
        demo.wait(seconds)
    return demo.returncode is None


def keep_killing(demo: subprocess.Popen[str], journal: Path, rng: random.Random, most: int) -> int:
    kills, give_up_at = 0, time.monotonic() + RUN_LIMIT_S
    while kills < most and demo.returncode is None and time.monotonic() < give_up_at:
        if not kills or rng.random() > DURING_START_SHARE:
            before = dispatches_in(journal)
            while dispatches_in(journal) <= before and time.monotonic() < give_up_at and runs_on_for(demo, 0.1):
                pass
        if runs_on_for(demo, rng.uniform(0, KILL_WITHIN_S)):
            kills += kill_coordinator(demo)
    if runs_on_for(demo, max(0, give_up_at - time.monotonic())):
        demo.terminate()
    return kills


def run_with_kills(options: argparse.Namespace, folder: Path, seed: int, most: int) -> Counter[str]:
    problem = load_problem(options.problem) if options.problem else generated(seed)
    problem_file, record, journal, log = (folder / name for name in ("problem.json", "run.json", "journal", "log"))
    problem_file.write_text(json.dumps(problem.to_data()))
    settings = {"speed": mean_task_s(problem) / TASK_S, "noise": 0.3, "port": 0, "seed": seed, "fault": options.fault}
    settings |= {"method": options.method, "output": record, "journal": journal}
    command = [
        sys.executable,
        "-m",
        "hrc_scheduler",
        "demo",
        problem_file,
        *(f"--{k}={v}" for k, v in settings.items()),
    ]
    with log.open("w") as output, subprocess.Popen(command, stdout=output, stderr=output, text=True) as demo:
        kills = keep_killing(demo, journal, random.Random(seed), most)
    printed = log.read_text()
    if demo.returncode:
        print(f"seed {seed} FAILED after {kills} kills:\n{printed[-3000:]}", flush=True)
        return Counter({"kills": kills, FAILED: 1})
    totals = Counter({"kills": kills, "sound runs": 1, "boards": len(problem.boards)})
    verdict = "not asked"
    if options.referee:
        judged = subprocess.run([sys.executable, options.referee, problem_file, record], capture_output=True, text=True)
        verdict = (judged.stdout or judged.stderr).partition("\n")[0]
        totals["records refused" if judged.returncode else "records accepted"] += 1
    print(f"seed {seed}: {kills} kills, referee: {verdict}", flush=True)
    return totals


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--method", default="heuristic")
    parser.add_argument("--fault", default=FAULTS, help="as for `demo`")
    parser.add_argument("--problem", type=Path, help="in place of a random cell for each run")
    parser.add_argument("--referee", type=Path, help="an outside judge of PROBLEM.json and RUN.json")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="for each run's problem, journal, log and record")
    options = parser.parse_args()
    totals: Counter[str] = Counter()
    for seed in itertools.count(options.first_seed):
        with tempfile.TemporaryDirectory() as folder:
            run = run_with_kills(options, Path(folder), seed, min(KILLS_PER_RUN, options.kills - totals["kills"]))
            if options.keep:
                shutil.copytree(folder, options.keep / str(seed))
        totals.update(run)
        if totals["kills"] >= options.kills or not run["kills"]:
            break
    print(", ".join(f"{count} {name}" for name, count in totals.items()))
    sys.exit(bool(totals[FAILED]))


if __name__ == "__main__":
    main()
