"""Times of day, weekdays, dates and time zones, as people write them in a calendar."""

import re
from bisect import bisect_left
from collections.abc import Callable
from datetime import date, datetime, timedelta
from typing import Annotated
from zoneinfo import ZoneInfo, available_timezones

from pydantic import BeforeValidator

from hrc_scheduler.model.errors import InputError, quoted

DAY_MINUTES = 24 * 60
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
YEARS = range(2001, 2200)

_TIME_OF_DAY = re.compile(r"([0-9]{1,2}):([0-5][0-9])(?::00)?")
_DATE = re.compile(r"([0-9]{4})-([0-9]{1,2})-([0-9]{1,2})")
_RANGE_OF_DATES = re.compile(r"\s*(?:\.\.|\sto\s|\s[-\u2013]\s)\s*")
_RANGE_OF_WEEKDAYS = re.compile(r"\s*(?:\.\.|\sto\s|[-\u2013])\s*")


def minutes_of(text: str) -> int:
    """`06:30` is 390 minutes after midnight."""
    match = _TIME_OF_DAY.fullmatch(text.strip())
    if not match or (minutes := 60 * int(match[1]) + int(match[2])) > DAY_MINUTES:
        # A YAML 1.1 tool that has read and written the file leaves 1320 where 22:00 stood.
        raise InputError(f'{quoted(text)} is no time of day; write hours and minutes in quotes, such as "22:00"')
    return minutes


def weekdays_of(text: str) -> list[int]:
    """Of a day or a range such as `mon-fri`, which may go over the weekend. Monday is 0."""
    first, last = map(_weekday, _ends_of(text.strip().lower(), _RANGE_OF_WEEKDAYS))
    return [(first + step) % 7 for step in range((last - first) % 7 + 1)]


def dates_of(text: str) -> tuple[date, date]:
    """The first and the last day of a date or a range such as `2026-12-24 to 2026-12-31`."""
    first, last = map(_date, _ends_of(text.strip(), _RANGE_OF_DATES))
    if last < first:
        raise InputError(f"{quoted(text)} ends before it begins; put the earlier date first")
    return first, last


def date_and_minutes_of(text: str) -> tuple[date, int]:
    """Of `2026-03-23 06:00`. A date alone means its midnight."""
    day, _, time_of_day = text.strip().replace("T", " ").partition(" ")
    return _date(day), minutes_of(time_of_day or "00:00")


def timestamp_of(day: date, minutes: int, zone: ZoneInfo) -> float:
    """The first moment at which the zone's clocks show that time, or have jumped past it. Minutes may pass a day."""
    wanted = datetime(day.year, day.month, day.day) + timedelta(minutes=minutes)
    first, second = (int(wanted.replace(tzinfo=zone, fold=fold).timestamp()) for fold in (0, 1))
    if first <= second:
        return first

    def has_come(moment: int) -> bool:
        return datetime.fromtimestamp(moment, zone).replace(tzinfo=None) >= wanted

    # The clocks skip this time, and the two readings lie on either side of their jump.
    return second + bisect_left(range(second, first), True, key=has_come)


def _ends_of(text: str, separator: re.Pattern[str]) -> tuple[str, str]:
    parts = separator.split(text, maxsplit=1)
    return parts[0], parts[-1]


def _weekday(name: str) -> int:
    for number, weekday in enumerate(WEEKDAYS):
        if len(name) >= 3 and weekday.startswith(name):
            return number
    raise InputError(f"{quoted(name)} is no weekday; write a list such as [mon, wed], or a range such as mon-fri")


def _date(text: str) -> date:
    if match := _DATE.fullmatch(text):
        year, month, day = map(int, match.groups())
        if year not in YEARS:
            raise InputError(f"{quoted(text)} is too far off; write a year from {YEARS[0]} to {YEARS[-1]}")
        try:
            return date(year, month, day)
        except ValueError:
            pass
    raise InputError(f"{quoted(text)} is no date; write year, month and day, such as 2026-12-25")


def _require_zone(text: str) -> None:
    name = text.strip()
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        city = name.rpartition("/")[2].replace(" ", "_").casefold()
        same_city = (zone for zone in available_timezones() if zone.rpartition("/")[2].casefold() == city)
        zone = min(same_city, key=len, default=None)
        remedy = f"did you mean {zone!r}?" if zone else "write an IANA name, such as Europe/Berlin or America/Chicago"
        raise InputError(f"unknown time zone {quoted(name)}; {remedy}") from None


def _text_for(read: Callable[[str], object]) -> BeforeValidator:
    """Keeps the text that `read` accepts. Other YAML readers hand over dates and numbers, which become text again."""

    def checked(value: object) -> object:
        if not isinstance(value, str | int | float | date):
            return value
        read(str(value))
        return str(value).strip()

    return BeforeValidator(checked)


TimeOfDay = Annotated[str, _text_for(minutes_of)]
Weekdays = Annotated[str, _text_for(weekdays_of)]
Dates = Annotated[str, _text_for(dates_of)]
DateAndTime = Annotated[str, _text_for(date_and_minutes_of)]
TimeZone = Annotated[str, _text_for(_require_zone)]
