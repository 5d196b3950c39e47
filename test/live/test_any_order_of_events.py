"""No order of events breaks the dispatcher or its journal, and every board ends once the trouble stops."""

import contextlib
import os
import random

import pytest
from desk import Desk, rounds
from random_cells import random_cell

from hrc_scheduler.execution import events
from hrc_scheduler.execution.events import Answer, GoalOutcome, ShownTask, StationState, Verb
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.person import Person

# HRC_SEEDS="0 500" tries more.
SEEDS = range(*map(int, os.environ.get("HRC_SEEDS", "0 8").split()))
TWO_FIXTURES = rounds().replace(
    stations=[{"id": "left"}, {"id": "right"}, {"id": "auto"}],
    agents=[{"id": "w1", "kind": "human", "stations": ["left", "right"]}, {"id": "r", "kind": "robot"}],
    walk_time=2,
)


SKILLS = ["soldering", "coating"]


def with_people(problem, rng):
    def skilled(task):
        return task.replace(skill=rng.choice([*SKILLS, None, None, None]))

    products = [product.replace(tasks=list(map(skilled, product.tasks))) for product in problem.products]
    people = [{"id": f"p{number}", "skills": rng.sample(SKILLS, number % 3)} for number in range(5)]
    return problem.replace(products=products, people=people, boards=())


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


def crew_change(desk, rng):
    screen, person = rng.choice(list(desk.screens.values())), rng.choice(desk.problem.people).id
    board, station = rng.choice([*desk.observed.boards] or [""]), rng.choice(desk.problem.stations).id
    return rng.choice(
        [
            *[events.SignedIn(screen.worker, person)] * 3,
            events.SignedOut(screen.worker, "", screen.dispatch, rng.choice(list(ShownTask))),
            events.PersonSet(Person(id=person, skills=rng.sample(SKILLS, rng.randint(0, 2)))),
            events.TaskWithdrawn(screen.dispatch),
            events.BoardCommanded(board, Verb.MOVE, station=station),
        ]
    )


def assert_new_work_fits_its_people(observed, seen):
    for work in observed.dispatches.values():
        if work.by_worker and work.id not in seen:
            skill = observed.boards[work.board].product.task_by_id[work.task].skill
            assert work.person == observed.crew.id_at(work.agent)
            assert skill in (None, *observed.crew.people[work.person].skills)
        seen.add(work.id)


@pytest.mark.parametrize("seed", SEEDS)
def test_any_order_of_events(seed):
    rng = random.Random(seed)
    problem = random_cell(seed) if seed % 2 else TWO_FIXTURES
    if seed % 4 > 1:
        problem = with_people(problem, rng)
    seen = set()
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
                desk.hear((crew_change if problem.people and rng.random() < 0.5 else trouble)(desk, rng))
        assert not desk.observed.fault
        assert_new_work_fits_its_people(desk.observed, seen)
    desk.planning = True
    for worker in problem.workers if problem.people else ():
        desk.hear(events.PersonSet(Person(id=f"expert {worker.id}", skills=SKILLS)))
        desk.hear(events.SignedIn(worker.id, f"expert {worker.id}"))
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
