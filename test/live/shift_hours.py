"""Working hours as somebody reads them off a calendar and a clock. It uses none of the product's calendar code."""

from datetime import date, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


class Hours:
    def __init__(self, problem):
        """The calendar must have a `start`, and give its days one by one."""
        self._calendar = problem.to_data().get("calendar")
        if self._calendar:
            self._zone = ZoneInfo(self._calendar["time_zone"])
            self._start = datetime.fromisoformat(self._calendar["start"]).replace(tzinfo=self._zone)

    def clock_at(self, seconds):
        return (self._start.astimezone(timezone.utc) + timedelta(seconds=seconds)).astimezone(self._zone)

    def works_at(self, seconds):
        if not self._calendar:
            return True
        clock, days_off = self.clock_at(seconds), list(map(date.fromisoformat, self._calendar.get("days_off", ())))
        shift_days = [day for shift in self._calendar["shifts"] if (day := _day_begun(shift, clock))]
        on_break = any(_day_begun(period, clock) for period in self._calendar.get("breaks", ()))
        return not on_break and any(day not in days_off for day in shift_days)

    def stops_between(self, start, end):
        """All times in a calendar are whole minutes."""
        return self._calendar and not all(map(self.works_at, (*range(int(start) + 1, int(end), 60), start, end)))


def _day_begun(period, clock):
    """The day on which the period began, if the clock shows a time within it."""
    time, is_overnight = f"{clock:%H:%M}", period["to"] <= period["from"]
    if period["from"] <= time and (is_overnight or time < period["to"]):
        day = clock.date()
    elif is_overnight and time < period["to"]:
        day = clock.date() - timedelta(days=1)
    else:
        return None
    return day if DAYS[day.weekday()] in period.get("days", DAYS) else None
