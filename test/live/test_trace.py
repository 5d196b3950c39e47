"""`hrc-scheduler trace`, on today's journals and on those of earlier releases, and their migration."""

import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from commands import run_command
from desk import Desk
from paper_trail import CELL, journal_from, order, scan, trace

from hrc_scheduler.execution import events
from hrc_scheduler.execution.events import Verb
from hrc_scheduler.execution.journal import schema
from hrc_scheduler.execution.journal.sqlite_file import JournalError
from hrc_scheduler.execution.journal.store import Journal, JournalReader
from hrc_scheduler.execution.state.board_record import Phase

HERE = Path(__file__).parent
FIRST_RELEASE, WITH_REWORK = HERE.parent / "release" / "data" / "journal.sql", HERE / "journal_with_rework.sql"
PEOPLE = [{"id": "ana", "name": "Ana"}, {"id": "ben"}]


@pytest.fixture
def desk(tmp_path):
    """Ana has built SN1, with one Done taken back. Ben has replaced its R2 with one of another lot."""
    desk = Desk(CELL.replace(people=PEOPLE), tmp_path / "journal")
    desk.hear(events.SignedIn("w1", "ana"))
    order(desk, "b1", name="o1")
    scan(desk, "SN1")
    desk.work(until="place.1")
    scan(desk, "L1")
    desk.work(until="place.2")
    desk.undo()
    desk.work()
    desk.hear(events.SignedIn("w1", "ben"))
    desk.command("b1", Verb.REWORK, part="R2", reason="cracked\x1b[2J")
    desk.work(until="place.1")
    scan(desk, "L2")
    desk.work()
    yield desk
    desk.journal.close()


def rows_of(path):
    with closing(sqlite3.connect(path)) as database:
        tables = ("facts", "products", "catalog", "boards", "dispatches", "samples", "idle", "alerts")
        return {(table, *row[:4]) for table in tables for row in database.execute(f"SELECT * FROM {table}")}


def test_the_record_has_each_part_with_who_when_and_which_lot(desk):
    record = trace(desk.path, "SN1")
    parts = [(part["reference"], part["person_id"], part["lot"], part["time_s"]) for part in record["parts"]]
    assert parts == [("R1", "ana", "L1", 3), ("R2", "ben", "L2", 8), ("C1", "ana", "", 4)]
    assert (record["revision"], record["people"]) == (CELL.products[0].revision, {"ana": "Ana"})
    assert trace(desk.path, "b1") == record
    text = run_command("trace", desk.path, "SN1").out
    for words in ("Ana (ana)", "Done taken back: place.1", "takes off R2; cracked\\x1b[2J", "place.1 (R2); lot L2"):
        assert words in text


def test_a_recall_finds_the_boards_of_a_lot_and_what_has_been_replaced(desk):
    desk.order("b2")
    desk.work()
    found = {lot: trace(desk.path, "--lot", lot) for lot in ("L1", "L2", "L3")}
    assert {
        lot: [(use["serial"], use["parts"], use["replaced_parts"]) for use in uses] for lot, uses in found.items()
    } == {
        "L1": [("SN1", ["R1"], ["R2"])],
        "L2": [("SN1", ["R2"], []), ("b2", ["R1", "R2"], [])],
        "L3": [],
    }


def test_a_board_that_fails_its_test_is_scrapped_in_the_counts_the_report_and_its_record(desk):
    desk.restart()
    for _ in range(2):
        desk.order("b1", phase=Phase.SCRAPPED)
    assert (desk.observed.counters.boards_done, trace(desk.path, "SN1")["state"]) == (0, "scrapped")
    assert "0 done, 1 scrapped" in run_command("report", desk.path).out


@pytest.mark.parametrize(
    ("arguments", "message"), [(["sn1"], "did you mean 'SN1'"), (["\udcff"], "no board has"), ([], "give either")]
)
def test_bad_arguments_are_explained(desk, arguments, message):
    result = run_command("trace", desk.path, *arguments)
    assert (result.status, message in result.err) == (2, True)


def test_the_command_loads_no_slow_library(desk):
    command = [sys.executable, "-X", "importtime", "-m", "hrc_scheduler", "trace", desk.path, "SN1"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert [name for name in ("sqlite3", "pydantic", "numpy", "rich.console") if name in imports] == ["sqlite3"]


@pytest.mark.parametrize("script", [FIRST_RELEASE, WITH_REWORK], ids=lambda path: path.stem)
def test_an_older_journal_is_traced_unchanged_and_migrates_whole(tmp_path, script):
    path = journal_from(script, tmp_path / "journal")
    content, rows = path.read_bytes(), rows_of(path)
    boards = [row[1] for row in rows if row[0] == "boards"]
    records = [trace(path, board) for board in boards]
    assert run_command("backup", path, tmp_path / "backup").status == 0
    assert path.read_bytes() == content
    with closing(Journal(path)) as journal:
        states = {board.id: board.state.value for board in JournalReader.boards(journal)}
    assert rows <= rows_of(path)
    assert [trace(path, board) for board in boards] == records
    assert {record["board_id"]: record["state"] for record in records} == states


def test_a_migration_that_fails_leaves_the_journal_as_it_was(tmp_path, monkeypatch):
    def fill_the_disk(product):
        raise sqlite3.OperationalError("database or disk is full")

    path = journal_from(FIRST_RELEASE, tmp_path / "journal")
    with closing(sqlite3.connect(path)) as database:
        before = list(database.iterdump())
        monkeypatch.setattr(schema, "stored_bill", fill_the_disk)
        with pytest.raises(JournalError, match="Free disk space"):
            Journal(path)
        assert (list(database.iterdump()), schema.version_of(database)) == (before, 1)


def test_work_from_before_the_log_and_work_since_make_one_record(tmp_path):
    path = journal_from(WITH_REWORK, tmp_path / "journal")
    old = trace(path, "reworked")
    assert [event.get("parts") for event in old["history"] if event["kind"] == "board_reworked"] == [["R2"]]
    assert [part["time_s"] for part in old["parts"]] == [1_700_000_002, 1_700_000_006]
    assert [part["installed"] for part in trace(path, "lacking")["parts"]] == [False, True]

    desk = Desk(CELL, path)
    desk.hear(events.GoalEnded(*desk.observed.dispatches, events.GoalOutcome.DONE))
    desk.work()
    desk.command("lacking", Verb.RELEASE)
    desk.work()
    record = trace(path, "lacking")
    done = [(event["task_id"], event.get("parts")) for event in record["history"] if event["kind"] == "task_done"]
    parts_in_turn = [(task, [part]) for part in ("R2", "R1") for task in ("place.1", "solder.1")]
    assert (record["state"], done) == ("done", [("load", None), *parts_in_turn, ("unload", None)])
    desk.journal.close()
