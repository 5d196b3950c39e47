"""Paths through the joint space: their shape, and the quickest timing that the limits allow."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pinocchio
import ruckig
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline

from hrc_scheduler.model.geometry import Transform
from hrc_scheduler.motion.arm import LIMIT_MARGIN, Arm
from hrc_scheduler.motion.arm_file import ArmFile
from hrc_scheduler.motion.collisions import BULK_M, MARGIN_M
from hrc_scheduler.motion.plan import Joints, MotionError, Trajectory

LONGEST_JOINT_STEP_RAD = 0.35  # on a straight line, more than this between two knots is a flip to another branch
LIMIT_SHARE = 0.97  # the rest is for what happens between knots, and between a trajectory's points
CURVE_SHARE = 0.3  # of the acceleration, for following the path's bends
RAMP_S = 0.05  # the time in which the acceleration builds up
_TINY = 1e-12


class Spacing(NamedTuple):
    """How finely a move is worked out."""

    line_m: float
    """Between the knots of a straight line."""
    turn_rad: float
    """Between knots, for a joint or for the tip."""
    least_steps: int
    check_m: float
    """The most that any point of the arm moves between two collision checks."""
    point_s: float
    """Between a trajectory's points, at full speed."""
    least_points: int


FOR_MOVING = Spacing(line_m=0.02, turn_rad=0.1, least_steps=2, check_m=2 * MARGIN_M, point_s=0.04, least_points=7)
FOR_ESTIMATES = Spacing(line_m=0.06, turn_rad=0.25, least_steps=1, check_m=0.12, point_s=math.inf, least_points=2)


class Path:
    """A cubic spline through evenly spaced knots. Its parameter runs from 0 to 1."""

    def __init__(self, arm: Arm, tip: Transform, knots: NDArray[np.float64]) -> None:
        self.knots, self._weights = knots, _spline_weights(len(knots))
        centres = np.array([arm.joint_centres(joints, tip) for joints in knots])
        longest_step_m = math.sqrt(np.square(centres[1:] - centres[:-1]).sum(axis=2).max())
        self.sweep_m = longest_step_m * (len(knots) - 1) + _TINY
        """The most that the tip or a joint's centre moves for one unit of the parameter."""

    def at(self, along: NDArray[np.float64], derivative: int = 0) -> NDArray[np.float64]:
        return np.asarray(self._weights.spline(along, derivative) @ self.knots)

    def steepest(self) -> NDArray[np.float64]:
        """Two rows, with each joint's largest first and second derivative."""
        return np.asarray(np.abs(self._weights.derivatives @ self.knots).max(axis=1) + _TINY)

    def postures_to_check(self, spacing: Spacing) -> NDArray[np.float64]:
        """From after the start to the end."""
        turned_rad = np.abs(self.knots[1:] - self.knots[:-1]).sum()
        count = math.ceil((self.sweep_m + BULK_M * turned_rad) / spacing.check_m)
        return self.knots[-1:] if count == 1 else self.at(np.arange(1, count + 1) / count)


class _Weights(NamedTuple):
    spline: CubicSpline
    derivatives: NDArray[np.float64]


@lru_cache(256)
def _spline_weights(knots: int) -> _Weights:
    """A spline is linear in its knots, so one fit serves every path that has as many. Fitting is slow."""
    spline = CubicSpline(np.linspace(0, 1, knots), np.eye(knots))
    along = np.linspace(0, 1, 2 * knots - 1)
    return _Weights(spline, np.array([spline(along, 1), spline(along, 2)]))


def joint_path(arm: Arm, tip: Transform, start: Joints, end: Joints, spacing: Spacing) -> Path:
    """All joints start and arrive together."""
    steps = max(math.ceil(np.abs(end - start).max() / spacing.turn_rad), spacing.least_steps)
    return Path(arm, tip, np.linspace(start, end, steps + 1))


def straight_path(arm: Arm, tip: Transform, start: Joints, goal: Transform, spacing: Spacing) -> Path:
    """The tip keeps to a line and turns evenly, and the arm keeps to its branch."""
    origin, to_flange = arm.flange_pose(start) @ tip, np.linalg.inv(tip)
    way, turn = goal[:3, 3] - origin[:3, 3], pinocchio.log3(origin[:3, :3].T @ goal[:3, :3])
    length_m, turn_rad = math.hypot(*way), math.hypot(*turn)
    steps = max(math.ceil(length_m / spacing.line_m), math.ceil(turn_rad / spacing.turn_rad), spacing.least_steps)
    knots, pose = [start], np.eye(4)
    for step in range(1, steps + 1):
        pose[:3, :3] = origin[:3, :3] @ pinocchio.exp3(turn * (step / steps))
        pose[:3, 3] = origin[:3, 3] + way * (step / steps)
        seed = 2 * knots[-1] - knots[-2] if step > 1 else start
        if (joints := arm.solve(pose @ to_flange, seed)) is None or arm.past_limit(joints):
            raise MotionError(why_unreachable(arm, pose @ to_flange, seed))
        if np.abs(joints - knots[-1]).max() > LONGEST_JOINT_STEP_RAD or arm.is_near_singularity(joints):
            raise MotionError("the straight line passes too near a singularity of the arm")
        knots.append(joints)
    return Path(arm, tip, np.array(knots))


def why_unreachable(arm: Arm, flange: Transform, seed: Joints) -> str:
    unlimited = arm.solve(flange, seed, within_limits=False)
    if unlimited is not None and (fault := arm.past_limit(unlimited, LIMIT_MARGIN)):
        return f"it needs {fault}"
    return f"it is out of reach, with the flange {math.dist(flange[:3, 3], arm.base[:3, 3]):.2f} m from the arm's base"


def timed(arm: Arm, settings: ArmFile, path: Path, speed_m_s: float, spacing: Spacing) -> Trajectory:
    """At full speed, from rest to rest and with limited jerk."""
    slope, bend = path.steepest()
    rate = LIMIT_SHARE * min(
        (arm.speed_limits / slope).min(),
        math.sqrt(CURVE_SHARE * (arm.acceleration_limits / bend).min()),
        min(settings.speed_m_s, speed_m_s) / path.sweep_m,
    )
    acceleration = LIMIT_SHARE * min(
        ((arm.acceleration_limits - bend * rate**2) / slope).min(), settings.acceleration_m_s2 / path.sweep_m
    )
    profile = _profile(rate, acceleration)
    points = max(math.ceil(profile.duration / spacing.point_s), spacing.least_points)
    times_s = np.arange(points) * (profile.duration / (points - 1))
    positions, velocities = np.zeros((2, points, len(slope)))
    positions[0], positions[-1] = path.knots[0], path.knots[-1]
    if points > 2:
        states = np.array([profile.at_time(time_s) for time_s in times_s[1:-1].tolist()])
        along, rates = states[:, 0, 0], states[:, 1]
        positions[1:-1], velocities[1:-1] = path.at(along), path.at(along, 1) * rates
    return Trajectory(times_s, positions, velocities)


def _profile(rate: float, acceleration: float) -> ruckig.Trajectory:
    """From 0 to 1. Ruckig works offline as long as it is given no waypoints."""
    limits, profile = ruckig.InputParameter(1), ruckig.Trajectory(1)
    limits.current_position, limits.target_position = [0.0], [1.0]
    limits.max_velocity, limits.max_acceleration, limits.max_jerk = [rate], [acceleration], [acceleration / RAMP_S]
    try:
        ruckig.Ruckig(1).calculate(limits, profile)
    except ruckig.RuckigError:
        raise MotionError("the move cannot be timed; check the limits in the arm file") from None
    return profile
