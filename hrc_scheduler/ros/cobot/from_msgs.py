"""A goal, as the motion planner takes it."""

import math

import numpy as np
from geometry_msgs.msg import Pose
from transforms3d import affines, quaternions

from hrc_scheduler.action import ExecuteTask
from hrc_scheduler.model.errors import quoted
from hrc_scheduler.model.geometry import CELL_FRAME, Transform
from hrc_scheduler.motion.plan import MotionError, PartRequest, TaskRequest
from hrc_scheduler.msg import PartTarget

UNIT_LENGTH_TOLERANCE = 0.01


def task_request(goal: ExecuteTask.Goal) -> TaskRequest:
    if goal.target.header.frame_id != CELL_FRAME:
        raise MotionError(f"its target is in the frame {quoted(goal.target.header.frame_id)}, not {CELL_FRAME!r}")
    if not 0 <= goal.duration_s < math.inf:
        raise MotionError(f"its duration is {goal.duration_s}")
    return TaskRequest(
        station=goal.station_id,
        target=_transform_of(goal.target.pose),
        duration_s=goal.duration_s,
        tool=goal.tool,
        step=goal.step,
        parts=tuple(map(_part_request, goal.parts)),
        points=tuple(map(_transform_of, goal.points)),
    )


def _part_request(part: PartTarget) -> PartRequest:
    return PartRequest(
        reference=part.reference,
        pose=_transform_of(part.pose) if part.has_pose else None,
        pads=tuple(map(_transform_of, part.pads)),
        bin=part.bin,
        value=part.value,
        package=part.package_name,
    )


def _transform_of(pose: Pose) -> Transform:
    at, turn = pose.position, pose.orientation
    position, quaternion = (at.x, at.y, at.z), (turn.w, turn.x, turn.y, turn.z)
    if not np.isfinite(position).all():
        raise MotionError(f"it has a pose at {position}")
    if not abs(math.hypot(*quaternion) - 1) <= UNIT_LENGTH_TOLERANCE:
        raise MotionError(f"it has a pose whose quaternion, {quaternion}, is not of length 1")
    return np.asarray(affines.compose(position, quaternions.quat2mat(quaternion), np.ones(3)))
