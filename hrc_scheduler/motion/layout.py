"""Where the arms stand, and what they must keep out of, as far as a cell file tells."""

import math
from collections.abc import Iterator
from itertools import product
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from transforms3d import euler

from hrc_scheduler.model.cell import Agent, Cell, Pose
from hrc_scheduler.model.geometry import (
    BENCH_HEIGHT_M,
    DEFAULT_BOARD_MM,
    Transform,
    as_transform,
    board_size_mm,
    station_pose,
)
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.motion.arm_file import ArmFile

USUAL_REACH_M = 0.85
WORK_AREA_M = (0.4, 0.3)  # kept free at each station when we place a base
STAND_OFF_M = 0.45  # from the middle of a work area to such a base
ROBOT_SPACING_M = 0.3

BOARD_THICKNESS_M = 0.0016
BENCH_MARGIN_M = 0.1
LEAST_BENCH_THICKNESS_M = 0.04
HANDS_MARGIN_M = 0.02
HANDS_HEIGHT_M = 0.1
WORKER_GAP_M = 0.2  # from the board's edge to the worker's body
WORKER_SIZE_M = (0.6, 0.5)  # from shoulder to shoulder, and from front to back
WORKER_ABOVE_BOARD_M = 1.2


class Obstacle(NamedTuple):
    """A box in the cell frame. `hands` is the space over a board, which an arm enters only for a task there."""

    name: str
    kind: Literal["bench", "board", "worker", "hands", "keep_out"]
    station: str
    pose: Transform
    """Of its middle."""
    size_m: tuple[float, float, float]

    def distance_to(self, point: NDArray[np.float64]) -> float:
        inside_frame = (point - self.pose[:3, 3]) @ self.pose[:3, :3]
        return float(np.linalg.norm(np.maximum(np.abs(inside_frame) - np.divide(self.size_m, 2), 0)))


def shift(offset_m: ArrayLike) -> Transform:
    transform = np.eye(4)
    transform[:3, 3] = offset_m
    return transform


def as_pose(transform: Transform) -> Pose:
    """Rounded to what no arm can tell apart."""
    x, y, z = (transform[:3, 3].round(6) + 0).tolist()
    roll, pitch, yaw = (np.degrees(euler.mat2euler(transform[:3, :3])).round(4) + 0).tolist()
    return Pose(xyz_m=(x, y, z), rpy_deg=(roll, pitch, yaw))


def board_area_m(cell: Cell) -> tuple[float, float]:
    """The width and depth that hold the board of any product."""
    products = cell.products if isinstance(cell, Problem) else ()
    widths_mm, depths_mm = zip(*map(board_size_mm, products) if products else [DEFAULT_BOARD_MM], strict=True)
    return max(widths_mm) / 1000, max(depths_mm) / 1000


def base_of(cell: Cell, robot: Agent, reach_m: float = USUAL_REACH_M) -> Transform:
    """The robot's `pose`, else the free place nearest to the middle of the stations.

    It depends on the cell alone, so the world and the cobot node agree whatever the products are.
    """
    if robot.pose:
        return as_transform(robot.pose)
    boards = [as_transform(station_pose(cell, station.id)) for station in cell.stations]
    areas = np.array([(board @ shift((WORK_AREA_M[0] / 2, WORK_AREA_M[1] / 2, 0)))[:3, 3] for board in boards])
    served = np.array([station.id in cell.stations_of(robot) for station in cell.stations])
    on_ring = np.array([station.pose is None for station in cell.stations])
    is_stray = np.hypot(areas[:, 0], areas[:, 1]) > reach_m
    if on_ring.any() and is_stray[~on_ring].all():
        middle = np.array([0, 0, BENCH_HEIGHT_M])
    else:
        middle = _middle_of_most(areas[served] if math.isfinite(reach_m) else areas, reach_m)
    taken = [np.array(other.pose.xyz_m) for other in cell.robots if other.pose]
    places = _spiral(middle, heading=math.atan2(boards[0][1, 1], boards[0][0, 1]))
    for _ in range([other for other in cell.robots if not other.pose].index(robot) + 1):
        taken.append(
            next(
                place
                for place in places
                if np.hypot(*(areas - place).T[:2]).min() >= STAND_OFF_M - 1e-9
                and all(math.dist(place[:2], other[:2]) >= ROBOT_SPACING_M for other in taken)
            )
        )
    return shift(taken[-1].round(3))


def _middle_of_most(places: NDArray[np.float64], reach_m: float) -> NDArray[np.float64]:
    """A stray station must not pull the base away from all the others. Of two, the one far from the origin strays."""
    while True:
        middle: NDArray[np.float64] = (places.min(axis=0) + places.max(axis=0)) / 2
        if np.linalg.norm(places - middle, axis=1).max() <= reach_m:
            return middle
        from_the_rest = np.linalg.norm(places - np.median(places, axis=0), axis=1).round(6)
        stray = np.lexsort((np.linalg.norm(places, axis=1), from_the_rest))[-1]
        places = np.delete(places, stray, axis=0)


def _spiral(middle: NDArray[np.float64], heading: float) -> Iterator[NDArray[np.float64]]:
    """Ever wider rings around the middle, each starting at the heading."""
    radius = 0.0
    while True:
        for bearing in heading + np.radians(np.arange(0, 360, 15)):
            yield middle + radius * np.array([math.cos(bearing), math.sin(bearing), 0])
        radius += 0.05


def obstacles(cell: Cell, base: Transform, settings: ArmFile) -> list[Obstacle]:
    """All that the arm at this base keeps out of."""
    width, depth = board_area_m(cell)
    middles = {
        station.id: as_transform(station_pose(cell, station.id)) @ shift((width / 2, depth / 2, 0))
        for station in cell.stations
    }
    found = [Obstacle(repr(box.id), "keep_out", "", as_transform(box.pose), box.size_m) for box in settings.keep_out]
    for station, middle in middles.items():
        under, over = middle @ shift((0, 0, -BOARD_THICKNESS_M / 2)), middle @ shift((0, 0, HANDS_HEIGHT_M / 2))
        hands_size = (width + 2 * HANDS_MARGIN_M, depth + 2 * HANDS_MARGIN_M, HANDS_HEIGHT_M)
        found += [
            Obstacle(f"the board at {station!r}", "board", station, under, (width, depth, BOARD_THICKNESS_M)),
            Obstacle(f"the space for hands over {station!r}", "hands", station, over, hands_size),
        ]
        if settings.assume_benches:
            found.append(_bench(station, middle, width, depth))
        if settings.assume_workers and station in cell.worker_at:
            neighbours = [base[:3, 3], *(other[:3, 3] for other in middles.values())]
            places = _worker_places(station, middle, width, depth, base)
            free = (place for place in places if min(map(place.distance_to, neighbours)) > BENCH_MARGIN_M)
            found.append(next(free, places[0]))
    return found


def _level(middle: Transform) -> Transform:
    """A board may be tilted, and its bench and its worker are not."""
    x, y, z = middle[:3, 3]
    return as_transform(Pose(xyz_m=(x, y, z), rpy_deg=(0, 0, math.degrees(math.atan2(middle[1, 0], middle[0, 0])))))


def _bench(station: str, middle: Transform, width: float, depth: float) -> Obstacle:
    """From the board's lowest corner down to the floor."""
    corners = product((-width / 2, width / 2), (-depth / 2, depth / 2))
    top = min((middle @ (x, y, -BOARD_THICKNESS_M, 1))[2] for x, y in corners)
    height = max(top, LEAST_BENCH_THICKNESS_M)
    pose = _level(middle) @ shift((0, 0, top - height / 2 - middle[2, 3]))
    size = (width + 2 * BENCH_MARGIN_M, depth + 2 * BENCH_MARGIN_M, height)
    return Obstacle(f"the bench of {station!r}", "bench", station, pose, size)


def _worker_places(station: str, middle: Transform, width: float, depth: float, base: Transform) -> list[Obstacle]:
    """One at each edge of the board, beginning with that across from the arm. Each one's y axis faces the board."""
    level = _level(middle)
    height = max(middle[2, 3], 0) + WORKER_ABOVE_BOARD_M
    places = []
    for turn_deg, to_edge in ((0, depth / 2), (90, width / 2), (180, depth / 2), (270, width / 2)):
        facing = level @ as_transform(Pose(xyz_m=(0, 0, WORKER_ABOVE_BOARD_M - height / 2), rpy_deg=(0, 0, turn_deg)))
        pose = facing @ shift((0, -to_edge - WORKER_GAP_M - WORKER_SIZE_M[1] / 2, 0))
        places.append(Obstacle(f"the worker's place at {station!r}", "worker", station, pose, (*WORKER_SIZE_M, height)))
    towards_arm = base[:3, 3] - middle[:3, 3]
    return sorted(places, key=lambda place: -float(place.pose[:3, 1] @ towards_arm))
