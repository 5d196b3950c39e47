import math
from itertools import combinations

import pytest
from transforms3d.quaternions import rotate_vector

from hrc_scheduler.model.cell import Cell
from hrc_scheduler.model.geometry import STATION_SPACING_M, board_size_mm, station_pose, tool_target
from hrc_scheduler.model.product import Product

PRODUCT = Product.model_validate({"id": "p", "tasks": [{"id": "place", "position": [100, 20]}, {"id": "load"}]})


def cell_of(*stations):
    return Cell.model_validate({"stations": stations, "agents": [{"id": "r", "kind": "robot"}]})


@pytest.mark.parametrize(
    ("rpy_deg", "xyz_m", "approach"),
    [
        ((0, 0, 0), (1.1, 2.02, 3), (0, 0, -1)),
        ((0, 0, 90), (0.98, 2.1, 3), (0, 0, -1)),
        ((90, 0, 0), (1.1, 2, 3.02), (0, 1, 0)),
        ((90, 0, 90), (1, 2.1, 3.02), (-1, 0, 0)),
    ],
)
def test_a_part_goes_through_the_station_pose_to_the_cell_frame(rpy_deg, xyz_m, approach):
    cell = cell_of({"id": "s", "pose": {"xyz_m": (1, 2, 3), "rpy_deg": rpy_deg}})
    target = tool_target(cell, "s", PRODUCT, PRODUCT.tasks[0])
    assert target.xyz_m == pytest.approx(xyz_m)
    assert rotate_vector((0, 0, 1), target.quaternion_wxyz) == pytest.approx(approach)


def test_a_task_with_no_position_is_in_the_middle():
    cell, product = cell_of({"id": "s", "pose": {"xyz_m": (0, 0, 0)}}), PRODUCT.replace(size_mm=(200, 80))
    assert tool_target(cell, "s", product, product.tasks[1]).xyz_m == pytest.approx((0.1, 0.04, 0))


def test_a_board_with_no_size_holds_its_parts():
    assert board_size_mm(PRODUCT) == (110, 30)


@pytest.mark.parametrize("count", [1, 2, 3, 8, 40])
def test_stations_with_no_pose_stand_apart_and_face_the_centre(count):
    cell = cell_of(*({"id": f"s{number}"} for number in range(count)))
    poses = [station_pose(cell, station.id) for station in cell.stations]
    assert all(math.dist(a.xyz_m, b.xyz_m) > STATION_SPACING_M - 1e-5 for a, b in combinations(poses, 2))
    for (x, y, _), yaw in ((pose.xyz_m, math.radians(pose.rpy_deg[2])) for pose in poses):
        board_y_axis = (-math.sin(yaw), math.cos(yaw))
        assert board_y_axis == pytest.approx((-x / math.hypot(x, y), -y / math.hypot(x, y)), abs=1e-5)
