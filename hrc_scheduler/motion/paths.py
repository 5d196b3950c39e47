"""Paths through the joint space: their shape, and the quickest timing that the limits allow."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pinocchio
import ruckig
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline

from hrc_scheduler.model.geometry import Transform
from hrc_scheduler.motion.arm import Arm
from hrc_scheduler.motion.arm_file import ArmFile
from hrc_scheduler.motion.collisions import BULK_M, MARGIN_M
from hrc_scheduler.motion.plan import Joints, MotionError, Trajectory

LINE_STEP_M = 0.02
LINE_STEP_RAD = 0.1
JOINT_STEP_RAD = 0.15
LONGEST_JOINT_STEP_ON_LINE = 0.35  # more than this between two knots is a flip to another branch
LEAST_DEXTERITY = 0.02
LIMIT_SHARE = 0.97  # the rest is for what happens between knots, and between a trajectory's points
CURVE_SHARE = 0.3  # of the acceleration, for following the path's bends
RAMP_S = 0.05  # the time in which the acceleration builds up
POINT_EVERY_S = 0.04
LEAST_POINTS = 7


@dataclass(eq=False)
class Path:
    """A curve through evenly spaced knots. Its parameter runs from 0 to 1."""

    knots: NDArray[np.float64]
    sweep_m: float
    """The most that the tip or a joint's centre moves for one unit of the parameter."""

    @classmethod
    def through(cls, arm: Arm, tip: Transform, knots: NDArray[np.float64]) -> "Path":
        centres = np.array([arm.joint_centres(joints, tip) for joints in knots])
        longest_step_m = np.linalg.norm(np.diff(centres, axis=0), axis=2).max()
        return cls(knots, float(longest_step_m) * (len(knots) - 1))

    @cached_property
    def curve(self) -> CubicSpline:
        return CubicSpline(np.linspace(0, 1, len(self.knots)), self.knots)

    def postures_to_check(self) -> NDArray[np.float64]:
        """So close together that no point of the arm moves more than two collision margins from one to the next."""
        turned_rad = np.abs(np.diff(self.knots, axis=0)).sum()
        count = math.ceil((self.sweep_m + BULK_M * turned_rad) / (2 * MARGIN_M))
        return np.asarray(self.curve(np.arange(1, count + 1) / count))


def joint_path(arm: Arm, tip: Transform, start: Joints, end: Joints) -> Path:
    """All joints start and arrive together."""
    steps = max(math.ceil(np.abs(end - start).max() / JOINT_STEP_RAD), 2)
    return Path.through(arm, tip, np.linspace(start, end, steps + 1))


def straight_path(arm: Arm, tip: Transform, start: Joints, goal: Transform) -> Path:
    """The tip keeps to a line and turns evenly, and the arm keeps to its branch."""
    origin, to_flange = arm.flange_pose(start) @ tip, np.linalg.inv(tip)
    way, turn = goal[:3, 3] - origin[:3, 3], pinocchio.log3(origin[:3, :3].T @ goal[:3, :3])
    steps = max(math.ceil(max(np.linalg.norm(way) / LINE_STEP_M, np.linalg.norm(turn) / LINE_STEP_RAD)), 2)
    knots, pose = [start], np.eye(4)
    for step in range(1, steps + 1):
        pose[:3, :3] = origin[:3, :3] @ pinocchio.exp3(turn * (step / steps))
        pose[:3, 3] = origin[:3, 3] + way * (step / steps)
        seed = 2 * knots[-1] - knots[-2] if step > 1 else start
        if (joints := arm.solve(pose @ to_flange, seed)) is None or arm.past_limit(joints):
            raise MotionError(why_unreachable(arm, pose @ to_flange, seed))
        if np.abs(joints - knots[-1]).max() > LONGEST_JOINT_STEP_ON_LINE or arm.dexterity(joints) < LEAST_DEXTERITY:
            raise MotionError("the straight line passes too near a singularity of the arm")
        knots.append(joints)
    return Path.through(arm, tip, np.array(knots))


def why_unreachable(arm: Arm, flange: Transform, seed: Joints) -> str:
    unlimited = arm.solve(flange, seed, within_limits=False)
    if unlimited is not None and (fault := arm.past_limit(unlimited)):
        return f"it needs {fault}"
    return f"it is out of reach, {np.linalg.norm(flange[:2, 3] - arm.base[:2, 3]):.2f} m from the arm's base"


def timed(arm: Arm, settings: ArmFile, path: Path, speed_m_s: float = math.inf) -> Trajectory:
    """At full speed, from rest to rest and with limited jerk."""
    along = np.linspace(0, 1, 2 * len(path.knots) - 1)
    slope, bend = (np.abs(path.curve(along, order)).max(axis=0) + 1e-12 for order in (1, 2))
    sweep_m = path.sweep_m + 1e-12
    speed = LIMIT_SHARE * min(
        (arm.speed_limits / slope).min(),
        math.sqrt((CURVE_SHARE * arm.acceleration_limits / bend).min()),
        min(settings.speed_m_s, speed_m_s) / sweep_m,
    )
    acceleration = LIMIT_SHARE * min(
        ((arm.acceleration_limits - bend * speed**2) / slope).min(), settings.acceleration_m_s2 / sweep_m
    )
    profile = _profile(speed, acceleration)
    times_s = np.linspace(0, profile.duration, max(math.ceil(profile.duration / POINT_EVERY_S), LEAST_POINTS))
    states = np.array([profile.at_time(time_s) for time_s in times_s.tolist()])
    along, rate = states[:, 0, 0], states[:, 1]
    positions, velocities = path.curve(along), path.curve(along, 1) * rate
    positions[[0, -1]], velocities[[0, -1]] = path.knots[[0, -1]], 0
    return Trajectory(times_s, positions, velocities)


def _profile(speed: float, acceleration: float) -> ruckig.Trajectory:
    """From 0 to 1. Ruckig works offline as long as it is given no waypoints."""
    limits, profile = ruckig.InputParameter(1), ruckig.Trajectory(1)
    limits.current_position, limits.target_position = [0.0], [1.0]
    limits.max_velocity, limits.max_acceleration, limits.max_jerk = [speed], [acceleration], [acceleration / RAMP_S]
    try:
        ruckig.Ruckig(1).calculate(limits, profile)
    except ruckig.RuckigError:
        raise MotionError("the move cannot be timed; check the limits in the arm file") from None
    return profile
