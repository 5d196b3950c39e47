"""Runs the cell as an integrator would: as programs, on hosts, watched through its web pages."""

import contextlib
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from itertools import count
from pathlib import Path
from unittest.mock import patch

import pytest
from programs import lacking, require_program

from hrc_scheduler.formats import load_problem, load_schedule
from hrc_scheduler.model.checker import check
from hrc_scheduler.resources import config_path
from hrc_scheduler.ros.bringup.processes import private_domain
from hrc_scheduler.ros.interfaces import ensure_ros
from hrc_scheduler.ros.programs import MODULE_OF_PROGRAM

TESTS = Path(__file__).parent
PATIENCE_S = 120


def small_order(boards=2, time_unit_s=1):
    """Each board needs both a worker and the cobot."""
    tasks = [
        {"id": "load", "durations": {"human": 1}},
        {"id": "R1.place", "durations": {"human": 2}, "after": ["load"], "position": [15, 20]},
        {"id": "R1.solder", "durations": {"robot": 1}, "after": ["R1.place"], "position": [15, 20]},
        {"id": "C1.place", "durations": {"robot": 2}, "after": ["load"], "position": [120, 75]},
        {"id": "unload", "durations": {"human": 1}, "after": ["R1.solder", "C1.place"]},
    ]
    return {
        "time_unit_s": time_unit_s,
        "stations": [
            {"id": "ws1", "pose": {"xyz_m": [0.7, -0.1, 0.8], "rpy_deg": [0, 0, 90]}},
            {"id": "007", "pose": {"xyz_m": [-0.7, 0.1, 0.9], "rpy_deg": [20, 0, -90]}},
        ],
        "agents": [
            {"id": "w1", "kind": "human", "station": "ws1"},
            {"id": "Zoë", "kind": "human", "station": "007"},
            {"id": "cobot", "kind": "robot"},
        ],
        "switch_time": 1,
        "min_distance_mm": 25,
        "products": [{"id": "psu", "tasks": tasks}],
        "boards": [{"id": f"b{number}", "product": "psu"} for number in range(1, boards + 1)],
    }


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.05)
    return result


def assert_valid_run(problem_file, run_file):
    """By our checker, and by the outside referee where there is one."""
    run = load_schedule(run_file)
    assert run.status == "executed"
    assert check(load_problem(problem_file), run) == []
    if shared := os.environ.get("HRC_SHARED"):
        command = [sys.executable, Path(shared, "referee.py"), problem_file, run_file]
        verdict = subprocess.run(command, capture_output=True, text=True)
        assert verdict.returncode == 0, verdict.stdout + verdict.stderr
    return run


class Program:
    def __init__(self, command, log, environment):
        self._log = log
        with log.open("w") as output:
            streams = {"stdin": subprocess.DEVNULL, "stdout": output, "stderr": output}
            self.process = subprocess.Popen(command, env=environment, cwd=log.parent, start_new_session=True, **streams)

    @property
    def output(self):
        return self._log.read_text()

    def records(self):
        """The complete lines of JSON that it has printed."""
        return [json.loads(line) for line in self.output.split("\n")[:-1] if line.startswith("{")]

    def expect(self, pattern):
        wait_for(lambda: self.process.poll() is not None or re.search(pattern, self.output), pattern)
        found = re.search(pattern, self.output)
        assert found, self.output
        return found

    def finish(self, status=0):
        assert self.process.wait(PATIENCE_S) == status, self.output

    def kill(self):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


class Pages:
    """What the supervisor's page shows."""

    def __init__(self, site, server, host=()):
        address = server.expect(r"The pages are at (\S+)")[1]
        self._watcher = site.start("pages", [sys.executable, TESTS / "watch_pages.py", address], host)

    def now(self):
        return (self._watcher.records() or [{}])[-1]

    def wait_until(self, condition, what):
        return wait_for(lambda: (view := self.now()) and condition(view) and view, what)


class Site:
    """A folder, a ROS domain, and the programs that run there. A host is the command that runs a program on it."""

    def __init__(self, folder, cleanup):
        self.folder, self._cleanup, self._numbers = folder, cleanup, count()
        self.environment = os.environ | {"ROS_HOME": str(folder), "PYTHONUNBUFFERED": "1"}

    def write(self, name, data):
        (self.folder / name).write_text(json.dumps(data, ensure_ascii=False), "utf-8")
        return self.folder / name

    def start(self, name, command, host=()):
        program = Program([*host, *command], self.folder / f"{next(self._numbers)}-{name}.log", self.environment)
        self._cleanup.callback(lambda: print(f"--- {name}\n{program.output[-3000:]}"))
        self._cleanup.callback(program.kill)
        return program

    def start_node(self, spec, namespace="/", host=()):
        parameters = spec.write_parameters(self.folder / f"{next(self._numbers)}.yaml")
        command = [sys.executable, "-m", MODULE_OF_PROGRAM[spec.executable], "--ros-args"]
        command += ["-r", f"__node:={spec.name}", "-r", f"__ns:={namespace}"]
        command += ["--params-file", config_path("params.yaml"), "--params-file", parameters]
        return self.start(spec.name, command, host)

    def new_host(self):
        """A network namespace with nothing but loopback. It ends with the test."""
        require_program("ip", in_ci=True)
        if subprocess.run([require_program("unshare"), "--net", "true"], capture_output=True).returncode:
            lacking("making a network namespace needs root")
        holder = self.start("host", ["unshare", "--net", "sh", "-c", "ip link set lo up && echo up && exec sleep 600"])
        holder.expect("up\n")
        return ["nsenter", "--net", "--target", str(holder.process.pid)]

    def has_package(self, name):
        prefixes = self.environment.get("AMENT_PREFIX_PATH", "").split(os.pathsep)
        return any(Path(prefix, "share/ament_index/resource_index/packages", name).exists() for prefix in prefixes)

    def add_package(self, name, programs):
        """Install the least that `ros2 launch` needs of a package. `programs` maps names to shell commands."""
        prefix = self.folder / f"install-{name}"
        scripts = {
            f"lib/{name}/{program}": f'#!/bin/sh\nexec {command} "$@"\n' for program, command in programs.items()
        }
        for path, text in (scripts | {f"share/ament_index/resource_index/packages/{name}": ""}).items():
            (prefix / path).parent.mkdir(parents=True, exist_ok=True)
            (prefix / path).write_text(text)
            (prefix / path).chmod(0o755)
        self.environment["AMENT_PREFIX_PATH"] = f"{prefix}{os.pathsep}{self.environment.get('AMENT_PREFIX_PATH', '')}"
        return prefix

    def launch(self, file, host=(), **arguments):
        """From the colcon install if one is sourced, else from this checkout."""
        ros2 = require_program("ros2")
        if not self.has_package("hrc_scheduler"):
            prefix = self.add_package(
                "hrc_scheduler", {name: f"'{sys.executable}' -m {module}" for name, module in MODULE_OF_PROGRAM.items()}
            )
            shutil.copytree(TESTS.parent / "launch", prefix / "share/hrc_scheduler/launch")
        settings = [f"{name}:={value}" for name, value in ({"port": 0} | arguments).items()]
        return self.start(file, [sys.executable, ros2, "launch", "hrc_scheduler", file, *settings], host)


@pytest.fixture
def site(tmp_path):
    ensure_ros()
    with contextlib.ExitStack() as cleanup:
        cleanup.enter_context(patch.dict(os.environ))
        cleanup.enter_context(private_domain())
        yield Site(tmp_path, cleanup)
