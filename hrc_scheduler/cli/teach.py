"""`hrc-scheduler teach`."""

from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from hrc_scheduler.cli.common import out
from hrc_scheduler.formats import load_cell
from hrc_scheduler.formats.document import Document
from hrc_scheduler.formats.editing import edit_cell
from hrc_scheduler.formats.writing import yaml_line
from hrc_scheduler.model.errors import InputError, Place, unknown
from hrc_scheduler.model.geometry import CELL_FRAME
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.motion import require_cobot_extra
from hrc_scheduler.motion.layout import as_pose
from hrc_scheduler.motion.robot import Robot, load_robot
from hrc_scheduler.motion.teach import LEAST_TOUCHES, Points, TouchFile, fit_station, pads_in_station


def teach(
    cell_file: Annotated[Path, typer.Argument(metavar="CELL", help="A cell file.", show_default=False)],
    station: Annotated[str, typer.Argument(metavar="STATION", help="The station's id.", show_default=False)],
    touch_file: Annotated[Path, typer.Argument(metavar="TOUCHES", help="A file of three or more touched pads.")],
    tolerance_mm: Annotated[float, typer.Option(help="The largest residual that a touch may have.")] = 0.5,
    write: Annotated[bool, typer.Option("--write", help="Write the pose into the cell file.")] = False,
) -> None:
    """Find a station's pose from touched pads. Refuses pads in a line, and a poor fit."""
    if not tolerance_mm > 0:
        raise InputError(f"{tolerance_mm:g} is not possible; give more than 0", place="--tolerance-mm")
    cell = load_cell(cell_file)
    if station not in cell.station_by_id:
        raise InputError(unknown("station", station, cell.station_by_id).message, file=str(cell_file))
    document = Document.read(touch_file, TouchFile)
    taught = document.validated(TouchFile)
    try:
        robot = load_robot(cell, _robot_id(cell, taught), cell_file) if taught.needs_arm else None
        touched = _touched_by(robot, taught) if robot else np.array([touch.xyz_m for touch in taught.touches])
        names = [touch.name for touch in taught.touches]
        fit = fit_station(pads_in_station(cell, station, taught), touched, names, tolerance_mm)
    except InputError as error:
        raise (error if error.file else document.error(error.message, error.place)) from None

    for name, residual_mm in zip(names, fit.residuals_mm, strict=True):
        out.print(f"{name}: {residual_mm:.3f} mm")
    out.print(f"Residual: {fit.rms_mm:.3f} mm RMS, {max(fit.residuals_mm):.3f} mm at most")
    if len(names) == LEAST_TOUCHES:
        out.print("Three touches cannot show a wrong height. A fourth does.")
    out.print(f"The pose of {station}: {yaml_line(fit.pose.to_data())}", style="bold")
    changes: dict[Place, object] = {("stations", list(cell.station_by_id).index(station), "pose"): fit.pose.to_data()}
    if robot and (agent := cell.agent_by_id[robot.id]).pose is None:
        # An assumed base follows the stations, and would move away from where these touches count from.
        changes["agents", cell.agents.index(agent), "pose"] = base = as_pose(robot.base).to_data()
        out.print(f"It holds with this pose of {robot.id}: {yaml_line(base)}")
    if write:
        written = edit_cell(cell_file, changes)
        out.print(f"Wrote {', '.join(map(str, written))}." if written else "The cell file has this pose already.")


def _robot_id(cell: Problem, taught: TouchFile) -> str:
    robots = [robot.id for robot in cell.robots]
    if taught.robot is None and len(robots) != 1:
        raise InputError("name the `robot` that touched the pads; the cell must hold it")
    if taught.robot and taught.robot not in robots:
        raise unknown("robot", taught.robot, robots, ("robot",))
    return taught.robot or robots[0]


def _touched_by(robot: Robot, taught: TouchFile) -> Points:
    """The touched points in the cell frame, where they are given from the arm's point of view."""
    require_cobot_extra()
    from hrc_scheduler.motion.arm import Arm

    arm, tools = Arm(robot), robot.tools.tool_by_id
    frames = {CELL_FRAME: np.eye(4)} | arm.fixed_links()
    if taught.frame not in frames:
        raise unknown("frame", taught.frame, frames, ("frame",))
    points: list[Points] = []
    for index, touch in enumerate(taught.touches):
        if touch.xyz_m is not None:
            points.append(frames[taught.frame] @ (*touch.xyz_m, 1))
        elif tool := tools.get(taught.tool or ""):
            flange = arm.flange_pose(arm.from_degrees(touch.joints_deg or (), ("touches", index, "joints_deg")))
            points.append(flange @ (*tool.tip.xyz_m, 1))
        else:
            raise InputError(f"joints need the `tool` that touched; name one of {', '.join(tools)}", place=("tool",))
    return np.array(points).reshape(-1, 4)[:, :3]
