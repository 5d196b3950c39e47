"""Arms for tests, and forward kinematics that shares no code with the planner's."""

import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from transforms3d import axangles, euler

PANDA_ARM_FILE = Path(__file__).with_name("panda.yaml")


class Chain:
    """The joints of a URDF from its first link to `flange`."""

    def __init__(self, urdf_text, flange):
        robot = ElementTree.fromstring(re.sub(r'drake:\w+="[^"]*"', "", urdf_text))
        above = {joint.find("child").get("link"): joint for joint in robot.findall("joint")}
        self._joints, link = [], flange
        while link in above:
            self._joints.insert(0, above[link])
            link = above[link].find("parent").get("link")
        limits = [joint.find("limit") for joint in self._joints if joint.get("type") != "fixed"]
        self.lower, self.upper, self.velocity = (
            np.array([float(limit.get(key)) for limit in limits]) for key in ("lower", "upper", "velocity")
        )

    def flange_pose(self, positions):
        pose, positions = np.eye(4), iter(positions)
        for joint in self._joints:
            origin = np.eye(4)
            origin[:3, :3] = euler.euler2mat(*_numbers(joint, "origin", "rpy"))
            origin[:3, 3] = _numbers(joint, "origin", "xyz")
            pose = pose @ origin
            if joint.get("type") == "revolute":
                pose = pose @ axangles.axangle2aff(_numbers(joint, "axis", "xyz"), next(positions))
            elif joint.get("type") == "prismatic":
                pose[:3, 3] += pose[:3, :3] @ _numbers(joint, "axis", "xyz") * next(positions)
        return pose


def _numbers(joint, tag, key):
    element = joint.find(tag)
    return np.array((element.get(key, "0 0 0") if element is not None else "0 0 0").split(), dtype=float)
