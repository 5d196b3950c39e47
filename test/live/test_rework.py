"""Rework redoes all that depends on it, and no more, with the right face up."""

import pytest
from desk import LINE, Desk, cell, rounds, task

from hrc_scheduler.execution.commands import CancelGoal
from hrc_scheduler.execution.events import GoalOutcome, Verb
from hrc_scheduler.model.errors import InputError

ROUNDS = rounds()
SECOND_ROUND = ["turn.2", "place.3 J1", "turn.3", "solder.2 J1", "unload"]


def at(task, problem=ROUNDS):
    desk = Desk(problem)
    desk.order("b1")
    desk.work(until=task)
    return desk


@pytest.mark.parametrize("outcome", [GoalOutcome.NOT_DONE, GoalOutcome.DONE])
def test_soldering_over_a_reworked_part_is_called_off_and_redone(outcome):
    desk = at("solder", LINE)
    desk.command("b1", Verb.REWORK, task="place", request="1")
    assert (desk.sent(CancelGoal), desk.shown()) == ([CancelGoal("r", desk.goals[0].dispatch)], None)
    desk.end_goal(outcome)
    desk.order("b1", done=("load", "place"))
    assert desk.work() == ["place", "solder", "unload"]
    desk.command("b1", Verb.REWORK, task="place", request="1")
    assert (desk.work(), desk.observed.counters.boards_done) == ([], 1)


def test_the_cobot_stays_away_from_a_worker_who_is_unloading():
    desk = at("unload", LINE)
    desk.command("b1", Verb.REWORK, task="solder")
    desk.wait(100)
    assert (len(desk.goals), desk.screens["w1"].warning[:4]) == (1, "Stop")
    assert desk.work() == ["unload", "return_board top", "solder", "unload"]


def test_work_that_does_not_depend_on_it_goes_on_and_stays_done():
    tasks = [task("a", human=1), task("b", human=1, after=["a"]), task("c", human=1, after=["b"], position=[0, 0])]
    desk = at("c", cell(*tasks, task("other", robot=50)))
    desk.command("b1", Verb.REWORK, task="b")
    assert (desk.work(), desk.sent(CancelGoal)) == (["c", "b", "c", "other"], [])


def test_one_part_of_an_ended_board_is_replaced_and_the_others_are_left_alone():
    desk = at(None)
    desk.command("b1", Verb.REWORK, part="R2")
    assert desk.work(until="place.1") == ["return_board top", "bend.1 R2"]
    screen = desk.screens["w1"]
    assert (screen.text, screen.duration_s, screen.warning) == ("Place R2", 2, "Unsolder and take out R2 first.")
    assert screen.fitted_parts == ("R1", "C1", "J1")
    desk.restart()
    assert desk.work() == ["place.1 R2", "turn_board bottom", "solder.1 R2", "cut.1 R2", "unload"]
    goal, first = desk.goals[-1], desk.goals[0]
    assert (goal.points, goal.target.xyz_m, goal.duration_s) == (first.points[1:2], first.points[1].xyz_m, 2)
    assert desk.observed.counters.boards_done == 1


def test_an_insertion_after_the_turn_is_redone_from_the_top():
    desk = at("solder.1")
    desk.command("b1", Verb.REWORK, task="place.1", part="R1")
    assert desk.shown() is None
    desk.end_goal(GoalOutcome.NOT_DONE)
    redone = ["turn_board top", "place.1 R1", "turn_board bottom", "solder.1 R1 R2 C1", "cut.1 R1 R2 C1"]
    assert desk.work() == redone + SECOND_ROUND


def test_a_group_that_the_cobot_finishes_anyway_counts_for_the_other_parts():
    desk = at("solder.1")
    desk.command("b1", Verb.REWORK, task="place.2")
    desk.end_goal()
    assert desk.work(until="turn.2") == [
        "turn_board top",
        "place.2 C1",
        "turn_board bottom",
        "solder.1 C1",
        "cut.1 R1 R2 C1",
    ]


def test_a_part_with_cut_leads_starts_from_bending_and_a_needless_turn_is_left_out():
    desk = at("place.3")
    desk.command("b1", Verb.REWORK, task="place.1", part="R1")
    assert desk.work() == [
        *("place.3 J1", "bend.1 R1", "place.1 R1", "turn_board bottom", "solder.1 R1", "cut.1 R1"),
        *("solder.2 J1", "unload"),
    ]


def test_nothing_starts_while_the_worker_turns_the_board():
    desk = at("turn.2")
    desk.command("b1", Verb.REWORK, task="solder.1", part="C1")
    assert (len(desk.goals), desk.screens["w1"].face) == (1, "top")
    assert desk.work(until="place.3") == ["turn.2", "turn_board bottom", "solder.1 C1", "cut.1 C1", "turn_board top"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "unknown task ''"),
        ({"task": "solder.1"}, "not finished"),
        ({"part": "J1"}, "place.3 on b1 is not finished"),
        ({"part": "R9"}, "unknown part 'R9'"),
        ({"task": "place.1", "part": "C1"}, "unknown part 'C1'"),
    ],
)
def test_a_rework_that_makes_no_sense_is_refused(keys, message):
    desk = at("turn.1")
    with pytest.raises(InputError, match=message):
        desk.command("b1", Verb.REWORK, **keys)
    assert not desk.observed.boards["b1"].disturbed


@pytest.mark.parametrize("outcome", [GoalOutcome.DONE, GoalOutcome.UNKNOWN])
def test_a_last_task_that_the_cancel_did_not_stop_may_have_taken_the_board_away(outcome):
    desk = at("eject", cell(task("glue", robot=1, position=[0, 0]), task("eject", robot=1, after=["glue"])))
    desk.command("b1", Verb.REWORK, task="glue")
    desk.end_goal(outcome)
    if desk.questions:
        desk.answer()
    assert desk.work(until="eject") == ["return_board top", "glue"]


def test_a_joint_group_that_is_finished_anyway_counts_for_the_other_parts():
    both = {"parts": ["R1", "R2"]}
    desk = at("solder", cell(task("place", human=2, **both), task("solder", joint_duration=2, after=["place"], **both)))
    desk.begin_goal()
    desk.command("b1", Verb.REWORK, part="R1")
    desk.report()
    desk.end_goal()
    assert desk.work(until="solder")[-1] == "place R1"
    assert [target.part.reference for target in desk.goals[-1].parts] == ["R1"]
