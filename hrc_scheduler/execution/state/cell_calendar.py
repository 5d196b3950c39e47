"""The cell file's calendar and the supervisor's overtime, laid over cell time."""

from datetime import datetime

from hrc_scheduler.execution.state.records import Counters
from hrc_scheduler.execution.state.timer import ROUNDING_S
from hrc_scheduler.model.calendar import Calendar
from hrc_scheduler.model.working_time import ALWAYS, TimeOff

# A clock that reads less, which is before the year 2001, is a simulator's and counts from the calendar's `start`.
EARLIEST_REAL_TIME = 1e9
# Cell time follows the steady clock, from which the wall clock slowly drifts.
TOLERATED_DRIFT_S = 0.5
RENEWED_AFTER_S = 30 * 86400


class CellCalendar:
    """With no calendar, and until the clock has been read, all time is working time."""

    def __init__(self, calendar: Calendar | None, counters: Counters) -> None:
        self.working_time = ALWAYS
        self.time_zero = 0.0
        """The POSIX time of cell time 0."""
        self.was_working = True
        """At the dispatcher's last pass."""
        self._calendar, self._counters = calendar, counters
        self._renewed_at = 0.0

    @property
    def time_off(self) -> TimeOff | None:
        """The break or the night that the cell is in now."""
        return self.working_time.off_at(self._counters.now + ROUNDING_S)

    def local(self, moment: float) -> datetime:
        """What the clock on the wall shows at that cell time."""
        zone = self._calendar.zone if self._calendar else None
        return datetime.fromtimestamp(round(self.time_zero + moment), zone)

    def is_out_of_date(self, speed: float) -> bool:
        if self._calendar is None:
            return False
        has_drifted = abs(self._time_zero_by_clock(self._calendar, speed) - self.time_zero) > TOLERATED_DRIFT_S
        return has_drifted or self._counters.now > self._renewed_at + RENEWED_AFTER_S

    def follow_clock(self, speed: float) -> None:
        if self._calendar is not None:
            self.time_zero = self._time_zero_by_clock(self._calendar, speed)
            self.renew()

    def renew(self) -> None:
        """To be called after a change of the overtime."""
        if self._calendar is None:
            return
        self._renewed_at = self._counters.now
        working_time = self._calendar.working_time(self.time_zero + self._counters.now, self.time_zero)
        self.working_time = working_time.with_work(self._counters.overtime)

    def _time_zero_by_clock(self, calendar: Calendar, speed: float) -> float:
        """A cell that is sped up has no use for the time of day outside."""
        if speed != 1:
            return calendar.start_timestamp
        reading = self._counters.outside_time or 0.0
        clock_zero = calendar.start_timestamp if reading < EARLIEST_REAL_TIME else 0.0
        return clock_zero + (reading - self._counters.now)
