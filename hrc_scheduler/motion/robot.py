"""A robot of a cell, with all that its files say about it."""

from dataclasses import dataclass
from pathlib import Path

from hrc_scheduler.formats.loading import read_bundle
from hrc_scheduler.model.cell import Agent, Cell
from hrc_scheduler.model.errors import InputError, unknown
from hrc_scheduler.model.geometry import Transform
from hrc_scheduler.motion.arm_file import DEFAULT_ARM, ArmFile, arm_file_path, load_arm_file, shipped_arms
from hrc_scheduler.motion.layout import base_of
from hrc_scheduler.motion.tool_file import ToolFile, load_tool_file
from hrc_scheduler.motion.urdf import Description, find_urdf, parse_urdf, read_urdf


@dataclass(frozen=True, eq=False)
class Robot:
    id: str
    description: Description
    settings: ArmFile
    base: Transform
    """Where the URDF's first link stands in the cell frame."""
    tools: ToolFile
    arm_file: str = ""
    """Where `settings` came from, for messages."""


def load_robot(
    cell: Cell,
    robot_id: str,
    cell_file: Path | None = None,
    *,
    arm: str = "",
    tools: str = "",
    urdf_file: str = "",
    urdf_text: str = "",
) -> Robot:
    """`arm` and `tools` win over the robot's keys in the cell, and a given URDF over that of the arm file.

    Where nothing names them, the arm is the UR5e and the tools are the example's.
    """
    robots = {robot.id: robot for robot in cell.robots}
    if (agent := robots.get(robot_id)) is None:
        raise unknown("robot", robot_id, robots, ("robot_id",))
    folder = _folder_of(cell, agent, cell_file)
    arm_file = arm_file_path(arm) if arm else arm_file_path(agent.arm or DEFAULT_ARM, folder)
    if not arm_file.suffix and not arm_file.exists():
        remedy = f"use {', '.join(shipped_arms())}, or the path of an arm file"
        raise InputError(f"unknown arm {arm or agent.arm!r}; {remedy}", place=f"`arm` of {robot_id!r}")
    settings = load_arm_file(arm_file)
    if urdf_text:
        description = parse_urdf(urdf_text, "robot_description", settings.flange)
    elif path := find_urdf([urdf_file] if urdf_file else settings.urdf) or (urdf_file and Path(urdf_file)):
        description = read_urdf(path, settings.flange, settings.xacro_arguments)
    else:
        listed = f"there is no {' and no '.join(settings.urdf)}" if settings.urdf else "it names no file"
        remedy = "correct the path, or install the description (for the UR5e, in the checkout: pip install '.[cobot]')"
        raise InputError(f"{listed}; {remedy}", file=str(arm_file), place=("urdf",))
    tool_file = load_tool_file(tools or (folder / agent.tools if agent.tools else ""))
    return Robot(robot_id, description, settings, base_of(cell, agent), tool_file, str(arm_file))


def _folder_of(cell: Cell, agent: Agent, cell_file: Path | None) -> Path:
    """The agent's paths start at the file that it stands in, which may be an included one."""
    if cell_file is None or not (agent.arm or agent.tools):
        return Path()
    document, _ = read_bundle(cell_file).locate(("agents", cell.agents.index(agent)))
    return document.path.parent
