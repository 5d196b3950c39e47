"""`sim/work_log`: what the simulated agents really did, by their ROS clock. The coordinator never reads it."""

from collections.abc import Callable

from builtin_interfaces.msg import Time
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile

from hrc_scheduler.msg import ScheduledTask
from hrc_scheduler.ros.running import now_s, parameter, seconds_of
from hrc_scheduler.simulation.log import Attempt

TOPIC = "sim/work_log"
# `/clock` reaches nodes at different moments. Reporting this late, an agent is never ahead of the coordinator.
SIM_TIME_REPORT_DELAY_S = 0.05
MAX_CLOCK_SKEW_S = 1.0

# Deep enough that both partners see the same first message of a joint task.
SCREENS = QoSProfile(depth=20, durability=DurabilityPolicy.TRANSIENT_LOCAL)
_KEPT = QoSProfile(depth=1000, durability=DurabilityPolicy.TRANSIENT_LOCAL)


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


def work_logger(node: Node) -> Callable[[Attempt], None]:
    publisher = node.create_publisher(ScheduledTask, TOPIC, _KEPT)

    def log(attempt: Attempt) -> None:
        ended_state = ScheduledTask.DONE if attempt.done else ScheduledTask.UNKNOWN
        publisher.publish(
            ScheduledTask(
                board_id=attempt.board,
                task_id=attempt.task,
                agent_id=attempt.agent,
                station_id=attempt.station,
                dispatch_id=attempt.dispatch,
                state=ScheduledTask.RUNNING if attempt.end is None else ended_state,
                start_s=attempt.start,
                end_s=attempt.end or 0.0,
            )
        )

    return log


def follow_work_log(node: Node, keep: Callable[[Attempt], None]) -> None:
    node.create_subscription(ScheduledTask, TOPIC, lambda entry: keep(attempt_of(entry)), _KEPT)


def attempt_of(entry: ScheduledTask) -> Attempt:
    end = None if entry.state == ScheduledTask.RUNNING else entry.end_s
    place = (entry.dispatch_id, entry.board_id, entry.task_id, entry.agent_id, entry.station_id)
    return Attempt(*place, entry.start_s, end, entry.state == ScheduledTask.DONE)
