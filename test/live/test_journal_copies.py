"""Backups, and copies that people make by hand, of running and crashed journals."""

import shutil
import sqlite3
from contextlib import closing

import pytest
from commands import run_command
from desk import LINE, Desk, cell, task

from hrc_scheduler.execution.commands import QueryGoal
from hrc_scheduler.execution.events import GoalEnded, GoalOutcome, Paused, Verb
from hrc_scheduler.execution.journal.report import read_report
from hrc_scheduler.execution.journal.sqlite_file import JournalError
from hrc_scheduler.execution.journal.store import Journal
from hrc_scheduler.execution.journal.wal import Stamp, has_foreign_wal

CELL = cell(task("place", human=10), task("solder", robot=10, after=["place"]))
LAST_BOARD = str(Stamp("abc", 999, 999))  # An id that looks like the journal's own bookkeeping.


@pytest.fixture
def start():
    desks = []
    yield lambda path: desks.append(Desk(CELL, path)) or desks[-1]
    for desk in desks:
        desk.journal.close()


@pytest.fixture
def desk(start, tmp_path):
    """The worker places the part of b1."""
    desk = start(tmp_path / "cell" / "journal.sqlite")
    desk.order("b1")
    return desk


def build(desk, *boards):
    for board in boards:
        desk.order(board)
        desk.report()
        desk.end_goal()


def plain_copy(desk, target):
    """Of the journal's own file, after the checkpoint that the node makes every second."""
    desk.journal.checkpoint()
    return shutil.copy(desk.path, target)


def crashed(desk, folder):
    """The files as a kill leaves them, with the last order in the log alone."""
    desk.journal.checkpoint()
    desk.order(LAST_BOARD)
    return shutil.copytree(desk.path.parent, folder) / desk.path.name


def test_a_backup_of_a_running_cell_is_restored_paused_until_the_operator_has_looked(desk, start, tmp_path):
    assert "1 open, 0 ended" in run_command("backup", desk.path, tmp_path / "copy").out
    assert sorted(path.name for path in tmp_path.iterdir()) == ["cell", "copy"]
    build(desk, "b1", "b2")
    refused = run_command("restore", tmp_path / "copy", desk.path)
    assert (refused.status, "stop it first" in refused.err) == (2, True)
    desk.journal.close()
    assert run_command("restore", tmp_path / "copy", desk.path).status == 0
    (kept,) = desk.path.parent.glob("*.replaced-*")
    assert len(read_report(kept).done) == 4

    restored = start(desk.path)
    restored.restart()
    restored.report()
    assert (restored.alerts.count("journal is a backup of"), "(b1)" in restored.alerts) == (1, True)
    assert not restored.goals
    restored.hear(Paused(False))
    restored.restart()
    assert (len(restored.goals), restored.observed.counters.paused) == (1, False)


def test_a_crashed_cell_loses_nothing_in_a_backup_or_a_start_and_can_be_restored(desk, start, tmp_path):
    run_command("backup", desk.path, tmp_path / "early")
    build(desk, "b1", "b2")
    journal = crashed(desk, tmp_path / "crashed")
    assert "1 open, 2 ended" in run_command("backup", journal, tmp_path).out
    again = start(shutil.copytree(journal.parent, tmp_path / "again") / journal.name)
    assert (list(again.observed.boards), again.journal.warning) == ([LAST_BOARD], "")
    assert run_command("restore", tmp_path / "early", journal).status == 0
    assert list(start(journal).observed.boards) == ["b1"]


def test_a_checkpoint_that_is_cut_short_at_any_page_keeps_its_log(desk, tmp_path):
    journal = crashed(desk, tmp_path / "crashed")
    desk.journal.checkpoint()
    before, after = journal.read_bytes(), desk.path.read_bytes()
    for cut in range(0, len(after) + 1, 4096):
        journal.write_bytes(after[:cut] + before[cut:])
        assert not has_foreign_wal(journal)
    assert before != after


def test_a_plain_copy_of_a_running_journal_holds_its_boards(desk, start, tmp_path):
    assert list(start(plain_copy(desk, tmp_path / "copy")).observed.boards) == ["b1"]


@pytest.mark.parametrize("is_of_this_cell", [True, False])
def test_a_copy_put_beside_an_old_wal_opens_as_it_was_and_pauses(desk, start, tmp_path, is_of_this_cell):
    source = desk if is_of_this_cell else start(tmp_path / "other" / "journal.sqlite")
    source.order("b1")
    copy = plain_copy(source, tmp_path / "copy")
    build(desk, "b1", "b2")
    journal = crashed(desk, tmp_path / "crashed")
    shutil.copy(copy, journal)
    assert read_report(journal).done == []
    restored = start(journal)
    assert (list(restored.observed.boards), restored.observed.counters.paused) == (["b1"], True)
    assert "put back by hand" in restored.alerts
    assert len(list(journal.parent.glob("*.stale-wal-*"))) == 1


@pytest.mark.parametrize("has_open_board", [True, False])
def test_an_older_copy_after_a_clean_stop_is_noticed(desk, start, tmp_path, has_open_board):
    if not has_open_board:
        build(desk, "b1")
    copy = plain_copy(desk, tmp_path / "copy")
    desk.order("b2")
    desk.journal.close()
    shutil.copy(copy, desk.path)
    restored = start(desk.path)
    assert ("put back by hand" in restored.journal.warning, restored.observed.counters.paused) == (True, has_open_board)


def test_the_empty_file_that_an_earlier_release_gave_as_a_copy_is_not_taken_for_a_new_journal(tmp_path):
    with closing(sqlite3.connect(tmp_path / "live")) as database:
        database.executescript("PRAGMA journal_mode = WAL; CREATE TABLE facts (key)")
        shutil.copy(tmp_path / "live", tmp_path / "copy")
    with pytest.raises(JournalError, match="copied without its -wal"):
        Journal(tmp_path / "copy")


def test_neither_command_overwrites_what_it_should_not(desk, tmp_path):
    copy, notes = tmp_path / "copy", tmp_path / "notes.txt"
    notes.write_text("keep me\n" * 100)
    assert [run_command("backup", desk.path, copy).status for _ in range(2)] == [0, 0]
    desk.journal.close()
    before = desk.path.read_bytes()
    with closing(sqlite3.connect(shutil.copy(copy, tmp_path / "garbled"))) as database:
        database.executescript("UPDATE boards SET data = '{}'")
    for arguments, words in [
        (("backup", copy, desk.path), "no earlier backup"),
        (("backup", desk.path, notes), "no earlier backup"),
        (("backup", desk.path, tmp_path / "nowhere" / "copy"), "no folder"),
        (("backup", tmp_path / "typo", copy), "typo: there is no such file"),
        (("restore", notes, desk.path), "notes.txt: the journal is damaged"),
        (("restore", tmp_path / "garbled", desk.path), "garbled: the journal is damaged"),
        (("restore", desk.path, desk.path), "give the backup first"),
    ]:
        result = run_command(*arguments)
        assert (result.status, words in result.err) == (2, True), result.err
    assert (desk.path.read_bytes(), notes.read_text()) == (before, "keep me\n" * 100)
    assert not list(tmp_path.rglob("*draft*"))


@pytest.mark.parametrize("task_at_backup", ["place", "solder"])
def test_after_a_restore_the_documented_reports_bring_the_journal_level_with_the_bench(tmp_path, task_at_backup):
    """Since the backup, b1 was finished, and b2 was ordered and got as far as its soldering."""
    desk = Desk(LINE, tmp_path / "journal")
    desk.order("b1")
    desk.work(until=task_at_backup)
    run_command("backup", desk.path, tmp_path / "copy")
    desk.journal.close()
    run_command("restore", tmp_path / "copy", desk.path)
    desk = Desk(LINE, desk.path)
    desk.order("b1", station="ws1", done=("load", "place", "solder", "unload"))
    desk.order("b2", station="ws1", done=("load", "place"))
    if task_at_backup == "solder":
        desk.hear(GoalEnded(desk.sent(QueryGoal)[0].dispatch, GoalOutcome.DONE))
    else:
        desk.report()
    desk.hear(Paused(False))
    assert [task for task in desk.work() if not task.startswith("return_board")] == ["solder", "unload"]
    assert ([goal.board for goal in desk.goals], desk.observed.counters.boards_done) == (["b2"], 2)
    desk.journal.close()


def test_after_a_restore_the_plant_can_report_a_rework_as_done(start, desk, tmp_path):
    desk.work()
    desk.command("b1", Verb.REWORK, task="place")
    desk.order("b1", done=("place", "solder"))
    assert ("That is ignored" in desk.alerts, desk.shown()) == (True, "b1/return_board")
    run_command("backup", desk.path, tmp_path / "copy")
    restored = start(tmp_path / "copy")
    restored.order("b1", done=("place", "solder"))
    restored.hear(Paused(False))
    assert (restored.work(), restored.observed.counters.boards_done) == ([], 1)
