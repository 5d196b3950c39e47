"""No order of events breaks the dispatcher or its journal, and every board ends once the trouble stops."""

import contextlib
import os
import random

import pytest
from desk import Desk, rounds
from random_cells import random_cell

from hrc_scheduler.execution import events
from hrc_scheduler.execution.events import Answer, GoalOutcome, StationState, Verb
from hrc_scheduler.model.errors import InputError

# HRC_SEEDS="0 500" tries more.
SEEDS = range(*map(int, os.environ.get("HRC_SEEDS", "0 6").split()))
TWO_FIXTURES = rounds().replace(
    stations=[{"id": "left"}, {"id": "right"}, {"id": "auto"}],
    agents=[{"id": "w1", "kind": "human", "stations": ["left", "right"]}, {"id": "r", "kind": "robot"}],
    walk_time=2,
)


def open_goals(desk):
    return [work.id for work in desk.observed.dispatches.values() if work.active and desk.observed.is_robot(work.agent)]


def obey(desk, rng):
    """One agent finishes, or the operator answers; or time passes."""
    replies = [events.WorkerReported(s.worker, s.dispatch, Answer.DONE) for s in desk.screens.values() if s.dispatch]
    replies += [events.GoalEnded(goal, GoalOutcome.DONE) for goal in open_goals(desk)]
    replies += [events.OperatorAnswered(question, True) for question in desk.questions]
    if replies:
        desk.hear(rng.choice(replies))
    desk.wait(desk.problem.time_unit_s * (1 if replies else 20))


def trouble(desk, rng):
    observed = desk.observed
    board = rng.choice([*observed.boards.values(), *observed.boards.ended.values()])
    screen = rng.choice(list(desk.screens.values()))
    goal = rng.choice([goal.dispatch for goal in desk.goals if goal.dispatch in observed.awaited_goals()] or [""])
    task, part = rng.choice([*board.done] or [""]), rng.choice([*board.graph.tasks_of_part, ""])
    other = rng.choice(screen.other_tasks or [("", "")])
    return rng.choice(
        [
            events.BoardCommanded(board.id, Verb.REWORK, task=task),
            events.BoardCommanded(board.id, Verb.REWORK, task=rng.choice([task, ""]), part=part),
            events.BoardCommanded(board.id, rng.choice([Verb.HOLD, Verb.RELEASE, Verb.RELEASE, Verb.RUSH, Verb.SCRAP])),
            events.WorkerUndid(screen.worker, screen.undo_dispatch),
            events.PartReported(screen.worker, screen.dispatch, rng.choice(screen.parts or [""])),
            events.WorkerReported(screen.worker, screen.dispatch, rng.choice(list(Answer))),
            events.WorkerPicked(screen.worker, screen.dispatch, *other[:2]),
            events.GoalProgressed(goal),
            events.GoalEnded(goal, rng.choice(list(GoalOutcome))),
            events.OperatorAnswered(rng.choice(desk.questions or [""]), rng.random() < 0.3),
            events.StationHeard(
                rng.choice(desk.problem.stations).id, rng.choice([StationState.READY] * 3 + [StationState.BREAK])
            ),
        ]
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_any_order_of_events(seed):
    rng = random.Random(seed)
    problem = random_cell(seed) if seed % 2 else TWO_FIXTURES
    desk = Desk(problem, cobot_timeout_s=50 * problem.time_unit_s, replan_on_progress=False)
    for number in range(3):
        desk.order(f"b{number}", product=rng.choice(problem.products).id)
    for _ in range(120):
        desk.planning = rng.random() < 0.7
        if rng.random() < 0.02:
            desk.requests.clear()
            desk.restart()
        elif rng.random() < 0.5 or not desk.screens:
            obey(desk, rng)
        else:
            with contextlib.suppress(InputError):
                desk.hear(trouble(desk, rng))
        assert not desk.observed.fault
    desk.planning = True
    for station in problem.station_by_id:
        desk.station(station, StationState.READY)
    for _ in range(600):
        for board in list(desk.observed.boards.values()):
            if not board.workable:
                desk.command(board.id, Verb.RELEASE)
        if not desk.observed.boards:
            break
        obey(desk, rng)
    assert not desk.observed.boards, {agent: wait.text for agent, wait in desk.controller.dispatcher.waits.items()}
    for board in desk.observed.boards.ended.values():
        assert board.phase.value == "scrapped" or not (board.missing or board.owed)
