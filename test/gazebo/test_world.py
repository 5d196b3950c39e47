import json
import math
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import yaml
from programs import require_program
from sdf_arm import pose_of, tool_pose_in_world

from hrc_scheduler.cli.main import main
from hrc_scheduler.formats import load_cell, load_problem
from hrc_scheduler.gazebo.arms import without_calls
from hrc_scheduler.motion.planner import MotionPlanner
from hrc_scheduler.motion.robot import load_robot
from hrc_scheduler.motion.tool_file import ToolFile, load_tool_file
from hrc_scheduler.resources import config_path

DEMO = load_problem(config_path("demo.yaml")).to_data()
CELL = {
    "stations": [
        {"id": "line 1", "pose": {"xyz_m": [0.6, 0.1, 0.9], "rpy_deg": [15, 0, 90]}},
        {"id": "<ws2>", "pose": {"xyz_m": [-0.6, 0, 0.8], "rpy_deg": [0, 0, -90]}},
    ],
    "agents": [
        {"id": "Zoë", "kind": "human", "station": "line 1"},
        {"id": "world", "kind": "robot"},
        {"id": "7", "kind": "robot"},
    ],
}


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def world(cell, *options):
    Path("cell.json").write_text(json.dumps(cell))
    with pytest.raises(SystemExit) as ending:
        main(["world", "cell.json", "--output", "cell.sdf", *options])
    return ending.value.code


def with_part_at(position):
    task = {"id": "R1.place", "durations": {"robot": 1}, "position": position}
    return CELL | {"products": [{"id": "psu", "tasks": [task]}], "boards": [{"id": "b1", "product": "psu"}]}


@pytest.mark.parametrize(
    ("cell", "options"),
    [
        (CELL, []),
        (with_part_at([20, 30]), ["--gazebo", "fortress"]),
        (DEMO, ["--arm", "ur5e"]),
        (DEMO, ["--arm", "ur5e", "--gazebo", "fortress"]),
    ],
)
def test_sdformat_accepts_the_world(cell, options):
    tool = require_program("gz", "ign", in_ci=True)
    assert world(cell, *options) == 0
    checked = subprocess.run([tool, "sdf", "-k", "cell.sdf"], capture_output=True, text=True)
    assert (checked.returncode, checked.stdout.strip()) == (0, "Valid."), checked.stderr
    assert "Warning" not in checked.stderr


def test_the_world_holds_the_cell_and_fetches_nothing():
    assert world(CELL) == 0
    root = ElementTree.parse("cell.sdf")
    kinds = sorted(model.get("name").split("_")[0] for model in root.iter("model"))
    assert kinds == ["bench", "bench", "board", "board", "floor", "robot", "robot", "worker"]
    assert pose_of(root.find("world/model[@name='board_1_line_u00201']"))[:3, 3] == pytest.approx([0.6, 0.1, 0.9])
    assert not [element for element in root.iter() if element.tag in ("uri", "include", "mesh")]


@pytest.mark.parametrize(
    ("options", "filename", "name", "message"),
    [
        ([], "gz-sim-joint-position-controller-system", "gz::sim::systems::JointPositionController", "gz.msgs.Double"),
        (
            ["--gazebo", "fortress"],
            "ignition-gazebo-joint-position-controller-system",
            "ignition::gazebo::systems::JointPositionController",
            "ignition.msgs.Double",
        ),
    ],
)
def test_the_bridge_carries_every_topic_of_the_world(options, filename, name, message):
    assert world(CELL, "--bridge", "bridge.yaml", *options) == 0
    root, bridge = ElementTree.parse("cell.sdf"), yaml.safe_load(Path("bridge.yaml").read_text())
    assert {entry["gz_topic_name"] for entry in bridge} == {"/world/cell/clock", *(t.text for t in root.iter("topic"))}
    assert [plugin.get("name") for plugin in root.findall(f".//plugin[@filename='{filename}']")] == [name] * 12
    assert [entry["gz_type_name"] for entry in bridge if entry["direction"] == "ROS_TO_GZ"] == [message] * 12


@pytest.mark.parametrize(("release", "prefix"), [("harmonic", "gz-sim"), ("fortress", "ignition-gazebo")])
def test_a_robot_that_names_the_ur5e_has_it_as_the_planner_knows_it(release, prefix):
    cell = CELL | {"agents": [{"id": "ur", "kind": "robot", "arm": "ur5e"}, {"id": "other", "kind": "robot"}]}
    assert world(cell, "--bridge", "bridge.yaml", "--gazebo", release) == 0
    sdf, problem = Path("cell.sdf").read_text(), load_cell("cell.json")
    model = ElementTree.fromstring(sdf).find("world/model[@name='robot_ur']")
    planner = MotionPlanner(problem, load_robot(problem, "ur"))
    names = planner.arm.joint_names
    for angles in np.random.default_rng(0).uniform(-3, 3, (5, 6)):
        in_world = tool_pose_in_world(sdf, "ur", dict(zip(names, angles, strict=True)))
        assert in_world == pytest.approx(planner.tip_pose(angles, "gripper"), abs=1e-6)
    elbow = model.find("joint[@name='elbow_joint']/axis/limit")
    assert {limit.tag: float(limit.text) for limit in elbow} == pytest.approx(
        {"lower": -math.pi, "upper": math.pi, "velocity": math.pi}
    )
    assert all(link.find("collision") is not None for link in model.findall("link"))
    assert all(Path(uri.text).is_absolute() and Path(uri.text).is_file() for uri in model.iter("uri"))

    controller = model.find(f"plugin[@filename='{prefix}-joint-trajectory-controller-system']")
    assert tuple(name.text for name in controller.iter("joint_name")) == names
    assert [float(home.text) for home in controller.iter("initial_position")] == pytest.approx(planner.arm.home)
    bridged = {
        entry["gz_topic_name"]: entry["ros_type_name"] for entry in yaml.safe_load(Path("bridge.yaml").read_text())
    }
    assert bridged[controller.findtext("topic")] == "trajectory_msgs/msg/JointTrajectory"
    assert bridged["/other/elbow/command"] == "std_msgs/msg/Float64"


def test_a_bench_stops_a_real_arm_unless_the_arm_would_start_under_it():
    robots = [{"id": name, "kind": "robot", "pose": {"xyz_m": [0, y, 0.8]}} for name, y in (("a", 0), ("b", 0.4))]
    assert world(CELL | {"agents": robots}, "--arm", "ur5e") == 0
    models = ElementTree.parse("cell.sdf").iter("model")
    bits = {model.get("name"): int(model.findtext(".//collide_bitmask", "0")) for model in models}
    low_bench = bits["bench_2_id_u003cws2_u003e"]
    assert (bool(low_bench & bits["robot_a"]), bool(low_bench & bits["robot_b"])) == (True, True)
    assert bits["robot_a"] & bits["robot_b"] == bits["bench_1_line_u00201"] == 0


def test_tools_in_gazebo_call_nothing():
    tools = load_tool_file()
    quiet = ToolFile.model_validate(without_calls(tools))
    assert tools.calls
    assert not quiet.calls
    assert [tool.tip for tool in quiet.tools] == [tool.tip for tool in tools.tools]


def test_the_generated_world_needs_no_extra():
    without = "import sys; sys.modules.update(dict.fromkeys(['pinocchio', 'coal', 'scipy', 'xacro', 'airo_models']))"
    command = [sys.executable, "-c", f"{without}; from hrc_scheduler.cli.main import main; main()"]
    subprocess.run([*command, "world", config_path("demo.yaml")], check=True)
    assert "robot_cobot" in Path("cell.sdf").read_text()


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        (
            CELL | {"stations": [*CELL["stations"], {"id": "far", "pose": {"xyz_m": [9, 0, 0.8]}}]},
            ["cell.json: stations[2]", "'world' cannot reach station 'far'", "the arm reaches 2.50 m", "`pose`"],
        ),
        (with_part_at([5000, 0]), ["cannot reach task 'R1.place' of 'psu' at station", "`position`"]),
        (CELL | {"agents": [{"id": name, "kind": "robot"} for name in ("7", "id_7")]}, ["same name", "rename"]),
        (CELL | {"agents": [{"id": "r", "kind": "robot", "arm": "ur6"}]}, ["cell.json", "unknown arm 'ur6'", "ur5e"]),
    ],
)
def test_an_impossible_cell_is_a_clear_error(cell, words, capsys):
    assert world(cell) == 2
    message = capsys.readouterr().err
    assert [word for word in words if word not in message] == []
    assert not Path("cell.sdf").exists()


def test_a_home_with_too_few_joints_names_the_arm_file(capsys):
    Path("arm.yaml").write_text("{based_on: ur5e, home_deg: [0, -90]}")
    assert world(CELL, "--arm", "arm.yaml") == 2
    assert "arm.yaml: home_deg: give one value for each of shoulder_pan_joint" in capsys.readouterr().err


def test_the_cell_file_is_never_overwritten():
    assert world(CELL, "--bridge", "cell.json") == 2
    assert json.loads(Path("cell.json").read_text()) == CELL
