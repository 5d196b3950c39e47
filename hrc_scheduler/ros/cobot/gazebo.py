"""The `gazebo_cobot` node: serves `ExecuteTask` by moving an arm of the generated world."""

import math

import numpy as np
from geometry_msgs.msg import PoseStamped
from rclpy.qos import QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64
from transforms3d import affines, quaternions

from hrc_scheduler.action import ExecuteTask
from hrc_scheduler.formats import load_cell
from hrc_scheduler.gazebo.arms import arm_of, hover_above
from hrc_scheduler.gazebo.bridge import command_topic, state_topic
from hrc_scheduler.gazebo.kinematics import Angles, OutOfReachError
from hrc_scheduler.gazebo.motion import STALL_S, Motion, MotionPhase
from hrc_scheduler.model.errors import InputError, unknown
from hrc_scheduler.model.geometry import CELL_FRAME, Transform
from hrc_scheduler.ros.cobot.server import CobotServer, Ending
from hrc_scheduler.ros.names import ros_token
from hrc_scheduler.ros.running import now_s, parameter, run_node

FRESH_S = 1.0
# A node that was kept waiting has sent no commands meanwhile, which must not look like a stall.
LONGEST_STEP_S = 0.5

_LATEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)


class GazeboCobot(CobotServer):
    """Parameters: `robot_id`, and `cell_file`, from which the world was made."""

    def __init__(self) -> None:
        super().__init__("gazebo_cobot")
        if not (cell_file := parameter(self, "cell_file", "")):
            raise InputError("it is empty; name the file from which the world was made", place="parameter cell_file")
        cell = load_cell(cell_file)
        robots = {robot.id: robot for robot in cell.robots}
        if self.robot_id not in robots:
            raise unknown("robot", self.robot_id, robots, ("robot_id",))
        self._arm, name = arm_of(cell, robots[self.robot_id]), ros_token(self.robot_id)
        self._commands = [self.create_publisher(Float64, command_topic(name, j.name), 10) for j in self._arm.joints]
        self.create_subscription(JointState, state_topic(name), self._on_joint_state, _LATEST)
        self._angles: Angles | None = None
        self._heard_at = self._elapsed_s = 0.0
        self._motion: Motion | None = None

    def accepts(self, goal: ExecuteTask.Goal) -> bool:
        if objection := self._objection_to(goal):
            self.get_logger().error(f"Rejected {goal.task_id!r} of {goal.board_id!r}: {objection}.")
            return False
        self._motion, self._elapsed_s = None, 0.0
        return True

    def work(self, goal: ExecuteTask.Goal, elapsed_s: float) -> float | Ending:
        step_s, self._elapsed_s = min(max(elapsed_s - self._elapsed_s, 0), LONGEST_STEP_S), elapsed_s
        measured = self._angles if abs(now_s(self) - self._heard_at) <= FRESH_S else None
        if self._motion is None:
            if measured is None:
                silent = Ending(ExecuteTask.Result.NOT_DONE, "no joint states arrive; check Gazebo and the bridge")
                return silent if elapsed_s > STALL_S else 0.0
            self._motion = Motion(self._arm, _transform_of(goal.target), goal.duration_s / self.speed, measured)
        self._motion.step(step_s, measured)
        for publisher, angle in zip(self._commands, self._motion.command.tolist(), strict=True):
            publisher.publish(Float64(data=angle))
        return _ending_of(self._motion) if self._motion.phase is MotionPhase.OVER else self._motion.progress

    def stop(self, goal: ExecuteTask.Goal, elapsed_s: float) -> float | Ending:
        if self._motion is None:
            return super().stop(goal, elapsed_s)
        self._motion.cancel()
        return self.work(goal, elapsed_s)

    def _objection_to(self, goal: ExecuteTask.Goal) -> str:
        if goal.target.header.frame_id != CELL_FRAME:
            return f"its target is in the frame {goal.target.header.frame_id!r}, not {CELL_FRAME!r}"
        if not 0 <= goal.duration_s < math.inf:
            return f"its duration is {goal.duration_s}"
        try:
            for tool in (target := _transform_of(goal.target), hover_above(target)):
                self._arm.angles_for(tool)
        except OutOfReachError as error:
            return f"its target is out of reach: {error}"
        return ""

    def _on_joint_state(self, state: JointState) -> None:
        by_name = dict(zip(state.name, state.position, strict=False))
        angles = np.array([by_name.get(joint.name, math.nan) for joint in self._arm.joints])
        if np.isfinite(angles).all():
            self._angles, self._heard_at = angles, now_s(self)
        else:
            self.get_logger().warning("Ignoring a joint state that lacks some of our joints.", throttle_duration_sec=10)


def _transform_of(target: PoseStamped) -> Transform:
    at, turn = target.pose.position, target.pose.orientation
    rotation = quaternions.quat2mat((turn.w, turn.x, turn.y, turn.z))
    return np.asarray(affines.compose((at.x, at.y, at.z), rotation, np.ones(3)))


def _ending_of(motion: Motion) -> Ending:
    if motion.done:
        return Ending()
    code = ExecuteTask.Result.INTERRUPTED if motion.touched else ExecuteTask.Result.NOT_DONE
    return Ending(code, motion.fault or "cancelled")


def main() -> None:
    run_node(GazeboCobot)


if __name__ == "__main__":
    main()
