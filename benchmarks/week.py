"""Simulated weeks of two shifts a day in which the clocks change, audited by the plant's physical truth.

python benchmarks/week.py [--seasons spring autumn] [--boards 500] [--seed 0] [--method NAME] [--fault NAME=RATE]
"""

import argparse
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "test" / "live"))
from simulated_week import CALENDARS, week

TIME_UNIT_S = 60


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seasons", nargs="+", choices=CALENDARS, default=list(CALENDARS))
    parser.add_argument("--boards", type=int, default=500)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--method", default="heuristic")
    parser.add_argument("--fault", default="", help="as for `simulate`; by default none")
    options = parser.parse_args()
    for season in options.seasons:
        with tempfile.TemporaryDirectory() as folder:
            journal = Path(folder, "journal.sqlite")
            run = week(season, TIME_UNIT_S, options.boards, options.seed, options.fault, options.method, journal)
            run.run_and_audit()
        start, end = (f"{run.hours.clock_at(moment):%a %d %b %H:%M %Z}" for moment in (0, run.virtual_clock.now))
        print(f"{season}, {start} to {end}: every board ended, and no rule was broken.")
        print("  " + ", ".join(f"{count} {name}" for name, count in run.counts.items()), flush=True)


if __name__ == "__main__":
    main()
