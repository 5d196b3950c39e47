"""A real cell: the coordinator and the web pages. The plant brings the cobots' action servers and the orders."""

from launch import Action, LaunchDescription

from hrc_scheduler.ros.bringup.launching import CELL_ARGUMENTS, Launch, describe
from hrc_scheduler.ros.bringup.topology import NodeSpec, cell_nodes

ARGUMENTS = CELL_ARGUMENTS | {"cfx": ("false", "Also start the bridge to an IPC-CFX broker.")}


def start(launch: Launch) -> list[Action]:
    specs = cell_nodes(launch.coordinator_parameters(), launch.hmi_parameters())
    if launch.flag("cfx"):
        specs.append(NodeSpec("cfx_bridge", "cfx_bridge"))
    return [launch.node(spec) for spec in specs]


def generate_launch_description() -> LaunchDescription:
    return describe(ARGUMENTS, start)
