"""Arithmetic on a time line from which nights, breaks and days off are left out. All times are seconds."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple


class TimeOff(NamedTuple):
    """A span in which the cell does not work. Its start belongs to it, and its end does not."""

    start: float
    end: float
    is_break: bool = False
    """It lies within a shift."""


class WorkingTime:
    """All time but the given time off. With none, it is plain arithmetic."""

    def __init__(self, time_off: Iterable[TimeOff] = ()) -> None:
        spans = _merged(time_off)
        # Lists of plain numbers, since a copy goes to the planner with every request.
        self._starts = [span.start for span in spans]
        self._ends = [span.end for span in spans]
        self._are_breaks = [span.is_break for span in spans]
        self._off_before = [0.0, *accumulate(span.end - span.start for span in spans)]
        self._readings = [start - off_s for start, off_s in zip(self._starts, self._off_before, strict=False)]
        """What a clock that stands still in time off shows during each span."""

    def off_at(self, moment: float) -> TimeOff | None:
        span = self.next_off(moment)
        return span if span and span.start <= moment else None

    def next_off(self, moment: float) -> TimeOff | None:
        """The time off that holds the moment, or else the first after it."""
        return next(self.off_within(moment, math.inf), None)

    def off_within(self, start: float, end: float) -> Iterator[TimeOff]:
        """The spans that hold any moment from `start` to `end`, uncut."""
        for index in range(bisect_right(self._ends, start), len(self._ends)):
            if self._starts[index] > end:
                return
            yield TimeOff(self._starts[index], self._ends[index], self._are_breaks[index])

    def resumes_at(self, moment: float) -> float:
        """The first working moment from this one on."""
        span = self.off_at(moment)
        return span.end if span else moment

    def resumed_at(self, moment: float) -> float:
        """The end of the last time off before the moment."""
        index = bisect_right(self._ends, moment)
        return self._ends[index - 1] if index else -math.inf

    def between(self, start: float, end: float) -> float:
        """The working seconds from `start` to `end`; negative if the end comes first."""
        if (span := self.off_at(start)) and span.start <= end <= span.end:
            return 0.0
        return end - start - (self._off_until(end) - self._off_until(start))

    def after(self, start: float, seconds: float) -> float:
        """When so many working seconds from `start` have passed. Work that just fills a shift ends with it."""
        if seconds <= 0:
            return start
        off_s = self._off_until(start)
        spans_passed = bisect_left(self._readings, start - off_s + seconds)
        return start + seconds + (self._off_before[spans_passed] - off_s)

    def with_work(self, overtime: Iterable[tuple[float, float]]) -> "WorkingTime":
        """A copy in which all the time from each start to its end is worked."""
        spans = list(self.off_within(-math.inf, math.inf))
        for start, end in overtime:
            spans = [rest for span in spans for rest in _outside(span, start, end)]
        return WorkingTime(spans)

    def _off_until(self, moment: float) -> float:
        index = bisect_right(self._ends, moment)
        begun_s = max(0.0, moment - self._starts[index]) if index < len(self._starts) else 0.0
        return self._off_before[index] + begun_s


def _outside(span: TimeOff, start: float, end: float) -> tuple[TimeOff, ...]:
    """What is left of the span before `start` and after `end`. Either part may be empty."""
    if span.end <= start or end <= span.start:
        return (span,)
    return span._replace(end=start), span._replace(start=end)


def _merged(spans: Iterable[TimeOff]) -> list[TimeOff]:
    """In order, and with working time between any two. A break that touches the end of a shift is no break."""
    merged: list[TimeOff] = []
    for span in sorted(span for span in spans if span.start < span.end):
        if merged and span.start <= (last := merged[-1]).end:
            merged[-1] = TimeOff(last.start, max(last.end, span.end), last.is_break and span.is_break)
        else:
            merged.append(span)
    return merged


ALWAYS = WorkingTime()
