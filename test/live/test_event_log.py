"""The event log tells all that happens, once, and a reader can tell when it has missed some."""

import contextlib
import random
import shutil

import pytest
from commands import run_command
from desk import Desk, cell, rounds, task
from paper_trail import CELL, logged, order, read
from test_any_order_of_events import obey, trouble

from hrc_scheduler.execution import events
from hrc_scheduler.execution.dispatch.instructions import fitted_parts
from hrc_scheduler.execution.events import GoalOutcome, StationState, Verb
from hrc_scheduler.execution.journal.log import Gap
from hrc_scheduler.execution.journal.sqlite_file import JournalError
from hrc_scheduler.execution.journal.store import Journal
from hrc_scheduler.execution.state.board_record import Phase
from hrc_scheduler.execution.state.cell_events import EventKind
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.msg import CellEvent


def told(desk, after=""):
    entries = (event for event in logged(desk, after) if event.kind not in (EventKind.ALERT, EventKind.TASK_STARTED))
    return [" ".join(filter(None, (event.kind.value, event.task_id, event.state))) for event in entries]


def test_the_message_has_every_kind_and_field():
    assert {kind.name: kind.value for kind in EventKind} == {
        kind.name: getattr(CellEvent, kind.name) for kind in EventKind
    }
    assert set(CellEvent.get_fields_and_field_types()) == {"number", "cursor", *vars(logged(Desk(CELL))[0])}


def test_a_board_is_told_from_its_order_to_its_scrap():
    desk = Desk(CELL)
    start = desk.journal.last_cursor
    order(desk, "b1", name="o1", phase=Phase.ON_HOLD)
    desk.command("b1", Verb.RELEASE)
    desk.work()
    desk.command("b1", Verb.REWORK, task="place.2", reason="reversed")
    desk.work()
    desk.command("b1", Verb.SCRAP)
    done = [f"task_done {name}" for name in ("load", "place.1", "place.2", "solder.1", "unload")]
    assert told(desk, start) == [
        *("board_ordered", "board_held", "board_released", "board_started", *done, "board_done"),
        *("board_reworked place.2", "board_started", *done[2:], "board_done", "board_scrapped"),
    ]
    rework, *_, scrap = (event for event in logged(desk) if event.visit)
    assert (rework.removed, rework.detail, scrap.previous, scrap.order_id) == (("C1",), "reversed", "done", "o1")
    assert desk.observed.counters.boards_done == 0


def test_states_and_questions_are_told_when_they_change_and_not_again_after_a_restart():
    desk = Desk(CELL)
    desk.order("b1", done=("load", "place.1", "place.2"), station="ws1")
    assert [part.reference for event in logged(desk) for part in event.installed] == ["R1", "R2", "C1"]
    start = desk.journal.last_cursor
    desk.end_goal(GoalOutcome.UNKNOWN)
    for _ in range(2):
        desk.station("ws1", StationState.FAULT)
    desk.hear(events.Paused(True))
    assert told(desk, start) == ["question_asked solder.1", "station_state fault", "cell_state paused"]
    start = desk.journal.last_cursor
    desk.restart()
    desk.answer()
    robot = ["robot_state gone", "robot_state connected"]
    assert told(desk, start) == ["station_state ready", *robot, "question_closed", "task_done solder.1"]


def test_a_joint_task_installs_its_part_once():
    desk = Desk(cell(task("J1.place", joint_duration=1)))
    desk.order("b1")
    desk.begin_goal()
    desk.work()
    halves = [event for event in logged(desk) if event.kind is EventKind.TASK_DONE]
    assert sorted((event.agent_id, len(event.installed)) for event in halves) == [("r", 0), ("w1", 1)]


def test_a_failed_write_loses_no_event_and_skips_no_number(tmp_path):
    desk = Desk(CELL, tmp_path / "journal")
    desk.order("b1")
    desk.journal.database.execute("PRAGMA query_only = ON")
    with pytest.raises(JournalError):
        desk.report()
    for event in desk.controller.recover():
        desk.hear(event)
    entries = read(desk).events
    assert [entry.number for entry in entries] == list(range(1, len(entries) + 1))
    assert (told(desk).count("task_done load"), entries[-1].cursor) == (1, desk.journal.last_cursor)
    desk.journal.close()


@pytest.mark.parametrize("restarts", [0, 1])
@pytest.mark.parametrize("by_hand", [False, True])
def test_a_cursor_from_after_the_backup_is_known_to_be_lost_even_once_its_number_is_back(tmp_path, restarts, by_hand):
    desk = Desk(CELL, tmp_path / "journal")
    desk.order("b1")
    shared = desk.journal.last_cursor
    run_command("backup", desk.path, tmp_path / "backup")
    desk.journal.checkpoint()
    shutil.copy(desk.path, tmp_path / "copy")
    for _ in range(restarts):
        desk.restart()
    desk.order("lost")
    lost = desk.journal.last_cursor
    desk.journal.close()
    shutil.copy(tmp_path / "copy", desk.path) if by_hand else run_command("restore", tmp_path / "backup", desk.path)
    desk.journal = Journal(desk.path)
    desk.start()
    desk.order(*(f"b{number}" for number in range(2, 12)))
    assert (read(desk, shared).gap, read(desk, lost).gap) == (Gap.NO_GAP, Gap.REWOUND)
    assert read(desk, lost).events == read(desk, shared).events
    assert lost not in [entry.cursor for entry in read(desk).events]
    desk.journal.close()


def test_a_cursor_of_another_journal_reads_this_one_from_its_start():
    page = read(desk := Desk(CELL), Desk(CELL).journal.last_cursor)
    assert (page.gap, page.events, page.cursor) == (Gap.REWOUND, read(desk).events, page.last_cursor)


@pytest.mark.parametrize("seed", range(3))
def test_whatever_happens_the_log_adds_up_to_the_boards(seed):
    rng, desk = random.Random(seed), Desk(rounds(stations=2))
    desk.order("b1", "b2", "b3")
    for _ in range(120):
        with contextlib.suppress(InputError):
            desk.hear(trouble(desk, rng)) if rng.random() < 0.25 else obey(desk, rng)
        if rng.random() < 0.03:
            desk.restart()
    assert not desk.observed.fault
    for board in (*desk.observed.boards.values(), *desk.observed.boards.ended.values()):
        parts, running, ends = set(), set(), 0
        for event in (event for event in logged(desk) if event.board_id == board.id):
            placed = {part.reference for part in event.installed}
            assert not parts & placed
            parts = parts - set(event.removed) | placed
            ends += event.kind is EventKind.BOARD_DONE
            if event.kind is EventKind.TASK_STARTED:
                running.add(event.dispatch_id)
            elif event.kind in (EventKind.TASK_DONE, EventKind.TASK_NOT_DONE):
                running.remove(event.dispatch_id)
        assert parts == set(fitted_parts(board))
        assert running == {work.id for work in desk.observed.dispatches.on_board(board.id)}
        assert ends == board.visit + (board.phase is Phase.DONE) or board.phase is Phase.SCRAPPED
