"""From a part's place on the board, through the station's pose, to the cobot's target in the cell frame."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from transforms3d import affines, euler, quaternions

from hrc_scheduler.model.cell import Cell, Pose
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
    positions = [task.position for task in product.tasks if task.position is not None]
    if not positions:
        return DEFAULT_BOARD_MM
    width, height = (max(0, *axis) + BOARD_MARGIN_MM for axis in zip(*positions, strict=True))
    return width, height


def tool_target(cell: Cell, station_id: str, product: Product, task: Task) -> Target:
    """Where the tool goes, its z axis into the board. A task without a position is at the middle of the board."""
    x_mm, y_mm = task.position or [length / 2 for length in board_size_mm(product)]
    tool_on_board = as_transform(Pose(xyz_m=(x_mm / 1000, y_mm / 1000, 0), rpy_deg=(180, 0, 0)))
    return as_target(as_transform(station_pose(cell, station_id)) @ tool_on_board)
