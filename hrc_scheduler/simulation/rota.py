"""When the simulated people are at work, and where. Times are seconds since the calendar's `start`."""

from hrc_scheduler.model.cell import Cell
from hrc_scheduler.model.local_time import DAY_MINUTES
from hrc_scheduler.model.person import Person
from hrc_scheduler.model.working_time import ALWAYS


class Rota:
    """The people are dealt out in the order of the file: one to each worker for the first shift, then for the next."""

    def __init__(self, cell: Cell) -> None:
        self.people = cell.people or tuple(Person(id=worker.id, skills=worker.skills) for worker in cell.workers)
        self._workers = [worker.id for worker in cell.workers]
        self._calendar = calendar = cell.calendar
        self._hours = calendar.working_time(calendar.start_timestamp, calendar.start_timestamp) if calendar else ALWAYS
        # A cell that names no people has the same ones in every shift.
        self._shift_count = len(calendar.shifts) if calendar and cell.people else 1

    def is_working(self, moment: float) -> bool:
        return self._hours.off_at(moment) is None

    def is_in_shift(self, moment: float) -> bool:
        """People stay during a break."""
        time_off = self._hours.off_at(moment)
        return time_off is None or time_off.is_break

    def team_at(self, moment: float) -> dict[str, Person]:
        """By worker."""
        return self._team(self._shift_at(moment)) if self.is_in_shift(moment) else {}

    def on_call(self, moment: float) -> list[Person]:
        """Those of this shift, and those whom the rota has in none."""
        rostered = {person.id for shift in range(self._shift_count) for person in self._team(shift).values()}
        return [*self.team_at(moment).values(), *(person for person in self.people if person.id not in rostered)]

    def _team(self, shift: int) -> dict[str, Person]:
        first = shift * len(self._workers) % max(1, len(self.people))
        return dict(zip(self._workers, (*self.people[first:], *self.people[:first]), strict=False))

    def _shift_at(self, moment: float) -> int:
        if self._calendar is None or self._shift_count == 1:
            return 0
        local = self._calendar.local(self._calendar.start_timestamp + moment)
        today, minute = local.weekday(), 60 * local.hour + local.minute
        readings = ((today, minute), ((today - 1) % 7, minute + DAY_MINUTES))
        for number, shift in enumerate(self._calendar.shifts):
            if any(day in shift.weekdays and minutes in shift.minutes for day, minutes in readings):
                return number
        return 0
