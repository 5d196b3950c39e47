"""The `trajectory_cobot` node: serves `ExecuteTask` with any arm that has a URDF and a trajectory controller."""

import math
import time
from collections.abc import Generator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

from rcl_interfaces.msg import SetParametersResult
from rclpy.parameter import Parameter
from std_msgs.msg import String

from hrc_scheduler.action import ExecuteTask
from hrc_scheduler.formats import load_cell
from hrc_scheduler.model.errors import InputError, unknown
from hrc_scheduler.model.problem import ChangedCell
from hrc_scheduler.motion import require_cobot_extra
from hrc_scheduler.motion.plan import Joints, MotionPlan
from hrc_scheduler.motion.robot import Robot, load_robot
from hrc_scheduler.motion.tool_file import ToolFile
from hrc_scheduler.msg import StationStatus
from hrc_scheduler.ros.cobot.arm_watch import JointWatch, program_signal, ur_safety_signal
from hrc_scheduler.ros.cobot.controllers import ActionController, Controller, TopicController
from hrc_scheduler.ros.cobot.devices import Devices
from hrc_scheduler.ros.cobot.driven_arm import DrivenArm
from hrc_scheduler.ros.cobot.from_msgs import task_request
from hrc_scheduler.ros.cobot.memory import Memory
from hrc_scheduler.ros.cobot.parameters import LIVE, NO_TOOL, CobotParameters
from hrc_scheduler.ros.cobot.rig import Rig, switching_off
from hrc_scheduler.ros.cobot.routines import Stopwatch, side_by_side
from hrc_scheduler.ros.cobot.server import LOOK_EVERY_S, CobotServer, Ending
from hrc_scheduler.ros.cobot.task_run import NOT_DONE, TaskRun
from hrc_scheduler.ros.names import placed_parts_topic
from hrc_scheduler.ros.qos import LATCHED
from hrc_scheduler.ros.running import declare, now_s, run_node, steady_timer, validated_parameters

# The time that a result is given to reach the coordinator before the node ends.
LAST_WORD_S = 0.5


class TrajectoryCobot(CobotServer):
    """A simulation changes the parameters' `defaults`, and overrides the `make_` methods."""

    def __init__(self, name: str = "trajectory_cobot", **defaults: Any) -> None:
        super().__init__(name)
        require_cobot_extra()
        for key, field in CobotParameters.model_fields.items():
            declare(self, key, defaults.get(key, field.default), "See config/params.yaml.")
        self.parameters = parameters = self._parameters_with({})
        if not parameters.cell_file:
            raise InputError("it is empty; set it to the path of a cell file", place="parameter cell_file")
        self.cell = load_cell(_path(parameters.cell_file), ChangedCell)  # The coordinator judges the products.
        if self.robot_id not in (robots := [robot.id for robot in self.cell.robots]):
            raise unknown("robot", self.robot_id, robots, ("robot_id",))

        self._stopwatch, self._planning = Stopwatch(), ThreadPoolExecutor(1)
        self._controller, self._devices = self.make_controller(), Devices(self, parameters, self._stopwatch)
        self._placed = self.create_publisher(StationStatus, placed_parts_topic(self.robot_id), 10)
        self._rig: Rig | None = None
        self.run: TaskRun | None = None
        self._routine: Generator[None, None, Ending] | None = None
        self._description, self._ended_at = "", -math.inf
        self._objection = ""
        """The reason to refuse every goal, if there is one."""
        self._recovery: Generator[None, None, list[str]] = side_by_side([])
        self._recovery_timer = steady_timer(self, LOOK_EVERY_S, self._recover)
        self.add_on_set_parameters_callback(self._on_set_parameters)
        if parameters.urdf_file or parameters.robot_description or not parameters.description_topic:
            self._set_up(parameters.robot_description)
        else:
            topic = self.create_subscription(String, parameters.description_topic, self._on_description, LATCHED)
            self._objection = f"no URDF has arrived on {topic.topic_name}; start the arm's driver, or set urdf_file"
            self.get_logger().info(f"Waiting for the URDF on {topic.topic_name}.")
            self._switch_tools_off()

    def make_controller(self) -> Controller:
        if self.parameters.trajectory_topic:
            return TopicController(self, self.parameters.trajectory_topic)
        return ActionController(self, self.parameters.trajectory_action)

    def make_robot(self, urdf_text: str) -> Robot:
        given = self.parameters
        arm, tools, urdf_file = (name and str(_path(name)) for name in (given.arm, given.tool_file, given.urdf_file))
        sources = {"urdf_file": urdf_file} if urdf_file else {"urdf_text": urdf_text}
        return load_robot(self.cell, self.robot_id, _path(given.cell_file), arm=arm, tools=tools, **sources)

    def make_memory(self, first_tool: str | None) -> Memory:
        return Memory(self.parameters.state_path(self.get_namespace(), self.robot_id), first_tool)

    def accepts(self, goal: ExecuteTask.Goal) -> bool:
        """A rejection carries no reason. So a goal that fails a check is accepted, and ends NOT_DONE with one."""
        self.run = self._routine = None
        if self._rig is not None and not self._objection:
            self._recovery_timer.cancel()
            speed, dry_run = self.parameters.speed_scale, self.parameters.dry_run
            plan_task, plan_retreat = partial(self._plan_task, goal, speed, dry_run), partial(self._plan_retreat, speed)
            self.run = TaskRun(self._rig, plan_task, plan_retreat, partial(self._announce, goal), dry_run)
            self._routine = self.run.routine()
        return True

    def work(self, goal: ExecuteTask.Goal, elapsed_s: float) -> float | Ending:
        if self.run is None or self._routine is None:
            return self._logged(goal, Ending(NOT_DONE, self._objection))
        self._tick()
        try:
            next(self._routine)
        except StopIteration as end:
            return self._logged(goal, end.value)
        return self.run.progress

    def stop(self, goal: ExecuteTask.Goal, elapsed_s: float) -> float | Ending:
        if self.run is not None:
            self.run.is_cancelled = True
        return self.work(goal, elapsed_s)

    def after_goal(self) -> None:
        self.run, self._routine, self._ended_at = None, None, time.monotonic()

    def wind_down(self) -> bool:
        """Stop the arm. Returns whether the node may end."""
        self._objection = "trajectory_cobot is shutting down"
        if self.run is not None:
            self.run.halt_reason = "trajectory_cobot was shut down"
        return self.run is None and time.monotonic() > self._ended_at + LAST_WORD_S

    def _tick(self) -> None:
        """A correction of the host's clock must not cut a dwell short."""
        self._stopwatch.tick(now_s(self) if self.get_parameter("use_sim_time").value else time.monotonic())

    def _set_up(self, urdf_text: str) -> None:
        from hrc_scheduler.motion.planner import MotionPlanner

        robot, parameters = self.make_robot(urdf_text), self.parameters
        self._planner = MotionPlanner(self.cell, robot)
        self._tools = robot.tools
        first_tool = _tool_named(parameters.mounted_tool, robot.tools)
        memory = self.make_memory(first_tool)
        self._devices.connect([*robot.tools.calls, *memory.state.switch_offs])
        arm = DrivenArm(
            self._controller,
            JointWatch(self, parameters.joint_states_topic, self._planner.arm.joint_names, self._stopwatch),
            program_signal(self, parameters.program_running_topic) if parameters.program_running_topic else None,
            ur_safety_signal(self, parameters.safety_mode_topic) if parameters.safety_mode_topic else None,
            lambda joints: self._planner.tip_pose(joints, memory.state.tool or ""),
            parameters,
            self._stopwatch,
        )
        self._rig = Rig(arm, self._devices, memory, self._stopwatch)
        self._recovery = self._rig.make_safe()
        self._recovery_timer.reset()
        mounted = "not known: set mounted_tool" if memory.state.tool is None else memory.state.tool or NO_TOOL
        manner = "hovers with the tools off" if parameters.dry_run else "works"
        self.get_logger().info(
            f"Ready. The arm {manner}, at {parameters.speed_scale:.0%} of its speed. The mounted tool is {mounted}."
        )

    def _switch_tools_off(self) -> None:
        """This does not wait for the URDF, which may never come."""
        memory = self.make_memory(None)
        self._devices.connect(memory.state.switch_offs)
        self._recovery = side_by_side(switching_off(self._devices, memory, self._stopwatch))

    def _recover(self) -> None:
        """A process that was killed may have left the arm moving, or a tool on."""
        self._tick()
        try:
            next(self._recovery)
        except StopIteration as end:
            self._recovery_timer.cancel()
            for doubt in end.value:
                self.get_logger().error(doubt)

    def _on_description(self, urdf: String) -> None:
        if self._rig is None:
            try:
                self._set_up(urdf.data or " ")
                self._objection, self._description = "", urdf.data
            except InputError as error:
                self._objection = str(error)
                self.get_logger().error(self._objection)
        elif urdf.data != self._description:
            self._objection = "the arm's URDF has changed; restart trajectory_cobot"

    def _plan_task(
        self, goal: ExecuteTask.Goal, speed: float, dry_run: bool, joints: Joints, mounted: str
    ) -> "Future[MotionPlan]":
        task = task_request(goal)
        return self._planning.submit(self._planner.plan, task, joints, mounted, speed=speed, dry_run=dry_run)

    def _plan_retreat(self, speed: float, joints: Joints, mounted: str) -> "Future[MotionPlan]":
        return self._planning.submit(self._planner.retreat, joints, mounted, speed=speed)

    def _announce(self, goal: ExecuteTask.Goal, part: str) -> None:
        self._placed.publish(StationStatus(station_id=goal.station_id, board_id=goal.board_id, fitted_parts=[part]))

    def _logged(self, goal: ExecuteTask.Goal, ending: Ending) -> Ending:
        if ending.error_msg:
            self.get_logger().warning(f"{goal.task_id!r} of {goal.board_id!r}: {ending.error_msg}")
        return ending

    def _parameters_with(self, changes: dict[str, Any]) -> CobotParameters:
        values = {name: self.get_parameter(name).value for name in CobotParameters.model_fields}
        return validated_parameters(CobotParameters, values | changes)

    def _on_set_parameters(self, parameters: list[Parameter]) -> SetParametersResult:
        changes = {item.name: item.value for item in parameters if item.name in CobotParameters.model_fields}
        try:
            if fixed := changes.keys() - LIVE:
                raise InputError(f"restart the node to change {min(fixed)}")
            changed = self._parameters_with(changes)
            if "mounted_tool" in changes:
                self._note_mounted(changed.mounted_tool)
        except InputError as error:
            return SetParametersResult(successful=False, reason=str(error))
        self.parameters = changed
        return SetParametersResult(successful=True)

    def _note_mounted(self, name: str) -> None:
        if self._rig is None or self.run is not None:
            raise InputError(self._objection or "the arm is at work; set mounted_tool when it has stopped")
        self._rig.memory.note(tool=_tool_named(name, self._tools))


def _path(name: str) -> Path:
    return Path(name).expanduser()


def _tool_named(name: str, tools: ToolFile) -> str | None:
    """As `ArmState.tool`. An only tool that is parked nowhere is always on the flange."""
    if name in tools.tool_by_id:
        return name
    if name == NO_TOOL:
        return ""
    if name:
        raise unknown("tool", name, [*tools.tool_by_id, NO_TOOL], ("mounted_tool",))
    first, *others = tools.tools
    return None if others or first.parked else first.id


def main() -> None:
    run_node(TrajectoryCobot, wind_down=TrajectoryCobot.wind_down)


if __name__ == "__main__":
    main()
