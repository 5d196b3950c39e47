"""Between events the planner looks for a better plan."""

import pytest
from desk import QUICK, Desk

from hrc_scheduler.execution import events
from hrc_scheduler.execution.commands import StopPlanning
from hrc_scheduler.execution.replanning.request import Method, PlanRequest
from hrc_scheduler.planning.generator import generate_problem

SEARCH = Method("auto", seconds=0.1, repeatable=True)


def paused_desk(share):
    """It has the heuristic's plan, whose solve took 1 s."""
    problem = generate_problem(boards=3)
    desk = Desk(problem.replace(boards=()), idle_cpu_share=share, gather_s=0.5)
    desk.planning = False
    desk.hear(events.Paused(True))
    for board in problem.boards:
        desk.order(board.id, product=board.product)
    desk.wait(1.5)
    desk.deliver_plan()
    return desk


def test_a_better_plan_is_adopted_with_the_same_announced_tasks_and_a_replan_keeps_the_gain():
    desk = paused_desk(0.25)
    first, announced = desk.observed.planning.agenda.plan, {w: s.next_tasks for w, s in desk.screens.items()}
    desk.method = SEARCH
    desk.wait(3)
    desk.deliver_plan()
    better = desk.observed.planning.agenda.plan
    assert better.objective < first.objective
    assert {worker: screen.next_tasks for worker, screen in desk.screens.items()} == announced
    assert all(announced.values())

    desk.method = QUICK
    desk.hear(events.ReplanAsked())
    desk.wait(0.5)
    desk.deliver_plan()
    assert desk.observed.planning.agenda.reason == "a replan was asked for"
    assert desk.observed.planning.agenda.plan.objective <= better.objective


def test_the_pause_keeps_to_the_share_and_doubles_while_nothing_is_found():
    desk = paused_desk(0.25)
    revision = desk.observed.counters.revision
    for pause_s in (3, 7, 15):
        desk.wait(pause_s - 0.01)
        assert not desk.requests
        desk.wait(1.01)
        desk.hear(events.PlanFound(type(desk.observed.planning.agenda.plan)(desk.requests.pop().number, objective=1)))
    assert desk.observed.counters.revision == revision


def test_any_need_for_a_plan_stops_it():
    desk = paused_desk(1)
    desk.wait(0.1)
    assert desk.requests[0].improving
    desk.observed.planning.want("a small drift", urgent=False)
    desk.wait(0.1)
    assert len(desk.sent(StopPlanning)) == 1


@pytest.mark.parametrize(("share", "requests"), [(0, 1), (0.01, 2)])
def test_a_share_of_0_turns_it_off(share, requests):
    desk = paused_desk(share)
    desk.wait(1000)
    assert len(desk.sent(PlanRequest)) == requests
