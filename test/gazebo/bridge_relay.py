"""Stands in for ros_gz_bridge's parameter_bridge where that is not installed. It takes the same `config_file`."""

import contextlib
import subprocess
import sys
import threading
from pathlib import Path

import rclpy
import yaml
from builtin_interfaces.msg import Time
from rclpy.executors import ExternalShutdownException
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64, Header
from trajectory_msgs.msg import JointTrajectory

CARRIED = {
    ("rosgraph_msgs/msg/Clock", "Clock", "GZ_TO_ROS"): Clock,
    ("sensor_msgs/msg/JointState", "Model", "GZ_TO_ROS"): JointState,
    ("std_msgs/msg/Float64", "Double", "ROS_TO_GZ"): Float64,
    ("trajectory_msgs/msg/JointTrajectory", "JointTrajectory", "ROS_TO_GZ"): JointTrajectory,
}


def words_of(message):
    if isinstance(message, Float64):
        return [message.data]
    words = [len(message.joint_names), *message.joint_names]
    for point in message.points:
        words += [point.time_from_start.sec, point.time_from_start.nanosec, *point.positions]
    return words


def publish_lines(lines, publishers):
    for line in lines:
        topic, sec, nanosec, *joints = line.split()
        stamp, publisher = Time(sec=int(sec), nanosec=int(nanosec)), publishers[topic]
        if not rclpy.ok():
            return
        if publisher.msg_type is Clock:
            publisher.publish(Clock(clock=stamp))
        else:
            angles = [float(angle) for angle in joints[1::2]]
            publisher.publish(JointState(header=Header(stamp=stamp), name=joints[::2], position=angles))


def main(gz_pipe):
    rclpy.init()
    node = rclpy.create_node("ros_gz_bridge")
    entries = yaml.safe_load(Path(node.declare_parameter("config_file", "").value).read_text())
    arguments, publishers = [], {}
    for entry in entries:
        gz_type, topic = entry["gz_type_name"].split(".")[-1], entry["gz_topic_name"]
        ros_type = CARRIED[entry["ros_type_name"], gz_type, entry["direction"]]
        arguments += [gz_type, topic]
        if entry["direction"] == "ROS_TO_GZ":

            def forward(message, topic=topic):
                print(topic, *words_of(message), file=pipe.stdin, flush=True)

            node.create_subscription(ros_type, entry["ros_topic_name"], forward, 10)
        else:
            publishers[topic] = node.create_publisher(ros_type, entry["ros_topic_name"], 10)
    pipe = subprocess.Popen([gz_pipe, *arguments], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    threading.Thread(target=publish_lines, args=(pipe.stdout, publishers), daemon=True).start()
    try:
        with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
            rclpy.spin(node)
    finally:
        pipe.kill()


if __name__ == "__main__":
    main(sys.argv[1])
