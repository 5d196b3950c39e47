"""Gives each robot of a cell an arm: where it stands, and how long it must be to reach every station."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from hrc_scheduler.gazebo.kinematics import TOOL_DOWN, Arm, OutOfReachError, shift, wrist_seen_from_shoulder
from hrc_scheduler.model.cell import Agent, Cell, Station
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.geometry import BENCH_HEIGHT_M, Transform, as_transform, station_pose
from hrc_scheduler.model.problem import Problem

WORK_AREA_M = (0.4, 0.3)  # the largest board that an arm is sized for
HOVER_M = 0.12  # the tool comes and goes at this height above its target
SHORTEST_LINK_M = 0.4
LONGEST_LINK_M = 1.25
REACH_TO_SPARE = 1.1
STAND_OFF_M = 0.45  # from the middle of a work area to a base that we place
ROBOT_SPACING_M = 0.3


def hover_above(tool: Transform) -> Transform:
    return tool @ shift((0, 0, -HOVER_M))


def arm_of(cell: Cell, robot: Agent) -> Arm:
    """It depends on the cell alone, so the world and the cobot node agree whatever the products are."""
    base = as_transform(robot.pose) if robot.pose else _default_base(cell, robot)
    farthest = max(
        float(np.linalg.norm(wrist_seen_from_shoulder(base, tool)))
        for station in cell.stations
        for x, y in _work_area()
        for tool in _tool_poses(cell, station.id, x, y)
    )
    link_m = math.ceil(farthest * REACH_TO_SPARE / 2 * 20) / 20
    return Arm(base, min(max(link_m, SHORTEST_LINK_M), LONGEST_LINK_M))


def require_reach(problem: Problem) -> None:
    """Raise an `InputError` unless every arm reaches every station, and every part that it may be sent to."""
    for robot in problem.robots:
        arm = arm_of(problem, robot)
        places = dict.fromkeys(_work_area(), "") | _parts_of(problem, robot)
        for (index, station), ((x, y), what) in product(_outermost_first(problem), places.items()):
            try:
                for tool in _tool_poses(problem, station.id, x, y):
                    arm.angles_for(tool)
            except OutOfReachError as error:
                remedy = "check the task's `position`" if what else "change the `pose` of the station or of the robot"
                message = f"{robot.id!r} cannot reach {what}station {station.id!r}: {error}; {remedy}"
                raise InputError(message, place=("stations", index)) from None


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


def _tool_poses(cell: Cell, station_id: str, x: float, y: float) -> Iterator[Transform]:
    tool = as_transform(station_pose(cell, station_id)) @ shift((x, y, 0)) @ TOOL_DOWN
    yield tool
    yield hover_above(tool)


def _default_base(cell: Cell, robot: Agent) -> Transform:
    """The free place nearest to the middle of the stations. In a tie, the far side of the first bench wins."""
    boards = [as_transform(station_pose(cell, station.id)) for station in cell.stations]
    areas = np.array([(board @ shift((WORK_AREA_M[0] / 2, WORK_AREA_M[1] / 2, 0)))[:3, 3] for board in boards])
    laid_out = all(station.pose is None for station in cell.stations)
    middle = np.array([0, 0, BENCH_HEIGHT_M]) if laid_out else (areas.min(axis=0) + areas.max(axis=0)) / 2
    taken = [np.array(other.pose.xyz_m) for other in cell.robots if other.pose]
    places = _spiral(middle, heading=math.atan2(boards[0][1, 1], boards[0][0, 1]))
    for _ in range([other for other in cell.robots if not other.pose].index(robot) + 1):
        taken.append(
            next(
                place
                for place in places
                if np.hypot(*(areas - place).T[:2]).min() >= STAND_OFF_M
                and all(math.dist(place[:2], other[:2]) >= ROBOT_SPACING_M for other in taken)
            )
        )
    return shift(taken[-1].round(3))


def _spiral(middle: Transform, heading: float) -> Iterator[Transform]:
    """Ever wider rings around the middle, each starting at the heading."""
    radius = 0.0
    while True:
        for bearing in heading + np.radians(np.arange(0, 360, 15)):
            yield middle + radius * np.array([math.cos(bearing), math.sin(bearing), 0])
        radius += 0.05
