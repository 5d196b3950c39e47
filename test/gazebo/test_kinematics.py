import math
from itertools import combinations

import numpy as np
import pytest
from sdf_arm import tool_pose_in_world

from hrc_scheduler.gazebo.arms import ROBOT_SPACING_M, arm_of, require_reach
from hrc_scheduler.gazebo.kinematics import TOOL_DOWN, Arm, OutOfReachError, shift
from hrc_scheduler.gazebo.release import GazeboRelease
from hrc_scheduler.gazebo.world import gazebo_files
from hrc_scheduler.model.geometry import as_transform, station_pose
from hrc_scheduler.model.problem import Problem

ARM = Arm(shift((0, 0, 0.8)), link_m=0.5)


def cell(poses, robot_poses=(None,)):
    return Problem(
        stations=[{"id": f"s{n}", "pose": pose} for n, pose in enumerate(poses)],
        agents=[{"id": f"r{n}", "kind": "robot", "pose": pose} for n, pose in enumerate(robot_poses)],
    )


def test_parked_tool_points_down():
    assert ARM.tool_pose(np.zeros(6)) == pytest.approx(shift((0.5, 0, 0.8 + 0.25 + 0.5 - 0.15)) @ TOOL_DOWN)


@pytest.mark.parametrize("seed", range(20))
def test_the_arm_in_the_world_file_hits_targets_on_tilted_boards(seed):
    random = np.random.default_rng(seed)

    def pose(x):
        xyz, rpy = random.uniform(-0.2, 0.2, 3) + np.array([x, 0, 0.8]), random.uniform(-1, 1, 3) * (30, 30, 180)
        return {"xyz_m": xyz.tolist(), "rpy_deg": rpy.tolist()}

    problem = cell([pose(-1.3), pose(1.3)], [pose(0)])
    sdf, arm = gazebo_files(problem, str, GazeboRelease.HARMONIC).world, arm_of(problem, problem.robots[0])
    angles = np.zeros(6)
    for station in ("s0", "s1", "s0"):
        target = as_transform(station_pose(problem, station)) @ shift((*random.uniform(0, 0.3, 2), 0)) @ TOOL_DOWN
        before, angles = angles, arm.angles_for(target, near=angles)
        by_joint = {joint.name: angle for joint, angle in zip(arm.joints, angles, strict=True)}
        assert tool_pose_in_world(sdf, "r0", by_joint) == pytest.approx(target, abs=1e-6)
        assert arm.tool_pose(angles) == pytest.approx(target, abs=1e-9)
        assert np.abs(angles - before).max() <= math.pi


def test_a_straight_wrist_has_a_solution_too():
    target = ARM.tool_pose(np.array([0.3, 0.4, 0.2, 0.5, math.pi / 2, 0.7]))
    assert ARM.tool_pose(ARM.angles_for(target)) == pytest.approx(target, abs=1e-6)


@pytest.mark.parametrize(
    ("xyz", "reason"), [((1.5, 0, 0.9), "1.50 m away"), ((0.05, 0, 0.8), "own base"), ((math.nan, 0, 0), "away")]
)
def test_out_of_reach_says_why(xyz, reason):
    with pytest.raises(OutOfReachError, match=reason):
        ARM.angles_for(shift(xyz) @ TOOL_DOWN)


@pytest.mark.parametrize("robots", [1, 3])
@pytest.mark.parametrize(
    "poses",
    [
        *([None] * count for count in (1, 2, 4, 8, 10)),
        *([{"xyz_m": (10 + n, 5, 0.9)} for n in range(count)] for count in (1, 2, 3)),
    ],
)
def test_robots_without_a_pose_stand_apart_and_reach_everything(poses, robots):
    problem = cell(poses, [None] * robots)
    require_reach(problem)
    bases = [arm_of(problem, robot).base[:2, 3] for robot in problem.robots]
    assert all(math.dist(*pair) >= ROBOT_SPACING_M - 0.002 for pair in combinations(bases, 2))
