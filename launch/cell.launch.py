"""A real cell: the coordinator, the web pages, and `trajectory_cobot` for the robots that are named."""

from launch import Action, LaunchDescription

from hrc_scheduler.model.errors import InputError
from hrc_scheduler.ros.bringup.launching import CELL_ARGUMENTS, Launch, describe
from hrc_scheduler.ros.bringup.topology import NodeSpec, cell_nodes, cobot_nodes

ARGUMENTS = CELL_ARGUMENTS | {
    "cobots": ("", "The robots to start trajectory_cobot for, with commas between their ids."),
    "dry_run": ("", "Those arms only hover, with the tools off. Empty: as in the parameter file."),
    "cfx": ("false", "Also start the bridge to an IPC-CFX broker."),
}


def start(launch: Launch) -> list[Action]:
    specs = cell_nodes(launch.coordinator_parameters(), launch.hmi_parameters())
    specs += cobot_specs(launch)
    if launch.flag("cfx"):
        specs.append(NodeSpec("cfx_bridge", "cfx_bridge"))
    return [launch.node(spec) for spec in specs]


def cobot_specs(launch: Launch) -> list[NodeSpec]:
    robots = [name.strip() for name in launch.text("cobots").split(",") if name.strip()]
    readers = {"cell_file": launch.path, "dry_run": launch.flag}
    given = {name: read(name) for name, read in readers.items() if launch.text(name)}
    if given.get("dry_run") and not robots:
        raise InputError("it holds only for the arms that this launch starts; add cobots:=ID", place="argument dry_run")
    return cobot_nodes(robots, given)


def generate_launch_description() -> LaunchDescription:
    return describe(ARGUMENTS, start)
