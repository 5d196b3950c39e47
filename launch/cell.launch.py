"""A real cell: the coordinator and the web pages. The plant brings the cobots' action servers and the orders."""

from launch import Action, LaunchDescription

from hrc_scheduler.ros.bringup.launching import CELL_ARGUMENTS, Launch, describe
from hrc_scheduler.ros.bringup.topology import cell_nodes


def start(launch: Launch) -> list[Action]:
    return [launch.node(spec) for spec in cell_nodes(launch.coordinator_parameters(), launch.hmi_parameters())]


def generate_launch_description() -> LaunchDescription:
    return describe(CELL_ARGUMENTS, start)
