"""An agent who is held up for longer than planned takes a later task of its own."""

from desk import Desk, cell, task

from hrc_scheduler.execution import events
from hrc_scheduler.execution.state.plan import Assignment, LivePlan, PlanEntry


def held_up(agent, slow, max_lag=None):
    """`agent` does first, next and spare in that order. `next` follows `slow`'s task, which is to end at 10."""
    kind = {"w1": "human", "r": "robot"}
    tasks = [
        task("slow", **{kind[slow]: 10}),
        task("first", **{kind[agent]: 5}),
        task("next", **{kind[agent]: 5}, after=[{"task": "slow", "max_lag": max_lag}]),
        task("spare", **{kind[agent]: 5}),
    ]
    desk = Desk(cell(*tasks))
    desk.planning = False
    desk.order("b1")
    order = [("slow", slow, 0, 10), ("first", agent, 0, 5), ("next", agent, 10, 5), ("spare", agent, 15, 5)]
    entries = (PlanEntry("b1", "ws1", at, (Assignment(name, (who,), time),)) for name, who, at, time in order)
    desk.hear(events.PlanFound(LivePlan(desk.requests.pop().number, tuple(entries))))
    desk.wait(5)
    return desk


def test_a_cobot_keeps_a_planned_wait_and_then_works_ahead():
    desk = held_up("r", slow="w1")
    desk.end_goal()
    desk.wait(5)
    assert [goal.task for goal in desk.goals] == ["first"]
    desk.wait(0.6)
    assert [goal.task for goal in desk.goals] == ["first", "spare"]


def test_a_worker_keeps_the_announced_task_until_the_wait_is_over_the_threshold():
    desk = held_up("w1", slow="r")
    desk.report()
    desk.wait(14.9)
    assert desk.shown() is None
    desk.wait(0.2)
    assert desk.shown() == "b1/spare"


def test_nobody_works_ahead_of_a_max_lag():
    desk = held_up("r", slow="w1", max_lag=1)
    desk.end_goal()
    desk.wait(60)
    assert [goal.task for goal in desk.goals] == ["first"]
