"""The dispatcher in a cell with a calendar. Time 0 is Friday 06:00, and the clocks go ahead on the Sunday after."""

import math

import pytest
from desk import Desk, cell, task

from hrc_scheduler.execution import events
from hrc_scheduler.execution.events import Answer, StationState
from hrc_scheduler.execution.journal.report import read_report
from hrc_scheduler.execution.replanning.estimates import expected_board_ends, lateness_s
from hrc_scheduler.model.errors import InputError

MINUTE, HOUR = 60, 3600
BREAK, BACK, CLOSING, MONDAY = 3 * HOUR, 3.5 * HOUR, 8 * HOUR, 71 * HOUR
CALENDAR = {
    "time_zone": "Europe/Berlin",
    "shifts": [{"days": ["mon-fri"], "from": "06:00", "to": "14:00"}],
    "breaks": [{"from": "09:00", "to": "09:30"}],
    "start": "2026-03-27 06:00",
}
TWO_TASKS = (task("a", human=10), task("b", human=10, after=["a"]))


def desk_at(moment, *tasks, journal=None, settings=None, **keys):
    """Tasks are in minutes."""
    desk = Desk(cell(*tasks, calendar=CALENDAR, time_unit_s=MINUTE, **keys), journal, **settings or {})
    desk.wait(moment)
    return desk


def until(desk, moment):
    desk.wait(moment - desk.now)


def after(name, max_lag, lag=0):
    return [{"task": name, "lag": lag, "max_lag": max_lag}]


def ends(desk):
    return expected_board_ends(desk.observed, list(desk.observed.boards.values()))


@pytest.mark.parametrize(
    ("stop", "start", "reason"),
    [
        (BREAK, BACK, "Break until 09:30"),
        (CLOSING, MONDAY, "Outside working hours. Work starts again on 2026-03-30 at 06:00"),
    ],
)
def test_a_shown_task_stays_and_nothing_new_goes_out_until_work_starts_again(stop, start, reason):
    desk = desk_at(stop - MINUTE, *TWO_TASKS, task("c", robot=1, after=["a"]))
    desk.order("b1")
    until(desk, stop)
    assert (desk.shown(), desk.screens["w1"].warning) == ("b1/a", reason)
    desk.report()
    until(desk, start - 1)
    assert (desk.shown(), desk.screens["w1"].reason, desk.screens["w1"].other_tasks, desk.goals) == (
        None,
        reason,
        (),
        [],
    )
    desk.wait(2)
    assert (desk.shown(), len(desk.goals)) == ("b1/b", 1)
    assert {dispatch.sent_at for dispatch in desk.observed.dispatches.values()} == {start}


def test_a_real_clock_is_read_as_it_is_and_followed_when_it_is_set():
    desk = Desk(cell(*TWO_TASKS, calendar=CALENDAR | {"start": None}))
    desk.boot, desk.clock_error_s = "boot", 1_792_990_740  # Monday 26 October 2026, 04:59 UTC
    desk.restart()
    desk.order("b1")
    assert desk.screens["w1"].reason.endswith("2026-10-26 at 06:00")
    desk.clock_error_s += MINUTE
    desk.wait(0)
    assert desk.shown() == "b1/a"


def test_an_open_task_and_devices_that_are_off_raise_alerts_only_after_enough_working_time():
    desk = desk_at(CLOSING - MINUTE, *TWO_TASKS, stations=2, settings={"heartbeat_timeout_s": 9 * HOUR})
    desk.order("b1", station="ws1")
    until(desk, CLOSING + 1)
    desk.hear(events.RobotSeen("r", False))
    until(desk, MONDAY - 1)
    assert ends(desk) == {"b1": MONDAY + 19 * MINUTE}
    desk.station("ws1", StationState.READY)
    until(desk, MONDAY + 4 * MINUTE)
    assert desk.alerts == ""
    until(desk, MONDAY + 30 * MINUTE)
    assert desk.alerts == "r is no longer connected. Station ws2 sends no heartbeat."
    until(desk, MONDAY + 32 * MINUTE)
    assert desk.alerts.endswith("w1 has had a on b1 for 33 min, far past its time.")


def test_expected_ends_and_lateness_count_working_time_also_beyond_the_plan():
    desk = desk_at(
        CLOSING - 30 * MINUTE, *TWO_TASKS, objective={"tardiness": 1, "makespan": 1}, settings={"horizon_boards": 2}
    )
    desk.planning = False
    desk.order("b1", "b2", "b3", due=CLOSING + HOUR)
    desk.order("b4", release=MONDAY + BREAK - 5 * MINUTE)
    desk.planning = True
    desk.deliver_plan()
    expected = [CLOSING - 10 * MINUTE, MONDAY + 10 * MINUTE, MONDAY + 30 * MINUTE, MONDAY + BACK + 15 * MINUTE]
    assert sorted(ends(desk).values()) == pytest.approx(expected)
    lateness = [lateness_s(desk.observed, desk.observed.boards[name], end) for name, end in ends(desk).items()]
    assert sorted(lateness) == pytest.approx([-10 * MINUTE, 0, 10 * MINUTE, 30 * MINUTE])


def test_the_plan_knows_how_little_working_time_is_left_before_a_due_time():
    desk = desk_at(CLOSING + HOUR, *TWO_TASKS, objective={"tardiness": 1})
    desk.order("b1", due=MONDAY + 5 * MINUTE)
    assert desk.observed.planning.agenda.plan.objective == 15


def test_curing_goes_on_through_time_off():
    desk = desk_at(
        CLOSING - 20 * MINUTE, task("glue", human=10), task("b", human=10, after=[{"task": "glue", "lag": 600}])
    )
    desk.order("b1")
    assert ends(desk) == {"b1": MONDAY + 10 * MINUTE}
    desk.wait(10 * MINUTE)
    desk.report()
    desk.hear(events.ReplanAsked())
    assert ends(desk) == {"b1": MONDAY + 10 * MINUTE}
    until(desk, MONDAY)
    assert desk.shown() == "b1/b"


@pytest.mark.parametrize(
    ("minutes_left", "links", "starts_at"),
    [
        (20, [after("t0", 2)], None),
        (5, [after("t0", 2)], BACK),
        (20, [after("t0", 2), after("t1", 2)], BACK),
        (5, [after("t0", 45)], None),
        (20, [after("t0", 62, lag=60)], None),
        (70, [after("t0", 62, lag=60)], BACK - 62 * MINUTE - 400),
    ],
    ids=["fits", "cut", "chain is cut", "outlasts the break", "cures through it", "would be ready in it"],
)
def test_no_max_lag_is_begun_that_a_break_would_cut(minutes_left, links, starts_at):
    tasks = [task(f"t{number}", human=10, after=link) for number, link in enumerate([[], *links])]
    desk = desk_at(BREAK - minutes_left * MINUTE, *tasks)
    desk.order("b1")
    if starts_at:
        assert desk.screens["w1"].reason.startswith("Holding t0 back until")
        until(desk, starts_at - 1)
        assert desk.shown() is None
        desk.wait(8)
    assert desk.shown() == "b1/t0"


def test_other_work_fills_the_time_in_which_a_max_lag_is_held_back():
    tasks = [
        task("load", human=1),
        task("glue", human=20, after=["load"]),
        task("press", robot=60, after=after("glue", 1)),
    ]
    desk = desk_at(
        BREAK - 40 * MINUTE, *tasks, task("label", human=5, after=["load"]), task("pack", human=70, after=["glue"])
    )
    desk.order("b1")
    assert desk.screens["w1"].next_tasks[0].task == "glue"
    desk.wait(20 * MINUTE)
    desk.report()
    assert desk.shown() == "b1/label"
    assert ends(desk)["b1"] == pytest.approx(BACK + 90 * MINUTE)


def test_a_chain_that_has_begun_goes_on_even_if_it_has_lost_its_margin():
    desk = desk_at(
        BREAK - 40 * MINUTE,
        task("a", human=10),
        task("b", human=10, after=after("a", 1)),
        task("c", human=1, after=after("b", 1)),
    )
    desk.order("b1")
    desk.wait(28 * MINUTE)
    desk.report()
    assert desk.shown() == "b1/b"


def test_a_chain_that_never_fits_is_reported_and_blocks_nothing_and_overtime_lets_it_run():
    long = {
        "id": "long",
        "tasks": [task("a0", human=10), *(task(f"a{n + 1}", human=10, after=after(f"a{n}", 1)) for n in range(30))],
    }
    desk = Desk(cell(calendar=CALENDAR, time_unit_s=MINUTE, products=[long, {"id": "p", "tasks": TWO_TASKS}]))
    desk.order("b1", product="long")
    desk.order("b2")
    assert "Board b1 has no valid plan, and waits: the max_lags from a0 on fit between no two breaks" in desk.alerts
    assert desk.work() == ["a", "b"]
    desk.wait(11 * MINUTE)
    assert desk.alerts.count("no valid plan") == 1
    desk.hear(events.OvertimeSet(0, 12 * HOUR))
    assert desk.shown() == "b1/a0"


def test_overtime_survives_a_restart_and_can_be_called_off():
    desk = desk_at(CLOSING + HOUR, *TWO_TASKS)
    desk.order("b1")
    for _ in range(2):
        desk.hear(events.OvertimeSet(CLOSING + 2 * HOUR, CLOSING + 3 * HOUR))
    assert desk.alerts == "Overtime is ordered from Fri 2026-03-27 16:00 to Fri 17:00."
    desk.restart()
    assert (desk.shown(), ends(desk)) == (None, {"b1": CLOSING + 2 * HOUR + 20 * MINUTE})
    desk.wait(HOUR)
    assert desk.shown() == "b1/a"
    desk.hear(events.OvertimeCancelled())
    desk.report()
    assert desk.shown() is None


@pytest.mark.parametrize(
    ("start", "end", "message"),
    [(5, 5, "over before"), (0, math.nan, "over before"), (math.nan, 1, "31 days"), (0, math.inf, "24 hours")],
)
def test_overtime_that_makes_no_sense_is_refused(start, end, message):
    with pytest.raises(InputError, match=message):
        desk_at(0, *TWO_TASKS).hear(events.OvertimeSet(start, end))


def test_the_report_and_the_learnt_pace_leave_out_time_off_though_the_coordinator_was_down(tmp_path):
    desk = desk_at(CLOSING - 4 * MINUTE, *TWO_TASKS, journal=tmp_path / "journal")
    desk.order("b1", due=CLOSING + HOUR)
    desk.report(said=Answer.STARTED)
    until(desk, MONDAY + 6 * MINUTE)
    desk.report()
    until(desk, MONDAY + 16 * MINUTE)
    desk.report()
    assert [samples.task for samples in desk.journal.load(desk.problem).samples if samples.task] == ["b"]
    desk.now = MONDAY + BACK
    desk.restart()
    desk.order("b2")
    desk.work()
    desk.journal.close()
    report = read_report(tmp_path / "journal")
    assert (report.span_s, report.time_off_s) == (3 * HOUR + 4 * MINUTE + 2, MONDAY - CLOSING + 30 * MINUTE)
    assert (report.time_spent["w1"]["work"], report.lateness_s) == (20 * MINUTE + 2, [16 * MINUTE])
    assert max(timing.real_s for timing in report.timings) < 10 * MINUTE
    assert all(sum(uses.values()) == report.span_s for uses in report.time_spent.values())


def test_the_plan_for_the_next_shift_does_not_go_by_who_stayed_signed_in():
    people = [{"id": "ana", "skills": ["coating"]}, {"id": "ben"}]
    desk = desk_at(CLOSING + HOUR, task("coat", human=10, skill="coating"), people=people)
    desk.hear(events.SignedIn("w1", "ben"))
    desk.order("b1")
    assert (ends(desk), desk.alerts) == ({"b1": MONDAY + 10 * MINUTE}, "")
    until(desk, MONDAY)
    assert (desk.shown(), "has the skill coating" in desk.alerts) == (None, True)
    desk.hear(events.SignedIn("w1", "ana"))
    assert desk.shown() == "b1/coat"
