"""The problem that the live cell gives the planners carries all that the files say."""

import sys
from collections import defaultdict
from typing import get_args

import pytest
from desk import Desk, cell, task
from every_key import EVERY_KEY, leaves, models_in

from hrc_scheduler.execution.events import GoalOutcome, Verb
from hrc_scheduler.execution.replanning.problem_builder import LiveProblem
from hrc_scheduler.execution.replanning.request import BoardProgress, PlanRequest
from hrc_scheduler.execution.state.pace import Pace
from hrc_scheduler.model.time_units import time_fields

COUNTS = {"Station.buffer", "Task.buffer", "AnyGroup.count", "Part.pins"}
TIMES = {3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 997}


def test_the_problem_with_every_key_has_every_key():
    """After adding a field, set it in every_key.py: the tests of derived problems then cover it."""
    given = defaultdict(set)
    for model in models_in(EVERY_KEY):
        given[type(model)] |= model.model_fields_set
    assert [f"{kind.__name__}.{name}" for kind in given for name in kind.model_fields if name not in given[kind]] == []


def test_every_whole_number_is_marked_as_a_time_or_known_to_be_a_count():
    def holds_int(annotation):
        return annotation is int or any(map(holds_int, get_args(annotation)))

    unmarked = {
        f"{kind.__name__}.{name}"
        for kind in set(map(type, models_in(EVERY_KEY)))
        for name, field in kind.model_fields.items()
        if holds_int(field.annotation) and name not in time_fields(kind)
    }
    assert unmarked == COUNTS


def test_every_value_reaches_the_live_problem_and_every_time_in_ticks():
    board = BoardProgress("lamp", EVERY_KEY.products[0], "lamp", None, False, 118.0, False, {}, (), 0, frozenset(), {})
    bare = EVERY_KEY.replace(products=(), boards=())
    request = PlanRequest(1, 0.0, bare, ("left", "right", "far"), frozenset(), (board,), {}, Pace(), (), {}, 0)
    live = leaves(LiveProblem(request).problem.to_data())

    expected = {}
    for path, value in leaves(EVERY_KEY.to_data()).items():
        is_drawing = path[0] == "products" and path[2] in ("outline", "holes", "parts")
        is_count_weight = path[0] == "objective" and path[1] not in ("makespan", "tardiness")
        is_time = type(value) is int and value in TIMES
        if not (is_drawing or path[-1] == "face" or path[0] == "boards"):
            expected[path] = value * 10 if is_time or is_count_weight else value
    expected["time_unit_s",] = 0.2
    expected["boards", 0, "due"] = 590
    assert {path: live.get(path) for path in expected} == expected
    # The dispatcher's own record of a board takes the place of these, so a new one must be passed on by hand.
    assert set(type(EVERY_KEY.boards[0]).model_fields) == {"id", "product", "release", "due"}


def test_blank_boards_of_one_product_share_it():
    desk = Desk(cell(task("a", human=1)), gather_s=1)
    desk.order("b1", "b2", "b3")
    desk.wait(1)
    assert len(LiveProblem(desk.sent(PlanRequest)[-1]).problem.products) == 1


def test_a_robot_whose_id_is_robot_does_not_lend_its_time_to_the_others():
    desk = Desk(cell(task("a", durations={"robot": 5, "robot2": 1}), robots=("robot2", "robot")), retry_limit=0)
    desk.order("b1")
    desk.end_goal(GoalOutcome.NOT_DONE)
    desk.wait(20)
    assert [goal.robot for goal in desk.goals] == ["robot2", "robot"]


@pytest.mark.parametrize("due", [1e12, sys.float_info.max, -sys.float_info.max])
def test_a_due_time_far_out_of_range_breaks_no_solve(due):
    desk = Desk(cell(task("a", human=1), objective={"makespan": 1, "tardiness": 1}))
    desk.order("far")
    desk.observed.boards["far"].due = due
    desk.command("plain", Verb.ADD, product="p")
    desk.report()
    assert desk.shown() == "plain/a"
