"""When a cell works: its shifts, common breaks and days off, in its own time zone."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta
from functools import cached_property, lru_cache, reduce
from operator import or_
from typing import Annotated
from zoneinfo import ZoneInfo

from pydantic import Field, model_validator

from hrc_scheduler.model.base import Model
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.local_time import (
    DAY_MINUTES,
    DateAndTime,
    Dates,
    TimeOfDay,
    TimeZone,
    Weekdays,
    date_and_minutes_of,
    dates_of,
    minutes_of,
    timestamp_of,
    weekdays_of,
)
from hrc_scheduler.model.working_time import TimeOff, WorkingTime

MAX_PERIODS = 50
MAX_DAYS_OFF = 2000
# Working time is worked out for this many days before and after a moment. Beyond them, all time counts.
REACH_DAYS = 400
# Where a simulation begins if the calendar has no `start`. It is a Monday.
DEFAULT_START = date(2024, 1, 8)

_WEEK_MINUTES = 7 * DAY_MINUTES


class Period(Model):
    """A shift or a break, by the clock on the wall."""

    days: Annotated[tuple[Weekdays, ...], Field(min_length=1, max_length=7)] = ("mon-sun",)
    """The weekdays on which it begins, such as [mon-thu, sat]; every day by default."""
    from_time: TimeOfDay = Field(alias="from")
    """Hours and minutes, such as "06:00"."""
    to_time: TimeOfDay = Field(alias="to")
    """If this is not after `from`, it is on the next day."""

    @cached_property
    def weekdays(self) -> frozenset[int]:
        return frozenset(day for days in self.days for day in weekdays_of(days))

    @cached_property
    def minutes(self) -> range:
        """Counted from the midnight before it begins."""
        start, end = minutes_of(self.from_time), minutes_of(self.to_time)
        return range(start, end if end > start else end + DAY_MINUTES)

    @cached_property
    def minutes_of_week(self) -> int:
        """A bit mask, from Monday 00:00. What runs past Sunday's end is at the start again."""
        on_monday = (1 << self.minutes.stop) - (1 << self.minutes.start)
        mask = _union(on_monday << day * DAY_MINUTES for day in self.weekdays)
        past_sunday, within_week = divmod(mask, 1 << _WEEK_MINUTES)
        return within_week | past_sunday

    @model_validator(mode="after")
    def _check_start(self) -> "Period":
        if self.minutes.start == DAY_MINUTES:
            raise InputError("24:00 ends a day; write 00:00, and the day that begins then", place=("from",))
        return self


class Calendar(Model):
    """The working hours of a cell."""

    time_zone: TimeZone
    """An IANA name, such as Europe/Berlin."""
    shifts: Annotated[tuple[Period, ...], Field(min_length=1, max_length=MAX_PERIODS)]
    breaks: Annotated[tuple[Period, ...], Field(max_length=MAX_PERIODS)] = ()
    """Those that the whole cell takes together."""
    days_off: Annotated[tuple[Dates, ...], Field(max_length=MAX_DAYS_OFF)] = ()
    """Dates on which no shift begins, such as 2026-12-25 or 2026-12-27 to 2026-12-31."""
    start: DateAndTime | None = None
    """When a simulation begins, such as 2026-03-23 06:00; by default with the first shift of a week."""

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @cached_property
    def start_timestamp(self) -> float:
        """The time 0 of a simulation, in POSIX seconds."""
        if self.start is not None:
            return timestamp_of(*date_and_minutes_of(self.start), self.zone)
        first_minute = min(day * DAY_MINUTES + shift.minutes.start for shift in self.shifts for day in shift.weekdays)
        return timestamp_of(DEFAULT_START, first_minute, self.zone)

    def local(self, timestamp: float) -> datetime:
        return datetime.fromtimestamp(timestamp, self.zone)

    def working_time(self, around: float, origin: float = 0.0) -> WorkingTime:
        """Exact for `REACH_DAYS` on either side of the POSIX time `around`. Its times count from `origin`."""
        time_off = _time_off(self, self.local(around).date())
        return WorkingTime(TimeOff(start - origin, end - origin, is_break) for start, end, is_break in time_off)

    @model_validator(mode="after")
    def _check_breaks(self) -> "Calendar":
        in_shifts = _union(shift.minutes_of_week for shift in self.shifts)
        for index, period in enumerate(self.breaks):
            if len(period.minutes) > DAY_MINUTES / 2:
                message = "this break would last over 12 hours; put the earlier time under `from`"
                raise InputError(message, place=("breaks", index))
            if not in_shifts & period.minutes_of_week:
                message = "this break lies in no shift; check its times, and that `days` has the day on which it begins"
                raise InputError(message, place=("breaks", index))
        if not in_shifts & ~_union(period.minutes_of_week for period in self.breaks):
            raise InputError("the breaks leave no working time; shorten them", place=("breaks",))
        return self


def _union(masks: Iterable[int]) -> int:
    return reduce(or_, masks, 0)


@lru_cache(maxsize=8)
def _time_off(calendar: Calendar, middle: date) -> tuple[TimeOff, ...]:
    """In POSIX seconds. The spans may overlap."""
    days = [middle + timedelta(offset) for offset in range(-REACH_DAYS, REACH_DAYS + 1)]
    return (*_between_shifts(calendar, days), *_breaks(calendar, days))


def _between_shifts(calendar: Calendar, days: list[date]) -> Iterator[TimeOff]:
    zone, days_off = calendar.zone, list(map(dates_of, calendar.days_off))
    shifts = sorted(
        (timestamp_of(day, shift.minutes.start, zone), timestamp_of(day, shift.minutes.stop, zone))
        for day in days
        if not any(first <= day <= last for first, last in days_off)
        for shift in calendar.shifts
        if day.weekday() in shift.weekdays
    )
    worked_until = timestamp_of(days[0], 0, zone)
    for start, end in shifts:
        yield TimeOff(worked_until, start)
        worked_until = max(worked_until, end)
    yield TimeOff(worked_until, timestamp_of(days[-1], DAY_MINUTES, zone))


def _breaks(calendar: Calendar, days: list[date]) -> Iterator[TimeOff]:
    """A break keeps its length in the night when the clocks change."""
    for period in calendar.breaks:
        for day in days:
            if day.weekday() in period.weekdays:
                start = timestamp_of(day, period.minutes.start, calendar.zone)
                yield TimeOff(start, start + 60 * len(period.minutes), is_break=True)
