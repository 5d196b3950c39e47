"""An arm's kinematics and limits, from its URDF. Poses are in the cell frame."""

import math
from typing import Any

import numpy as np
import pinocchio
from numpy.typing import NDArray

from hrc_scheduler.model.errors import InputError, Place, unknown
from hrc_scheduler.model.geometry import Transform
from hrc_scheduler.motion.plan import Joints
from hrc_scheduler.motion.robot import Robot

LIMIT_MARGIN = 0.01  # kept from each joint limit, in rad or m
ON_TARGET = 1e-6  # in m and in rad
MOST_ITERATIONS = 60
PATIENCE = 5  # a search is given up if so many steps do not bring its squared error...
LEAST_PROGRESS = 0.9  # ...below this share
LONGEST_STEP = 0.3  # short steps keep the search on the branch where it began
LEAST_DAMPING = 1e-9


class Arm:
    """Any chain of turning and sliding joints. Its inverse kinematics is numerical, so calibrated arms work too."""

    def __init__(self, robot: Robot) -> None:
        description, settings = robot.description, robot.settings
        try:
            self.model: Any = pinocchio.buildModelFromXML(description.xml)
        except ValueError:
            raise InputError("is not a valid URDF; `check_urdf` tells why", file=description.source) from None
        self.model.jointPlacements[1] = pinocchio.SE3(robot.base) * self.model.jointPlacements[1]
        self.data: Any = self.model.createData()
        self.base, self._least_dexterity = robot.base, settings.least_dexterity
        self.joint_names = description.joint_names
        self.flange_frame: int = self.model.getFrameId(description.flange, pinocchio.BODY)
        self._turns = np.array([not joint.shortname().startswith("JointModelP") for joint in self.model.joints[1:]])
        self._unit = np.where(self._turns, math.pi / 180, 0.001)
        self.lower: Joints = self.model.lowerPositionLimit.copy()
        self.upper: Joints = self.model.upperPositionLimit.copy()
        self.speed_limits: Joints = np.minimum(self.model.velocityLimit, settings.joint_speed_deg_s * self._unit)
        self.acceleration_limits: Joints = settings.joint_acceleration_deg_s2 * self._unit
        try:
            self._narrow_limits(robot)
            self.home = self._home(robot)
        except InputError as error:
            raise InputError(error.message, file=robot.arm_file, place=error.place) from None
        offsets = [*self.model.jointPlacements[2:], self.model.frames[self.flange_frame].placement]
        travel = np.maximum(np.abs(self.lower), np.abs(self.upper))[~self._turns].sum()
        self.length_m = float(sum(np.linalg.norm(offset.translation) for offset in offsets) + travel)
        """The flange is never farther than this from the first joint."""

    @property
    def first_joint_at(self) -> NDArray[np.float64]:
        return np.array(self.model.jointPlacements[1].translation)

    def from_degrees(self, values: tuple[float, ...], place: Place) -> Joints:
        """A sliding joint counts in mm."""
        if len(values) != len(self.joint_names):
            message = f"{len(values)} values are given; give one for each of {', '.join(self.joint_names)}"
            raise InputError(message, place=place)
        return np.asarray(np.array(values) * self._unit)

    def fixed_links(self) -> dict[str, Transform]:
        """The poses of the links that no joint moves."""
        links = (frame for frame in self.model.frames if frame.type == pinocchio.BODY and not frame.parentJoint)
        return {link.name: self.base @ link.placement.homogeneous for link in links}

    def flange_pose(self, joints: Joints) -> Transform:
        pinocchio.forwardKinematics(self.model, self.data, joints)
        return np.array(pinocchio.updateFramePlacement(self.model, self.data, self.flange_frame).homogeneous)

    def joint_centres(self, joints: Joints, tip: Transform) -> NDArray[np.float64]:
        """One row for each joint, and a last one for the tip."""
        tip_at = self.flange_pose(joints)[:3] @ tip[:, 3]
        placements = self.data.oMi
        return np.array([*(placements[number].translation for number in range(2, len(placements))), tip_at])

    def is_near_singularity(self, joints: Joints) -> bool:
        return bool(np.linalg.svd(self._jacobian(joints), compute_uv=False)[-1] < self._least_dexterity)

    def past_limit(self, joints: Joints, margin: float = 0) -> str:
        """Says which joint is outside its limits or within the margin of them, if one is."""
        beyond = np.maximum(self.lower - joints, joints - self.upper)
        if beyond[worst := int(beyond.argmax())] <= -margin:
            return ""
        value, lower, upper = (row[worst] / self._unit[worst] for row in (joints, self.lower, self.upper))
        unit = "°" if self._turns[worst] else " mm"
        return f"{self.joint_names[worst]} at {value:.0f}{unit}, and its limits are {lower:.0f} to {upper:.0f}{unit}"

    def solve(self, flange: Transform, seed: Joints, *, within_limits: bool = True) -> Joints | None:
        """The joints near the seed that put the flange there, by damped least squares."""
        goal, joints = pinocchio.SE3(flange), seed
        lower, upper = (self.lower + LIMIT_MARGIN, self.upper - LIMIT_MARGIN) if within_limits else (-np.inf, np.inf)
        errors: list[float] = []
        for _ in range(MOST_ITERATIONS):
            pinocchio.forwardKinematics(self.model, self.data, joints)
            pose = pinocchio.updateFramePlacement(self.model, self.data, self.flange_frame)
            error = pinocchio.log6(pose.actInv(goal)).vector
            if (squared_error := error @ error) < ON_TARGET**2:
                return joints
            errors.append(squared_error)
            if len(errors) > PATIENCE and min(errors[-PATIENCE:]) > LEAST_PROGRESS * min(errors[:-PATIENCE]):
                break
            jacobian = self._jacobian(joints)
            step = _damped_step(jacobian, error, squared_error)
            if (blocked := (joints + step < lower) | (joints + step > upper)).any():
                # A joint at its limit leaves the work to the others, which an arm with spare joints can do.
                at_limit = blocked & ((joints <= lower) | (joints >= upper))
                step = _damped_step(jacobian * ~at_limit, error, squared_error)
                step = np.clip(joints + step, lower, upper) - joints
            joints = joints + step
        return None

    def facing(self, posture: Joints, point: NDArray[np.float64]) -> Joints:
        """The posture, with the first joint turned towards the point by at most half a turn from home.

        Counting from home, and not from where the arm stands, is what keeps the joints from winding up.
        """
        if not self._turns[0]:
            return posture
        to_flange = self.flange_pose(posture)[:3, 3] - self.first_joint_at
        axis = pinocchio.computeJointJacobians(self.model, self.data, posture)[3:, 0]
        start, end = (way - axis * (way @ axis) for way in (to_flange, point - self.first_joint_at))
        turn = math.atan2(np.cross(start, end) @ axis, start @ end)
        choices = posture[0] + turn + np.array([0, -math.tau, math.tau])
        allowed = np.clip(choices, self.lower[0] + LIMIT_MARGIN, self.upper[0] - LIMIT_MARGIN)
        return np.array([allowed[np.abs(allowed - choices).argmin()], *posture[1:]])

    def _jacobian(self, joints: Joints) -> NDArray[np.float64]:
        jacobian = pinocchio.computeFrameJacobian(self.model, self.data, joints, self.flange_frame)
        return np.asarray(jacobian).reshape(6, -1)

    def _narrow_limits(self, robot: Robot) -> None:
        for name, limit in robot.settings.limits.items():
            if name not in self.joint_names:
                raise unknown("joint", name, self.joint_names, ("limits", name))
            index = self.joint_names.index(name)
            if limit.min_deg is not None:
                self.lower[index] = max(self.lower[index], limit.min_deg * self._unit[index])
            if limit.max_deg is not None:
                self.upper[index] = min(self.upper[index], limit.max_deg * self._unit[index])
            if limit.speed_deg_s is not None:
                self.speed_limits[index] = min(self.speed_limits[index], limit.speed_deg_s * self._unit[index])

    def _home(self, robot: Robot) -> Joints:
        home = self.from_degrees(robot.settings.home_deg, ("home_deg",))
        if fault := self.past_limit(home):
            raise InputError(f"this puts {fault}; correct it", place=("home_deg",))
        return home


def _damped_step(jacobian: NDArray[np.float64], error: NDArray[np.float64], squared_error: float) -> Joints:
    """The damping fades with the error, so the last steps are Newton's."""
    normal = jacobian @ jacobian.T
    normal.flat[::7] += 0.01 * squared_error + LEAST_DAMPING
    step: Joints = jacobian.T @ np.linalg.solve(normal, error)
    longest = np.abs(step).max()
    return step if longest <= LONGEST_STEP else step * (LONGEST_STEP / longest)
