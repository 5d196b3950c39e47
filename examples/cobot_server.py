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


def do_task(goal):
    """Move to `goal.target` and work there with `goal.tool`. Yield the progress at least once a second."""
    started = time.monotonic()
    while (left_s := started + goal.duration_s - time.monotonic()) > 0:
        yield 1 - left_s / goal.duration_s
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
