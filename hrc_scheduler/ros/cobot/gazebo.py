"""The `gazebo_cobot` node: `trajectory_cobot` for the generated arm, which takes a command for each joint."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from rclpy.node import Node
from std_msgs.msg import Float64

from hrc_scheduler.action import ExecuteTask
from hrc_scheduler.gazebo.bridge import command_topic, state_topic
from hrc_scheduler.gazebo.generated_arm import (
    HALF_TURN_ABOUT_X,
    JOINT_NAMES,
    generated_robot,
    link_length_m,
    why_out_of_reach,
)
from hrc_scheduler.model.geometry import Transform, as_target, as_transform, station_pose
from hrc_scheduler.motion.plan import Joints, MotionError, Trajectory
from hrc_scheduler.motion.robot import Robot
from hrc_scheduler.ros.cobot.arm_watch import JointWatch
from hrc_scheduler.ros.cobot.controllers import TOPIC_POINT_EVERY_S, Controller, resampled
from hrc_scheduler.ros.cobot.from_msgs import task_request
from hrc_scheduler.ros.cobot.memory import Memory
from hrc_scheduler.ros.cobot.routines import Routine, Stopwatch
from hrc_scheduler.ros.cobot.server import Ending
from hrc_scheduler.ros.cobot.trajectory import TrajectoryCobot
from hrc_scheduler.ros.coordinator.to_msgs import pose_message
from hrc_scheduler.ros.names import ros_token
from hrc_scheduler.ros.running import now_s, run_node

TOLERANCE_MM = 2.0


class JointCommands:
    """A `Controller` that plays a trajectory itself, and tells each joint where it should be now."""

    def __init__(self, node: Node, robot: str) -> None:
        self._node = node
        self._publishers = {
            name: node.create_publisher(Float64, command_topic(robot, name), 10) for name in JOINT_NAMES
        }

    def why_offline(self) -> str:
        unheard = (each.topic_name for each in self._publishers.values() if not each.get_subscription_count())
        return next((f"nobody listens to {topic}; check Gazebo and the bridge" for topic in unheard), "")

    def follow(self, joint_names: Sequence[str], trajectory: Trajectory) -> Routine:
        points, stopwatch = resampled(trajectory, TOPIC_POINT_EVERY_S), Stopwatch()
        while stopwatch.passed_s < points.duration_s:
            self._command(joint_names, points.positions[np.searchsorted(points.times_s, stopwatch.passed_s)])
            stopwatch.tick(now_s(self._node))
            yield
        self._command(joint_names, points.positions[-1])

    def stop(self, joints: JointWatch) -> None:
        if joints.count:
            self._command(joints.names, joints.positions)

    def _command(self, joint_names: Sequence[str], positions: Joints) -> None:
        for name, position in zip(joint_names, positions.tolist(), strict=True):
            self._publishers[name].publish(Float64(data=position))


class GazeboCobot(TrajectoryCobot):
    """Parameters: `robot_id`, and `cell_file`, from which the world was made."""

    def __init__(self) -> None:
        super().__init__("gazebo_cobot", description_topic="", speed_scale=1.0, tolerance_mm=TOLERANCE_MM)

    def make_controller(self) -> Controller:
        """The topics of the generated arm follow from the robot's id."""
        name = ros_token(self.robot_id)
        self.parameters = self.parameters.model_copy(update={"joint_states_topic": state_topic(name)})
        return JointCommands(self, name)

    def make_robot(self, urdf_text: str) -> Robot:
        robot = generated_robot(self.cell, self.cell.agent_by_id[self.robot_id])
        self._why_out_of_reach = partial(why_out_of_reach, robot.base, link_length_m(self.cell, robot.base))
        return robot

    def make_memory(self, first_tool: str | None) -> Memory:
        return Memory(None, first_tool)

    def accepts(self, goal: ExecuteTask.Goal) -> bool:
        self._was_over_board = False
        try:
            return super().accepts(self._as_plain_visit(goal))
        except MotionError as objection:
            self.get_logger().error(f"Rejected {goal.task_id!r} of {goal.board_id!r}: {objection}.")
            return False

    def work(self, goal: ExecuteTask.Goal, elapsed_s: float) -> float | Ending:
        """Nobody needs to look at a simulated arm that has stopped on its way to a board."""
        state = super().work(goal, elapsed_s)
        if self.run and self.run.step and not self.run.step.clear:
            self._was_over_board = True
        if isinstance(state, Ending) and state.error_code and not self._was_over_board:
            return state._replace(error_code=ExecuteTask.Result.NOT_DONE)
        return state

    def _as_plain_visit(self, goal: ExecuteTask.Goal) -> ExecuteTask.Goal:
        """The arm has one tool, which it holds at the target for the task's time, and always from above."""
        target = task_request(goal).target
        station = goal.station_id if goal.station_id in self.cell.station_by_id else self._station_nearest(target)
        if target[:3, 2] @ as_transform(station_pose(self.cell, station))[:3, 2] > 0:
            target = target @ HALF_TURN_ABOUT_X
        if reason := self._why_out_of_reach(target):
            raise MotionError(f"its target is out of reach: {reason}")
        visit = ExecuteTask.Goal(station_id=station, duration_s=goal.duration_s / self.speed)
        visit.target.header, visit.target.pose = goal.target.header, pose_message(as_target(target))
        return visit

    def _station_nearest(self, target: Transform) -> str:
        places = {station: station_pose(self.cell, station).xyz_m for station in self.cell.station_by_id}
        return min(places, key=lambda station: math.dist(places[station], target[:3, 3]))


def main() -> None:
    run_node(GazeboCobot)


if __name__ == "__main__":
    main()
