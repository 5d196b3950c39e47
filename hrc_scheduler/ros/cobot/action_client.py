"""A client of a driver's action that speaks only through the action's services.

rclpy's ActionClient cannot cancel a goal whose acceptance has not arrived, and it keeps a future for every result
that never comes. It also listens to the feedback, whose fields differ between releases of control_msgs.
"""

import math
import time
import uuid
from collections.abc import Callable
from typing import Any

from action_msgs.msg import GoalStatus
from rclpy.client import Client
from rclpy.node import Node
from rclpy.task import Future

from hrc_scheduler.ros.cobot.routines import Routine

# An answer can be lost while DDS matches a new process, so it is asked for again.
ASK_AGAIN_S = 1.0
_EVERY_GOAL = bytes(16)


class GoalClient:
    """Follows one goal at a time."""

    def __init__(self, node: Node, action: Any, name: str) -> None:
        self.name = str(node.resolve_topic_name(name))
        self._protocol = protocol = action.Impl
        self._send = _Request(node.create_client(protocol.SendGoalService, f"{self.name}/_action/send_goal"))
        self._result = _Request(node.create_client(protocol.GetResultService, f"{self.name}/_action/get_result"))
        self._cancel = _Request(node.create_client(protocol.CancelGoalService, f"{self.name}/_action/cancel_goal"))
        self._goal_id = list(_EVERY_GOAL)
        self._is_called_off = False
        self.is_rejected = False
        self.status: int = GoalStatus.STATUS_UNKNOWN
        self.result: Any = None
        """None until the goal has ended."""

    @property
    def is_online(self) -> bool:
        return all(request.client.service_is_ready() for request in (self._send, self._result, self._cancel))

    def run(self, goal: Any) -> Routine:
        """Send the goal, once, and wait until it is rejected or has ended."""
        self._goal_id, self._is_called_off = list(uuid.uuid4().bytes), False
        self.is_rejected, self.status, self.result = False, GoalStatus.STATUS_UNKNOWN, None
        self._result.drop()
        request = self._protocol.SendGoalService.Request(goal=goal)
        request.goal_id.uuid = self._goal_id
        self._send.ask(request, self._on_goal_response)
        while not self.is_rejected and self.result is None:
            if time.monotonic() > max(self._send.asked_at, self._result.asked_at) + ASK_AGAIN_S:
                self._ask_for_result()
            yield

    def cancel(self) -> None:
        """Before our first goal, this cancels whatever an earlier process has left."""
        self._is_called_off = True
        request = self._protocol.CancelGoalService.Request()
        request.goal_info.goal_id.uuid = self._goal_id
        self._cancel.ask(request, lambda _: None)

    def _on_goal_response(self, response: Any) -> None:
        self.is_rejected = not response.accepted
        if response.accepted:
            self._ask_for_result()
            if self._is_called_off:  # The server ignores a cancel that overtakes its goal.
                self.cancel()

    def _ask_for_result(self) -> None:
        request = self._protocol.GetResultService.Request()
        request.goal_id.uuid = self._goal_id
        self._result.ask(request, self._on_result)

    def _on_result(self, response: Any) -> None:
        if response.status != GoalStatus.STATUS_UNKNOWN:
            self.status, self.result = response.status, response.result


class _Request:
    """A service of which only the latest request counts."""

    def __init__(self, client: Client) -> None:
        self.client = client
        self.asked_at = -math.inf
        self._open: Future | None = None

    def ask(self, request: Any, on_answer: Callable[[Any], None]) -> None:
        def on_done(future: Future) -> None:
            response = future.result()
            if future is self._open:
                self._open = None
                on_answer(response)

        self.drop()
        self.asked_at, self._open = time.monotonic(), self.client.call_async(request)
        self._open.add_done_callback(on_done)

    def drop(self) -> None:
        if self._open is not None:
            self.client.remove_pending_request(self._open)
            self._open = None
