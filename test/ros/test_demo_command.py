"""`demo`, `simulate` and `report`, as a user runs them."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest
from deployment import small_order

from hrc_scheduler import check, load_problem, load_schedule
from hrc_scheduler.resources import config_path

COMMAND = [sys.executable, "-m", "hrc_scheduler"]
DEMO = config_path("demo.yaml")


def run(*arguments, status=0):
    result = subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=400)
    assert (result.returncode, "Traceback" in result.stderr) == (status, False), result.stdout + result.stderr
    return result.stdout + result.stderr


def descendants(pid):
    """Their command lines, by process id."""
    found = {}
    for children in Path(f"/proc/{pid}/task").glob("*/children"):
        for child in map(int, children.read_text().split()):
            found |= {child: Path(f"/proc/{child}/cmdline").read_text(), **descendants(child)}
    return found


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.fixture
def start_demo():
    """Starts it with these arguments, and returns once its first board is done."""
    with ExitStack() as cleanup:

        def start(*arguments):
            command = [*COMMAND, "demo", "--port", "0", *map(str, arguments)]
            demo = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
            cleanup.enter_context(demo)
            cleanup.callback(demo.terminate)
            assert any(re.search(r"[1-9]\d* of \d+ boards done", line) for line in demo.stdout)
            return demo

        yield start


def small_problem(folder, boards):
    (folder / "small.json").write_text(json.dumps(small_order(boards)))
    return folder / "small.json"


def test_the_demo_restarts_a_killed_coordinator_and_finishes_a_valid_run(start_demo, tmp_path):
    demo = start_demo("--speed", 150, "--noise", 0.3, "--output", tmp_path / "run.json")
    (coordinator,) = [pid for pid, command in descendants(demo.pid).items() if "cell_coordinator" in command]
    os.kill(coordinator, signal.SIGKILL)
    printed = demo.stdout.read()
    assert (demo.wait(), "Coordinator restarts: 1" in printed) == (0, True), printed
    record = load_schedule(tmp_path / "run.json")
    assert (record.status, check(load_problem(DEMO), record)) == ("executed", [])


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_the_demo_leaves_no_process_behind(start_demo, tmp_path, number):
    demo = start_demo(small_problem(tmp_path, boards=50), "--speed", 20, "--method", "heuristic")
    children = descendants(demo.pid)
    assert len(children) >= 8
    demo.send_signal(number)
    assert demo.wait() == (130 if number == signal.SIGINT else -9)
    deadline = time.monotonic() + (0 if number == signal.SIGINT else 30)
    while any(map(is_alive, children)) and time.monotonic() < deadline:
        time.sleep(0.1)
    assert not any(map(is_alive, children))
    assert "Traceback" not in demo.stdout.read()


def test_the_demo_finishes_under_faults(tmp_path):
    problem = small_problem(tmp_path, boards=6)
    faults = "refuse=0.05,pick=0.05,reject=0.1,abort=0.1,interrupt=0.3,restart=0.05,rework=0.05,echo=0.2"
    # With this seed the cobot's first goal is interrupted, so the operator is sure to be asked.
    options = ["--seed", 4, "--speed", 20, "--port", 0, "--method", "heuristic"]
    printed = run("demo", problem, *options, "--fault", faults)
    assert "Built 6 of 6 boards" in printed
    assert "The operator says" in printed


@pytest.fixture
def short_order(tmp_path):
    """Two of the demo's boards."""
    problem, path = load_problem(DEMO), tmp_path / "order.json"
    path.write_text(json.dumps(problem.replace(boards=problem.boards[3:5]).to_data()))
    return path


def test_simulate_repeats_with_a_seed_and_its_journal_makes_a_report(tmp_path, short_order):
    for name in "ab":
        files = ["--output", tmp_path / f"{name}.json", "--journal", tmp_path / name]
        run("simulate", short_order, "--noise", 0.3, "--seed", 4, "--time-limit", 0.02, *files)
    record = load_schedule(tmp_path / "a.json")
    assert (record, check(load_problem(short_order), record)) == (load_schedule(tmp_path / "b.json"), [])
    printed = run("report", tmp_path / "a", "--gantt", tmp_path / "chart.svg")
    assert f"Boards: 2 done, 0 scrapped, 0 open\nTasks: {len(record.tasks)} done" in printed
    assert "<svg" in (tmp_path / "chart.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["simulate", DEMO, "--fault", "crsh"], "did you mean 'crash'?"),
        (["simulate", DEMO, "--fault", "crash=often"], "not a rate"),
        (["simulate", DEMO, "--method", "best"], "unknown method 'best'"),
        (["simulate", DEMO, "--journal", DEMO], "give a new path"),
        (["demo", "--manual", "cobot"], "unknown worker 'cobot'"),
        (["report", DEMO], "damaged"),
        (["report", "nowhere"], "no such file"),
    ],
)
def test_bad_input_is_named(arguments, message):
    assert message in run(*arguments, status=2)
