"""A six-axis arm with a spherical wrist. With all joints at zero it is parked: elbow up, tool pointing down."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from transforms3d import axangles, euler

from hrc_scheduler.model.geometry import Transform

SHOULDER_HEIGHT_M = 0.25
TOOL_LENGTH_M = 0.15
BASE_CLEARANCE_M = 0.1  # the wrist keeps this far from the axis of the base
TOOL_DOWN = np.diag([1.0, -1.0, -1.0, 1.0])

Angles = NDArray[np.float64]
Vector = tuple[float, float, float]


class Joint(NamedTuple):
    name: str
    axis: Vector
    offset_m: Vector
    """From the joint before it, while parked."""


class OutOfReachError(ValueError):
    """The arm cannot put its tool there. The message says why."""


def shift(offset_m: ArrayLike) -> Transform:
    transform = np.eye(4)
    transform[:3, 3] = offset_m
    return transform


def wrist_seen_from_shoulder(base: Transform, tool: Transform) -> NDArray[np.float64]:
    wrist = np.linalg.inv(base) @ tool @ shift((0, 0, -TOOL_LENGTH_M))
    return np.asarray(wrist[:3, 3] - (0, 0, SHOULDER_HEIGHT_M))


@dataclass(frozen=True, eq=False)
class Arm:
    """All poses are in the cell frame."""

    base: Transform
    link_m: float
    """The length of the upper arm, and of the forearm."""

    @property
    def joints(self) -> tuple[Joint, ...]:
        return (
            Joint("base_yaw", (0, 0, 1), (0, 0, 0)),
            Joint("shoulder", (0, 1, 0), (0, 0, SHOULDER_HEIGHT_M)),
            Joint("elbow", (0, 1, 0), (0, 0, self.link_m)),
            Joint("wrist_roll", (1, 0, 0), (self.link_m, 0, 0)),
            Joint("wrist_pitch", (0, 1, 0), (0, 0, 0)),
            Joint("tool_yaw", (0, 0, 1), (0, 0, 0)),
        )

    def tool_pose(self, angles: Angles) -> Transform:
        pose = self.base
        for joint, angle in zip(self.joints, angles, strict=True):
            pose = pose @ shift(joint.offset_m) @ axangles.axangle2aff(joint.axis, angle)
        return np.asarray(pose @ shift((0, 0, -TOOL_LENGTH_M)) @ TOOL_DOWN)

    def angles_for(self, tool: Transform, near: Angles | None = None) -> Angles:
        """The elbow-up solution that is closest to `near`."""
        near = np.zeros(len(self.joints)) if near is None else near
        yaw, shoulder, elbow = self._place_wrist(wrist_seen_from_shoulder(self.base, tool))
        forearm = self.base[:3, :3] @ euler.euler2mat(yaw, shoulder + elbow, 0, "rzyx")
        roll, pitch, turn = euler.mat2euler(forearm.T @ (tool @ TOOL_DOWN)[:3, :3], "rxyz")
        wrists = [(roll, pitch, turn), (roll + math.pi, math.pi - pitch, turn + math.pi)]
        moves = [(np.array([yaw, shoulder, elbow, *wrist]) - near + math.pi) % math.tau - math.pi for wrist in wrists]
        return np.asarray(near + min(moves, key=lambda move: float(np.abs(move[3:5]).sum())))

    def _place_wrist(self, wrist: NDArray[np.float64]) -> tuple[float, float, float]:
        x, y, z = wrist
        out, distance = math.hypot(x, y), math.hypot(x, y, z)
        if not distance <= 2 * self.link_m:  # also true for NaN
            raise OutOfReachError(f"it is {distance:.2f} m away, and the arm reaches {2 * self.link_m:.2f} m")
        if out < BASE_CLEARANCE_M:
            raise OutOfReachError(f"it is within {BASE_CLEARANCE_M} m of the arm's own base")
        bend = math.acos(distance / (2 * self.link_m))
        shoulder = math.pi / 2 - math.atan2(z, out) - bend
        return math.atan2(y, x), shoulder, 2 * bend - math.pi / 2
