"""People are hired, sign in and out, and take over each other's stations."""

import math

from hrc_scheduler.execution.dispatch import board_flow, handling
from hrc_scheduler.execution.events import (
    Answer,
    PersonRemoved,
    PersonSet,
    ShownTask,
    SignedIn,
    SignedOut,
    WorkerReported,
)
from hrc_scheduler.execution.handlers import shown_tasks, task_results
from hrc_scheduler.execution.refusals import ConflictError, FullError, NotFoundError
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.model.errors import unknown
from hrc_scheduler.model.person import MAX_PEOPLE, Person

# A scanner that reads a badge twice must not sign its owner in and out again.
SECOND_SCAN_WITHIN_S = 5.0


def signed_in(observed: ObservedCell, event: SignedIn) -> None:
    _require_worker(observed, event.worker)
    person = _owner_of(observed, event.badge) if event.badge else _person(observed, event.person)
    if observed.crew.id_at(event.worker) == person.id:
        return
    for worker in (observed.crew.worker_of(person.id), event.worker):
        leave(observed, worker)
    arrive(observed, event.worker, person.id)
    _follow_crew(observed, f"somebody has signed in as {event.worker}")


def signed_out(observed: ObservedCell, event: SignedOut) -> None:
    _require_worker(observed, event.worker)
    present = observed.crew.id_at(event.worker)
    if not present or event.person not in ("", present):
        return
    if event.shown_task is ShownTask.DONE:
        task_results.worker_reported(observed, WorkerReported(event.worker, event.dispatch, Answer.DONE))
    elif event.shown_task is ShownTask.NOT_BEGUN:
        shown_tasks.hand_back(observed, event.worker, event.dispatch)
    leave(observed, event.worker)
    _follow_crew(observed, f"nobody is signed in as {event.worker} any more")


def badge_scanned(observed: ObservedCell, worker: str, person: Person) -> None:
    """It signs its owner in at this worker's stations, or out if they are there."""
    crew = observed.crew
    last_change = crew.changed_at.get(person.id, -math.inf)
    place = crew.worker_of(person.id)
    if place in ("", worker) and not observed.reached(last_change + SECOND_SCAN_WITHIN_S):
        return
    if place == worker:
        signed_out(observed, SignedOut(worker))
    else:
        signed_in(observed, SignedIn(worker, person.id))


def person_set(observed: ObservedCell, event: PersonSet) -> None:
    crew, person = observed.crew, event.person
    before = crew.people.get(person.id)
    if before and event.keeps_badge:
        person = person.replace(badge=before.badge)
    if any(robot.id == person.id for robot in observed.cell.robots):
        raise ConflictError(f"a robot has the id {person.id!r}; choose another")
    if person.badge and (owner := crew.with_badge(person.badge)) and owner.id != person.id:
        raise ConflictError(f"{owner.id!r} has this badge; take it from them first")
    if before is None and len(crew.people) >= MAX_PEOPLE:
        raise FullError(f"the cell has {MAX_PEOPLE} people, which is the limit; remove those who have left")
    if person == before:
        return
    crew.put(person)
    if worker := crew.worker_of(person.id):
        _follow_crew(observed, f"the skills of {worker} have changed")


def person_removed(observed: ObservedCell, event: PersonRemoved) -> None:
    if worker := observed.crew.worker_of(event.person):
        signed_out(observed, SignedOut(worker))
    if event.person in observed.crew.people:
        observed.crew.remove(event.person)


def leave(observed: ObservedCell, worker: str) -> None:
    """Whoever is signed in as the worker goes. No id that their screen has shown counts any more."""
    person = observed.crew.id_at(worker)
    if not person:
        return
    observed.crew.unseat(worker)
    observed.counters.last_done.pop(worker, None)
    observed.presence.note_loss(observed.now)
    for dispatch in observed.dispatches.of_agent(worker):
        shown_tasks.leave_open(observed, dispatch)
    if at_hand := observed.fixtures.handling_by(worker):
        handling.take_back(observed, at_hand)
    _take_bars_along(observed, worker, person)


def arrive(observed: ObservedCell, worker: str, person: str) -> None:
    observed.crew.seat(worker, person)
    shown_tasks.ask_about_open_tasks(observed, worker)
    for station in observed.stations_of(worker):
        if (pending := observed.fixtures.handlings.get(station)) and pending.is_question and not pending.note:
            handling.take_back(observed, pending)  # The operator was asked only because nobody was there.
    _bring_bars_along(observed, worker, person)


def _take_bars_along(observed: ObservedCell, worker: str, person: str) -> None:
    """A refusal is the person's, and the next one starts with a clean slate."""
    for board in observed.boards.values():
        for task, failures in board.failures.items():
            if failures.pop(worker, None) is None:
                continue
            observed.outbox.save(board)
            if worker in board.barred.get(task, ()):
                board.barred[task].remove(worker)
                board.barred_people.setdefault(task, set()).add(person)
            elif not failures:
                board.retry_at.pop(task, None)


def _bring_bars_along(observed: ObservedCell, worker: str, person: str) -> None:
    for board in observed.boards.values():
        for task, people in board.barred_people.items():
            if person in people:
                people.remove(person)
                board.barred.setdefault(task, set()).add(worker)
                board.failures.setdefault(task, {}).setdefault(worker, 0)
                observed.outbox.save(board)
                observed.presence.note_loss(observed.now)  # The bar is lifted if nobody else is there any more.


def _follow_crew(observed: ObservedCell, reason: str) -> None:
    observed.planning.want(reason)
    observed.planning.unplannable.clear()
    board_flow.follow_crew(observed)


def _require_worker(observed: ObservedCell, worker: str) -> None:
    workers = [agent.id for agent in observed.cell.workers]
    if worker not in workers:
        raise NotFoundError(unknown("worker", worker, workers).message)


def _person(observed: ObservedCell, person_id: str) -> Person:
    if person_id not in observed.crew.people:
        raise NotFoundError(unknown("person", person_id, observed.crew.people).message)
    return observed.crew.people[person_id]


def _owner_of(observed: ObservedCell, badge: str) -> Person:
    if (person := observed.crew.with_badge(badge)) is None:
        raise NotFoundError("nobody has this badge; a supervisor can give it to a person")
    return person
