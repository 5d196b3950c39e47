"""The two ways to make a trajectory controller move the arm: its action, and its topic."""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np
from action_msgs.msg import GoalStatus
from builtin_interfaces.msg import Duration
from rclpy.node import Node
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from hrc_scheduler.motion.plan import Trajectory
from hrc_scheduler.ros.cobot.action_client import GoalClient
from hrc_scheduler.ros.cobot.arm_watch import JointWatch
from hrc_scheduler.ros.cobot.routines import FaultError, Routine, Stopwatch
from hrc_scheduler.ros.interfaces.loading import CONTROL_MSGS, ensure_driver_package
from hrc_scheduler.ros.running import now_s

# Gazebo's controller does not interpolate, but jumps from point to point.
TOPIC_POINT_EVERY_S = 0.01
HOLD_AFTER_S = 0.01


class RejectedError(FaultError):
    """The controller did not begin the trajectory."""


class Controller(Protocol):
    def why_offline(self) -> str:
        """Empty if it is there."""

    def follow(self, joint_names: Sequence[str], trajectory: Trajectory) -> Routine:
        """Ends when the controller has no more to say. Whether the arm has arrived, only the joint states tell."""

    def stop(self, joints: JointWatch) -> None:
        """Can be repeated."""


class ActionController:
    def __init__(self, node: Node, name: str) -> None:
        ensure_driver_package(CONTROL_MSGS)
        from control_msgs.action import FollowJointTrajectory

        self._action = FollowJointTrajectory
        self._client = GoalClient(node, FollowJointTrajectory, name)

    def why_offline(self) -> str:
        return "" if self._client.is_online else f"nobody serves {self._client.name}; check trajectory_action"

    def follow(self, joint_names: Sequence[str], trajectory: Trajectory) -> Routine:
        client = self._client
        yield from client.run(self._action.Goal(trajectory=_message_of(joint_names, trajectory)))
        if client.is_rejected:
            raise RejectedError(f"{client.name} rejected the trajectory; is its controller active, with these joints?")
        # A cancelled goal has the error code SUCCESSFUL too.
        if client.status != GoalStatus.STATUS_SUCCEEDED or client.result.error_code != client.result.SUCCESSFUL:
            ending = "cancelled" if client.status == GoalStatus.STATUS_CANCELED else "gave up"
            detail = client.result.error_string or f"error code {client.result.error_code}"
            raise FaultError(f"the controller {ending} the trajectory ({detail})")

    def stop(self, joints: JointWatch) -> None:
        self._client.cancel()


class TopicController:
    """It gets no answers, and a new trajectory replaces the old."""

    def __init__(self, node: Node, topic: str) -> None:
        self._node = node
        self._publisher = node.create_publisher(JointTrajectory, topic, 10)

    def why_offline(self) -> str:
        is_heard = self._publisher.get_subscription_count() > 0
        return "" if is_heard else f"nobody listens to {self._publisher.topic_name}; check trajectory_topic"

    def follow(self, joint_names: Sequence[str], trajectory: Trajectory) -> Routine:
        self._publisher.publish(_message_of(joint_names, resampled(trajectory, TOPIC_POINT_EVERY_S)))
        stopwatch = Stopwatch()
        while stopwatch.passed_s < trajectory.duration_s:
            stopwatch.tick(now_s(self._node))
            yield

    def stop(self, joints: JointWatch) -> None:
        """An empty trajectory would not do: ros2_control ignores it, and Gazebo crashes."""
        if not joints.count:
            return
        # The arm may have gone on since the last reading, and must not come back faster than it went.
        way_back = _duration_of(HOLD_AFTER_S + joints.silent_for_s)
        hold = JointTrajectoryPoint(time_from_start=way_back, positions=joints.positions.tolist())
        self._publisher.publish(JointTrajectory(joint_names=list(joints.names), points=[hold]))


def resampled(trajectory: Trajectory, every_s: float) -> Trajectory:
    """By the cubic splines that a controller would lay through its points."""
    from scipy.interpolate import CubicHermiteSpline

    spline = CubicHermiteSpline(trajectory.times_s, trajectory.positions, trajectory.velocities)
    times_s = np.linspace(0, trajectory.duration_s, math.ceil(trajectory.duration_s / every_s) + 1)
    return Trajectory(times_s, spline(times_s), spline(times_s, 1))


def _message_of(joint_names: Sequence[str], trajectory: Trajectory) -> JointTrajectory:
    """With no stamp it starts on arrival, whatever the controller's clock says."""
    rows = zip(trajectory.times_s.tolist(), trajectory.positions.tolist(), trajectory.velocities.tolist(), strict=True)
    points = [
        JointTrajectoryPoint(time_from_start=_duration_of(time_s), positions=positions, velocities=velocities)
        for time_s, positions, velocities in rows
    ]
    points[-1].velocities = [0.0] * len(joint_names)  # ros2_control rejects even a rounding error here.
    return JointTrajectory(joint_names=list(joint_names), points=points)


def _duration_of(seconds: float) -> Duration:
    whole, nanoseconds = divmod(round(seconds * 1e9), 10**9)
    return Duration(sec=whole, nanosec=nanoseconds)
