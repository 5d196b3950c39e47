"""Which arm each robot has in Gazebo."""

from pathlib import Path
from typing import Any, NamedTuple

from hrc_scheduler.gazebo.generated_arm import generated_robot, require_reach
from hrc_scheduler.model.cell import Agent
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.motion.robot import Robot, load_robot
from hrc_scheduler.motion.tool_file import ToolFile


class WorldArm(NamedTuple):
    name: str
    """The robot's name in ROS and Gazebo."""
    robot: Robot
    is_generated: bool
    """It takes a command for each joint, where a real arm takes trajectories."""


class ArmChoice(NamedTuple):
    """An arm and a tool file for every robot, which win over those in the cell file. Either may be empty."""

    arm: str = ""
    tools: str = ""

    def load(self, problem: Problem, cell_file: Path, agent: Agent, name: str) -> WorldArm:
        if self.arm or agent.arm:
            robot = load_robot(problem, agent.id, cell_file, arm=self.arm, tools=self.tools)
            _require_whole_home(robot)
            return WorldArm(name, robot, is_generated=False)
        robot = generated_robot(problem, agent)
        require_reach(problem, agent, robot.base)
        return WorldArm(name, robot, is_generated=True)


def _require_whole_home(robot: Robot) -> None:
    if len(robot.settings.home_deg) != len(names := robot.description.joint_names):
        raise InputError(f"give one value for each of {', '.join(names)}", file=robot.arm_file, place=("home_deg",))


def without_calls(tools: ToolFile) -> dict[str, Any]:
    """The data of a tool file whose tools move and dwell, and call nothing: Gazebo has no devices."""
    data = tools.to_data()
    for tool in data["tools"]:
        for work in (tool, *tool.get("steps", {}).values()):
            for key in ("start", "stop", "hand_over"):
                work.pop(key, None)
    for key in ("lock", "unlock"):
        data.get("changer", {}).pop(key, None)
    return data
