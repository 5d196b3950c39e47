"""The topics between Gazebo and ROS, and the file that tells `ros_gz_bridge` of them."""

from collections.abc import Iterable

import yaml

from hrc_scheduler.gazebo.arms import WorldArm
from hrc_scheduler.gazebo.release import GazeboRelease

WORLD_NAME = "cell"


def state_topic(robot: str) -> str:
    """Relative in ROS. Gazebo has the same name at its root."""
    return f"{robot}/joint_states"


def command_topic(robot: str, joint: str) -> str:
    return f"{robot}/{joint}/command"


def trajectory_topic(robot: str) -> str:
    return f"{robot}/joint_trajectory"


def bridge_yaml(arms: Iterable[WorldArm], release: GazeboRelease) -> str:
    def entry(topic: str, ros_type: str, gz_type: str, direction: str, gz_topic: str = "") -> dict[str, str]:
        return {
            "ros_topic_name": topic,
            "gz_topic_name": gz_topic or f"/{topic}",
            "ros_type_name": ros_type,
            "gz_type_name": f"{release.brand}.msgs.{gz_type}",
            "direction": direction,
        }

    entries = [entry("/clock", "rosgraph_msgs/msg/Clock", "Clock", "GZ_TO_ROS", f"/world/{WORLD_NAME}/clock")]
    for arm in arms:
        entries.append(entry(state_topic(arm.name), "sensor_msgs/msg/JointState", "Model", "GZ_TO_ROS"))
        if arm.is_generated:
            topics = [command_topic(arm.name, joint) for joint in arm.robot.description.joint_names]
            entries += [entry(topic, "std_msgs/msg/Float64", "Double", "ROS_TO_GZ") for topic in topics]
        else:
            topic = trajectory_topic(arm.name)
            entries.append(entry(topic, "trajectory_msgs/msg/JointTrajectory", "JointTrajectory", "ROS_TO_GZ"))
    return yaml.safe_dump(entries, sort_keys=False)
