"""The entry point of every node's program, so that a missing ROS gets a message and not a traceback."""

import sys
from importlib import import_module
from pathlib import Path

from hrc_scheduler.model.errors import InputError
from hrc_scheduler.ros.interfaces import ensure_ros

EXIT_BAD_INPUT = 2
MODULE_OF_PROGRAM = {
    "cell_coordinator": "hrc_scheduler.ros.coordinator.node",
    "cfx_bridge": "hrc_scheduler.ros.cfx.node",
    "gazebo_boards": "hrc_scheduler.ros.sim.gazebo_boards",
    "gazebo_cobot": "hrc_scheduler.ros.cobot.gazebo",
    "hmi_web": "hrc_scheduler.ros.hmi.node",
    "sim_cobot": "hrc_scheduler.ros.sim.cobot",
    "sim_orders": "hrc_scheduler.ros.sim.orders",
    "sim_station": "hrc_scheduler.ros.sim.station",
    "sim_worker": "hrc_scheduler.ros.sim.worker",
    "trajectory_cobot": "hrc_scheduler.ros.cobot.trajectory",
}


def main() -> None:
    """Run the node that has this program's name."""
    try:
        ensure_ros()
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(EXIT_BAD_INPUT)
    import_module(MODULE_OF_PROGRAM[Path(sys.argv[0]).name]).main()
