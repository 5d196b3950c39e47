"""The gazebo_cobot node in its own process, over DDS. The test plays Gazebo: the clock, and joints that obey."""

import time

import numpy as np
import pytest
import rclpy
from action_msgs.msg import GoalStatus
from deployment import PATIENCE_S, small_order
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from rosgraph_msgs.msg import Clock
from sdf_arm import tool_pose_in_world
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64

from hrc_scheduler.action import ExecuteTask
from hrc_scheduler.gazebo.arms import ArmChoice
from hrc_scheduler.gazebo.release import GazeboRelease
from hrc_scheduler.gazebo.world import gazebo_files_for
from hrc_scheduler.ros.bringup.topology import NodeSpec
from hrc_scheduler.ros.running import stamp_of

JOINTS = ("tool_yaw", "wrist_pitch", "wrist_roll", "elbow", "shoulder", "base_yaw")  # not the arm's own order
TICK_S, SPEED = 0.01, 5
TARGET = (0.68, -0.08, 0.8)


class Rig:
    def __init__(self, node, sdf):
        self.now_s, self.paused, self.stuck, self.progress = 1.0, False, (), 0
        self.angles, self._commands, self._sdf = dict.fromkeys(JOINTS, 0.0), dict.fromkeys(JOINTS, 0.0), sdf
        self._clock = node.create_publisher(Clock, "/clock", 10)
        self._states = node.create_publisher(JointState, "cobot/joint_states", 10)
        for joint in JOINTS:
            node.create_subscription(
                Float64, f"cobot/{joint}/command", lambda angle, j=joint: self._commands.update({j: angle.data}), 1
            )
        node.create_timer(TICK_S, self._tick)
        self._client = ActionClient(node, ExecuteTask, "cobot/execute_task")
        self._executor = SingleThreadedExecutor(context=node.context)
        self._executor.add_node(node)
        self.run_until(self._client.server_is_ready)
        self.run_until(lambda: self._states.get_subscription_count() and self._clock.get_subscription_count())
        self.run_for(0.2)
        self.send(duration_s=-1)  # Once the node has answered, it has also heard the clock.

    @property
    def miss_m(self):
        return np.linalg.norm(tool_pose_in_world(self._sdf, "cobot", self.angles)[:3, 3] - TARGET)

    def _tick(self):
        if not self.paused:
            self.now_s += TICK_S * SPEED
            self.angles |= {joint: angle for joint, angle in self._commands.items() if joint not in self.stuck}
        self._clock.publish(Clock(clock=stamp_of(self.now_s)))
        self._states.publish(JointState(name=list(self.angles), position=list(self.angles.values())))

    def run_until(self, condition):
        deadline = time.monotonic() + PATIENCE_S
        while not condition():
            assert time.monotonic() < deadline
            self._executor.spin_once(TICK_S)

    def run_for(self, seconds):
        end = time.monotonic() + seconds
        self.run_until(lambda: time.monotonic() > end)

    def send(self, duration_s, xyz=TARGET, frame="cell", from_below=False):
        goal = ExecuteTask.Goal(dispatch_id=str(self.now_s), duration_s=float(duration_s))
        pose, goal.target.header.frame_id = goal.target.pose, frame
        pose.position.x, pose.position.y, pose.position.z = xyz
        pose.orientation.x, pose.orientation.w = (0.0, 1.0) if from_below else (1.0, 0.0)
        sent = self._client.send_goal_async(goal, lambda message: setattr(self, "progress", message.feedback.progress))
        self.run_until(sent.done)
        return sent.result()

    def ending(self, handle):
        result = handle.get_result_async()
        self.run_until(result.done)
        return result.result().status, result.result().result.error_code, result.result().result.error_msg


@pytest.fixture
def rig(site):
    cell = site.write("cell.json", small_order())
    site.start_node(NodeSpec("gazebo_cobot", "gazebo_cobot", {"cell_file": str(cell), "use_sim_time": True}))
    context = rclpy.Context()
    rclpy.init(context=context, signal_handler_options=rclpy.SignalHandlerOptions.NO)
    node = rclpy.create_node("rig", context=context)
    yield Rig(node, gazebo_files_for(cell, str, GazeboRelease.HARMONIC, 1, ArmChoice()).world)
    node.destroy_node()
    context.shutdown()


def test_success_takes_arrival_and_the_work_time_on_the_clock(rig):
    handle = rig.send(duration_s=3)
    result = handle.get_result_async()
    rig.run_until(lambda: rig.miss_m < 0.002)
    arrived_s, rig.paused = rig.now_s, True
    rig.run_for(3.5)
    assert not result.done()
    rig.paused = False
    rig.run_until(lambda: rig.miss_m > 0.002)
    assert rig.now_s - arrived_s >= 2.9
    assert rig.ending(handle) == (GoalStatus.STATUS_SUCCEEDED, ExecuteTask.Result.NONE, "")
    assert rig.miss_m > 0.08


def test_bad_goals_a_stall_and_cancels_each_end_as_the_contract_says(rig):
    for bad in ({"xyz": (5.0, 0.0, 0.8)}, {"xyz": (np.nan, 0.0, 0.8)}, {"frame": "map"}, {"duration_s": -1}):
        assert not rig.send(**{"duration_s": 1} | bad).accepted
    assert set(rig.angles.values()) == {0}

    rig.stuck = ["shoulder"]
    status, code, message = rig.ending(rig.send(duration_s=1))
    assert (status, code) == (GoalStatus.STATUS_ABORTED, ExecuteTask.Result.NOT_DONE)
    assert "makes no progress" in message

    rig.stuck, rig.paused = [], True
    handle = rig.send(duration_s=1000)
    assert not rig.send(duration_s=1).accepted
    rig.run_until(handle.cancel_goal_async().done)
    rig.paused = False
    assert rig.ending(handle) == (GoalStatus.STATUS_CANCELED, ExecuteTask.Result.NOT_DONE, "cancelled")

    handle = rig.send(duration_s=1000, from_below=True)
    rig.run_until(lambda: rig.miss_m < 0.002 and rig.progress > 0)
    handle.cancel_goal_async()
    assert rig.ending(handle) == (GoalStatus.STATUS_CANCELED, ExecuteTask.Result.INTERRUPTED, "cancelled")
    assert rig.miss_m > 0.08
