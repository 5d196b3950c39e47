"""From a part's place on the board, through the station's pose, to the cobot's target in the cell frame."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from transforms3d import affines, euler, quaternions

from hrc_scheduler.model.cell import Cell, Pose
from hrc_scheduler.model.part import Part, Point, Side
from hrc_scheduler.model.product import Product, Task

CELL_FRAME = "cell"
BENCH_HEIGHT_M = 0.8
STATION_SPACING_M = 0.9
MIN_RING_RADIUS_M = 0.7
DEFAULT_BOARD_MM = (160.0, 100.0)
BOARD_MARGIN_MM = 10.0

Transform = NDArray[np.float64]


class Target(NamedTuple):
    """A pose in the cell frame, as ROS takes it."""

    xyz_m: tuple[float, float, float]
    quaternion_wxyz: tuple[float, float, float, float]


class PartTarget(NamedTuple):
    """Where the tool goes for one part, and for each of its pads."""

    part: Part
    body: Target | None
    pads: tuple[Target, ...]


def station_pose(cell: Cell, station_id: str) -> Pose:
    """The pose from the cell file, else a place on a ring around the origin, where the robots stand.

    A board's y axis points to the centre, so the worker faces the robots across it.
    """
    station = cell.station_by_id[station_id]
    if station.pose is not None:
        return station.pose
    count = len(cell.stations)
    radius = max(MIN_RING_RADIUS_M, STATION_SPACING_M / (2 * math.sin(math.pi / max(count, 2))))
    bearing = 2 * math.pi * cell.stations.index(station) / count
    x, y = radius * math.cos(bearing), radius * math.sin(bearing)
    return Pose(xyz_m=(round(x, 6), round(y, 6), BENCH_HEIGHT_M), rpy_deg=(0, 0, math.degrees(bearing) + 90))


def as_transform(pose: Pose) -> Transform:
    rotation = euler.euler2mat(*np.radians(pose.rpy_deg))
    return np.asarray(affines.compose(pose.xyz_m, rotation, np.ones(3)))


def as_target(transform: Transform) -> Target:
    return Target(tuple(transform[:3, 3].tolist()), tuple(quaternions.mat2quat(transform[:3, :3]).tolist()))


def board_size_mm(product: Product) -> tuple[float, float]:
    """The stated size, else one that holds all the parts."""
    if product.size_mm is not None:
        return product.size_mm
    positions = [place for task in product.tasks for place in task.places]
    if not positions:
        return DEFAULT_BOARD_MM
    width, height = (max(0, *axis) + BOARD_MARGIN_MM for axis in zip(*positions, strict=True))
    return width, height


def tool_target(cell: Cell, station_id: str, product: Product, task: Task) -> Target:
    """Where the tool goes: the task's position, else the middle of its points, else the middle of the board."""
    if task.position is not None:
        x_mm, y_mm = task.position
    elif task.points:
        x_mm, y_mm = np.mean(task.points, axis=0).tolist()
    else:
        x_mm, y_mm = (length / 2 for length in board_size_mm(product))
    return _target_at(board_frame(cell, station_id, product, task.face), task, (x_mm, y_mm))


def point_targets(cell: Cell, station_id: str, product: Product, task: Task) -> tuple[Target, ...]:
    frame = board_frame(cell, station_id, product, task.face)
    return tuple(_target_at(frame, task, point) for point in task.points)


def part_targets(cell: Cell, station_id: str, product: Product, task: Task) -> tuple[PartTarget, ...]:
    """The task's parts, as far as the product describes them."""
    frame = board_frame(cell, station_id, product, task.face)

    def located(part: Part) -> PartTarget:
        rotation_deg = part.rotation_deg or 0
        body = part.position and _target_at(frame, task, part.position, rotation_deg)
        pads = tuple(_target_at(frame, task, pad.position, rotation_deg) for pad in part.pads)
        return PartTarget(part, body, pads)

    return tuple(located(product.part_by_reference.get(name) or Part(reference=name)) for name in task.parts)


def board_frame(cell: Cell, station_id: str, product: Product, face: Side | None) -> Transform:
    """From the product's coordinates, in metres, to the cell frame. A turned board fills the same place."""
    station = as_transform(station_pose(cell, station_id))
    if face != "bottom":
        return station
    width_mm, height_mm = board_size_mm(product)
    if cell.station_by_id[station_id].turn_axis == "y":
        return station @ as_transform(Pose(xyz_m=(width_mm / 1000, 0, 0), rpy_deg=(0, 180, 0)))
    return station @ as_transform(Pose(xyz_m=(0, height_mm / 1000, 0), rpy_deg=(180, 0, 0)))


def _target_at(frame: Transform, task: Task, place: Point, rotation_deg: float = 0) -> Target:
    """The tool's z axis points into the face that it works on, and its x axis along the direction on the board."""
    works_on_bottom = (task.face == "bottom") != task.from_below
    roll_deg = 0 if works_on_bottom else 180
    tool_on_board = Pose(xyz_m=(place[0] / 1000, place[1] / 1000, 0), rpy_deg=(roll_deg, 0, rotation_deg))
    return as_target(frame @ as_transform(tool_on_board))
