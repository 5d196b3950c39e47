"""The generated arm under the motion planner, judged by the world file's own kinematics."""

import math
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from sdf_arm import tool_pose_in_world

from hrc_scheduler.formats import load_cell, write_document
from hrc_scheduler.gazebo.arms import ArmChoice
from hrc_scheduler.gazebo.generated_arm import HALF_TURN_ABOUT_X, JOINT_NAMES
from hrc_scheduler.gazebo.release import GazeboRelease
from hrc_scheduler.gazebo.world import gazebo_files_for
from hrc_scheduler.model.geometry import as_transform, station_pose
from hrc_scheduler.motion.layout import ROBOT_SPACING_M, shift
from hrc_scheduler.motion.plan import Dwell, TaskRequest
from hrc_scheduler.motion.planner import MotionPlanner

TILTED = [{"xyz_m": (x, 0.1, 0.9), "rpy_deg": (25, -15, 100 * x)} for x in (-1.3, 1.3)]
ROW = [{"xyz_m": (10 + number, 5, 0.9)} for number in range(3)]


def world_of(folder, poses, robots):
    stations = [{"id": f"s{number}"} | ({"pose": pose} if pose else {}) for number, pose in enumerate(poses)]
    agents = [{"id": f"r{number}", "kind": "robot"} for number in range(robots)]
    write_document(folder / "cell.json", {"stations": stations, "agents": agents})
    files = gazebo_files_for(folder / "cell.json", str, GazeboRelease.HARMONIC, 1, ArmChoice())
    return load_cell(folder / "cell.json"), files


@pytest.mark.parametrize(("poses", "robots"), [([None], 1), ([None] * 10, 3), (ROW, 2), (TILTED, 1)])
def test_arms_stand_apart_and_go_round_every_station_within_their_limits(tmp_path, poses, robots):
    cell, files = world_of(tmp_path, poses, robots)
    bases = [arm.robot.base[:2, 3] for arm in files.arms]
    assert all(math.dist(*pair) >= ROBOT_SPACING_M - 0.002 for pair in combinations(bases, 2))
    for arm in files.arms:
        model = ElementTree.fromstring(files.world).find(f"world/model[@name='robot_{arm.name}']")
        lower, upper = ([float(limit.text) for limit in model.iter(end)] for end in ("lower", "upper"))
        assert max(upper) <= math.tau + 1e-6
        planner = MotionPlanner(cell, arm.robot)
        angles = planner.arm.home
        for station in [*cell.station_by_id] * 2:
            target = as_transform(station_pose(cell, station)) @ shift((0.05, 0.04, 0)) @ HALF_TURN_ABOUT_X
            for step in planner.plan(TaskRequest(station, target, 1), angles, "", speed=1).steps:
                if isinstance(step.action, Dwell):
                    tool = tool_pose_in_world(files.world, arm.name, dict(zip(JOINT_NAMES, angles, strict=True)))
                    assert tool[:3, 2:] == pytest.approx(target[:3, 2:], abs=1e-5)
                else:
                    assert np.all((lower <= step.action.positions) & (step.action.positions <= upper))
                    angles = step.action.positions[-1]


def test_the_arm_keeps_its_place_and_size_so_that_saved_worlds_still_fit(tmp_path):
    _, files = world_of(tmp_path, ROW, 1)
    parked = tool_pose_in_world(files.world, "r0", dict.fromkeys(JOINT_NAMES, 0))
    assert parked == pytest.approx(shift((11.95, 5.6, 1.75)) @ HALF_TURN_ABOUT_X, abs=1e-6)
