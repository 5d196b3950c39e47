"""The simulated cell on Gazebo's clock, with Gazebo's arms as its cobots. It ends when the order is finished."""

import shutil
from dataclasses import replace

from launch import Action, LaunchDescription
from launch.actions import ExecuteProcess
from launch_ros.actions import Node

from hrc_scheduler.formats import load_problem
from hrc_scheduler.gazebo.release import GazeboRelease
from hrc_scheduler.gazebo.world import gazebo_files_for
from hrc_scheduler.model.errors import InputError, unknown
from hrc_scheduler.ros.bringup.launching import SIMULATION_ARGUMENTS, Launch, describe, end_launch
from hrc_scheduler.ros.bringup.topology import SIM_TIMEOUT_S, NodeSpec, Simulation, simulated_cell
from hrc_scheduler.ros.names import ros_token

ARGUMENTS = SIMULATION_ARGUMENTS | {
    "use_sim_time": ("true", "Follow /clock, so that pausing Gazebo pauses the cell."),
    "speed": ("1", "Gazebo's real-time factor."),
    "gazebo": ("harmonic", "harmonic, which serves every later release too, or fortress."),
    "headless": ("false", "Run Gazebo without its window."),
}


def start(launch: Launch) -> list[Action]:
    simulation, release = launch.simulation(), installed_release(launch.text("gazebo"))
    speed = simulation.speed or 1.0
    files = gazebo_files_for(simulation.problem_file, ros_token, release, speed)
    world, bridge = launch.folder / "cell.sdf", launch.folder / "bridge.yaml"
    world.write_text(files.world)
    bridge.write_text(files.bridge)
    options = ["-r", "-s"] if launch.flag("headless") else ["-r"]
    return [
        Node(
            package="ros_gz_bridge",
            executable="parameter_bridge",
            namespace=launch.text("namespace") or None,
            parameters=[{"config_file": str(bridge)}],
            output="screen",
            on_exit=end_launch,
        ),
        ExecuteProcess(
            cmd=[*release.command, *options, str(world)], name="gazebo", output="screen", on_exit=end_launch
        ),
        *launch.simulated_nodes(cell_in_gazebo(launch, simulation, speed)),
    ]


def installed_release(name: str) -> GazeboRelease:
    if name not in (names := [release.value for release in GazeboRelease]):
        raise unknown("release", name, names, ("gazebo",))
    release = GazeboRelease(name)
    if shutil.which(release.command[0]) is None:
        message = f"there is no `{release.command[0]}` program; install ros_gz_sim, or name the other release"
        raise InputError(message, place="argument gazebo")
    return release


def cell_in_gazebo(launch: Launch, simulation: Simulation, speed: float) -> list[NodeSpec]:
    """Gazebo's clock does the speeding up. Heartbeats come no faster for it, so the timeouts stretch."""
    timeouts = dict.fromkeys(("heartbeat_timeout_s", "cobot_timeout_s"), SIM_TIMEOUT_S * max(1.0, speed))
    specs = simulated_cell(
        load_problem(simulation.problem_file),
        replace(simulation, speed=1.0, cobot="gazebo_cobot"),
        timeouts | launch.coordinator_parameters(),
        launch.hmi_parameters(),
    )
    cell_file = {"cell_file": str(simulation.problem_file)}
    return [replace(s, parameters=s.parameters | cell_file) if s.executable == "gazebo_cobot" else s for s in specs]


def generate_launch_description() -> LaunchDescription:
    return describe(ARGUMENTS, start)
