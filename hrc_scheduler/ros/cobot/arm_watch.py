"""What the arm's driver says: where the joints are, and whether the arm is stopped."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from builtin_interfaces.msg import Time
from rclpy.node import Node
from rclpy.qos import QoSProfile, qos_profile_sensor_data
from sensor_msgs.msg import JointState
from std_msgs.msg import Bool

from hrc_scheduler.motion.plan import Joints
from hrc_scheduler.ros.cobot.routines import Stopwatch
from hrc_scheduler.ros.interfaces.loading import UR_DASHBOARD_MSGS, ensure_driver_package
from hrc_scheduler.ros.qos import LATCHED

# What UR's safety modes mean, but for the two in which the arm may move.
_UR_STOPS = {
    3: "a protective stop",
    5: "a safeguard stop",
    6: "an emergency stop",
    7: "an emergency stop",
    12: "a safeguard stop",
}


class JointWatch:
    """The latest positions of the arm's joints. Other joints, such as a gripper's, may share the topic."""

    def __init__(self, node: Node, topic: str, names: Sequence[str], stopwatch: Stopwatch) -> None:
        self.topic = str(node.resolve_topic_name(topic))
        self.names = names
        self.positions: Joints = np.full(len(names), np.nan)
        self.count = 0
        """Of the readings so far."""
        self._stopwatch, self._heard_at, self._stamp = stopwatch, stopwatch.watched_s, Time()
        self._lacking: list[str] = []
        node.create_subscription(JointState, topic, self._on_joint_state, qos_profile_sensor_data)

    @property
    def silent_for_s(self) -> float:
        return self._stopwatch.watched_s - self._heard_at

    def why_silent(self) -> str:
        if self.count:
            return f"the joint states on {self.topic} are stale"
        if self._lacking:
            return f"the joint states on {self.topic} lack {', '.join(self._lacking)}; is the URDF this arm's?"
        return f"no joint states arrive on {self.topic}; start the arm's driver"

    def _on_joint_state(self, state: JointState) -> None:
        by_name = dict(zip(state.name, state.position, strict=False))
        positions = np.array([by_name.get(name, np.nan) for name in self.names])
        is_repeat = state.header.stamp == self._stamp != Time()
        if not np.isfinite(positions).all():
            self._lacking = [name for name, value in zip(self.names, positions, strict=True) if not np.isfinite(value)]
        elif not is_repeat:
            self.positions, self._stamp, self._heard_at = positions, state.header.stamp, self._stopwatch.watched_s
            self.count += 1


class StopSignal:
    """A topic that says whether the arm may move. Until it has spoken, the arm may not."""

    def __init__(self, node: Node, kind: Any, topic: str, why_stopped: Callable[[Any], str]) -> None:
        self.reason = f"nothing has arrived on {node.resolve_topic_name(topic)}"
        """Empty while the arm may move."""
        self.latest_stop = self.reason
        """Kept until `forget_past_stops`, so that a stop between two looks counts too."""
        self._why_stopped = why_stopped
        node.create_subscription(kind, topic, self._on_message, LATCHED)
        # A latched subscription does not hear a publisher that is not latched.
        node.create_subscription(kind, topic, self._on_message, QoSProfile(depth=10))

    def forget_past_stops(self) -> None:
        self.latest_stop = self.reason

    def _on_message(self, message: Any) -> None:
        self.reason = self._why_stopped(message)
        self.latest_stop = self.reason or self.latest_stop


def program_signal(node: Node, topic: str) -> StopSignal:
    reason = f"the arm's program is not running, says {node.resolve_topic_name(topic)}"
    return StopSignal(node, Bool, topic, lambda running: "" if running.data else reason)


def ur_safety_signal(node: Node, topic: str) -> StopSignal:
    ensure_driver_package(UR_DASHBOARD_MSGS)
    from ur_dashboard_msgs.msg import SafetyMode

    def why_stopped(safety: SafetyMode) -> str:
        if safety.mode in (SafetyMode.NORMAL, SafetyMode.REDUCED):
            return ""
        return f"the arm is in {_UR_STOPS.get(safety.mode, f'safety mode {safety.mode}')}"

    return StopSignal(node, SafetyMode, topic, why_stopped)
