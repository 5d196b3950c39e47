"""`sim/work_log`: what the simulated agents really did, by their ROS clock. The coordinator never reads it."""

from collections.abc import Callable
from typing import Any, get_args

from builtin_interfaces.msg import Time
from pydantic import TypeAdapter
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import String

from hrc_scheduler.ros.running import now_s, parameter, seconds_of
from hrc_scheduler.simulation.truth.entries import AgentEntry

TOPIC = "sim/work_log"
# `/clock` reaches nodes at different moments. Reporting this late, an agent is never ahead of the coordinator.
SIM_TIME_REPORT_DELAY_S = 0.05
MAX_CLOCK_SKEW_S = 1.0

# Deep enough that both partners see the same first message of a joint task.
SCREENS = QoSProfile(depth=20, durability=DurabilityPolicy.TRANSIENT_LOCAL)
_KEPT = QoSProfile(depth=1000, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# A message is the name of the entry's class, and then its fields as JSON.
_ADAPTERS: dict[str, TypeAdapter[Any]] = {kind.__name__: TypeAdapter(kind) for kind in get_args(AgentEntry)}


def report_delay_s(node: Node) -> float:
    return parameter(
        node, "report_delay_s", SIM_TIME_REPORT_DELAY_S if node.get_parameter("use_sim_time").value else 0.0
    )


def start_time(node: Node, sent: Time, is_joint: bool) -> float:
    """Now, but never before the message was sent.

    Partners both count from its stamp, as from a starting signal: at high speed, DDS's jitter would part them.
    """
    now, sent_s = now_s(node), seconds_of(sent) or 0.0
    return sent_s if abs(sent_s - now) < MAX_CLOCK_SKEW_S and (is_joint or sent_s > now) else now


def work_logger(node: Node) -> Callable[[AgentEntry], None]:
    publisher = node.create_publisher(String, TOPIC, _KEPT)

    def log(entry: AgentEntry) -> None:
        name = type(entry).__name__
        publisher.publish(String(data=f"{name} {_ADAPTERS[name].dump_json(entry).decode()}"))

    return log


def follow_work_log(node: Node, keep: Callable[[AgentEntry], None]) -> None:
    def on_message(message: String) -> None:
        name, _, fields = message.data.partition(" ")
        keep(_ADAPTERS[name].validate_json(fields))

    node.create_subscription(String, TOPIC, on_message, _KEPT)
