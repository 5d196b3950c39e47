"""An arm as an SDF model, with its tools and feeders, and a servo on each joint."""

import math
from xml.etree.ElementTree import Element

import numpy as np

from hrc_scheduler.gazebo.arms import WorldArm
from hrc_scheduler.gazebo.bridge import command_topic, state_topic, trajectory_topic
from hrc_scheduler.gazebo.release import GazeboRelease
from hrc_scheduler.gazebo.sdf import STEEL_COLOUR, STEP_S, add, add_pose, add_system, add_visual, box, rod
from hrc_scheduler.gazebo.urdf_model import add_links
from hrc_scheduler.model.geometry import Transform, as_transform
from hrc_scheduler.motion.layout import shift
from hrc_scheduler.motion.robot import Robot
from hrc_scheduler.motion.tool_file import Tool

# Gazebo's controllers give a force, and gains that suit an arm's masses would need steps of 1 ms or less. Damping is
# integrated implicitly, so against a damping that outweighs any arm, a force sets a speed, at any step and for any arm.
DAMPING = 1e5
SERVO_LAG_S = 2 * STEP_S
GAIN = DAMPING / SERVO_LAG_S

# Nothing plans around another arm, so each arm has a collision bit of its own. The low eight are the benches' too.
BENCH_BITS = 0xFF

TOOL_COLOUR = (0.9, 0.62, 0.0)
TABLE_COLOUR = (0.55, 0.57, 0.6)
FEEDER_COLOUR = (0.0, 0.45, 0.7)
FEEDER_SIZE_M = (0.024, 0.03, 0.02)
TABLE_MARGIN_M = 0.05
TABLE_THICKNESS_M = 0.015
PEDESTAL_RADIUS_M = 0.09


def add_arm(world: Element, arm: WorldArm, number: int, release: GazeboRelease) -> None:
    """The flange always shows the first tool, and the frame `tool` is at its tip."""
    robot = arm.robot
    model = add(world, "model", name=f"robot_{arm.name}")
    add_pose(model, robot.base)
    collision_bit = 1 << (number % 8 if robot.settings.assume_benches else 8 + number % 8)
    flange = add_links(model, robot.description, collision_bit)[robot.description.flange]
    tool = robot.tools.tools[0]
    _draw_tool(flange.body, flange.pose, tool)
    tip = add(model, "frame", name="tool", attached_to=flange.body.attrib["name"])
    add_pose(tip, flange.pose @ as_transform(tool.tip))
    _draw_stand(model.findall("link")[0], robot)

    joint_by_name = {joint.attrib["name"]: joint for joint in model.findall("joint")}
    joints = [joint_by_name[name] for name in robot.description.joint_names]
    for joint in joints:
        add(joint.findall("axis")[0], "dynamics", {"damping": DAMPING})
    if arm.is_generated:
        _add_position_controllers(model, arm, joints, release)
    else:
        _add_trajectory_controller(model, arm, joints, release)
    publisher = add_system(model, release, "JointStatePublisher", {"topic": f"/{state_topic(arm.name)}"})
    for name in robot.description.joint_names:
        add(publisher, "joint_name", name)


def _add_position_controllers(model: Element, arm: WorldArm, joints: list[Element], release: GazeboRelease) -> None:
    for joint in joints:
        name, force = joint.attrib["name"], _force_at_top_speed(joint)
        servo = {"p_gain": GAIN, "i_gain": 0, "d_gain": 0, "cmd_min": -force, "cmd_max": force}
        settings = {"joint_name": name, "topic": f"/{command_topic(arm.name, name)}"}
        add_system(model, release, "JointPositionController", {**settings, **servo})


def _add_trajectory_controller(model: Element, arm: WorldArm, joints: list[Element], release: GazeboRelease) -> None:
    """Gazebo starts every joint at zero, and the controller then takes the arm home."""
    controller = add_system(model, release, "JointTrajectoryController", {"topic": f"/{trajectory_topic(arm.name)}"})
    for joint, home in zip(joints, arm.robot.settings.home_deg, strict=True):
        force = _force_at_top_speed(joint)
        add(controller, "joint_name", joint.attrib["name"])
        add(controller, "initial_position", home / 1000 if joint.get("type") == "prismatic" else math.radians(home))
        add(controller, "position_p_gain", GAIN)
        add(controller, "position_cmd_min", -force)
        add(controller, "position_cmd_max", force)


def _force_at_top_speed(joint: Element) -> float:
    return DAMPING * float(joint.findtext("axis/limit/velocity", ""))


def _draw_tool(body: Element, flange: Transform, tool: Tool) -> None:
    """A holder of the tool's radius, and a thin point."""
    tip, radius_m = np.array(tool.tip.xyz_m), tool.radius_mm / 1000
    if not tip.any():
        return
    for pose, shape in (rod((0, 0, 0), 0.7 * tip, radius_m), rod(0.7 * tip, tip, radius_m / 5)):
        add_visual(body, flange @ pose, shape, TOOL_COLOUR)


def _draw_stand(pedestal: Element, robot: Robot) -> None:
    """A column under the base, and a table with the feeders and the parked tools."""
    add_visual(pedestal, *rod((0, 0, -max(robot.base[2, 3], 0.05)), (0, 0, 0), PEDESTAL_RADIUS_M), STEEL_COLOUR)
    places = [feeder.pose.xyz_m for feeder in robot.tools.feeders]
    for feeder in robot.tools.feeders:
        below_tip = as_transform(feeder.pose) @ shift((0, 0, FEEDER_SIZE_M[2] / 2))
        add_visual(pedestal, below_tip, box(*FEEDER_SIZE_M), FEEDER_COLOUR)
    for tool in robot.tools.tools:
        if tool.parked:
            places.append(tool.parked.xyz_m)
            _draw_tool(pedestal, as_transform(tool.parked), tool)
    if places:
        corners = np.array([(0, 0, 0), *places])[:, :2]
        low, high = corners.min(axis=0) - TABLE_MARGIN_M, corners.max(axis=0) + TABLE_MARGIN_M
        middle = shift((*(low + high) / 2, -TABLE_THICKNESS_M / 2))
        length, width = high - low
        add_visual(pedestal, middle, box(length, width, TABLE_THICKNESS_M), TABLE_COLOUR)
