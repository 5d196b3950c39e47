"""Forward kinematics read from the SDF text alone, to judge the product's own against."""

from xml.etree import ElementTree

import numpy as np
from transforms3d import affines, axangles, euler


def pose_of(element):
    numbers = [float(word) for word in element.findtext("pose").split()]
    return affines.compose(numbers[:3], euler.euler2mat(*numbers[3:]), np.ones(3))


def tool_pose_in_world(sdf, robot, angle_by_joint):
    model = ElementTree.fromstring(sdf).find(f"world/model[@name='robot_{robot}']")
    parked = {link.get("name"): pose_of(link) for link in model.findall("link")}
    moved = dict(parked)
    for joint in model.findall("joint[@type='revolute']"):
        parent, child = joint.findtext("parent"), joint.findtext("child")
        axis = [float(word) for word in joint.findtext("axis/xyz").split()]
        turn = axangles.axangle2aff(axis, angle_by_joint[joint.get("name")])
        moved[child] = moved[parent] @ np.linalg.inv(parked[parent]) @ parked[child] @ turn
    tool = model.find("frame[@name='tool']")
    return pose_of(model) @ moved[tool.get("attached_to")] @ pose_of(tool)
