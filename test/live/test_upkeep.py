"""Archiving old boards and expiring people's ids, in a running cell and in a stopped one."""

import time
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import pytest
from commands import run_command
from desk import Desk
from paper_trail import CELL, journal_from, order, read, scan, trace
from test_trace import FIRST_RELEASE

from hrc_scheduler.execution import events
from hrc_scheduler.execution.events import Answer, Verb
from hrc_scheduler.execution.journal.housekeeper import Housekeeper
from hrc_scheduler.execution.journal.log import Gap
from hrc_scheduler.execution.journal.sqlite_file import JournalError
from hrc_scheduler.execution.journal.store import Journal
from hrc_scheduler.execution.journal.upkeep import DAY_S, Retention, Upkeep
from hrc_scheduler.execution.journal.upkeep_request import keep_up
from hrc_scheduler.execution.refusals import ConflictError
from hrc_scheduler.model.person import Person

BOARDS = ("old1", "old2", "new")


class AtOnce:
    """An executor without a thread, so that each step is the same in every run."""

    def submit(self, work, *arguments):
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(work, *arguments)


@pytest.fixture
def desk(tmp_path):
    """Zebedee built two boards ten days ago, and has left. Ana has built one today."""
    desk = Desk(CELL.replace(people=[{"id": "ana"}]), tmp_path / "journal.sqlite", learn_per_person=True)
    desk.hear(events.PersonSet(Person(id="zebedee", name="Zebedee Zed", badge="ZEBEDEE-1")))
    desk.hear(events.SignedIn("w1", "zebedee"))
    for board in BOARDS:
        if board == "new":
            desk.hear(events.PersonRemoved("zebedee"))
            desk.wait(10 * DAY_S)
            desk.hear(events.SignedIn("w1", "ana"))
        order(desk, board, name="o1")
        scan(desk, f"SN-{board}")
        desk.work(until="place.1")
        scan(desk, "L1")
        if board == "old1":
            desk.hear(events.WorkerReported("w1", desk.screens["w1"].dispatch, Answer.FAILED, "zebedee's wrist hurts"))
            desk.wait(20)
        desk.work()
    yield desk
    desk.journal.close()


def steps(desk, retention):
    return Upkeep(desk.journal, desk.path, AtOnce(), rows_per_step=10).steps(retention, desk.observed.now)


def while_running(desk, *command):
    """The command, with the coordinator's ticks beside it."""
    housekeeper = Housekeeper(desk.journal, desk.path, Retention())
    with ThreadPoolExecutor(1) as thread:
        result = thread.submit(run_command, command[0], desk.path, *command[1:])
        while not result.done():
            housekeeper.step(desk.observed)
            time.sleep(0.001)
    housekeeper.close()
    return result.result()


def records(path):
    return [trace(path, f"SN-{board}") | {"archive": ""} for board in BOARDS]


def mentions(folder, name):
    return sum(file.read_bytes().lower().count(name.encode()) for file in folder.iterdir())


def test_archived_boards_are_still_traced_and_their_ids_and_serial_numbers_stay_used(desk, tmp_path):
    before, first, last = records(desk.path), read(desk, limit=1).cursor, desk.journal.last_cursor
    assert while_running(desk, "archive", "--older-than", 5).out.endswith("journal.archive.sqlite: 2\n")
    assert records(desk.path) == before
    assert trace(tmp_path / "journal.archive.sqlite", "SN-old1")["history"] == before[0]["history"]
    assert "Boards: 1 done" in run_command("report", desk.path).out
    assert "Boards: 2 done" in run_command("report", tmp_path / "journal.archive.sqlite").out
    assert (read(desk, first).gap, read(desk, last).gap, read(desk).gap) == (Gap.ARCHIVED, Gap.NO_GAP, Gap.NO_GAP)

    order(desk, "old1", "next", name="o1")
    desk.order("old2")
    assert (list(desk.observed.boards), desk.observed.counters.boards_done) == (["next"], 3)
    with pytest.raises(ConflictError, match="belongs to board old1"):
        scan(desk, "SN-old1")
    with pytest.raises(ConflictError, match="archived"):
        desk.command("old1", Verb.REWORK, part="R1")

    (tmp_path / "journal.archive.sqlite").rename(tmp_path / "shelved")
    assert "has been moved" in run_command("trace", desk.path, "old1").err
    assert [use["parts"] for use in trace(desk.path, "--lot", "L1")] == [None, None, ["R1", "R2"]]
    with pytest.raises(JournalError, match="this is an archive"):
        Journal(tmp_path / "shelved")


def test_nothing_is_lost_or_doubled_wherever_archiving_is_cut_short(desk, tmp_path):
    def totals():
        desk.journal.database.execute("ATTACH ? AS archive", (str(tmp_path / "journal.archive.sqlite"),))
        sums = [rows("main", table) + rows("archive", table) for table in tables]
        desk.journal.database.execute("DETACH archive")
        return sums

    def rows(file, table):
        return desk.journal.database.execute(f"SELECT count(*) FROM {file}.{table}").fetchone()[0]

    tables = ("boards", "dispatches", "events", "idle", "alerts")
    before, counts = records(desk.path), [rows("main", table) for table in tables]
    cuts = 0
    while cuts := cuts + 1:
        desk.journal.database.execute("PRAGMA query_only = ON")  # The copy is made, and the removal fails.
        with pytest.raises(JournalError):
            list(steps(desk, Retention(boards_s=5 * DAY_S)))
        desk.journal.database.execute("PRAGMA query_only = OFF")
        assert records(desk.path) == before
        taken = len(list(islice(steps(desk, Retention(boards_s=5 * DAY_S)), 1)))
        assert records(desk.path) == before
        if not taken:
            break
    assert (cuts > 3, totals()) == (True, counts)


def test_a_board_that_is_reworked_between_its_copy_and_its_removal_stays(desk):
    archiving = steps(desk, Retention(boards_s=5 * DAY_S))
    next(archiving)
    desk.command("old2", Verb.REWORK, part="C1")
    list(archiving)
    desk.work()
    assert [bool(trace(desk.path, board)["archive"]) for board in BOARDS] == [True, False, False]
    assert [part["person_id"] for part in trace(desk.path, "old2")["parts"]] == ["zebedee", "zebedee", "ana"]


def test_no_done_can_be_taken_back_on_an_archived_board(desk):
    assert while_running(desk, "archive", "--older-than", 0).out.endswith(": 3\n")
    desk.order("new")
    desk.undo()
    assert not desk.observed.boards


def test_an_expired_id_is_nowhere_in_the_files_of_a_running_cell(desk, tmp_path):
    list(islice(steps(desk, Retention(boards_s=5 * DAY_S)), 1))
    before = records(desk.path)
    assert mentions(tmp_path, "zebedee")
    assert while_running(desk, "forget", "--older-than", 5).status == 0
    assert mentions(tmp_path, "zebedee") == 0
    after = records(desk.path)
    assert after[2] == before[2]
    assert [(part["lot"], part["person_id"], part["agent_id"]) for part in after[1]["parts"][:1]] == [("L1", "", "")]
    assert [event.get("agent_id") for event in after[1]["history"] if event.get("step") == "solder"] == ["r"]
    desk.restart()
    assert run_command("report", desk.path, "--gantt", tmp_path / "work.html").status == 0


def test_the_parameters_do_both_by_themselves_and_a_failure_is_only_an_alert(desk, tmp_path):
    housekeeper = Housekeeper(
        desk.journal, desk.path, Retention(5 * DAY_S, 5 * DAY_S, str(tmp_path / "absent" / "old"))
    )
    while not (alert := housekeeper.step(desk.observed)):
        time.sleep(0.001)
    assert "there is no folder" in alert
    (tmp_path / "absent").mkdir()
    desk.wait(DAY_S)
    while not (tmp_path / "absent" / "old").exists() or housekeeper.is_busy:
        assert housekeeper.step(desk.observed) == ""
        time.sleep(0.001)
    housekeeper.close()
    assert trace(desk.path, "old1")["archive"] == str(tmp_path / "absent" / "old")
    assert mentions(tmp_path / "absent", "zebedee") == 0


def test_a_stopped_journal_of_the_release_and_its_backup_are_kept_up_too(tmp_path):
    path = journal_from(FIRST_RELEASE, tmp_path / "journal")
    before = trace(path, "done-1")
    run_command("backup", path, tmp_path / "backup")
    assert keep_up(path, Retention(boards_s=0)).archived_boards == 4
    assert trace(path, "done-1") == before | {"archive": "journal.archive"}
    assert run_command("forget", tmp_path / "backup", "--older-than", 0).status == 0
    assert {part["agent_id"] for part in trace(tmp_path / "backup", "done-1")["parts"]} == {"", "cobot"}
    assert run_command("backup", path, tmp_path / "backup").status == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--older-than", "nan"], "no age"),
        (["--older-than", -1], "no age"),
        (["--older-than", 0, "--to", "journal"], "is no archive"),
        (["--older-than", 0, "--to", "notes.txt"], "is no archive"),
    ],
)
def test_no_other_file_is_taken_for_an_archive(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "notes.txt").write_text("mine\n" * 100)
    result = run_command("archive", journal_from(FIRST_RELEASE, tmp_path / "journal"), *arguments)
    assert (result.status, message in result.err, (tmp_path / "notes.txt").read_text()) == (2, True, "mine\n" * 100)
