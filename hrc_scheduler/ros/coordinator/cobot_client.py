"""The action client of one cobot.

It speaks the action protocol through its services and topics. rclpy's ActionClient cannot take up a goal that an
earlier process sent, and it keeps a future for every goal that it has ever sent.

A goal is sent once, whatever happens. Cancels and requests for a result can be repeated without harm, and are.
"""

import math
import time
import uuid
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial
from typing import Any

from action_msgs.msg import GoalStatus, GoalStatusArray
from rclpy.node import Node
from rclpy.serialization import deserialize_message

from hrc_scheduler.action import ExecuteTask
from hrc_scheduler.execution.events import (
    Event,
    GoalAccepted,
    GoalEnded,
    GoalOutcome,
    GoalProgressed,
    Noticed,
    RobotSeen,
)
from hrc_scheduler.ros.coordinator.cobot_connection import Connection, Service
from hrc_scheduler.ros.coordinator.from_msgs import MAX_DETAIL_LENGTH
from hrc_scheduler.ros.names import execute_action

# An answer can be lost while DDS matches a new process, so it is asked for again.
ASK_AGAIN_S = 2.0
CANCEL_AGAIN_S = 0.25
LONGEST_PATIENCE_S = 300.0
# A slow server may still answer a goal on the connection that it came by.
KEEP_OLD_CONNECTION_S = 60.0
# Goals that the dispatcher has given up, and that may yet start.
MAX_ABANDONED_GOALS = 100

_Protocol = ExecuteTask.Impl
_UNDER_WAY = (GoalStatus.STATUS_ACCEPTED, GoalStatus.STATUS_EXECUTING)


def goal_uuid(dispatch: str) -> bytes:
    return uuid.uuid5(uuid.NAMESPACE_OID, f"hrc_scheduler/{dispatch}").bytes


@dataclass
class _Goal:
    """One that is not known to be over."""

    dispatch: str
    uuid: bytes
    heard_at: float
    drop_result_request: Callable[[], None] | None = None
    """Set while a request for its result is open."""
    is_called_off: bool = False
    cancelled_at: float = -math.inf
    cancel_due_at: float = math.inf

    def stop_waiting_for_result(self) -> None:
        if self.drop_result_request is not None:
            self.drop_result_request()
            self.drop_result_request = None


class CobotClient:
    def __init__(self, node: Node, robot: str, timeout_s: float, hear: Callable[[Event], None]) -> None:
        """It connects anew when a request has had no answer for a little over `timeout_s`."""
        self.reconnections = 0
        self._node, self._robot, self._hear = node, robot, hear
        self._goals: dict[bytes, _Goal] = {}
        self._unanswered_since: dict[Service, float] = {}
        self._usual_patience_s = self._patience_s = timeout_s + ASK_AGAIN_S
        self._is_outage_reported = False
        self._probed_at = self._reconnected_at = -math.inf
        self._connection = Connection(node, execute_action(robot), self)
        self._old_connection: Connection | None = None

    @property
    def online(self) -> bool:
        return self._connection.online

    def send(self, message: ExecuteTask.Goal) -> None:
        goal = self._follow(message.dispatch_id)
        request = _Protocol.SendGoalService.Request(goal=message)
        request.goal_id.uuid = list(goal.uuid)
        self._ask_promptly(Service.SEND_GOAL, request, partial(self._on_goal_response, goal))

    def cancel(self, dispatch: str) -> None:
        goal = self._follow(dispatch)
        goal.is_called_off = True
        goal.cancel_due_at = goal.cancelled_at + CANCEL_AGAIN_S
        self._cancel_if_due(goal)

    def query(self, dispatch: str) -> None:
        """For a goal in doubt."""
        self._ask_for_result(self._follow(dispatch))
        self._probe()

    def keep_following(self, dispatches: Collection[str]) -> None:
        """Call it regularly. It asks no more about other goals, but still passes on every sign of them."""
        abandoned = [goal for goal in self._goals.values() if goal.dispatch not in dispatches]
        for goal in abandoned:
            goal.stop_waiting_for_result()
        for goal in abandoned[:-MAX_ABANDONED_GOALS]:
            del self._goals[goal.uuid]
        if time.monotonic() > self._reconnected_at + KEEP_OLD_CONNECTION_S:
            self._close_old_connection()
        if not self.online:
            self._unanswered_since.clear()
            return
        for goal in self._goals.values():
            self._cancel_if_due(goal)
            if goal.drop_result_request is not None and time.monotonic() > goal.heard_at + ASK_AGAIN_S:
                self._ask_for_result(goal)
        if Service.GET_RESULT in self._unanswered_since:
            self._probe()
        if any(time.monotonic() > since + self._patience_s for since in self._unanswered_since.values()):
            self._reconnect()

    def close(self) -> None:
        self._close_old_connection()
        self._connection.close()

    def on_feedback(self, message: Any) -> None:
        if goal := self._goals.get(bytes(message.goal_id.uuid)):
            goal.heard_at = time.monotonic()
            self._note_answer(Service.SEND_GOAL, Service.GET_RESULT)
            self._hear(GoalProgressed(goal.dispatch))
            self._await_result(goal)

    def on_status(self, serialized: bytes) -> None:
        """All that shows of a called-off goal if its acceptance was lost, and its server sends no feedback."""
        if not any(goal.is_called_off and goal.uuid in serialized for goal in self._goals.values()):
            return
        for entry in deserialize_message(serialized, GoalStatusArray).status_list:
            goal = self._goals.get(bytes(entry.goal_info.goal_id.uuid))
            if goal is not None and goal.is_called_off:
                if entry.status in _UNDER_WAY:
                    self._hear(GoalAccepted(goal.dispatch))
                self._await_result(goal)

    def _follow(self, dispatch: str) -> _Goal:
        key = goal_uuid(dispatch)
        return self._goals.setdefault(key, _Goal(dispatch, key, time.monotonic()))

    def _ask_promptly(self, service: Service, request: Any, on_answer: Callable[[Any], None]) -> None:
        """For a request that any server answers at once."""

        def on_response(response: Any) -> None:
            self._note_answer(service)
            on_answer(response)

        self._unanswered_since.setdefault(service, time.monotonic())
        self._connection.ask(service, request, on_response)

    def _note_answer(self, *services: Service) -> None:
        for service in services:
            self._unanswered_since.pop(service, None)
        if Service.SEND_GOAL in services:
            self._patience_s, self._is_outage_reported = self._usual_patience_s, False

    def _probe(self) -> None:
        """A real goal's result comes only at its end. That of a goal which was never sent comes at once."""
        if time.monotonic() > self._probed_at + ASK_AGAIN_S:
            self._probed_at = time.monotonic()
            self._ask_promptly(Service.GET_RESULT, _result_request(uuid.uuid4().bytes), lambda _: None)

    def _cancel_if_due(self, goal: _Goal) -> None:
        if (now := time.monotonic()) < goal.cancel_due_at:
            return
        goal.cancelled_at, goal.cancel_due_at = now, now + ASK_AGAIN_S
        request = _Protocol.CancelGoalService.Request()
        request.goal_info.goal_id.uuid = list(goal.uuid)
        self._ask_promptly(Service.CANCEL_GOAL, request, partial(self._on_cancel_response, goal))

    def _await_result(self, goal: _Goal) -> None:
        if goal.drop_result_request is None and goal.uuid in self._goals:
            self._ask_for_result(goal)

    def _ask_for_result(self, goal: _Goal) -> None:
        goal.stop_waiting_for_result()
        goal.heard_at = time.monotonic()
        request, on_result = _result_request(goal.uuid), partial(self._on_result, goal)
        goal.drop_result_request = self._connection.ask(Service.GET_RESULT, request, on_result)

    def _on_goal_response(self, goal: _Goal, response: Any) -> None:
        if goal.uuid not in self._goals:
            return
        if response.accepted:
            goal.cancelled_at = -math.inf  # A cancel that came before this was lost on the server.
            self._hear(GoalAccepted(goal.dispatch))
            self._ask_for_result(goal)
        else:
            self._forget(goal)
            self._hear(GoalEnded(goal.dispatch, GoalOutcome.REJECTED))

    def _on_cancel_response(self, goal: _Goal, _: Any) -> None:
        was_asked_again = goal.cancel_due_at < goal.cancelled_at + ASK_AGAIN_S
        if not was_asked_again:
            goal.cancel_due_at = math.inf
        self._await_result(goal)

    def _on_result(self, goal: _Goal, response: Any) -> None:
        self._note_answer(Service.GET_RESULT)
        if goal.uuid not in self._goals:
            return
        if response.status == GoalStatus.STATUS_UNKNOWN:  # The server may yet take it up.
            goal.stop_waiting_for_result()
        else:
            self._note_answer(Service.SEND_GOAL, Service.CANCEL_GOAL)
            self._forget(goal)
        self._hear(GoalEnded(goal.dispatch, *_outcome(response.status, response.result)))

    def _forget(self, goal: _Goal) -> None:
        goal.stop_waiting_for_result()
        del self._goals[goal.uuid]

    def _reconnect(self) -> None:
        """After a peer is killed, Fast DDS may go on matching its successor, and yet deliver nothing to it."""
        waited_s = self._patience_s
        self._patience_s = min(2 * waited_s, max(LONGEST_PATIENCE_S, waited_s))
        self._unanswered_since.clear()
        fresh = Connection(self._node, execute_action(self._robot), self, on_new_participant=True)
        self._close_old_connection()
        self._old_connection, self._connection = self._connection, fresh
        self._reconnected_at = time.monotonic()
        self.reconnections += 1
        # A goal that was sent before the new connection has found the server would be lost.
        self._hear(RobotSeen(self._robot, online=False))
        if not self._is_outage_reported:
            self._is_outage_reported = True
            self._hear(
                Noticed(
                    f"{self._robot} has left a request unanswered for {waited_s:.0f} s, so the coordinator connects "
                    "to it anew. If it stays silent, restart its action server."
                )
            )

    def _close_old_connection(self) -> None:
        if self._old_connection is not None:
            self._old_connection.close()
            self._old_connection = None


def _result_request(goal: bytes) -> Any:
    request = _Protocol.GetResultService.Request()
    request.goal_id.uuid = list(goal)
    return request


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
