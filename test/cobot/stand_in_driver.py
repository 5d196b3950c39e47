"""An arm's driver, with the habits of ros2_control's joint_trajectory_controller.

It rejects unknown joints, and any goal while it is inactive. It checks no limits. A cancel or a second goal ends a goal
CANCELED with the error code SUCCESSFUL. When it is deactivated in mid-move, the arm stops and no result ever comes.
"""

import numpy as np
from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.task import Future
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

from hrc_scheduler.ros.interfaces.loading import CONTROL_MSGS, ensure_driver_package
from hrc_scheduler.ros.running import seconds_of, stamp_of

TICK_S = 0.01
FAST = 20


class StandInDriver:
    def __init__(self, node, home):
        ensure_driver_package(CONTROL_MSGS)
        from control_msgs.action import FollowJointTrajectory

        self._node, self._action = node, FollowJointTrajectory
        self._names, self._positions = list(home), np.array(list(home.values()))
        self.now_s, self._motion, self._goal = 1.0, None, None
        self.reset()
        self._states = node.create_publisher(JointState, "joint_states", 10)
        node.create_timer(TICK_S, self._tick)
        node.create_subscription(JointTrajectory, "joint_trajectory_controller/joint_trajectory", self._on_topic, 10)
        ActionServer(
            node,
            FollowJointTrajectory,
            "joint_trajectory_controller/follow_joint_trajectory",
            self._execute,
            goal_callback=lambda goal: GoalResponse.ACCEPT if self._is_valid(goal.trajectory) else GoalResponse.REJECT,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
        )

    def reset(self):
        self.is_active, self.is_silent = True, False
        self.pace = FAST
        """Seconds of a trajectory in one second."""
        self.sag_rad = 0.0
        """How far every joint stays from where it is sent."""

    def set_active(self, active):
        self.is_active, self._motion, self._goal = active, None, None

    def push(self, by_rad):
        """Turn the base, which keeps the tip at its height."""
        self._positions[0] += by_rad

    def _is_valid(self, trajectory):
        times_s = [seconds_of(point.time_from_start) or 0 for point in trajectory.points]
        is_timed = times_s and (np.diff(times_s) > 0).all() and not any(trajectory.points[-1].velocities)
        return self.is_active and is_timed and sorted(trajectory.joint_names) == sorted(self._names)

    def _on_topic(self, trajectory):
        if self._is_valid(trajectory):
            self._begin(trajectory)

    def _begin(self, trajectory):
        self._end_goal("preempted")
        columns = [trajectory.joint_names.index(name) for name in self._names]
        times_s = np.array([seconds_of(point.time_from_start) or 0 for point in trajectory.points])
        positions = np.array([point.positions for point in trajectory.points])[:, columns]
        if times_s[0] > 0:
            times_s, positions = np.insert(times_s, 0, 0), np.vstack([self._positions, positions])
        self._motion = self.now_s + times_s, positions

    async def _execute(self, handle):
        self._begin(handle.request.trajectory)
        self._goal = handle, (ended := Future(executor=self._node.executor))
        await ended
        {"arrived": handle.succeed, "cancelled": handle.canceled, "preempted": handle.abort}[ended.result()]()
        return self._action.Result()

    def _end_goal(self, ending):
        if self._goal is not None:
            self._goal[1].set_result(ending)
        self._motion = self._goal = None

    def _tick(self):
        stamp = stamp_of(self.now_s + TICK_S * self.pace)
        self.now_s = seconds_of(stamp)  # A stamp is rounded up, and a call in this tick must not seem to precede it.
        if self._goal is not None and self._goal[0].is_cancel_requested:
            self._end_goal("cancelled")
        if self._motion is not None:
            times_s, positions = self._motion
            self._positions = np.array([np.interp(self.now_s, times_s, joint) for joint in positions.T]) + self.sag_rad
            if self.now_s >= times_s[-1]:
                self._end_goal("arrived")
        if not self.is_silent:
            state = JointState(name=self._names[::-1], position=self._positions[::-1].tolist())
            state.header.stamp = stamp
            self._states.publish(state)
