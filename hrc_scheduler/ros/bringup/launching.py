"""What the launch files share: their arguments, and the way from topology.py's nodes to launch actions."""

import atexit
import math
import shutil
import tempfile
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown
from launch_ros.actions import Node

from hrc_scheduler.execution.replanning.request import Method
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.resources import config_path
from hrc_scheduler.ros.bringup.topology import NodeSpec, Simulation
from hrc_scheduler.ros.programs import EXIT_BAD_INPUT

RESPAWN_DELAY_S = 1.0
_RESPAWNED = ("cell_coordinator", "hmi_web", "cfx_bridge")

Arguments = dict[str, tuple[str, str]]
"""Each one's default and description."""

CELL_ARGUMENTS: Arguments = {
    "namespace": ("", "The cell's namespace."),
    "params_file": (str(config_path("params.yaml")), "The parameter file."),
    "cell_file": ("", "The cell file. Empty: as in the parameter file."),
    "method": ("", "auto, cpsat, heuristic or matheuristic. Empty: as in the parameter file."),
    "journal": ("", "The coordinator's journal. Empty: as in the parameter file."),
    "port": ("", "The port of the web pages. Empty: as in the parameter file."),
    "autostart": ("", "Configure and activate the coordinator at once. Empty: as in the parameter file."),
    "use_sim_time": ("false", "Follow /clock."),
    "use_respawn": ("true", "Start the cell's own nodes again if they die."),
}

SIMULATION_ARGUMENTS: Arguments = CELL_ARGUMENTS | {
    "cell_file": (str(config_path("demo.yaml")), "A problem file: the cell, its products and the boards to build."),
    "journal": ("", "The coordinator's journal. Empty: a temporary one."),
    "speed": ("", "Times faster than life. Empty: slow enough to watch."),
    "noise": ("0", "The coefficient of variation of the workers' durations."),
    "seed": ("0", "The seed of all random choices."),
    "manual": ("", "The worker whom a person plays."),
    "output": ("", "Where to write the executed schedule."),
}

_Number = TypeVar("_Number", int, float)


def describe(arguments: Arguments, start: Callable[["Launch"], list[Any]]) -> LaunchDescription:
    """Declare the arguments, and call `start` for the actions once their values are known."""
    declared = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in arguments.items()
    ]
    given: set[str] = set()
    # Before the defaults are filled in.
    note_given = OpaqueFunction(function=lambda context: given.update(context.launch_configurations))
    run = OpaqueFunction(function=lambda context: start(Launch(context, given)))
    return LaunchDescription([note_given, *declared, run])


class Launch:
    """One run of a launch file."""

    def __init__(self, context: LaunchContext, given: set[str]) -> None:
        self._context, self._given = context, given

    @cached_property
    def folder(self) -> Path:
        """For the files that this run generates."""
        folder = Path(tempfile.mkdtemp(prefix="hrc_launch_"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        return folder

    def text(self, name: str) -> str:
        return str(self._context.launch_configurations[name])

    def path(self, name: str) -> str:
        return self.text(name) and str(Path(self.text(name)).expanduser().absolute())

    def flag(self, name: str) -> bool:
        if self.text(name).lower() not in ("true", "false", "1", "0"):
            raise InputError(f"{self.text(name)!r} is neither true nor false", place=f"argument {name}")
        return self.text(name).lower() in ("true", "1")

    def number(self, name: str, kind: type[_Number], least: float = 0) -> _Number:
        try:
            if least <= (value := kind(self.text(name))) < math.inf:
                return value
        except ValueError:
            pass
        wanted = "a whole number" if kind is int else "a number"
        raise InputError(f"{self.text(name)!r} does not fit; give {wanted} from {least} up", place=f"argument {name}")

    def coordinator_parameters(self) -> dict[str, Any]:
        """Only what was given, so that the parameter file keeps its say on the rest."""
        if self.text("method"):
            Method(self.text("method")).require_known("argument ")
        readers = {"cell_file": self.path, "journal": self.path, "method": self.text, "autostart": self.flag}
        return {name: read(name) for name, read in readers.items() if self.text(name)}

    def hmi_parameters(self) -> dict[str, Any]:
        return {"port": self.number("port", int)} if self.text("port") else {}

    def simulation(self) -> Simulation:
        return Simulation(
            problem_file=Path(self.path("cell_file")),
            journal=self.folder / "journal.sqlite",
            speed=self.number("speed", float, least=0.01) if self.text("speed") else None,
            noise=self.number("noise", float),
            seed=self.number("seed", int),
            manual=self.text("manual"),
            output=self.path("output"),
        )

    def node(self, spec: NodeSpec, on_exit: Callable[[Any, LaunchContext], Any] | None = None) -> Node:
        params_file = self.path("params_file")
        if not Path(params_file).is_file():  # launch_ros would only warn, and run the cell on its defaults
            raise InputError("there is no such file; start from a copy of config/params.yaml", file=params_file)
        spec = replace(spec, parameters=spec.parameters | self._clock_parameters(spec))
        own_file = spec.write_parameters(self.folder / f"{spec.name}.yaml")
        return Node(
            package="hrc_scheduler",
            executable=spec.executable,
            name=spec.name,
            namespace=self.text("namespace") or None,
            parameters=[params_file, str(own_file)],
            output="screen",
            respawn=self._respawns(spec),
            respawn_delay=RESPAWN_DELAY_S,
            on_exit=on_exit,
        )

    def simulated_nodes(self, specs: list[NodeSpec]) -> list[Node]:
        """A simulation ends with its order, and fails when it can no longer finish it."""
        return [self.node(spec, _end_if_refused if self._respawns(spec) else end_launch) for spec in specs]

    def _clock_parameters(self, spec: NodeSpec) -> dict[str, bool]:
        """Some nodes use no ROS time, and would only spend CPU on /clock."""
        has_say = self.flag("use_sim_time") or "use_sim_time" in self._given
        uses_time = spec.executable not in ("hmi_web", "gazebo_boards")
        return {"use_sim_time": self.flag("use_sim_time")} if has_say and uses_time else {}

    def _respawns(self, spec: NodeSpec) -> bool:
        drives_real_arm = spec.executable == "trajectory_cobot" and "cobots" in self._given
        return self.flag("use_respawn") and (drives_real_arm or spec.executable in _RESPAWNED)


def end_launch(event: Any, context: LaunchContext) -> Any:
    """An exception is the only way to give `ros2 launch` a failing exit status."""
    if context.is_shutdown:
        return None
    if event.returncode != 0:
        raise RuntimeError(f"{event.process_name} ended with status {event.returncode}; its message is above")
    return Shutdown(reason=f"{event.process_name} has ended")


def _end_if_refused(event: Any, context: LaunchContext) -> Any:
    return end_launch(event, context) if event.returncode == EXIT_BAD_INPUT else None
