"""Shifts and breaks begin and end, and the supervisor orders overtime."""

from collections.abc import Mapping

from hrc_scheduler.execution.dispatch.wait_reasons import Wait, WaitCause
from hrc_scheduler.execution.events import OvertimeSet
from hrc_scheduler.execution.replanning import triggers
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.records import WHOLE_CELL, Idle, Span
from hrc_scheduler.execution.state.timer import ROUNDING_S
from hrc_scheduler.model.errors import InputError

LONGEST_OVERTIME_S = 86400
FURTHEST_OVERTIME_S = 31 * 86400
# Past overtime still counts towards lateness. This many spans are kept, those to come included.
KEPT_OVERTIME = 50


def follow_clock(observed: ObservedCell, speed: float) -> None:
    """Working hours are times of day, so they move when the clock is set."""
    calendar = observed.calendar
    if calendar.is_out_of_date(speed):
        if calendar.time_zero:
            note_time_off(observed)
        calendar.follow_clock(speed)
        observed.outbox.changed = True


def overtime_set(observed: ObservedCell, event: OvertimeSet) -> None:
    counters, calendar, now = observed.counters, observed.calendar, observed.now
    _require_valid(observed, event)
    if event.lasts_s:
        span = Span(now + event.starts_in_s, now + event.starts_in_s + event.lasts_s)
        counters.overtime = sorted({*counters.overtime, span})[-KEPT_OVERTIME:]
        start, end = map(calendar.local, span)
        observed.alerts.add(f"Overtime is set from {start:%a %Y-%m-%d %H:%M} to {end:%a %H:%M}.")
    else:
        counters.overtime = [Span(start, min(end, now)) for start, end in counters.overtime if start < now]
        observed.alerts.add("Overtime is called off.")
    calendar.renew()
    observed.planning.unplannable.clear()
    observed.planning.want("the overtime has changed")


def watch(observed: ObservedCell) -> None:
    """The plan that is made in time off is for the next shift. It is made anew once it is known who has come."""
    calendar = observed.calendar
    time_off = observed.working_time.next_off(observed.now + ROUNDING_S)
    if time_off is not None:
        observed.timer.set(time_off.start)
        observed.timer.set(time_off.end)
    is_working = calendar.time_off is None
    if is_working != calendar.was_working and observed.boards:
        observed.planning.want("work starts again" if is_working else "time off has begun")
    calendar.was_working = is_working


def plan_around_cuts(observed: ObservedCell, waits: Mapping[str, Wait]) -> None:
    """An agent whose next task must wait until after a break may have other work to do before it."""
    for agent, wait in waits.items():
        if wait.cause is WaitCause.MAX_LAG_CUT:
            entry = next(observed.entries_of(agent))
            if entry.start < wait.until - observed.unit_s:
                triggers.drift(observed, f"time off would cut the max_lag after {entry.tasks[0]} on {entry.board}")


def note_time_off(observed: ObservedCell) -> None:
    """The journal gets the time off that has passed, so that reports hold whatever becomes of the calendar."""
    counters, now = observed.counters, observed.now
    since = now if counters.time_off_noted_until is None else counters.time_off_noted_until
    counters.time_off_noted_until = now
    for time_off in observed.working_time.off_within(since, now):
        start, end = max(time_off.start, since), min(time_off.end, now)
        if start < end:
            observed.outbox.save(Idle(WHOLE_CELL, WaitCause.TIME_OFF.value, start, end))


def _require_valid(observed: ObservedCell, event: OvertimeSet) -> None:
    if observed.cell.calendar is None:
        raise InputError("this cell always works, so it has no overtime; give the cell file a `calendar`")
    if not 0 <= event.starts_in_s <= FURTHEST_OVERTIME_S:
        raise InputError("overtime begins now or within 31 days; give such a time", place=("starts_in_s",))
    if not 0 <= event.lasts_s <= LONGEST_OVERTIME_S:
        raise InputError("overtime lasts for up to 24 hours; order each day by itself", place=("lasts_s",))
    if event.lasts_s and sum(span.end > observed.now for span in observed.counters.overtime) >= KEPT_OVERTIME:
        raise InputError(f"overtime has been ordered {KEPT_OVERTIME} times, which is the limit; call it off first")
