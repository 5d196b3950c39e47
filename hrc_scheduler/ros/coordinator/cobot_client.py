"""The action client of one cobot.

It speaks the action protocol through its three services and its feedback topic. rclpy's ActionClient cannot take up a
goal that an earlier process sent, and it keeps a future for every goal that it has ever sent.
"""

import time
import uuid
from collections.abc import Callable, Collection
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

from action_msgs.msg import GoalStatus
from rclpy.node import Node

from hrc_scheduler.action import ExecuteTask
from hrc_scheduler.execution.events import Event, GoalAccepted, GoalEnded, GoalOutcome, GoalProgressed
from hrc_scheduler.ros.coordinator.from_msgs import MAX_DETAIL_LENGTH
from hrc_scheduler.ros.names import execute_action

# An answer can be lost while DDS matches a new process, so a quiet goal's result is asked for again.
ASK_AGAIN_S = 2.0

_Protocol = ExecuteTask.Impl


def goal_uuid(dispatch: str) -> bytes:
    return uuid.uuid5(uuid.NAMESPACE_OID, f"hrc_scheduler/{dispatch}").bytes


@dataclass
class _Goal:
    dispatch: str
    heard_at: float
    result: Any = None
    """The future of the pending request for its result."""


class CobotClient:
    def __init__(self, node: Node, robot: str, hear: Callable[[Event], None], cleanup: ExitStack) -> None:
        self._hear = hear
        self._goals: dict[bytes, _Goal] = {}
        prefix = f"{execute_action(robot)}/_action"
        self._send_goal = node.create_client(_Protocol.SendGoalService, f"{prefix}/send_goal")
        self._get_result = node.create_client(_Protocol.GetResultService, f"{prefix}/get_result")
        self._cancel_goal = node.create_client(_Protocol.CancelGoalService, f"{prefix}/cancel_goal")
        self._clients = (self._send_goal, self._get_result, self._cancel_goal)
        feedback = node.create_subscription(_Protocol.FeedbackMessage, f"{prefix}/feedback", self._on_feedback, 10)
        cleanup.callback(node.destroy_subscription, feedback)
        for client in self._clients:
            cleanup.callback(node.destroy_client, client)

    @property
    def online(self) -> bool:
        return all(client.service_is_ready() for client in self._clients)

    def send(self, message: ExecuteTask.Goal) -> None:
        request = _Protocol.SendGoalService.Request(goal=message)
        request.goal_id.uuid = list(goal_uuid(message.dispatch_id))
        goal = self._follow(message.dispatch_id)
        self._send_goal.call_async(request).add_done_callback(lambda future: self._on_response(goal, future.result()))

    def cancel(self, dispatch: str) -> None:
        request = _Protocol.CancelGoalService.Request()
        request.goal_info.goal_id.uuid = list(goal_uuid(dispatch))
        self._cancel_goal.call_async(request)

    def query(self, dispatch: str) -> None:
        goal = self._follow(dispatch)
        self._drop_request(goal)
        request = _Protocol.GetResultService.Request()
        request.goal_id.uuid = list(goal_uuid(dispatch))
        goal.heard_at, goal.result = time.monotonic(), self._get_result.call_async(request)
        goal.result.add_done_callback(lambda future: self._on_result(goal, future.result()))

    def keep_following(self, dispatches: Collection[str]) -> None:
        """Forget all other goals."""
        for key, goal in list(self._goals.items()):
            if goal.dispatch not in dispatches:
                self._drop_request(self._goals.pop(key))
            elif goal.result is not None and time.monotonic() > goal.heard_at + ASK_AGAIN_S and self.online:
                self.query(goal.dispatch)

    def _follow(self, dispatch: str) -> _Goal:
        return self._goals.setdefault(goal_uuid(dispatch), _Goal(dispatch, time.monotonic()))

    def _drop_request(self, goal: _Goal) -> None:
        if goal.result is not None:
            self._get_result.remove_pending_request(goal.result)
            goal.result = None

    def _on_response(self, goal: _Goal, response: Any) -> None:
        if response.accepted:
            self._hear(GoalAccepted(goal.dispatch))
            self.query(goal.dispatch)
        else:
            self._hear(GoalEnded(goal.dispatch, GoalOutcome.REJECTED))

    def _on_feedback(self, message: Any) -> None:
        if goal := self._goals.get(bytes(message.goal_id.uuid)):
            goal.heard_at = time.monotonic()
            self._hear(GoalProgressed(goal.dispatch))
            if goal.result is None:
                self.query(goal.dispatch)

    def _on_result(self, goal: _Goal, response: Any) -> None:
        goal.result = None
        self._hear(GoalEnded(goal.dispatch, *_outcome(response.status, response.result)))


def _outcome(status: int, result: ExecuteTask.Result) -> tuple[GoalOutcome, str]:
    """Only a clear success is done, and only a clear NOT_DONE is not."""
    detail = result.error_msg[:MAX_DETAIL_LENGTH]
    if status == GoalStatus.STATUS_SUCCEEDED and result.error_code == result.NONE:
        return GoalOutcome.DONE, detail
    if status in (GoalStatus.STATUS_ABORTED, GoalStatus.STATUS_CANCELED) and result.error_code == result.NOT_DONE:
        return GoalOutcome.NOT_DONE, detail
    return (
        GoalOutcome.UNKNOWN,
        "its action server does not know the goal" if status == GoalStatus.STATUS_UNKNOWN else detail,
    )
