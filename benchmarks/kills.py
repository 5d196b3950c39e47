"""`kill -9` the coordinator at random moments of real demo runs, and have the referee judge each run.

python benchmarks/kills.py SAMPLES [--kills 50]

The demo itself fails if the agents' own logs show a task lost or done twice.
"""

import argparse
import contextlib
import json
import os
import random
import signal
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

from hrc_scheduler.planning.generator import generate_problem

KILLS_PER_RUN = 10


def kill_coordinator(demo: subprocess.Popen[str]) -> bool:
    for child in Path(f"/proc/{demo.pid}/task/{demo.pid}/children").read_text().split():
        with contextlib.suppress(OSError):
            if "cell_coordinator" in Path(f"/proc/{child}/cmdline").read_text():
                os.kill(int(child), signal.SIGKILL)
                return True
    return False


def run_with_kills(shared: Path, folder: Path, seed: int, method: str) -> int:
    problem, record, rng = folder / "problem.json", folder / "run.json", random.Random(seed)
    problem.write_text(json.dumps(generate_problem(boards=8, seed=seed).to_data()))
    options = ["--speed", "400", "--noise", "0.3", "--port", "0", "--seed", str(seed), "--method", method]
    command = [sys.executable, "-m", "hrc_scheduler", "demo", problem, *options, "--output", record]
    kills, lines, dispatching = 0, [], threading.Event()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as demo:

        def read() -> None:
            for line in demo.stdout or ():
                lines.append(line)
                if "boards done" in line:
                    dispatching.set()
            dispatching.set()

        reader = threading.Thread(target=read)
        reader.start()
        dispatching.wait()
        while kills < KILLS_PER_RUN:
            with contextlib.suppress(subprocess.TimeoutExpired):
                demo.wait(rng.uniform(1, 7))
                break
            kills += kill_coordinator(demo)
        reader.join()
    verdict = subprocess.run([sys.executable, shared / "referee.py", problem, record], capture_output=True, text=True)
    if demo.returncode or verdict.returncode:
        sys.exit("".join(lines) + verdict.stdout)
    questions = sum("needs the operator" in line for line in lines)
    print(
        f"seed {seed}: {kills} kills, {questions} questions to the operator, referee: {verdict.stdout.strip()}",
        flush=True,
    )
    return kills


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shared", type=Path)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--method", default="auto")
    options = parser.parse_args()
    kills = seed = 0
    while kills < options.kills:
        with tempfile.TemporaryDirectory() as folder:
            kills += run_with_kills(options.shared, Path(folder), seed, options.method)
        seed += 1
    print(f"{kills} kills in {seed} runs: nothing lost, nothing done twice")


if __name__ == "__main__":
    main()
