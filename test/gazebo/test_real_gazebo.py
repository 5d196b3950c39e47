"""gazebo.launch.py with a real headless Gazebo server, wherever that and `ros2 launch` are installed."""

import shutil
import subprocess
import sys
import time
from itertools import groupby
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import yaml
from commands import run_command
from deployment import Pages, assert_valid_run, small_order
from gazebo_poses import replay
from programs import lacking, require_program
from sdf_arm import pose_of, tool_pose_in_world
from transforms3d import euler

from hrc_scheduler.gazebo.arms import ArmChoice
from hrc_scheduler.gazebo.release import GazeboRelease
from hrc_scheduler.gazebo.world import gazebo_files_for
from hrc_scheduler.ros.names import ros_token

HERE = Path(__file__).parent
TOLERANCE_M = 0.002
HALF_A_BOARD_M = 0.0008
IRON_DWELL_S = 1.2  # as in config/tools.yaml

pytestmark = pytest.mark.timeout(1800)


@pytest.fixture(scope="module")
def release():
    for release in GazeboRelease:
        if shutil.which(release.program):
            answer = subprocess.run([*release.command, "--versions"], capture_output=True, text=True)
            if answer.returncode == 0 and answer.stdout[:1].isdigit():
                return release
    return lacking("neither `gz sim` nor `ign gazebo` is installed")


@pytest.fixture(scope="module")
def gz_pipe(release, tmp_path_factory):
    installed = subprocess.check_output([require_program("pkg-config"), "--list-all"], text=True).split()
    library = next((name for name in installed if name.rstrip("0123456789") == f"{release.brand}-transport"), None)
    if library is None:
        lacking("the headers of Gazebo's transport library are not installed")
    flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", library], text=True).split()
    program = tmp_path_factory.mktemp("gz_pipe") / "gz_pipe"
    subprocess.run(["c++", "-std=c++17", HERE / "gz_pipe.cc", "-o", program, *flags], check=True)
    return program


@pytest.fixture
def host(site, gz_pipe):
    """Gazebo's discovery is multicast, and must not leave this machine."""
    require_program("ros2")
    host = site.new_host()
    subprocess.run([*host, "sh", "-c", "ip link set lo multicast on && ip route add 224.0.0.0/4 dev lo"], check=True)
    site.environment |= {"GZ_IP": "127.0.0.1", "IGN_IP": "127.0.0.1"}
    if not site.has_package("ros_gz_bridge"):
        relay = f"'{sys.executable}' '{HERE}/bridge_relay.py' '{gz_pipe}'"
        site.add_package("ros_gz_bridge", {"parameter_bridge": relay})
    return host


def set_paused(site, host, release, paused):
    types = ["--reqtype", f"{release.brand}.msgs.WorldControl", "--reptype", f"{release.brand}.msgs.Boolean"]
    request = ["-s", "/world/cell/control", *types, "--timeout", "10000", "--req", f"pause: {str(paused).lower()}"]
    site.start("pause", [release.program, "service", *request], host).expect("data: true")


def target_of(order, attempt):
    pose = next(station["pose"] for station in order["stations"] if station["id"] == attempt["station"])
    task = next(task for task in order["products"][0]["tasks"] if task["id"] == attempt["task"])
    on_board = np.array([*task["position"], 0]) / 1000
    return pose["xyz_m"] + euler.euler2mat(*np.radians(pose["rpy_deg"])) @ on_board, task["durations"]["robot"]


def longest_stay(miss_by_time):
    """The longest stretch of time in which the tool never left the tolerance."""
    stretches = groupby(miss_by_time.items(), key=lambda sample: sample[1] <= TOLERANCE_M)
    stays = [dict(samples) for is_near, samples in stretches if is_near]
    assert stays, f"the tool came no closer than {min(miss_by_time.values()) * 1000:.1f} mm"
    return max(stays, key=lambda stay: max(stay) - min(stay))


def test_the_generated_arm_builds_boards_and_the_cell_pauses_with_gazebo(site, release, host):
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
    sdf, records = gazebo_files_for(problem, ros_token, release, 1, ArmChoice()).world, recorder.records()
    attempts = [record for record in records if record.get("agent") == "cobot" and record["end"]]
    assert [attempt["done"] for attempt in attempts] == [True] * 6
    for attempt in attempts:
        target, duration = target_of(order, attempt)
        states = [record for record in records if attempt["start"] <= record.get("at", -1) <= attempt["end"]]
        misses = {
            s["at"]: np.linalg.norm(tool_pose_in_world(sdf, "cobot", s["angles"])[:3, 3] - target) for s in states
        }
        stay = longest_stay(misses)
        assert max(stay) - min(stay) >= duration * order["time_unit_s"]
        print(f"{attempt['board']} {attempt['task']}: {np.median(list(stay.values())) * 1000:.3f} mm away at work")


def blinker_order(folder):
    """The tutorial's board, on a tilted fixture. The cobot inserts three parts, solders all, and trims one."""
    board = HERE.parents[1] / "docs/tutorial/blinker.kicad_pcb"
    assert run_command("import", board, "--group", "--output", folder / "blinker.yaml").status == 0
    (product,) = yaml.safe_load((folder / "blinker.yaml").read_text())["products"]
    for task in product["tasks"]:
        job = task["step"], *task.get("parts", ())
        is_cobots = task["step"] == "solder" or job in (("place", "R3", "R4"), ("place", "U1"), ("cut", "C1"))
        task["durations"] = {"robot": task["durations"]["robot"]} if is_cobots else {"human": 4}
    return {
        "stations": [{"id": "ws1", "pose": {"xyz_m": [0.65, -0.03, 0.8], "rpy_deg": [10, 0, 90]}}],
        "agents": [
            {"id": "w1", "kind": "human", "station": "ws1"},
            {"id": "cobot", "kind": "robot", "pose": {"xyz_m": [0, 0, 0.8]}},
        ],
        "products": [product],
        "boards": [{"id": "b1", "product": product["id"]}],
    }


def test_the_ur5e_builds_a_board_whose_parts_appear(site, release, host, gz_pipe):
    order = blinker_order(site.folder)
    problem, run = site.write("order.json", order), site.folder / "run.json"
    recorder = site.start("poses", [gz_pipe, "Pose_V", "/world/cell/pose/info"], host)
    arguments = {"cell_file": problem, "output": run, "gazebo": release.value, "headless": True, "speed": 2}
    launch = site.launch("gazebo.launch.py", host, arm="ur5e", **arguments)
    assert launch.process.wait() == 0, launch.output
    assert "trajectory_cobot" in launch.output
    assert_valid_run(problem, run)

    moments, (product,) = list(replay(recorder.output)), order["products"]
    shown = [board for moment in moments for board in moment.boards()[-1:] if board.name != "board_1_ws1"]
    assert [turned for turned, _ in groupby(board.is_turned for board in shown)] == [False, True] * 3
    fitted = [parts for parts, _ in groupby(board.parts for board in shown)]
    assert fitted == sorted(fitted, key=len)
    assert (fitted[0], fitted[-1]) == (set(), {part["reference"] for part in product["parts"]})
    assert {"R1", "R2", "R3"} in fitted, "the cobot's group of R3 and R4 appears part by part"
    assert moments[-1].boards() == []

    sdf = gazebo_files_for(problem, ros_token, release, 1, ArmChoice("ur5e")).world
    tip, misses = ElementTree.fromstring(sdf).find(".//frame[@name='tool']"), {}
    station = order["stations"][0]["pose"]
    tilt = euler.euler2mat(*np.radians(station["rpy_deg"]))
    for moment in moments:
        for board in filter(lambda board: board.is_turned, moment.boards()[-1:]):
            tip_at = (moment.pose("robot_cobot") @ moment.pose(tip.get("attached_to")) @ pose_of(tip))[:3, 3]
            for name, place in board.places.items():
                miss_m = np.linalg.norm(tip_at - (place + HALF_A_BOARD_M * tilt[:, 2]))
                misses.setdefault(name, {})[moment.at_s] = miss_m
    for part in product["parts"]:
        for number, pad in enumerate(part["pads"], start=1):
            name, (x_mm, y_mm) = f"pad_{part['reference']}_{number}", pad["position"]
            mirrored = ((product["size_mm"][0] - x_mm) / 1000, y_mm / 1000, -HALF_A_BOARD_M)
            assert shown[-1].places[name] == pytest.approx(station["xyz_m"] + tilt @ mirrored, abs=1e-5)
            stay = longest_stay(misses[name])
            assert max(stay) - min(stay) >= IRON_DWELL_S, name
            print(f"{name}: {np.median(list(stay.values())) * 1000:.3f} mm away while it dwelt")
