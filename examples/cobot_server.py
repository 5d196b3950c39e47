"""A whole action server for one cobot. Put your robot's driver in place of `do_task`.

python cobot_server.py --ros-args -r __ns:=/line1 -p robot:=cobot
"""

import contextlib
import threading
import time

import rclpy
from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.executors import ExternalShutdownException, MultiThreadedExecutor
from rclpy.node import Node

from hrc_scheduler.action import ExecuteTask


def poses_to_visit(goal):
    """Go by `goal.parts` if there are any: a part that is missing, or needs no rework, is left out of them."""
    poses = []
    for part in goal.parts:
        if goal.step in ("solder", "cut") and part.pads:
            poses += part.pads
        elif part.has_pose:
            poses.append(part.pose)
    return poses or list(goal.points) or [goal.target.pose]


def do_task(goal):
    """Do `goal.step` with `goal.tool` at each pose. Yield the progress at least once a second."""
    poses = poses_to_visit(goal)
    for number, _pose in enumerate(poses):  # In the frame `goal.target.header.frame_id`.
        done_at = time.monotonic() + goal.duration_s / len(poses)
        while (left_s := done_at - time.monotonic()) > 0:
            yield number / len(poses)
            time.sleep(min(left_s, 0.2))


class Cobot(Node):
    def __init__(self):
        super().__init__("example_cobot")
        self.busy = threading.Lock()
        self.server = ActionServer(
            self,
            ExecuteTask,
            f"{self.declare_parameter('robot', 'cobot').value}/execute_task",
            self.execute,
            goal_callback=self.consider,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
            callback_group=ReentrantCallbackGroup(),  # so that a cancel is heard during the work
            result_timeout=3600,  # a restarted coordinator asks for the result again
        )

    def consider(self, goal):
        return GoalResponse.ACCEPT if self.busy.acquire(blocking=False) else GoalResponse.REJECT

    def execute(self, handle):
        try:
            for progress in do_task(handle.request):
                if handle.is_cancel_requested:
                    handle.canceled()
                    return ExecuteTask.Result(error_code=ExecuteTask.Result.INTERRUPTED, error_msg="cancelled")
                handle.publish_feedback(ExecuteTask.Feedback(progress=progress))
            handle.succeed()
            return ExecuteTask.Result()
        except Exception as error:  # Say NOT_DONE instead only if you know that the board is as it was.
            handle.abort()
            return ExecuteTask.Result(error_code=ExecuteTask.Result.INTERRUPTED, error_msg=str(error))
        finally:
            self.busy.release()


if __name__ == "__main__":
    rclpy.init()
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(Cobot(), MultiThreadedExecutor(num_threads=2))
