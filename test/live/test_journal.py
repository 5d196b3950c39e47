"""The journal across crashes, full disks and damage."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from desk import Desk, cell, task

from hrc_scheduler.execution.commands import CancelGoal, QueryGoal
from hrc_scheduler.execution.events import GoalOutcome
from hrc_scheduler.execution.journal.report import read_report
from hrc_scheduler.execution.journal.sqlite_file import JournalError
from hrc_scheduler.execution.journal.store import Journal
from hrc_scheduler.model.errors import InputError

CELL = cell(task("a", human=10), task("b", human=10, after=["a"]), task("c", robot=30), stations=2, switch_time=50)


@pytest.fixture
def desk(tmp_path):
    desk = Desk(CELL, tmp_path / "a journal?.sqlite")
    desk.order("b1", station="ws1")
    yield desk
    desk.journal.close()


def test_after_a_restart_the_same_instruction_is_shown_and_the_goal_is_asked_for_not_resent(desk):
    before = desk.screens["w1"].dispatch
    desk.restart()
    assert (desk.screens["w1"].dispatch, len(desk.goals)) == (before, 1)
    assert desk.sent(QueryGoal) == [QueryGoal("r", desk.goals[0].dispatch)]
    desk.end_goal()
    desk.report()
    desk.report()
    assert desk.observed.counters.boards_done == 1


def test_a_goal_that_the_server_does_not_know_goes_to_the_operator(desk):
    desk.restart()
    desk.end_goal(GoalOutcome.UNKNOWN)
    desk.restart()
    assert (desk.questions, len(desk.goals)) == ([desk.goals[0].dispatch], 1)


def test_the_switch_time_holds_across_a_restart(desk):
    desk.order("b2")
    desk.end_goal()
    desk.restart()
    desk.wait(49)
    assert len(desk.goals) == 1
    desk.wait(1)
    assert len(desk.goals) == 2


def test_a_joint_task_that_a_crash_cut_in_two_is_called_off():
    desk = Desk(cell(task("hold", robot=1), task("screw", human=1), product={"together": [["hold", "screw"]]}))
    desk.order("b1")
    desk.restart()
    desk.begin_goal()
    assert (desk.shown(), set(desk.sent(CancelGoal))) == (None, {CancelGoal("r", desk.goals[0].dispatch)})


def test_an_open_board_keeps_its_product_when_the_file_changes(desk):
    desk.problem = cell(task("other", human=1), stations=2)
    desk.restart()
    desk.report()
    desk.order("b2")
    assert (desk.shown("w1"), desk.shown("w2")) == ("b1/b", "b2/other")


def test_another_time_unit_is_refused(desk):
    desk.problem = CELL.replace(time_unit_s=2)
    with pytest.raises(InputError, match="units of 1 s"):
        desk.restart()
    desk.problem = CELL
    desk.restart()
    assert desk.shown() == "b1/a"


def test_a_full_disk_stops_dispatch_and_loses_no_order_or_report(desk):
    database = desk.journal.database
    database.execute(f"PRAGMA max_page_count = {database.execute('PRAGMA page_count').fetchone()[0]}")
    long_id = "x" * 200
    with pytest.raises(JournalError, match=r"a journal\?\.sqlite.*disk is full.*Free disk space"):
        for number in range(100):
            desk.order(f"{number}{long_id}"[:200], release=1e6)
    sent = len(desk.commands)
    for event in (desk.report, lambda: desk.order("late", station="ws2")):
        with pytest.raises(JournalError):
            event()
    assert len(desk.commands) == sent
    for event in desk.controller.recover():
        desk.hear(event)
    assert ("a" in desk.observed.boards["b1"].done, len(desk.observed.boards)) == (True, number + 3)


def test_a_deleted_journal_stops_dispatch(desk):
    desk.path.unlink()
    with pytest.raises(JournalError, match="moved or deleted"):
        desk.report()


def test_a_second_coordinator_is_refused_even_through_a_link(desk, tmp_path):
    (tmp_path / "link").symlink_to(desk.path)
    with pytest.raises(JournalError, match="another coordinator"):
        Journal(tmp_path / "link")


def run_sql(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)


@pytest.mark.parametrize(
    ("harm", "message"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:10000]), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:4096] + b"\xff" * (path.stat().st_size - 4096)), "damaged"),
        (lambda path: path.write_text("stations: []\n" * 50), "damaged"),
        (lambda path: run_sql(path, "UPDATE boards SET data = '{}'"), "damaged"),
        (lambda path: run_sql(path, "PRAGMA user_version = 3"), "format 3.*upgrade"),
        (lambda path: run_sql(path, "PRAGMA application_id = 0"), "not a journal"),
    ],
)
def test_a_bad_journal_is_refused_and_left_as_it_is(desk, harm, message):
    desk.journal.close()
    harm(desk.path)
    content = desk.path.read_bytes()
    with pytest.raises(JournalError, match=message):
        read_report(desk.path)
    with pytest.raises(JournalError, match=message), closing(Journal(desk.path)) as journal:
        journal.load(CELL)
    assert desk.path.read_bytes() == content


def test_the_report_accounts_for_every_second(desk):
    desk.wait(15)
    desk.report()
    desk.wait(10)
    desk.report()
    desk.wait(5)
    desk.end_goal()
    report = read_report(desk.path)
    assert (report.span_s, report.boards_per_hour) == (30, 120)
    spent = {agent: {use: s for use, s in uses.items() if s} for agent, uses in report.time_spent.items()}
    assert spent == {"w1": {"work": 25, "station in use": 5}, "w2": {"no work": 30}, "r": {"work": 30}}
    assert ("p", "a", "workers", 1, 10, 15) in report.timings


def test_a_journal_of_format_1_opens_whole(tmp_path):
    path = tmp_path / "journal"
    run_sql(path, Path(__file__).with_name("journal_format_1.sql").read_text())
    desk = Desk(CELL, path)
    assert (desk.shown("w1"), desk.observed.counters.boards_done, len(desk.questions)) == ("open/b", 1, 1)
    assert (desk.observed.boards["waiting"].rush, "added" in desk.observed.products) == (True, True)
    assert len(read_report(path).done) == 4
    desk.journal.close()
