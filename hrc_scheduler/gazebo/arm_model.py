"""An arm as an SDF model, with a position controller on each joint."""

from xml.etree.ElementTree import Element

import numpy as np

from hrc_scheduler.gazebo.bridge import command_topic, state_topic
from hrc_scheduler.gazebo.kinematics import TOOL_DOWN, TOOL_LENGTH_M, Arm, Joint, shift
from hrc_scheduler.gazebo.motion import JOINT_SPEED_RAD_S
from hrc_scheduler.gazebo.release import GazeboRelease
from hrc_scheduler.gazebo.sdf import add, add_ball, add_pose, add_rod, add_system
from hrc_scheduler.model.geometry import Transform

LINK_COLOUR = (0.85, 0.86, 0.88)
JOINT_COLOUR = (0.0, 0.45, 0.7)
TOOL_COLOUR = (0.9, 0.62, 0.0)
PEDESTAL_COLOUR = (0.25, 0.25, 0.28)
LINK_RADIUS_M = 0.04


def add_arm(world: Element, robot: str, arm: Arm, release: GazeboRelease) -> None:
    """The arm has no collision shapes: it shows reach and timing, and plans no path around anything."""
    model = add(world, "model", name=f"robot_{robot}")
    add_pose(model, arm.base)
    pedestal = _add_link(model, "pedestal", np.eye(4))
    add_rod(pedestal, (0, 0, -max(arm.base[2, 3], 0.05)), (0, 0, 0), 0.09, PEDESTAL_COLOUR)
    add(model, "joint", {"parent": "world", "child": "pedestal"}, name="anchor", type="fixed")

    parent, pose = "pedestal", np.eye(4)
    for joint, following in zip(arm.joints, [*arm.joints[1:], None], strict=True):
        child, pose = f"{joint.name}_link", pose @ shift(joint.offset_m)
        _draw_link(_add_link(model, child, pose), following)
        axis = {"xyz": joint.axis, "limit": {"lower": -1e16, "upper": 1e16}}
        add(model, "joint", {"parent": parent, "child": child, "axis": axis}, name=joint.name, type="revolute")
        add_system(model, release, "JointPositionController", _controller(robot, joint))
        parent = child
    add_pose(add(model, "frame", name="tool", attached_to=parent), shift((0, 0, -TOOL_LENGTH_M)) @ TOOL_DOWN)

    add_system(model, release, "JointStatePublisher", {"topic": f"/{state_topic(robot)}"})
    for joint in arm.joints:
        add(model[-1], "joint_name", joint.name)


def _add_link(model: Element, name: str, pose: Transform) -> Element:
    link = add(model, "link", name=name)
    add_pose(link, pose)
    add(link, "inertial", {"mass": 1, "inertia": {"ixx": 0.01, "iyy": 0.01, "izz": 0.01}})
    return link


def _draw_link(link: Element, following: Joint | None) -> None:
    if following is None:
        add_rod(link, (0, 0, 0), (0, 0, -TOOL_LENGTH_M), LINK_RADIUS_M / 4, TOOL_COLOUR)
    elif any(following.offset_m):
        add_rod(link, (0, 0, 0), following.offset_m, LINK_RADIUS_M, LINK_COLOUR)
        add_ball(link, following.offset_m, 1.4 * LINK_RADIUS_M, JOINT_COLOUR)


def _controller(robot: str, joint: Joint) -> dict[str, object]:
    """Velocity commands need no gains, so they suit an arm of any size."""
    return {
        "joint_name": joint.name,
        "topic": f"/{command_topic(robot, joint.name)}",
        "use_velocity_commands": "true",
        "cmd_max": 1.2 * JOINT_SPEED_RAD_S,
    }
