import datetime
import io

import openpyxl
import pytest

from hrc_scheduler.model.errors import InputError

HEADER = "Task,Human time,Robot time,Joint time,Predecessors\n"


def test_a_table_becomes_tasks(imported):
    rows = '007,30,-1,20,\nfit lid,-,45,,007\nB-2,,,9,"007; fit lid"\nTotal,30,45,29,'
    assert imported({"t.csv": "Line 4, time study\n\n" + HEADER + rows}).product.to_data()["tasks"] == [
        {"id": "007", "durations": {"human": 30}, "joint_duration": 20, "text": "Do task 007"},
        {"id": "fit lid", "durations": {"robot": 45}, "after": ["007"]},
        {"id": "B-2", "durations": {}, "joint_duration": 9, "after": ["007", "fit lid"]},
    ]


@pytest.mark.parametrize("cell", ['"1, 2,3"', "1 2 3", "1-3", "1, 2, 3", "1;2;Third step", '"1.0, 2.0, 3.0"'])
def test_ways_to_list_predecessors(imported, cell):
    table = f"ID,Task,Time,After\n1,First,1,-\n2,Second,1,0\n3,Third step,1,none\n4,Last,1,{cell}"
    assert [task.predecessors for task in imported({"t.csv": table}).product.tasks] == [[], [], [], ["1", "2", "3"]]


@pytest.mark.parametrize(
    ("title", "cell", "unit_s", "units"),
    [
        ("Human", "12,5", 1, 13),
        ("Human", "12.4", 1, 12),
        ("Human", "0.3", 0.1, 3),
        ("Human", "2", 20, 1),
        ("Human", "0", 1, 0),
        ("Human", "1:30", 1, 90),
        ("Human", "1:30,5", 0.5, 181),
        ("Human", "1:00:05", 1, 3605),
        ("Human", "1.5 min", 1, 90),
        ("Human time [min]", "1,250", 1, 75),
        ("Human (h:mm)", "1:30", 60, 90),
        ("human_min", "2", 1, 120),
    ],
)
def test_times_become_whole_units(imported, title, cell, unit_s, units):
    product = imported({"t.csv": f"Task;{title}\na;{cell}"}, time_unit_s=unit_s).product
    assert product.tasks[0].durations == {"human": units}


def test_headings_and_totals_are_no_tasks(imported):
    table = HEADER + "First the base\na,1\nSum,1,,,a\nTotal,2"
    assert list(imported({"t.csv": table}).product.task_by_id) == ["a", "Sum"]


def test_rounding_is_stated_when_there_is_any(imported):
    def remarks(time):
        return [line for line in imported({"t.csv": f"{HEADER}a,{time}"}).report.lines() if "Rounded" in line]

    assert remarks("12") == []
    assert "nearest unit of 1 s (never to 0), by at most 0.4 s" in remarks("12.4")[0]


def test_a_workbook_reads_as_it_shows(imported):
    workbook, content = openpyxl.Workbook(), io.BytesIO()
    for row in (["Task", "Human", "Robot"], [7, datetime.time(1, 30), datetime.time(0, 2, 5)]):
        workbook.active.append(row)
    for cell, shown_as in zip(workbook.active[2], ("000", "h:mm", "mm:ss"), strict=True):
        cell.number_format = shown_as
    workbook.save(content)
    (task,) = imported({"t.xlsx": content.getvalue()}).product.tasks
    assert (task.id, task.durations) == ("007", {"human": 90, "robot": 125})


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("a,-1,-1,-1,", "line 2: nobody can do 'a'"),
        ("fit lid,1,,,\nfit base,,,,", "line 3: nobody can do 'fit base'"),
        ("a,-5,,,", "line 2, column 'Human time': '-5' is negative"),
        ("a,1:75,,,", "line 2, column 'Human time': '1:75' is no time"),
        ("a,1e12,,,", "above the limit"),
        ('a,"1,250",,,', "--decimal"),
        ("a,1,,,\n,2,,,", "line 3, column 'Task': this row has no task id"),
        ("a,1,,,\na,2,,,", "line 3: the id 'a' is used twice"),
        ("load,1,,,\nb,1,,,lod", "line 3, column 'Predecessors': unknown task 'lod'; did you mean 'load'"),
        ("a,1,,,b\nb,1,,,a", "line 2: .*cycle: a after b after a"),
        ("1,1,,,1-999999999", "longer than the limit"),
    ],
)
def test_refusals(imported, rows, expected):
    with pytest.raises(InputError, match=f"t.csv: .*{expected}"):
        imported({"t.csv": HEADER + rows})


def test_a_time_of_0_beside_a_real_one_means_cannot(imported):
    result = imported({"t.csv": HEADER + "a,20,0,0,\nb,0,25,,a\nc,0,0,,b"})
    assert [(task.durations, task.joint_duration) for task in result.product.tasks] == [
        ({"human": 20}, None),
        ({"robot": 25}, None),
        ({"human": 0, "robot": 0}, None),
    ]
    assert 'A robot time of 0 beside a real time is read as "cannot", in the tasks (1): a' in result.report.lines()


@pytest.mark.parametrize("table", [HEADER + "a,1,0\nb,1,1", "Task,Time,Robot\na,20,1\nb,30,0"])
def test_flags_are_no_times_unless_the_title_names_a_unit(imported, table):
    with pytest.raises(InputError, match="holds only 0 and 1"):
        imported({"t.csv": table})
    in_minutes = table.replace(" time", " (min)").replace("Robot\n", "Robot (min)\n")
    assert {task.durations.get("robot") for task in imported({"t.csv": in_minutes}).product.tasks} == {60, None}
