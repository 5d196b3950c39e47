"""The cobot's client against a server that answers late, or never. Both are in this process, and talk over DDS."""

import time
from contextlib import ExitStack, closing

import pytest
from action_msgs.msg import GoalStatus, GoalStatusArray
from live_probe import PATIENCE_S, private_node
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.qos import qos_profile_action_status_default
from rclpy.task import Future

from hrc_scheduler.action import ExecuteTask
from hrc_scheduler.execution.events import GoalAccepted, GoalEnded, GoalOutcome, GoalProgressed, Noticed, RobotSeen
from hrc_scheduler.ros.coordinator import cobot_client
from hrc_scheduler.ros.coordinator.cobot_client import CobotClient, goal_uuid

PROTOCOL = ExecuteTask.Impl


class Bench:
    """The server holds back its answer to each goal until `accept`. It knows the results in `succeeded`."""

    def __init__(self, cleanup, timeout_s):
        node, self._executor = private_node("bench", cleanup)
        self.events, self.goals, self.cancels, self.succeeded, self.awaited = [], [], [], set(), set()
        self._accepts, group, prefix = {}, ReentrantCallbackGroup(), "cobot/execute_task/_action"
        node.create_service(PROTOCOL.SendGoalService, f"{prefix}/send_goal", self._on_goal, callback_group=group)
        node.create_service(PROTOCOL.GetResultService, f"{prefix}/get_result", self._on_result_request)
        node.create_service(PROTOCOL.CancelGoalService, f"{prefix}/cancel_goal", self._on_cancel)
        self.feedback = node.create_publisher(PROTOCOL.FeedbackMessage, f"{prefix}/feedback", 10)
        self.status = node.create_publisher(GoalStatusArray, f"{prefix}/status", qos_profile_action_status_default)
        self.client = cleanup.enter_context(closing(CobotClient(node, "cobot", timeout_s, self.events.append)))
        self.until(lambda: self.client.online and self.feedback.get_subscription_count())

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE_S
        while not condition():
            assert time.monotonic() < deadline, self.events
            self._executor.spin_once(0.01)
            self.client.keep_following(self.awaited)

    def hears(self, event):
        self.until(lambda: event in self.events)
        self.events.clear()

    def send(self, dispatch):
        self.awaited.add(dispatch)
        self.client.send(ExecuteTask.Goal(dispatch_id=dispatch))
        self.until(lambda: dispatch in self.goals)

    def accept(self, dispatch):
        self._accepts[dispatch].set_result(True)

    async def _on_goal(self, request, response):
        self.goals.append(request.goal.dispatch_id)
        accept = self._accepts[request.goal.dispatch_id] = Future(executor=self._executor)
        await accept
        response.accepted = True
        return response

    def _on_result_request(self, request, response):
        if bytes(request.goal_id.uuid) in map(goal_uuid, self.succeeded):
            response.status = GoalStatus.STATUS_SUCCEEDED
        return response

    def _on_cancel(self, request, response):
        self.cancels.append(bytes(request.goal_info.goal_id.uuid))
        return response


@pytest.fixture
def cleanup():
    with ExitStack() as stack:
        yield stack


def test_every_sign_of_a_goal_that_was_given_up_is_passed_on(cleanup):
    bench = Bench(cleanup, timeout_s=600)
    bench.send("late")
    bench.client.cancel("late")
    bench.hears(GoalEnded("late", GoalOutcome.UNKNOWN, "its action server does not know the goal"))
    bench.awaited.clear()

    status = GoalStatus(status=GoalStatus.STATUS_EXECUTING)
    status.goal_info.goal_id.uuid = list(goal_uuid("late"))
    bench.status.publish(GoalStatusArray(status_list=[status]))
    bench.hears(GoalAccepted("late"))
    bench.feedback.publish(PROTOCOL.FeedbackMessage(goal_id=status.goal_info.goal_id))
    bench.hears(GoalProgressed("late"))
    bench.accept("late")
    bench.hears(GoalAccepted("late"))

    bench.cancels.clear()
    bench.client.cancel("late")
    bench.until(lambda: goal_uuid("late") in bench.cancels)


def test_a_goal_with_no_answer_brings_an_alert_and_a_new_connection_and_is_not_sent_again(cleanup, monkeypatch):
    monkeypatch.setattr(cobot_client, "ASK_AGAIN_S", 0.2)
    bench = Bench(cleanup, timeout_s=0.3)
    bench.send("lost")
    bench.until(lambda: bench.client.reconnections and bench.client.online)
    gone, *_ = bench.events
    (alert,) = [event for event in bench.events if isinstance(event, Noticed)]
    assert (gone, "cobot has left a request unanswered" in alert.text) == (RobotSeen("cobot", online=False), True)
    monkeypatch.setattr(bench.client, "_reconnect", lambda: None)  # A busy machine must not cause another.
    bench.succeeded.add("next")
    bench.send("next")
    bench.accept("next")
    bench.client.query("next")
    bench.hears(GoalEnded("next", GoalOutcome.DONE))
    bench.accept("lost")
    bench.hears(GoalAccepted("lost"))
    assert bench.goals == ["lost", "next"]
