"""Many simulated shifts with every fault, each audited for broken rules and for lost or repeated tasks.

python benchmarks/shifts.py [--shifts 1000]
"""

import argparse
import random
import sys
import time
import traceback
from collections import Counter
from pathlib import Path

from hrc_scheduler.execution.replanning.request import Method
from hrc_scheduler.simulation.faults import parse_faults
from hrc_scheduler.simulation.shift import Scenario

sys.path.insert(0, str(Path(__file__).parents[1] / "test" / "live"))
from random_cells import random_cell
from shift_audit import AuditedShift

METHODS = ("heuristic",) * 6 + ("auto",) * 3 + ("matheuristic",)


def run_shift(seed: int) -> AuditedShift:
    rng, problem = random.Random(seed), random_cell(seed)
    scenario = Scenario(
        Method(rng.choice(METHODS), "given", seconds=0.02, threads=1, seed=seed, repeatable=True),
        noise=rng.choice([0, 0.25, 0.6]),
        seed=seed,
        faults=parse_faults([f"all={rng.choice([0.01, 0.03, 0.06])}"]),
        latency_s=rng.choice([0, 0.01, 0.1]) * problem.time_unit_s,
    )
    shift = AuditedShift(problem, scenario)
    shift.run()
    shift.audit_ending()
    return shift


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shifts", type=int, default=1000)
    parser.add_argument("--first-seed", type=int, default=0)
    options = parser.parse_args()
    totals: Counter[str] = Counter()
    began = time.monotonic()
    for seed in range(options.first_seed, options.first_seed + options.shifts):
        try:
            shift = run_shift(seed)
        except Exception:
            print(f"seed {seed}: {traceback.format_exc(-2)}", flush=True)
            totals["FAILED shifts"] += 1
            continue
        totals.update(
            {"sound shifts": 1, "boards": shift.coordinator.observed.counters.boards, "tries": len(shift.attempts)}
        )
        totals.update(f"fault {fault.value}" for injector in shift.injector for fault in injector.struck.elements())
    print(", ".join(f"{count} {name}" for name, count in totals.items()), f"in {time.monotonic() - began:.0f} s")
    sys.exit(bool(totals["FAILED shifts"]))


if __name__ == "__main__":
    main()
