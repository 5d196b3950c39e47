"""The people who sign in to a cell's workers."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from hrc_scheduler.model.base import MAX_ID_LENGTH, Id, Model, require_unique_ids
from hrc_scheduler.model.errors import InputError

MAX_PEOPLE = 1_000
MAX_SKILLS = 100

Skills = Annotated[tuple[Id, ...], Field(max_length=MAX_SKILLS)]


class Person(Model):
    """Somebody who may sign in at a worker's stations."""

    id: Id
    name: Annotated[str, Field(max_length=MAX_ID_LENGTH)] = ""
    """What the screens call them; their id by default."""
    badge: Id | None = None
    """The text that a scanner reads from their badge."""
    skills: Skills = ()
    """What they are trained for: see a task's `skill`."""

    @property
    def label(self) -> str:
        return self.name or self.id


def badge_key(code: str) -> str:
    """A scanner types, so Caps Lock changes the case of what it sends. Some also pad it with spaces."""
    return code.strip().casefold()


def require_distinct(people: Sequence[Person]) -> None:
    require_unique_ids("people", (person.id for person in people))
    owners: dict[str, Person] = {}
    for index, person in enumerate(people):
        if person.badge and (owner := owners.setdefault(badge_key(person.badge), person)) is not person:
            message = f"{owner.id!r} has this badge too; give each person their own"
            raise InputError(message, place=("people", index, "badge"))
