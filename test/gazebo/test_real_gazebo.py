"""gazebo.launch.py with a real headless Gazebo server, wherever that and `ros2 launch` are installed."""

import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from deployment import Pages, assert_valid_run, small_order
from programs import lacking, require_program
from sdf_arm import tool_pose_in_world
from transforms3d import euler

from hrc_scheduler.gazebo.release import GazeboRelease
from hrc_scheduler.gazebo.world import gazebo_files_for
from hrc_scheduler.ros.names import ros_token

HERE = Path(__file__).parent
TOLERANCE_M = 0.005


@pytest.fixture
def release():
    for release in GazeboRelease:
        if shutil.which(release.command[0]):
            answer = subprocess.run([*release.command, "--versions"], capture_output=True, text=True)
            if answer.returncode == 0 and answer.stdout[:1].isdigit():
                return release
    return lacking("neither `gz sim` nor `ign gazebo` is installed")


def add_relay_as_bridge(site, release):
    installed = subprocess.check_output([require_program("pkg-config"), "--list-all"], text=True).split()
    library = next((name for name in installed if name.rstrip("0123456789") == f"{release.brand}-transport"), None)
    if library is None:
        lacking("neither ros_gz_bridge nor the headers of Gazebo's transport library are installed")
    flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", library], text=True).split()
    subprocess.run(["c++", "-std=c++17", HERE / "gz_pipe.cc", "-o", site.folder / "gz_pipe", *flags], check=True)
    relay = f"'{sys.executable}' '{HERE}/bridge_relay.py' '{site.folder}/gz_pipe'"
    site.add_package("ros_gz_bridge", {"parameter_bridge": relay})


def set_paused(site, host, release, paused):
    # Debian's `ign service` is broken, but the program behind it works.
    tool = list(Path("/usr/libexec").glob("ignition/transport*/ign-transport-service")) or [
        release.command[0],
        "service",
    ]
    types = ["--reqtype", f"{release.brand}.msgs.WorldControl", "--reptype", f"{release.brand}.msgs.Boolean"]
    request = ["-s", "/world/cell/control", *types, "--timeout", "10000", "--req", f"pause: {str(paused).lower()}"]
    site.start("pause", [*tool, *request], host).expect("data: true")


def target_of(order, attempt):
    pose = next(station["pose"] for station in order["stations"] if station["id"] == attempt["station"])
    task = next(task for task in order["products"][0]["tasks"] if task["id"] == attempt["task"])
    on_board = np.array([*task["position"], 0]) / 1000
    return pose["xyz_m"] + euler.euler2mat(*np.radians(pose["rpy_deg"])) @ on_board, task["durations"]["robot"]


def test_the_cell_builds_boards_in_gazebo_and_pauses_with_it(site, release):
    require_program("ros2")
    host = site.new_host()  # Gazebo's discovery is multicast, and must not leave this machine.
    subprocess.run([*host, "sh", "-c", "ip link set lo multicast on && ip route add 224.0.0.0/4 dev lo"], check=True)
    site.environment |= {"GZ_IP": "127.0.0.1", "IGN_IP": "127.0.0.1"}
    if not site.has_package("ros_gz_bridge"):
        add_relay_as_bridge(site, release)
    order = small_order(boards=3, time_unit_s=2)
    problem, run = site.write("order.json", order), site.folder / "run.json"
    recorder = site.start(
        "recorder", [sys.executable, HERE / "record_arm.py", "--ros-args", "-r", "__ns:=/line1"], host
    )
    arguments = {"cell_file": problem, "output": run, "gazebo": release.value, "headless": True, "speed": 2}
    launch = site.launch("gazebo.launch.py", host, namespace="line1", **arguments)

    pages = Pages(site, launch, host)
    pages.wait_until(lambda view: view["agents"] and view["agents"][-1]["state"] == "working", "the cobot to start")
    set_paused(site, host, release, True)
    time.sleep(2)
    before = pages.now()
    time.sleep(8)  # longer than any task, the stall limit and the coordinator's timeouts
    after = pages.now()
    assert after["alive"]
    assert (after["now_s"], after["work"], after["questions"]) == (before["now_s"], before["work"], [])
    set_paused(site, host, release, False)

    launch.finish()
    assert set(assert_valid_run(problem, run).stations.values()) == {"ws1", "007"}
    sdf, records = gazebo_files_for(problem, ros_token, release, 1).world, recorder.records()
    attempts = [record for record in records if record.get("agent") == "cobot" and record["end"]]
    assert [attempt["done"] for attempt in attempts] == [True] * 6
    for attempt in attempts:
        target, duration = target_of(order, attempt)
        states = [record for record in records if attempt["start"] <= record.get("at", -1) <= attempt["end"]]
        misses = {
            s["at"]: np.linalg.norm(tool_pose_in_world(sdf, "cobot", s["angles"])[:3, 3] - target) for s in states
        }
        there = [at for at, miss in misses.items() if miss <= TOLERANCE_M]
        assert max(there) - min(there) >= duration * order["time_unit_s"]
        assert all(miss <= TOLERANCE_M for at, miss in misses.items() if min(there) <= at <= max(there))
        print(f"{attempt['board']} {attempt['task']}: closest {min(misses.values()) * 1000:.2f} mm")
