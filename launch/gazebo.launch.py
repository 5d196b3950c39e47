"""The simulated cell on Gazebo's clock, with Gazebo's arms as its cobots. It ends when the order is finished."""

import json
from dataclasses import replace

from launch import Action, LaunchDescription
from launch.actions import ExecuteProcess, LogInfo
from launch_ros.actions import Node

from hrc_scheduler.formats import load_problem
from hrc_scheduler.gazebo.arms import ArmChoice, WorldArm, without_calls
from hrc_scheduler.gazebo.bridge import state_topic, trajectory_topic
from hrc_scheduler.gazebo.release import installed_release
from hrc_scheduler.gazebo.world import gazebo_files_for
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.motion import require_cobot_extra
from hrc_scheduler.ros.bringup.launching import SIMULATION_ARGUMENTS, Launch, describe, end_launch
from hrc_scheduler.ros.bringup.topology import SIM_TIMEOUT_S, NodeSpec, Simulation, simulated_cell
from hrc_scheduler.ros.names import ros_token

ARGUMENTS = SIMULATION_ARGUMENTS | {
    "use_sim_time": ("true", "Follow /clock, so that pausing Gazebo pauses the cell."),
    "speed": ("1", "Gazebo's real-time factor."),
    "gazebo": ("harmonic", "harmonic, which serves every later release too, or fortress."),
    "headless": ("false", "Run Gazebo without its window."),
    "arm": ("", "ur5e, or an arm file. Empty: each robot's `arm`, else a generated one."),
    "tools": ("", "The tool file of real arms. Empty: each robot's `tools`, else the example."),
}


def start(launch: Launch) -> list[Action]:
    simulation, release = launch.simulation(), installed_release(launch.text("gazebo"), "argument gazebo")
    speed, cell_file = simulation.speed or 1.0, simulation.problem_file
    files = gazebo_files_for(cell_file, ros_token, release, speed, ArmChoice(launch.text("arm"), launch.path("tools")))
    world, bridge = launch.folder / "cell.sdf", launch.folder / "bridge.yaml"
    world.write_text(files.world, "utf-8")
    bridge.write_text(files.bridge, "utf-8")
    options = ["-r", "-s"] if launch.flag("headless") else ["-r"]
    specs, notes = cell_on_gazebo_time(launch, simulation, speed), []
    try:
        specs = with_arms_as_cobots(launch, specs, files.arms)
    except InputError as lacking_extra:
        if not all(arm.is_generated for arm in files.arms):
            raise
        notes = [LogInfo(msg=f"The cell runs with simulated cobots, and its arms stand still: {lacking_extra}")]
    boards = NodeSpec("gazebo_boards", "gazebo_boards", {"cell_file": str(cell_file), "gazebo": release.value})
    return [
        *notes,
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
        *launch.simulated_nodes([boards, *specs]),
    ]


def cell_on_gazebo_time(launch: Launch, simulation: Simulation, speed: float) -> list[NodeSpec]:
    """Gazebo's clock does the speeding up. Heartbeats come no faster for it, so the timeouts stretch."""
    timeouts = dict.fromkeys(("heartbeat_timeout_s", "cobot_timeout_s"), SIM_TIMEOUT_S * max(1.0, speed))
    return simulated_cell(
        load_problem(simulation.problem_file),
        replace(simulation, speed=1.0),
        timeouts | launch.coordinator_parameters(),
        launch.hmi_parameters(),
    )


def with_arms_as_cobots(launch: Launch, specs: list[NodeSpec], arms: list[WorldArm]) -> list[NodeSpec]:
    """Raises an `InputError` if the `cobot` extra is needed and not installed."""
    if arms:
        require_cobot_extra()
    arm_of = {arm.robot.id: arm for arm in arms}
    return [
        cobot_for(launch, arm_of[spec.parameters["robot_id"]], spec) if spec.executable == "sim_cobot" else spec
        for spec in specs
    ]


def cobot_for(launch: Launch, arm: WorldArm, simulated: NodeSpec) -> NodeSpec:
    """The node that takes the simulated cobot's place."""
    parameters = simulated.parameters | {"cell_file": launch.path("cell_file")}
    if arm.is_generated:
        return NodeSpec("gazebo_cobot", f"gazebo_cobot_{arm.name}", parameters)
    tool_file = launch.folder / f"tools_{arm.name}.json"
    tool_file.write_text(json.dumps(without_calls(arm.robot.tools)))
    parameters |= {
        "arm": arm.robot.arm_file,
        "description_topic": "",
        "tool_file": str(tool_file),
        "mounted_tool": arm.robot.tools.tools[0].id,
        "state_file": str(launch.folder / f"state_{arm.name}.json"),
        "trajectory_topic": trajectory_topic(arm.name),
        "joint_states_topic": state_topic(arm.name),
        "speed_scale": 1.0,
    }
    return NodeSpec("trajectory_cobot", f"trajectory_cobot_{arm.name}", parameters)


def generate_launch_description() -> LaunchDescription:
    return describe(ARGUMENTS, start)
