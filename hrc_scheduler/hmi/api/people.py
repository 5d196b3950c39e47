"""The people of the cell, who is signed in where, and taking a task off a screen."""

from typing import Annotated, Any

from pydantic import Field

from hrc_scheduler.hmi.api.cell import Cell, get_cell
from hrc_scheduler.hmi.api.coordinator import Coordinator
from hrc_scheduler.hmi.api.errors import ApiError
from hrc_scheduler.hmi.api.fields import Answer, Name
from hrc_scheduler.hmi.api.operations import Operations
from hrc_scheduler.model.base import Model
from hrc_scheduler.model.person import MAX_SKILLS

operations = Operations("people")


class PersonRequest(Model):
    name: Name | None = None
    """What the screens call them."""
    skills: Annotated[tuple[Name, ...], Field(max_length=MAX_SKILLS)] = ()
    """All that they are trained for."""
    badge: Name | None = None
    """The text that a scanner reads from their badge. Left out, the badge stays as it is."""
    drop_badge: bool = False
    """They have no badge any more."""


class SignIn(Model):
    """One of the two."""

    person: Name | None = None
    badge: Name | None = None


class Person(Answer):
    id: str = Field(validation_alias="person_id")
    name: str
    skills: tuple[str, ...]
    has_badge: bool
    worker: str = Field(validation_alias="worker_id")
    """The worker whose stations they are signed in at. Empty if they are not here."""


class Crew(Answer):
    people: tuple[Person, ...]
    skills: tuple[str, ...]
    """Every skill that a product needs."""


@operations.route("GET", "/people")
async def list_people(coordinator: Coordinator) -> Crew:
    """List everybody who can sign in, and where they are."""
    return Crew.of(await coordinator.crew())


@operations.route("PUT", "/people/{person_id}", errors=(409, 422))
async def set_person(coordinator: Coordinator, person_id: Name, body: PersonRequest) -> Crew:
    """Add a person, or replace their name and skills."""
    return await _command(coordinator, "set_person", person_id=person_id, **dict(body))


@operations.route("DELETE", "/people/{person_id}", errors=(409, 422))
async def remove_person(coordinator: Coordinator, person_id: Name) -> Crew:
    """Sign a person out and remove them. The records of their work stay."""
    return await _command(coordinator, "remove_person", person_id=person_id)


@operations.route("PUT", "/workers/{worker_id}/person", errors=(404, 409, 422))
async def sign_in(coordinator: Coordinator, worker_id: Name, body: SignIn) -> Crew:
    """Hand a worker's stations to a person. Whoever had them is signed out."""
    if bool(body.person) == bool(body.badge):
        raise ApiError(400, "this must name somebody in one way; give either a person or a badge", "person")
    return await _command(coordinator, "sign_in", worker_id=worker_id, person_id=body.person, badge=body.badge)


@operations.route("DELETE", "/workers/{worker_id}/person", errors=(404, 409, 422))
async def sign_out(coordinator: Coordinator, worker_id: Name) -> Crew:
    """Sign out whoever has a worker's stations. The next person is asked about a task that is left open."""
    return await _command(coordinator, "sign_out", worker_id=worker_id)


@operations.route("DELETE", "/dispatches/{dispatch_id}", errors=(404, 409, 422))
async def withdraw_task(coordinator: Coordinator, dispatch_id: Name) -> Cell:
    """Take a task off a worker's screen. It is not done, and the worker is clear of the board."""
    places = {"not_found": "dispatch_id", "conflict": "dispatch_id"}
    await coordinator.change("command_crew", command="withdraw", dispatch_id=dispatch_id, places=places)
    return await get_cell(coordinator)


async def _command(coordinator: Coordinator, command: str, **request: Any) -> Crew:
    await coordinator.change("command_crew", command=command, **request)
    return await list_people(coordinator)
