"""Many simulated shifts of random cells with every fault, each audited by the plant's physical truth.

python benchmarks/shifts.py [--shifts 1000] [--first-seed 0] [--jobs N] [--fault NAME=RATE,...] [--referee FILE]

With `--shifts 1 --trace`, it prints all that happens in one shift.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import time
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from hrc_scheduler.simulation.record import executed

sys.path.insert(0, str(Path(__file__).parents[1] / "test" / "live"))
from shift_audit import AuditedShift, random_shift
from shift_trace import trace

# The dispatcher is on trial, and it is the same under every planner. So most shifts take the quickest.
METHODS = ("heuristic",) * 89 + ("auto",) * 10 + ("matheuristic",)
FAILED = "FAILED shifts"


def run_shift(options: argparse.Namespace, seed: int) -> Counter[str]:
    shift = random_shift(seed, options.fault, random.Random(f"method {seed}").choice(METHODS))
    if options.trace:
        trace(shift)
    try:
        shift.run_and_audit()
    except Exception as error:
        print(f"seed {seed}: {error if isinstance(error, AssertionError) else traceback.format_exc(-4)}", flush=True)
        return Counter({FAILED: 1})
    totals = Counter({"sound shifts": 1, "boards": len(shift.floor.boards), "tries": len(shift.floor.attempts)})
    totals.update(attempt.kind.value for attempt in shift.floor.attempts.values() if attempt.kind.value != "task")
    totals.update(f"fault {fault.value}" for injector in shift.injectors for fault in injector.struck.elements())
    totals["journals restored"] = shift.integrator.restores
    if options.referee and not shift.plant.scrapped:
        totals.update(referee_rules(options.referee, shift))
    return totals


def referee_rules(referee: Path, shift: AuditedShift) -> list[str]:
    """The names of the rules that the referee finds broken in the record, which leaves out failed tries and rework."""
    record = executed(shift.problem, shift.floor.attempts.values(), ())
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, name) for name in ("problem.json", "run.json")]
        for file, model in zip(files, (shift.problem, record), strict=True):
            file.write_text(json.dumps(model.to_data()))
        verdict = subprocess.run([sys.executable, referee, *files], capture_output=True, text=True)
    if not verdict.returncode:
        return ["records accepted"]
    rules = {line.partition(":")[0] for line in (verdict.stdout or verdict.stderr).splitlines()}
    return [f"records refused for {rule}" for rule in rules]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shifts", type=int, default=1000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, help="processes; by default one for each core")
    parser.add_argument("--fault", help="as for `simulate`; by default all, at a rate that each seed picks")
    parser.add_argument("--referee", type=Path, help="an outside judge of PROBLEM.json and RUN.json")
    parser.add_argument("--trace", action="store_true")
    options = parser.parse_args()
    seeds, totals, began = range(options.first_seed, options.first_seed + options.shifts), Counter(), time.monotonic()
    with ProcessPoolExecutor(options.jobs) as pool:
        for count, counts in enumerate(pool.map(partial(run_shift, options), seeds), 1):
            totals.update(counts)
            if count % 500 == 0:
                print(f"{count} shifts, {totals[FAILED]} failed", flush=True)
    print(
        ", ".join(f"{count} {name}" for name, count in sorted(totals.items())), f"in {time.monotonic() - began:.0f} s"
    )
    sys.exit(bool(totals[FAILED]))


if __name__ == "__main__":
    main()
