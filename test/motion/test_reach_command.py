import json
import math
import re

import pytest
import yaml
from arms import PANDA_ARM_FILE
from commands import run_command

from hrc_scheduler import motion
from hrc_scheduler.formats import load_cell
from hrc_scheduler.formats.writing import yaml_line
from hrc_scheduler.motion.planner import MotionPlanner
from hrc_scheduler.motion.requests import request_for
from hrc_scheduler.motion.robot import load_robot
from hrc_scheduler.resources import config_path

CELL = """\
# Line 2
time_unit_s: 0.5
stations:
  - {id: near, pose: {xyz_m: [0.6, -0.1, 0.8], rpy_deg: [0, 0, 90]}}
  - {id: side, pose: {xyz_m: [0.1, 0.6, 0.8], rpy_deg: [0, 0, 180]}}
  - {id: far, pose: {xyz_m: [3, 0, 0.8]}}
agents:
  - {id: ana, kind: human, stations: [near, side, far]}
  - id: cobot # the old one
    kind: robot
switch_time: 40 # a guess
setups: [{agent: robot, from: iron, to: cutter, time: 1}]
include: [lamp.yaml]
"""
LAMP = """\
products:
  - id: lamp
    tasks:
      - {id: solder, tool: iron, points: [[10, 10], [20, 10]], durations: {human: 9, robot: 100}} # slow
      - {id: cut, tool: cutter, position: [10, 10], durations: {human: 9, robot: 100}}
      - {id: screw, tool: driver, position: [50, 30], durations: {human: 9, robot: 1}}
"""


@pytest.fixture
def cell_file(tmp_path):
    (tmp_path / "lamp.yaml").write_text(LAMP)
    (tmp_path / "cell.yaml").write_text(CELL)
    return tmp_path / "cell.yaml"


def test_a_ur5e_reaches_all_of_the_demo():
    result = run_command("reach", config_path("demo.yaml"))
    assert result.status == 0 and result.out.count("reaches 69 of 69 tasks") == 4 and "Left out" not in result.out


@pytest.mark.parametrize("options", [(), ("--fixtures", 2)])
def test_a_ur5e_reaches_all_of_the_starter_cell(tmp_path, options):
    run_command("init", "-o", tmp_path / "cell.yaml", *options)
    result = run_command("reach", tmp_path / "cell.yaml", "--exact")
    assert result.status == 0 and "UR5e (assumed)" in result.out and "Left out" not in result.out


@pytest.mark.parametrize("options", [(), ("--arm", PANDA_ARM_FILE)])
def test_only_the_station_that_is_out_of_reach_is_named(cell_file, options):
    result = run_command("reach", cell_file, *options)
    assert result.status == 1
    assert re.findall("cobot cannot reach station '(.*?)'", result.out) == ["far"]
    assert "solder of lamp: cannot go to point 1: it is out of reach" in result.out
    assert cell_file.read_text() == CELL


def test_a_station_that_is_not_the_robots_own_may_be_out_of_reach(cell_file):
    cell_file.write_text(CELL.replace("kind: robot", "kind: robot\n    stations: [near]"))
    result = run_command("reach", cell_file)
    assert result.status == 0 and "far (not its own): reaches 0 of 3" in result.out


def test_a_missing_tool_is_a_fault_only_in_the_users_own_tool_file(cell_file):
    cell_file.write_text(CELL.replace("kind: robot", "kind: robot\n    stations: [near]"))
    assert "only the example's: the tool file has no tool 'driver'" in run_command("reach", cell_file).out
    result = run_command("reach", cell_file, "--tools", config_path("tools.yaml"))
    assert result.status == 1 and "cobot: the tool file has no tool 'driver'" in result.out


def test_a_cell_with_no_products_is_judged_by_the_corners_of_a_board(cell_file):
    cell_file.write_text(CELL.replace("include: [lamp.yaml]", ""))
    result = run_command("reach", cell_file)
    assert (
        result.status == 1 and "near: reaches the whole board" in result.out and "far: the board's corner" in result.out
    )


def test_of_many_tasks_the_same_are_in_reach_as_when_each_is_planned(tmp_path):
    tasks = [{"id": f"t{x}", "position": [x, 10], "durations": {"human": 1, "robot": 1}} for x in range(0, 120, 6)]
    cell = yaml.safe_load(CELL) | {"include": [], "products": [{"id": "strip", "tasks": tasks}]}
    cell["stations"] = [{"id": "near", "pose": {"xyz_m": [0.8, 0, 0.8]}}]
    cell["agents"] = [
        {"id": "w", "kind": "human", "station": "near"},
        {"id": "r", "kind": "robot", "pose": {"xyz_m": [0, 0, 0.8]}},
    ]
    (tmp_path / "cell.json").write_text(json.dumps(cell))
    quick, exact = (
        re.findall(r"(t\d+) of strip: cannot", run_command("reach", tmp_path / "cell.json", "--all", *options).out)
        for options in ((), ("--exact",))
    )
    assert quick == exact and 0 < len(quick) < len(tasks)


def test_writing_corrects_times_and_stations_and_changes_nothing_else(cell_file):
    assert run_command("reach", cell_file, "--exact", "--write").status == 0
    cell = load_cell(cell_file)
    solder, cut, screw = (task.durations["robot"] for task in cell.products[0].tasks)
    planner = MotionPlanner(cell, load_robot(cell, "cobot"))
    planned_s = max(
        planner.plan(
            request_for(cell, station, cell.products[0], cell.products[0].tasks[0]),
            planner.waiting_at(station),
            "iron",
            speed=1,
        ).duration_s
        for station in ("near", "side")
    )
    assert solder == math.ceil(planned_s / 0.5)
    assert cut == 100, "its pads are not known, so its time may only rise"
    assert screw > 1 and 1 < cell.switch_time < 40 and cell.setups[0].time > 10
    base = f"    pose: {yaml_line(cell.agents[1].pose.to_data())}\n"
    assert cell_file.read_text() == (
        CELL.replace("kind: robot\n", f"kind: robot\n    stations: [near, side]\n{base}")
        .replace("40 #", f"{cell.switch_time} #")
        .replace("time: 1}", f"time: {cell.setups[0].time}}}")
    )
    lamp = LAMP.replace("100}} #", f"{solder}}}}} #").replace("robot: 1}", f"robot: {screw}}}")
    assert cell_file.with_name("lamp.yaml").read_text() == lamp
    assert "correct already" in run_command("reach", cell_file, "--exact", "--write").out


def test_without_the_extra_it_says_what_to_install(cell_file, monkeypatch):
    monkeypatch.setattr(motion, "find_spec", lambda name: None)
    result = run_command("reach", cell_file)
    assert result.status == 2 and "pip install '.[cobot]'" in result.err
