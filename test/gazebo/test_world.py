import json
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml
from programs import require_program
from sdf_arm import pose_of

from hrc_scheduler.cli.main import main

CELL = {
    "stations": [
        {"id": "line 1", "pose": {"xyz_m": [0.6, 0.1, 0.9], "rpy_deg": [15, 0, 90]}},
        {"id": "<ws2>", "pose": {"xyz_m": [-0.6, 0, 0.8], "rpy_deg": [0, 0, -90]}},
    ],
    "agents": [
        {"id": "Zoë", "kind": "human", "station": "line 1"},
        {"id": "world", "kind": "robot"},
        {"id": "7", "kind": "robot"},
    ],
}


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def world(cell, *options):
    Path("cell.json").write_text(json.dumps(cell))
    with pytest.raises(SystemExit) as ending:
        main(["world", "cell.json", "--output", "cell.sdf", *options])
    return ending.value.code


def with_part_at(position):
    task = {"id": "R1.place", "durations": {"robot": 1}, "position": position}
    return CELL | {"products": [{"id": "psu", "tasks": [task]}], "boards": [{"id": "b1", "product": "psu"}]}


@pytest.mark.parametrize("release", ["harmonic", "fortress"])
@pytest.mark.parametrize("cell", [CELL, with_part_at([20, 30])], ids=["cell", "problem"])
def test_sdformat_accepts_the_world(cell, release):
    tool = require_program("gz", "ign", in_ci=True)
    assert world(cell, "--gazebo", release) == 0
    checked = subprocess.run([tool, "sdf", "-k", "cell.sdf"], capture_output=True, text=True)
    assert (checked.returncode, checked.stdout.strip()) == (0, "Valid."), checked.stderr
    assert "Warning" not in checked.stderr


def test_the_world_holds_the_cell_and_fetches_nothing():
    assert world(CELL) == 0
    root = ElementTree.parse("cell.sdf")
    kinds = sorted(model.get("name").split("_")[0] for model in root.iter("model"))
    assert kinds == ["bench", "bench", "board", "board", "floor", "robot", "robot", "worker"]
    assert pose_of(root.find("world/model[@name='board_1_line_u00201']"))[:3, 3] == pytest.approx([0.6, 0.1, 0.9])
    assert not [element for element in root.iter() if element.tag in ("uri", "include", "mesh")]


@pytest.mark.parametrize(
    ("options", "filename", "name", "message"),
    [
        ([], "gz-sim-joint-position-controller-system", "gz::sim::systems::JointPositionController", "gz.msgs.Double"),
        (
            ["--gazebo", "fortress"],
            "ignition-gazebo-joint-position-controller-system",
            "ignition::gazebo::systems::JointPositionController",
            "ignition.msgs.Double",
        ),
    ],
)
def test_the_bridge_carries_every_topic_of_the_world(options, filename, name, message):
    assert world(CELL, "--bridge", "bridge.yaml", *options) == 0
    root, bridge = ElementTree.parse("cell.sdf"), yaml.safe_load(Path("bridge.yaml").read_text())
    assert {entry["gz_topic_name"] for entry in bridge} == {"/world/cell/clock", *(t.text for t in root.iter("topic"))}
    assert [plugin.get("name") for plugin in root.findall(f".//plugin[@filename='{filename}']")] == [name] * 12
    assert [entry["gz_type_name"] for entry in bridge if entry["direction"] == "ROS_TO_GZ"] == [message] * 12


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        (
            CELL | {"stations": [*CELL["stations"], {"id": "far", "pose": {"xyz_m": [9, 0, 0.8]}}]},
            ["cell.json: stations[2]", "'world' cannot reach station 'far'", "the arm reaches 2.50 m", "`pose`"],
        ),
        (with_part_at([5000, 0]), ["cannot reach task 'R1.place' of 'psu' at station", "`position`"]),
        (CELL | {"agents": [{"id": name, "kind": "robot"} for name in ("7", "id_7")]}, ["same name", "rename"]),
    ],
)
def test_an_impossible_cell_is_a_clear_error(cell, words, capsys):
    assert world(cell) == 2
    message = capsys.readouterr().err
    assert [word for word in words if word not in message] == []
    assert not Path("cell.sdf").exists()


def test_the_cell_file_is_never_overwritten():
    assert world(CELL, "--bridge", "cell.json") == 2
    assert json.loads(Path("cell.json").read_text()) == CELL
