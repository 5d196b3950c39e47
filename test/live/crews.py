"""A cell with people of different skills."""

from desk import Desk, cell, task

from hrc_scheduler.execution import events

PEOPLE = [
    {"id": "ana", "name": "Ana", "badge": "A-17", "skills": ["soldering"]},
    {"id": "ben", "name": "Ben", "skills": ["coating"]},
    {"id": "cy"},
]


def chain(*steps):
    """Tasks in a row, from (id, keys) pairs. Each takes a worker 1 s."""
    names = [name for name, _ in steps]
    return [task(name, 1, after=names[:number][-1:], **keys) for number, (name, keys) in enumerate(steps)]


def crewed(solder=None, stations=1, extra=(), **seats):
    """A cell with PEOPLE, and those named signed in."""
    steps = [("load", {}), ("place", {}), ("solder", {"skill": "soldering"} | (solder or {})), *extra, ("unload", {})]
    problem = cell(*chain(*steps), stations=stations, people=PEOPLE)
    plain = {"id": "plain", "tasks": [task("fit", 1)]}
    desk = Desk(problem.replace(products=[*problem.products, plain]))
    for worker, person in seats.items():
        desk.hear(events.SignedIn(worker, person))
    return desk
