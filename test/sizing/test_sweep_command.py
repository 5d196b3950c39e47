import csv
import json
import os
import signal
import socket
import subprocess
import sys
import time

import distributed
import psutil
import pytest
from commands import run_command

from hrc_scheduler.sizing import runners

ORDER = {
    "stations": [{"id": "ws1"}],
    "agents": [{"id": "w1", "kind": "human", "station": "ws1"}, {"id": "arm", "kind": "robot"}],
    "products": [
        {
            "id": "p",
            "tasks": [{"id": "fit", "durations": {"human": 60}}, {"id": "[red]weld", "durations": {"robot": 5}}],
        }
    ],
    "boards": [{"id": f"b{number}", "product": "p"} for number in range(4)],
}
QUICK = ["--workers", "1-2,4", "--robots", "0-1", "--method", "heuristic", "--runs", "5"]


@pytest.fixture
def order(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    (tmp_path / "order.json").write_text(json.dumps(ORDER))
    return tmp_path / "order.json"


def assert_right_table(path):
    rows = list(csv.DictReader(path.read_text().splitlines()))
    assert [(row["workers"], row["makespan"], row["boards_per_hour"]) for row in rows[1::2]] == [
        ("1", "240", "60"),
        ("2", "120", "120"),
        ("4", "60", "240"),
    ]
    assert [(row["makespan"], row["reason"]) for row in rows[::2]] == [("", "nobody can do [red]weld of p")] * 3


def test_a_sweep_gives_a_table_a_csv_and_a_plot(order):
    table, plot = order.with_name("sweep.csv"), order.with_name("sweep.png")
    result = run_command("sweep", order, *QUICK, "--output", table, "--plot", plot)
    assert result.status == 0 and "0:04:00" in result.out and "[red]weld" in result.out and "6/6" in result.err
    assert_right_table(table)
    assert plot.read_bytes().startswith(b"\x89PNG")
    assert "Resuming: 6 of 6" in run_command("sweep", order, *QUICK).err
    order.write_text(json.dumps(ORDER | {"switch_time": 1}))
    changed = run_command("sweep", order, *QUICK, "--workers", 1, "--robots", 0)
    assert changed.status == 1 and "Resuming" not in changed.err


def test_a_second_fixture_lets_the_worker_fill_a_board_while_the_robot_solders(order):
    steps = [{"id": "fit", "durations": {"human": 60}}, {"id": "solder", "durations": {"robot": 50}, "after": ["fit"]}]
    order.write_text(json.dumps(ORDER | {"walk_time": 3, "products": [{"id": "p", "tasks": steps}]}))
    table, plot = order.with_name("sweep.csv"), order.with_name("sweep.svg")
    sizes = ["--workers", 1, "--robots", 1, "--fixtures", "1-2"]
    result = run_command("sweep", order, *QUICK, *sizes, "--jobs", 1, "--output", table, "--plot", plot)
    assert result.status == 0 and "Fixtures" in result.out and "Fixtures for each worker" in plot.read_text()
    rows = csv.DictReader(table.read_text().splitlines())
    assert [(row["fixtures"], row["makespan"]) for row in rows] == [("1", "440"), ("2", str(4 * 60 + 3 * 3 + 50))]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL], ids=["ctrl-c", "term", "kill"])
def test_an_interrupted_sweep_leaves_no_process_and_resumes(order, stop):
    options = [order, *QUICK, "--runs", "10000", "--jobs", "1", "--workers", "1"]
    command = [sys.executable, "-m", "hrc_scheduler", "sweep", *options]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True) as sweep:
        assert "1/2 done" in sweep.stderr.readline()
        children = psutil.Process(sweep.pid).children()
        (os.killpg if stop == signal.SIGINT else os.kill)(sweep.pid, stop)
        rest = sweep.stderr.read()  # It ends when the last child has closed it.
    assert "Traceback" not in rest and sweep.returncode == (-stop if stop == signal.SIGKILL else 130)
    deadline = time.monotonic() + 30
    while any(map(is_alive, children)):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    resumed = run_command("sweep", *options, "--robots", 0)
    assert "Resuming: 1 of 1" in resumed.err and "nobody" in resumed.out


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_sweep_on_a_dask_cluster(order):
    loopback = {
        "host": "127.0.0.1",
        "scheduler_port": 0,
        "dashboard_address": None,
        "worker_dashboard_address": "127.0.0.1:0",
    }
    http = {"scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"}}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **loopback, **http) as cluster:
        table = order.with_name("sweep.csv")
        result = run_command("sweep", order, *QUICK, "--scheduler", cluster.scheduler_address, "--output", table)
        with distributed.Client(cluster) as client:
            done = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert result.status == 0
    assert_right_table(table)
    assert len(done) == 2 and sum(done.values()) >= 6


def test_a_scheduler_that_does_not_answer(order, monkeypatch):
    monkeypatch.setattr(runners, "CONNECT_S", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        result = run_command("sweep", order, "--scheduler", f"tcp://127.0.0.1:{ours.getsockname()[1]}")
    assert result.status == 2 and "no Dask scheduler answers" in result.err


def test_without_dask_the_extra_is_named(order, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "[dask]" in run_command("sweep", order, "--scheduler", "unused").err


@pytest.mark.parametrize(
    "options",
    [
        ["--workers", "4-1"],
        ["--robots", "0-99999"],
        ["--workers", "two"],
        ["--fixtures", "0-2"],
        ["--method", "best"],
        ["--plot", "x.doc"],
        ["--noise", "nan"],
    ],
)
def test_bad_options(order, options):
    assert run_command("sweep", order, *options).status == 2
