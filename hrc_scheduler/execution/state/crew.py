"""Who may work in the cell, and who is signed in as which worker."""

from collections.abc import Collection, Mapping

from hrc_scheduler.execution.state.outbox import Outbox
from hrc_scheduler.execution.state.records import Counters, Roster
from hrc_scheduler.model.cell import Cell
from hrc_scheduler.model.person import Person, badge_key
from hrc_scheduler.model.wording import Phrase


class Crew:
    def __init__(self, cell: Cell, roster: Roster, counters: Counters, outbox: Outbox) -> None:
        self.in_file = {person.id: person for person in cell.people or _workers_as_people(cell)}
        self.notices: dict[str, Phrase] = {}
        """By worker, why a task has left their screen unanswered. It is shown until they answer another."""
        self.changed_at: dict[str, float] = {}
        """By person, when they last signed in or out."""
        self.file_names_people = bool(cell.people)
        self._roster, self._counters, self._outbox = roster, counters, outbox
        self._trained: dict[frozenset[str], Cell] = {}
        self.cell = self._staffed(cell)
        """Each worker in it has the skills of the person who is signed in, and none if nobody is."""

    @property
    def people(self) -> Mapping[str, Person]:
        return self._roster.people

    @property
    def is_named(self) -> bool:
        """There are people other than the workers of the cell file."""
        return self.file_names_people or not self.people.keys() <= self.in_file.keys()

    @property
    def is_anybody_in(self) -> bool:
        return bool(self._counters.signed_in)

    def id_at(self, worker: str) -> str:
        """Empty if nobody is signed in."""
        return self._counters.signed_in.get(worker, "")

    def person_at(self, worker: str) -> Person | None:
        return self.people.get(self.id_at(worker))

    def worker_of(self, person: str) -> str:
        return next((worker for worker, other in self._counters.signed_in.items() if other == person), "")

    def with_badge(self, code: str) -> Person | None:
        key = badge_key(code)
        return next((one for one in self.people.values() if one.badge and badge_key(one.badge) == key), None)

    def label_of(self, person: str) -> str:
        return self.people[person].label if person in self.people else person

    def is_vacant(self, station: str | None) -> bool:
        """It is a worker's station, and nobody is signed in."""
        worker = self.cell.worker_at.get(station or "")
        return worker is not None and worker.id not in self._counters.signed_in

    def cell_trained_for(self, skills: frozenset[str]) -> Cell:
        """The cell as it could be, once the right people have signed in."""
        if skills not in self._trained:
            self._trained[skills] = self.cell.trained_for(skills)
        return self._trained[skills]

    def cell_expecting(self, skills: Collection[str]) -> Cell:
        """For a plan that begins after time off: whoever will sign in at a vacant station has these skills."""
        vacant = {worker.id: skills for worker in self.cell.workers if not self.id_at(worker.id)}
        if not (skills and vacant):
            return self.cell
        return self.cell.with_skills({worker.id: worker.skills for worker in self.cell.workers} | vacant)

    def seat(self, worker: str, person: str) -> None:
        self._counters.signed_in[worker] = person
        self._note_change(person)

    def unseat(self, worker: str) -> None:
        self.notices.pop(worker, None)
        self._note_change(self._counters.signed_in.pop(worker))

    def put(self, person: Person) -> None:
        self._roster.people[person.id] = person
        self._save_roster()

    def remove(self, person: str) -> None:
        del self._roster.people[person]
        self._save_roster()

    def take_in_file(self) -> list[str]:
        """What the file has changed since the last start wins over changes made while running. Returns who is new."""
        roster = self._roster
        before, roster.from_file = roster.from_file, dict(self.in_file)
        changed = [person for person in self.in_file.values() if person != before.get(person.id)]
        gone = {*(before.keys() - self.in_file.keys()), *(robot.id for robot in self.cell.robots)}
        taken_badges = {badge_key(person.badge) for person in changed if person.badge}
        roster.people = {
            name: person.replace(badge=None) if badge_key(person.badge or "") in taken_badges else person
            for name, person in roster.people.items()
            if name not in gone
        }
        roster.people |= {person.id: person for person in changed}
        self._save_roster()
        return [person.id for person in changed if person.id not in before]

    def _note_change(self, person: str) -> None:
        self.changed_at[person] = self._counters.now
        self.cell = self._staffed(self.cell)
        self._outbox.save(self._counters)

    def _save_roster(self) -> None:
        self.cell = self._staffed(self.cell)
        self._outbox.save(self._roster)

    def _staffed(self, cell: Cell) -> Cell:
        present = {worker: self.person_at(worker) for worker in self._counters.signed_in}
        return cell.with_skills({worker: person.skills for worker, person in present.items() if person})


def _workers_as_people(cell: Cell) -> list[Person]:
    return [Person(id=worker.id, skills=worker.skills) for worker in cell.workers]
