"""The endpoints of one cobot's action, on the coordinator's DDS participant or on a new one."""

import contextlib
import threading
from collections import deque
from collections.abc import Callable
from enum import Enum
from functools import partial
from typing import Any, Protocol

import rclpy
from action_msgs.msg import GoalStatusArray
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.qos import qos_profile_action_status_default

from hrc_scheduler.action import ExecuteTask

# A participant that is stuck might never finish closing.
LONGEST_CLOSE_S = 3.0
_SPIN_TIMEOUT_S = 0.5


class Service(Enum):
    SEND_GOAL = "send_goal"
    GET_RESULT = "get_result"
    CANCEL_GOAL = "cancel_goal"


_TYPES = {
    Service.SEND_GOAL: ExecuteTask.Impl.SendGoalService,
    Service.GET_RESULT: ExecuteTask.Impl.GetResultService,
    Service.CANCEL_GOAL: ExecuteTask.Impl.CancelGoalService,
}


class Listener(Protocol):
    def on_feedback(self, message: Any) -> None: ...

    def on_status(self, serialized: bytes) -> None: ...


class Connection:
    """Every callback runs in the thread of the coordinator's executor."""

    def __init__(self, node: Node, action: str, listener: Listener, on_new_participant: bool = False) -> None:
        def resolved(name: str, is_service: bool) -> str:
            resolve = node.resolve_service_name if is_service else node.resolve_topic_name
            return str(resolve(f"{action}/_action/{name}"))

        with contextlib.ExitStack() as cleanup:
            participant = _Participant(node, cleanup) if on_new_participant else None
            host = participant.node if participant else node
            self._run: Callable[..., None] = participant.hand_over if participant else _call
            self._clients = {s: host.create_client(_TYPES[s], resolved(s.value, is_service=True)) for s in Service}
            on_feedback, on_status = partial(self._run, listener.on_feedback), partial(self._run, listener.on_status)
            feedback, status = resolved("feedback", is_service=False), resolved("status", is_service=False)
            subscriptions = [
                host.create_subscription(ExecuteTask.Impl.FeedbackMessage, feedback, lambda m: on_feedback(m), 10),
                # The status lists every goal of the last hour, so it is decoded only when it matters.
                host.create_subscription(
                    GoalStatusArray, status, lambda m: on_status(m), qos_profile_action_status_default, raw=True
                ),
            ]
            if participant is None:  # One of our own takes its endpoints with it.
                for subscription in subscriptions:
                    cleanup.callback(node.destroy_subscription, subscription)
                for client in self._clients.values():
                    cleanup.callback(node.destroy_client, client)
            self._cleanup = cleanup.pop_all()

    @property
    def online(self) -> bool:
        return all(client.service_is_ready() for client in self._clients.values())

    def ask(self, service: Service, request: Any, on_answer: Callable[[Any], None]) -> Callable[[], None]:
        """Returns a function that gives up waiting for the answer."""
        client = self._clients[service]
        future = client.call_async(request)
        future.add_done_callback(lambda done: self._run(on_answer, done.result()))
        return partial(client.remove_pending_request, future)

    def close(self) -> None:
        self._cleanup.close()


def _call(callback: Callable[[Any], None], message: Any) -> None:
    callback(message)


class _Participant:
    """A context of its own gets new sockets and shared memory, as a new process would. It needs its own executor."""

    def __init__(self, coordinator: Node, cleanup: contextlib.ExitStack) -> None:
        self._arrived: deque[Callable[[], None]] = deque()
        self._closed, self._lock = threading.Event(), threading.Lock()
        self._guard_condition = coordinator.create_guard_condition(self._run_arrived)
        cleanup.callback(coordinator.destroy_guard_condition, self._guard_condition)
        # It reads the command line too, for the enclave.
        self._context = rclpy.Context()
        self._context.init(domain_id=coordinator.context.get_domain_id())
        self.node = rclpy.create_node(
            f"_{coordinator.get_name()}_cobot_client",
            namespace=coordinator.get_namespace(),
            context=self._context,
            use_global_arguments=False,
            enable_rosout=False,
            start_parameter_services=False,
        )
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)
        self._thread = threading.Thread(target=self._spin, daemon=True)
        self._thread.start()
        cleanup.callback(self._close)

    def hand_over(self, callback: Callable[[Any], None], message: Any) -> None:
        with self._lock:
            if not self._closed.is_set():
                self._arrived.append(partial(callback, message))
                self._guard_condition.trigger()

    def _run_arrived(self) -> None:
        while self._arrived and not self._closed.is_set():
            self._arrived.popleft()()

    def _close(self) -> None:
        with self._lock:
            self._closed.set()
            self._executor.wake()
        self._thread.join(LONGEST_CLOSE_S)

    def _spin(self) -> None:
        try:
            while not self._closed.is_set():
                self._executor.spin_once(_SPIN_TIMEOUT_S)
        finally:
            self._closed.wait()  # After an error its answers stay away, and the client replaces it.
            with self._lock:
                self._executor.shutdown()
            self.node.destroy_node()
            self._context.try_shutdown()
