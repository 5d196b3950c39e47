"""A bad URDF, arm file or tool file gets an error that names the file, the place and the remedy."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pytest
import yaml
from arms import PANDA_ARM_FILE, Chain
from commands import run_command

from hrc_scheduler.formats import load_cell
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.motion.arm_file import ArmFile
from hrc_scheduler.motion.layout import shift
from hrc_scheduler.motion.plan import Dwell, TaskRequest
from hrc_scheduler.motion.planner import MotionPlanner
from hrc_scheduler.motion.robot import load_robot
from hrc_scheduler.motion.teach import TouchFile
from hrc_scheduler.motion.tool_file import ToolFile, load_tool_file
from hrc_scheduler.resources import config_path

CELL = Problem(stations=[{"id": "s"}], agents=[{"id": "r", "kind": "robot"}])
LIMIT = '<limit lower="-1" upper="1" velocity="1" effort="1"/>'
URDF = f"""<robot name="r"><link name="a"/><link name="b"/>
<joint name="j" type="revolute"><parent link="a"/><child link="b"/><origin xyz="0 0 1"/>{LIMIT}</joint></robot>"""
MESH = '<link name="b"><collision><geometry><mesh filename="{}"/></geometry></collision></link>'
TOOL = "tools:\n  - id: iron\n    tip: {xyz_m: [0, 0, 0.1]}\n"


def planner_for(tmp_path, arm="urdf: arm.urdf\nhome_deg: [0]", urdf=URDF):
    (tmp_path / "arm.yaml").write_text(arm)
    (tmp_path / "arm.urdf").write_text(urdf)
    (tmp_path / "broken.stl").write_text("no mesh")
    return MotionPlanner(CELL, load_robot(CELL, "r", arm=str(tmp_path / "arm.yaml")))


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        (URDF, "", "line 1: is not XML"),
        ("</robot>", "", "line 2: is not XML"),
        (URDF, "<sdf/>", "begins with <sdf>, not <robot>"),
        ('child link="b"', 'child link="c"', "joint 'j': unknown child link 'c'"),
        ('<link name="b"/>', '<link name="b"/><link name="c"/>', "2 links have no parent"),
        ('<link name="b"/>', '<link name="a"/>', "a link has no name, or the name of another"),
        (LIMIT, "", "joint 'j': it needs a <limit>"),
        ('velocity="1"', 'velocity="0"', "joint 'j': it needs a <limit>"),
        ('lower="-1"', 'lower="nan"', "joint 'j': it needs a <limit>"),
        ("0 0 1", "0 0,5 1", "joint 'j': <origin xyz='0 0,5 1'> is not possible"),
        ("revolute", "fixed", "no joint moves the link 'b'"),
        ("revolute", "floating", "joint 'j': only turning and sliding joints"),
        ('<link name="b"/>', MESH.format("package://nowhere/b.stl"), "link 'b': there is no mesh 'package://nowhere"),
        ('<link name="b"/>', MESH.format("broken.stl"), "a collision shape cannot be read"),
        (
            '<link name="b"/>',
            '<link name="b"><collision><geometry><sphere/></geometry></collision></link>',
            "link 'b': <sphere> needs",
        ),
        (
            '<link name="b"/>',
            '<link name="b"><collision><geometry><cone/></geometry></collision></link>',
            "link 'b': a <collision> needs",
        ),
        (
            '<robot name="r">',
            '<robot xmlns:xacro="http://ros.org/wiki/xacro"><xacro:nothing/>',
            "xacro fails: unknown macro",
        ),
    ],
)
def test_a_bad_urdf(tmp_path, old, new, error):
    with pytest.raises(InputError, match=re.escape(f"arm.urdf: {error}")):
        planner_for(tmp_path, urdf=URDF.replace(old, new))


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("urdf: other.urdf\nhome_deg: [0]", "arm.yaml: urdf: there is no .*other.urdf; correct the path"),
        ("urdf: arm.urdf", "arm.yaml: home_deg: this key is missing"),
        ("urdf: arm.urdf\nhome_deg: [0, 0]", "arm.yaml: home_deg: 2 values are given; give one for each of j"),
        ("urdf: arm.urdf\nhome_deg: [90]", "arm.yaml: home_deg: this puts j at 90°, and its limits are -57 to 57°"),
        ("urdf: arm.urdf\nhome_deg: [0]\nflange: c", "arm.urdf: flange: unknown link 'c'"),
        ("based_on: ur5", "line 1, based_on: unknown arm 'ur5'; did you mean 'ur5e'"),
        ("based_on: ur5e\nspeed_m_s: 0", "line 2, speed_m_s: 0 is too low"),
        ("based_on: ur5e\nlimits: {elbow: {max_deg: 90}}", "arm.yaml: limits.elbow: unknown joint 'elbow'"),
        ("based_on: ur5e\nhome_deg: [0, -90, 175, 0, 0, 0]", r"arm.yaml: home_deg: here \w+ would hit \w+"),
    ],
)
def test_a_bad_arm_file(tmp_path, text, error):
    with pytest.raises(InputError, match=error):
        planner_for(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("tools: []", "line 1, tools: this list is empty"),
        (TOOL.replace("0.1]", "150]"), "line 3, tools[0].tip: the tip is over 1 m from the flange; write metres"),
        (TOOL.replace("0.1]", ".nan]"), "line 3, tools[0].tip.xyz_m[2]"),
        (TOOL + "    dwel_s: 1", "line 4, tools[0].dwel_s: unknown key 'dwel_s'; did you mean 'dwell_s'?"),
        (TOOL + "    approach_mm: 0", "line 4, tools[0].approach_mm: 0 is too low"),
        (TOOL + "    visits: holes", "line 4, tools[0].visits: 'holes' is not possible here"),
        (TOOL + "    start: {service: a, gripper: b}", "line 4, tools[0].start: a call has exactly one"),
        (TOOL + "    start: {gripper: b}", "line 4, tools[0].start: a gripper needs a `position`"),
        (TOOL + "    start: {program: p, position: 1}", "line 4, tools[0].start.position: this belongs to a `gripper`"),
        (TOOL + TOOL.removeprefix("tools:\n"), "line 4, tools[1].id: the id 'iron' is used twice"),
        (TOOL + "default_feeder: tray", "line 4, default_feeder: unknown feeder 'tray'"),
    ],
)
def test_a_bad_tool_file(tmp_path, text, error):
    (tmp_path / "tools.yaml").write_text(text)
    with pytest.raises(InputError, match=re.escape(f"tools.yaml: {error}")):
        load_tool_file(tmp_path / "tools.yaml")


def test_the_example_tools_are_those_of_the_process_and_read_the_same_from_json(tmp_path):
    example = load_tool_file()
    process = yaml.safe_load(config_path("process.yaml").read_text())
    assert set(example.tool_by_id) == {step["tool"] for step in process["steps"].values()}
    (tmp_path / "tools.json").write_text(json.dumps(yaml.safe_load(config_path("tools.yaml").read_text())))
    assert load_tool_file(tmp_path / "tools.json") == example


def test_a_robots_files_are_found_from_the_included_file_that_names_them(tmp_path):
    (bench := tmp_path / "bench").mkdir()
    (bench / "cell.yaml").write_text("stations: [{id: s}]\nagents: [{id: r, kind: robot, arm: a.yaml, tools: t.yaml}]")
    (bench / "a.yaml").write_text("based_on: UR5e\nspeed_m_s: 0.2")
    (bench / "t.yaml").write_text(TOOL)
    (order := tmp_path / "order.yaml").write_text("include: [bench/cell.yaml]")
    robot = load_robot(load_cell(order), "r", order)
    assert (robot.settings.speed_m_s, robot.settings.flange, list(robot.tools.tool_by_id)) == (0.2, "tool0", ["iron"])


def test_an_installed_ur_description_comes_before_the_copy_from_pypi(tmp_path, monkeypatch):
    (folder := tmp_path / "share/ur_description/urdf").mkdir(parents=True)
    named = URDF.replace('"b"', '"$(arg ur_type)_tool0"').replace("<robot", '<robot xmlns:xacro="http://ros.org/xacro"')
    (folder / "ur.urdf.xacro").write_text(named)
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path))
    assert load_robot(CELL, "r").description.flange == "ur5e_tool0"


def test_an_arm_on_a_rail_with_an_endless_wrist_and_fingers_works(tmp_path):
    panda = load_robot(CELL, "r", arm=str(PANDA_ARM_FILE)).description.xml
    more = f"""<link name="floor"/><link name="finger"/>
        <joint name="rail" type="prismatic"><parent link="floor"/><child link="panda_link0"/>
        <axis xyz="1 0 0"/>{LIMIT}</joint>
        <joint name="grip" type="prismatic"><parent link="panda_link8"/><child link="finger"/>{LIMIT}</joint></robot>"""
    urdf = panda.replace("</robot>", more).replace('"panda_joint7" type="revolute"', '"panda_joint7" type="continuous"')
    arm_file = "urdf: arm.urdf\nflange: panda_link8\nhome_deg: [-100, 0, -40, 0, -150, 0, 110, 0]"
    planner = planner_for(tmp_path, arm_file, urdf)
    assert len(planner.arm.joint_names) == 8 and planner.arm.upper[-1] == math.tau and planner.arm.home[0] == -0.1
    target = shift((0.65, 0.05, 0.8)) @ np.diag([1, -1, -1, 1])
    steps = planner.plan(TaskRequest("s", target), planner.arm.home, "iron").steps
    at_work = steps[[step.action for step in steps].index(Dwell(0)) - 1].action.positions[-1]
    flange = Chain(urdf.replace("continuous", "revolute"), "panda_link8").flange_pose(at_work)
    assert flange[:3, 3] == pytest.approx([0.65, 0.05, 0.15], abs=1e-5)


def test_the_page_names_every_key_and_its_examples_work(tmp_path):
    page = (Path(__file__).parents[2] / "docs/arm.md").read_text()
    schemas = [model.model_json_schema() for model in (ArmFile, ToolFile, TouchFile)]
    keys = {key for schema in schemas for model in (schema, *schema["$defs"].values()) for key in model["properties"]}
    assert keys - set(re.findall(r"\w+", page)) <= {"rpy_deg"}
    _, arm, tools, touches = re.findall(r"```yaml\n(.*?)```", page, re.DOTALL)
    for name, text in {"tools.yaml": tools, "touches.yaml": touches}.items():
        (tmp_path / name).write_text(text)
    assert planner_for(tmp_path, arm).arm.upper[0] == pytest.approx(math.radians(120))
    assert load_tool_file(tmp_path / "tools.yaml").tools[0].stop.request["state"] == "0"
    taught = run_command("teach", config_path("demo.yaml"), "ws1", tmp_path / "touches.yaml")
    assert "ws1: {xyz_m: [0.7, 0.0, 0.8], rpy_deg: [0.0, 0.0, 90.0]}" in taught.out
