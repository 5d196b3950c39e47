import csv
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from matplotlib.image import imread

from hrc_scheduler.charts.gantt import check_gantt_path, write_gantt
from hrc_scheduler.charts.lanes import board_stays, chart_lanes
from hrc_scheduler.charts.worklist import write_worklist
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Run, Schedule

CELL = Problem(
    time_unit_s=20,
    stations=[{"id": "ws1"}, {"id": "ws2"}],
    agents=[{"id": "Zoë", "kind": "human", "station": "ws1"}, {"id": "cobot", "kind": "robot"}],
)


def schedule_of(*rows, status="feasible"):
    runs = [Run(**dict(zip(("board", "task", "agent", "start", "end", "partner"), row, strict=False))) for row in rows]
    makespan = max((run.end for run in runs), default=0)
    return Schedule(status=status, makespan=makespan, stations={run.board: "ws1" for run in runs}, tasks=runs)


def texts(path, tag):
    return [element.text for element in ElementTree.parse(path).iter(f"{{http://www.w3.org/2000/svg}}{tag}")]


def test_a_record_with_fractions_rework_and_a_joint_task(tmp_path):
    rows = [("b1", "R1.place", "Zoë", 0, 1.5), ("b1", "lift", "Zoë", 2, 3, "cobot"), ("b1", "R1.place", "Zoë", 3, 4.25)]
    write_gantt(tmp_path / "run.SVG", CELL, schedule_of(*rows, status="executed"))
    assert texts(tmp_path / "run.SVG", "title") == [
        "b1 at ws1: 0:00:00 to 0:01:25",
        "R1.place on b1, by Zoë: 0:00:00 to 0:00:30",
        "lift on b1, by Zoë: 0:00:40 to 0:01:00",
        "R1.place on b1, by Zoë: 0:01:00 to 0:01:25",
        "lift on b1, by cobot: 0:00:40 to 0:01:00",
    ]


def test_each_of_a_hundred_boards_is_labelled(tmp_path):
    rows = [(f"board-{number}", "load", "Zoë", number, number + 1) for number in range(100)]
    write_gantt(tmp_path / "plan.svg", CELL, schedule_of(*rows))
    assert set(texts(tmp_path / "plan.svg", "text")) >= {row[0] for row in rows}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["<script>&", r"$\nope$", "基板\x07"])
def test_names_stay_text(tmp_path, name):
    for suffix in ("svg", "html", "png"):
        write_gantt(tmp_path / f"plan.{suffix}", CELL, schedule_of((name, name, name, 0, 1)))
    assert texts(tmp_path / "plan.svg", "text").count(name.replace("\x07", " ")) == 3
    assert "<script" not in (tmp_path / "plan.html").read_text()
    assert imread(tmp_path / "plan.png").std() > 0.05


def test_the_page_has_each_agents_share(tmp_path):
    write_gantt(tmp_path / "plan.html", CELL, schedule_of(("b1", "a", "Zoë", 0, 3), ("b1", "b", "cobot", 3, 4)))
    assert "<td>Zoë</td><td>1</td><td>0:01:00</td><td>75%</td>" in (tmp_path / "plan.html").read_text()


@pytest.mark.parametrize("rows", [[], [("b1", "a", "Zoë", 5, 5)], [("b1", "a", "Zoë", 0, 10**9)]])
def test_no_time_and_ages(tmp_path, rows):
    write_gantt(tmp_path / "plan.svg", CELL, schedule_of(*rows))
    assert "cobot" in texts(tmp_path / "plan.svg", "text")


@pytest.mark.parametrize(("name", "words"), [("a.pdf", ".svg or .png"), ("no/a.svg", "folder"), ("d.svg", "folder")])
def test_a_bad_path_is_refused(tmp_path, name, words):
    (tmp_path / "d.svg").mkdir()
    with pytest.raises(InputError, match=words):
        check_gantt_path(tmp_path / name)


def test_checking_a_path_does_not_import_matplotlib():
    code = "import sys, hrc_scheduler.charts.gantt; sys.exit('matplotlib' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_the_work_list(tmp_path):
    tasks = [{"id": "R1.bend", "durations": {"human": 2}, "tool": "pliers"}, {"id": "lift", "joint_duration": 1}]
    problem = CELL.replace(products=[{"id": "psu", "tasks": tasks}], boards=[{"id": "=1+1", "product": "psu"}])
    plan = schedule_of(("=1+1", "lift", "Zoë", 2, 3, "cobot"), ("=1+1", "R1.bend", "Zoë", 0, 2))
    write_worklist(tmp_path / "work.csv", problem, plan)
    assert ["|".join(row) for row in csv.reader((tmp_path / "work.csv").read_text("utf-8-sig").splitlines())] == [
        "agent|step|start_time|end_time|station|board|product|task|instruction|tool|with|start|end",
        "Zoë|1|0:00:00|0:00:40|ws1|'=1+1|psu|R1.bend|Bend the leads of R1|pliers||0|2",
        "Zoë|2|0:00:40|0:01:00|ws1|'=1+1|psu|lift|lift||cobot|2|3",
        "cobot|1|0:00:40|0:01:00|ws1|'=1+1|psu|lift|lift||Zoë|2|3",
    ]


def test_a_worker_with_two_fixtures_has_one_lane_and_one_list(tmp_path):
    tasks = [{"id": "place.1", "durations": {"human": 2}, "step": "place", "parts": ["R1", "R2"], "face": "top"}]
    problem = Problem(
        stations=[{"id": "left"}, {"id": "far"}, {"id": "right"}],
        agents=[{"id": "ana", "kind": "human", "stations": ["left", "right"]}],
        products=[
            {"id": "psu", "tasks": tasks, "parts": [{"reference": name, "value": "10k"} for name in ("R1", "R2")]}
        ],
        boards=[{"id": name, "product": "psu"} for name in ("b1", "b2")],
    )
    plan = schedule_of(("b1", "place.1", "ana", 0, 2), ("b2", "place.1", "ana", 2, 4))
    plan = plan.replace(stations={"b1": "left", "b2": "right"})
    lanes = chart_lanes(problem, plan, board_stays(problem, plan))
    assert [(lane.name, len(lane.bars)) for lane in lanes] == [("left", 1), ("right", 1), ("ana", 2), ("far", 0)]
    write_worklist(tmp_path / "work.csv", problem, plan)
    rows = csv.DictReader((tmp_path / "work.csv").read_text("utf-8-sig").splitlines())
    assert [(row["station"], row["instruction"], row["parts"], row["face"]) for row in rows] == [
        (station, "Place 2 × 10k", "R1 R2", "top") for station in ("left", "right")
    ]
