"""Prints the cobot's joint states and the simulated agents' log, as lines of JSON."""

import json
from dataclasses import asdict

from rclpy.node import Node
from sensor_msgs.msg import JointState

from hrc_scheduler.ros.running import run_node, seconds_of
from hrc_scheduler.ros.sim.work_log import follow_work_log


def print_state(state):
    angles = dict(zip(state.name, state.position, strict=True))
    print(json.dumps({"at": seconds_of(state.header.stamp) or 0, "angles": angles}))


def recorder():
    node = Node("record_arm")
    node.create_subscription(JointState, "cobot/joint_states", print_state, 1000)
    follow_work_log(node, lambda attempt: print(json.dumps(asdict(attempt), default=str)))
    return node


if __name__ == "__main__":
    run_node(recorder)
