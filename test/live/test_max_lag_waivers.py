"""A max_lag that no plan can keep is given up alone, and with an alert."""

import threading

import pytest
from desk import Desk, cell, task

from hrc_scheduler.execution import events
from hrc_scheduler.execution.replanning.request import Method
from hrc_scheduler.execution.replanning.solve_request import answer
from hrc_scheduler.execution.state.pace import Pace
from hrc_scheduler.execution.state.records import Samples
from hrc_scheduler.model.problem import Problem

GLUED = [
    task("glue", human=1),
    task("prep", robot=20),
    task("press", robot=1, after=[{"task": "glue", "max_lag": 2}, "prep"]),
]


def tight(max_lag):
    """z can follow x no sooner than after 5."""
    return [
        task("x", human=1),
        task("y", human=5, after=["x"]),
        task("z", human=1, after=["y", {"task": "x", "max_lag": max_lag}]),
    ]


def planned_gap(entries, board, first, second):
    by_task = {entry.tasks[0]: entry for entry in entries if entry.board == board}
    return by_task[second].start - by_task[first].start - by_task[first].duration_s


@pytest.mark.parametrize(("max_lag", "pace"), [(4, 1.0), (5, 1.1)])
def test_only_the_impossible_one_is_waived_and_the_supervisor_is_told_once(max_lag, pace):
    data = cell(*GLUED, stations=2).to_data()
    data["products"].append({"id": "tight", "tasks": [*tight(max_lag), *GLUED]})
    desk = Desk(Problem.model_validate(data))
    desk.observed.pace = Pace([Samples("", "", "", (pace,) * 101)])
    desk.hear(events.Paused(True))
    desk.order("t", product="tight")
    desk.order("g", "h")
    entries = desk.observed.planning.agenda.plan.entries
    assert all(planned_gap(entries, board, "glue", "press") <= 2 + 1e-6 for board in "tgh")
    assert desk.alerts.count("max_lag of") == 1
    assert "On board t, no plan can keep the max_lag of z after x." in desk.alerts


def test_of_two_running_max_lags_that_need_the_cobot_at_once_one_is_kept():
    glued = task("glue", human=10), task("press", robot=30, after=[{"task": "glue", "max_lag": 5}])
    desk = Desk(cell(*glued, stations=2, robots=("r", "spare")))
    desk.order("b1", "b2")
    assert (desk.shown("w1"), desk.shown("w2")) != (None, None)
    desk.hear(events.RobotSeen("spare", False))
    plan = desk.observed.planning.agenda.plan
    assert len(plan.waived) == 1
    assert min(entry.start for entry in plan.entries if entry.tasks == ["press"]) == pytest.approx(10)


def test_a_stopped_solve_keeps_them_all():
    tasks = [task("t0", human=1)]
    for n in (1, 2, 3):
        tasks.append(task(f"bridge{n}", 1, 3, after=[{"task": f"t{n - 1}", "max_lag": 0}]))
        after = [{"task": f"bridge{n}", "max_lag": 0}, {"task": f"t{n - 1}", "lag": 3}]
        tasks.append(task(f"t{n}", human=1, after=after))
    desk = Desk(cell(*tasks))
    desk.planning = False
    desk.order("b1")
    stop = threading.Event()
    stop.set()
    plan = answer(desk.requests[0], Method("auto", seconds=10), stop)
    assert not plan.waived
    assert [planned_gap(plan.entries, "b1", f"bridge{n}", f"t{n}") for n in (1, 2, 3)] == pytest.approx([0, 0, 0])
