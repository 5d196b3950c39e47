"""An invented six-axis arm, made long enough for its cell. At zero it is parked: elbow up, tool pointing down."""

import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

from hrc_scheduler.model.cell import Agent, Cell, Pose, Station
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.geometry import Transform, as_transform, station_pose
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.motion.arm_file import ArmFile
from hrc_scheduler.motion.layout import WORK_AREA_M, base_of, shift
from hrc_scheduler.motion.robot import Robot
from hrc_scheduler.motion.tool_file import Tool, ToolFile
from hrc_scheduler.motion.urdf import USUAL_FLANGE, parse_urdf

JOINT_NAMES = ("base_yaw", "shoulder", "elbow", "wrist_roll", "wrist_pitch", "tool_yaw")
HALF_TURN_ABOUT_X = np.diag([1.0, -1.0, -1.0, 1.0])

SHOULDER_HEIGHT_M = 0.25
TOOL_LENGTH_M = 0.15
HOVER_M = 0.12  # it must reach this far over a target too
BASE_CLEARANCE_M = 0.1  # the wrist keeps this far from the axis of the base
SHORTEST_LINK_M = 0.4
LONGEST_LINK_M = 1.25
REACH_TO_SPARE = 1.1
LINK_RADIUS_M = 0.04
JOINT_SPEED_DEG_S = 85
LINK_RGBA = "0.85 0.86 0.88 1"
JOINT_RGBA = "0 0.45 0.7 1"

# It is sized to reach every station, so it must not be kept away by benches and workers.
SETTINGS = ArmFile(
    home_deg=(0, 0, 0, 0, 0, 0),
    joint_speed_deg_s=JOINT_SPEED_DEG_S,
    joint_acceleration_deg_s2=720,
    speed_m_s=2,
    acceleration_m_s2=8,
    least_dexterity=0,  # Near its base the forearm passes the vertical: a singularity, but no joint gets fast there.
    assume_benches=False,
    assume_workers=False,
)
TOOLS = ToolFile(tools=(Tool(id="tool", tip=Pose(xyz_m=(0, 0, TOOL_LENGTH_M)), radius_mm=10),))


class _Joint(NamedTuple):
    axis: str
    limits_deg: tuple[float, float]
    to_next_m: tuple[float, float, float] = (0, 0, 0)


def generated_robot(cell: Cell, robot: Agent) -> Robot:
    """It depends on the cell alone, so the world and the cobot node agree whatever the products are."""
    base = base_of(cell, robot, reach_m=math.inf)
    return Robot(robot.id, parse_urdf(_urdf(link_length_m(cell, base)), "the generated arm"), SETTINGS, base, TOOLS)


def require_reach(problem: Problem, robot: Agent, base: Transform) -> None:
    """Raise an `InputError` unless the arm is long enough for every station, and for every part that it may get."""
    link_m = link_length_m(problem, base)
    places = dict.fromkeys(_work_area(), "") | _parts_of(problem, robot)
    for (index, station), (place, what) in product(_outermost_first(problem), places.items()):
        if reason := why_out_of_reach(base, link_m, _target_at(problem, station, place)):
            remedy = "check the task's `position`" if what else "change the `pose` of the station or of the robot"
            message = f"{robot.id!r} cannot reach {what}station {station.id!r}: {reason}; {remedy}"
            raise InputError(message, place=("stations", index))


def why_out_of_reach(base: Transform, link_m: float, target: Transform) -> str:
    """Empty if the arm is long enough. This needs no kinematics, so a world can be written without the extra."""
    for x, y, z in _wrist_places(base, target):
        if (distance_m := math.hypot(x, y, z)) > 2 * link_m:
            return f"it is {distance_m:.2f} m away, and the arm reaches {2 * link_m:.2f} m"
        if math.hypot(x, y) < BASE_CLEARANCE_M:
            return f"it is within {BASE_CLEARANCE_M} m of the arm's own base"
    return ""


def link_length_m(cell: Cell, base: Transform) -> float:
    """Of the upper arm and of the forearm, in steps of 50 mm."""
    farthest_m = max(
        math.hypot(*wrist)
        for station, place in product(cell.stations, _work_area())
        for wrist in _wrist_places(base, _target_at(cell, station, place))
    )
    return min(max(math.ceil(farthest_m * REACH_TO_SPARE / 2 * 20) / 20, SHORTEST_LINK_M), LONGEST_LINK_M)


def _target_at(cell: Cell, station: Station, place_m: tuple[float, float]) -> Transform:
    return as_transform(station_pose(cell, station.id)) @ shift((*place_m, 0)) @ HALF_TURN_ABOUT_X


def _wrist_places(base: Transform, target: Transform) -> Iterator[list[float]]:
    """Seen from the shoulder, with the tool on the target and then over it."""
    seen_from_base = np.linalg.inv(base) @ target
    for back_m in (TOOL_LENGTH_M, TOOL_LENGTH_M + HOVER_M):
        yield (seen_from_base[:3] @ (0, 0, -back_m, 1) - (0, 0, SHOULDER_HEIGHT_M)).tolist()


def _outermost_first(cell: Cell) -> list[tuple[int, Station]]:
    """One stray station pulls a default base away from all the others, and it is the one to name."""
    places = np.array([station_pose(cell, station.id).xyz_m for station in cell.stations])
    distances = np.linalg.norm(places - np.median(places, axis=0), axis=1)
    return [(index, cell.stations[index]) for index in np.argsort(distances, kind="stable")[::-1].tolist()]


def _work_area() -> list[tuple[float, float]]:
    """A grid fine enough that no base fits between its points."""
    width, depth = WORK_AREA_M
    return list(product(np.linspace(0, width, 5).tolist(), np.linspace(0, depth, 4).tolist()))


def _parts_of(problem: Problem, robot: Agent) -> dict[tuple[float, float], str]:
    """The robot's parts that lie outside the work area."""
    return {
        (task.position[0] / 1000, task.position[1] / 1000): f"task {task.id!r} of {made.id!r} at "
        for made in problem.products
        for task in made.tasks
        if task.position and (robot.look_up(task.durations) is not None or task.joint_duration is not None)
        if not all(0 <= mm / 1000 <= limit for mm, limit in zip(task.position, WORK_AREA_M, strict=True))
    }


def _urdf(link_m: float) -> str:
    joints = (
        _Joint("0 0 1", (-360, 360), (0, 0, SHOULDER_HEIGHT_M)),
        _Joint("0 1 0", (-120, 150), (0, 0, link_m)),
        _Joint("0 1 0", (-90, 80), (link_m, 0, 0)),
        _Joint("1 0 0", (-360, 360)),
        _Joint("0 1 0", (-180, 180)),
        _Joint("0 0 1", (-360, 360)),
    )
    robot = Element("robot", name="generated")
    parent, offset_m = SubElement(robot, "link", name="base"), (0.0, 0.0, 0.0)
    for name, joint in zip(JOINT_NAMES, joints, strict=True):
        link = SubElement(robot, "link", name=f"{name}_link")
        if any(joint.to_next_m):
            _shape_link(link, joint.to_next_m)
        element = _join(robot, name, "revolute", parent, link, xyz=_text(*offset_m))
        lower, upper, speed = map(_text, np.radians([*joint.limits_deg, 1.2 * JOINT_SPEED_DEG_S]))
        SubElement(element, "axis", xyz=joint.axis)
        SubElement(element, "limit", lower=lower, upper=upper, velocity=speed)
        parent, offset_m = link, joint.to_next_m
    _join(robot, "flange", "fixed", parent, SubElement(robot, "link", name=USUAL_FLANGE), rpy=_text(math.pi, 0, 0))
    return tostring(robot, encoding="unicode")


def _join(robot: Element, name: str, kind: str, parent: Element, child: Element, **origin: str) -> Element:
    joint = SubElement(robot, "joint", name=name, type=kind)
    SubElement(joint, "parent", link=parent.attrib["name"])
    SubElement(joint, "child", link=child.attrib["name"])
    SubElement(joint, "origin", origin)
    return joint


def _shape_link(link: Element, end_m: tuple[float, float, float]) -> None:
    """A rod along x or z, with a ball at its end."""
    along_rod = {"xyz": _text(*np.divide(end_m, 2)), "rpy": _text(0, math.pi / 2 if end_m[0] else 0, 0)}
    shapes = (
        (along_rod, "cylinder", {"radius": _text(LINK_RADIUS_M), "length": _text(max(end_m))}, LINK_RGBA),
        ({"xyz": _text(*end_m)}, "sphere", {"radius": _text(1.4 * LINK_RADIUS_M)}, JOINT_RGBA),
    )
    for (origin, form, size, rgba), use in product(shapes, ("visual", "collision")):
        shape = SubElement(link, use)
        SubElement(shape, "origin", origin)
        SubElement(SubElement(shape, "geometry"), form, size)
        if use == "visual":
            SubElement(SubElement(shape, "material", name=form), "color", rgba=rgba)


def _text(*numbers: float) -> str:
    return " ".join(f"{number:.10g}" for number in numbers)
