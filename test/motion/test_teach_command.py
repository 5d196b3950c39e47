import json

import numpy as np
import pytest
from arms import Chain
from commands import run_command
from transforms3d import euler

from hrc_scheduler.formats import load_cell
from hrc_scheduler.motion.robot import load_robot

CELL = """\
stations:
  - id: left  # by the window
agents: [{id: cobot, kind: robot}]
products:
  - id: lamp
    size_mm: [100, 60]
    tasks: [{id: solder, durations: {robot: 5}}]
    parts:
      - reference: J1
        pads: [{name: 1, position: [5, 5]}, {name: 2, position: [95, 5]},
               {name: 3, position: [5, 55]}, {name: 4, position: [90, 50]}]
"""
PADS_MM = np.array([[5, 5, 0], [95, 5, 0], [5, 55, 0], [90, 50, 0]])
XYZ_M, RPY_DEG = (0.55, -0.1, 0.82), (4, -2, 100)


def in_cell(places_mm):
    return places_mm / 1000 @ euler.euler2mat(*np.radians(RPY_DEG)).T + XYZ_M


def touches(points, key="xyz_m"):
    return [{"pad": f"J1.{number}", key: list(point)} for number, point in enumerate(points, start=1)]


@pytest.fixture
def teach(tmp_path):
    def run(*options, **touch_file):
        (tmp_path / "touches.json").write_text(json.dumps(touch_file))
        return run_command("teach", run.cell, "left", tmp_path / "touches.json", *options)

    run.cell = tmp_path / "cell.yaml"
    run.cell.write_text(CELL)
    return run


def assert_taught(cell_file, within_m=1e-6, within_deg=1e-3):
    pose = load_cell(cell_file).stations[0].pose
    assert pose.xyz_m == pytest.approx(XYZ_M, abs=within_m) and pose.rpy_deg == pytest.approx(RPY_DEG, abs=within_deg)


def test_three_pads_give_the_pose_which_is_written_only_on_request(teach):
    result = teach(touches=touches(in_cell(PADS_MM[:3])))
    assert "left: {xyz_m: [0.55, -0.1, 0.82], rpy_deg: [4.0, -2.0, 100.0]}" in result.out
    assert result.status == 0 and teach.cell.read_text() == CELL
    assert teach("--write", touches=touches(in_cell(PADS_MM[:3]))).status == 0
    assert_taught(teach.cell)
    assert "".join(line for line in teach.cell.read_text().splitlines(True) if "pose" not in line) == CELL


def test_the_residual_is_reported(teach):
    """Pads at the corners of a rectangle that are pushed up and down in turn leave the best plane where it was."""
    corners = np.array([[0, 0, 0.2], [100, 0, -0.2], [100, 60, 0.2], [0, 60, -0.2]])
    touched = [{"board_mm": list(mm[:2]), "xyz_m": list(m)} for mm, m in zip(corners, in_cell(corners), strict=True)]
    assert "Residual: 0.200 mm RMS, 0.200 mm at most" in teach("--write", touches=touched).out
    assert_taught(teach.cell)
    assert "poor fit" in teach("--tolerance-mm", 0.1, touches=touched).err


def test_a_turned_board_gives_the_same_pose_but_only_if_the_file_says_so(teach):
    turned = touches(in_cell(PADS_MM * (-1, 1, 1) + (100, 0, 0)))
    assert "mirror image" in teach(touches=turned).err
    assert teach("--write", face="bottom", touches=turned).status == 0
    assert_taught(teach.cell)


def test_touches_from_the_pendant_count_from_the_arms_base_which_is_written_too(teach):
    """The pendant of a UR shows the frame `base`, which is turned by half a turn."""
    on_pendant = (in_cell(PADS_MM) - (0, 0, 0.8)) * (-1, -1, 1)
    assert teach("--write", frame="base", touches=touches(on_pendant)).status == 0
    assert_taught(teach.cell)
    assert load_cell(teach.cell).agents[0].pose.xyz_m == (0, 0, 0.8)


def test_touches_may_be_joint_angles(teach):
    description = load_robot(load_cell(teach.cell), "cobot").description
    chain = Chain(description.xml, description.flange)
    postures = [[pan, lift, 100, -100 - lift - 90, -90, 0] for pan, lift in ((0, -60), (10, -60), (0, -55))]
    first, second, third = ((chain.flange_pose(np.radians(each)) @ (0, 0, 0.15, 1))[:3] for each in postures)
    along = (second - first) / np.linalg.norm(second - first)
    x = (third - first) @ along
    places_m = [(0, 0), (np.linalg.norm(second - first), 0), (x, -np.linalg.norm(third - first - x * along))]
    touched = [
        {"board_mm": [1000 * x, 1000 * y], "joints_deg": each} for (x, y), each in zip(places_m, postures, strict=True)
    ]
    assert "joints need the `tool`" in teach(touches=touched).err
    assert teach("--write", tool="iron", touches=touched).status == 0
    assert load_cell(teach.cell).stations[0].pose.xyz_m == pytest.approx(first + np.array([0, 0, 0.8]), abs=1e-5)


@pytest.mark.parametrize(
    ("touched", "error"),
    [
        (touches(in_cell(PADS_MM[:2])), "touches: 2 pads do not fix a pose; touch 3 or more"),
        ([], "0 pads do not fix a pose"),
        (
            [{"board_mm": [x, y], "xyz_m": [x / 1000, y / 1000, 0]} for x, y in ((0, 0), (40, 21), (80, 40))],
            "lie in a line",
        ),
        ([{"board_mm": [5, 5], "xyz_m": [0, 0, 0]}] * 3, "lie in a line"),
        (touches(in_cell(PADS_MM + np.outer([0, 0, 1, 0], [2.54, 0, 0]))), "poor fit: the residual of J1.3"),
        (touches(1000 * in_cell(PADS_MM)), "is in metres"),
        ([{"pad": "J1.9", "xyz_m": [0, 0, 0]}] * 3, "touches[0].pad: unknown pad 'J1.9'"),
        ([{"pad": "J1.1"}] * 3, "touches[0]: a touch has either `xyz_m` or `joints_deg`"),
    ],
)
def test_touches_that_prove_nothing_are_refused_and_nothing_is_written(teach, touched, error):
    result = teach("--write", touches=touched)
    assert result.status == 2 and "touches.json" in result.err and error in result.err
    assert teach.cell.read_text() == CELL
