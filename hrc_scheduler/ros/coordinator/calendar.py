"""The calendar's part of a `CellState` message."""

from collections.abc import Iterable

from hrc_scheduler.execution.state.board_record import Span
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.model.working_time import TimeOff
from hrc_scheduler.msg import TimeSpan

BEFORE_S = 86400
AHEAD_S = 7 * 86400


def calendar_fields(observed: ObservedCell) -> dict[str, object]:
    if observed.cell.calendar is None:
        return {}
    time_off = list(observed.working_time.off_within(observed.now - BEFORE_S, observed.now + AHEAD_S))
    return {
        "time_zone": observed.cell.calendar.time_zone,
        "time_zero_s": float(observed.calendar.time_zero),
        "breaks": _spans(span for span in time_off if span.is_break),
        "off_hours": _spans(span for span in time_off if not span.is_break),
        "overtime": _spans(span for span in observed.counters.overtime if span.end > observed.now),
    }


def _spans(spans: Iterable[TimeOff | Span]) -> list[TimeSpan]:
    return [TimeSpan(start_s=float(span.start), end_s=float(span.end)) for span in spans]
