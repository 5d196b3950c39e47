"""Shifts and breaks begin and end, and the supervisor orders overtime."""

from collections.abc import Mapping

from hrc_scheduler.execution.dispatch import board_flow
from hrc_scheduler.execution.dispatch.wait_reasons import Wait, WaitCause
from hrc_scheduler.execution.events import OvertimeCancelled, OvertimeSet
from hrc_scheduler.execution.replanning import triggers
from hrc_scheduler.execution.state.board_record import Span
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.records import WHOLE_CELL, Idle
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
            _note_time_off(observed)
        calendar.follow_clock(speed)
        observed.outbox.changed = True


def overtime_set(observed: ObservedCell, event: OvertimeSet) -> None:
    span = Span(max(event.start, observed.now), event.end)
    _require_valid(observed, span)
    if not any(known.start <= span.start and span.end <= known.end for known in observed.counters.overtime):
        start, end = map(observed.calendar.local, span)
        observed.alerts.add(f"Overtime is ordered from {start:%a %Y-%m-%d %H:%M} to {end:%a %H:%M}.")
        _change_overtime(observed, sorted([*observed.counters.overtime, span])[-KEPT_OVERTIME:])


def overtime_cancelled(observed: ObservedCell, _: OvertimeCancelled) -> None:
    now, overtime = observed.now, observed.counters.overtime
    if any(span.end > now for span in overtime):
        observed.alerts.add("Overtime is called off.")
        _change_overtime(observed, [Span(start, min(end, now)) for start, end in overtime if start < now])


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
        board_flow.follow_crew(observed)
    calendar.was_working = is_working
    if is_working or observed.outbox.changed:  # A night in which nothing happens takes one record.
        _note_time_off(observed)


def plan_around_cuts(observed: ObservedCell, waits: Mapping[str, Wait]) -> None:
    """An agent whose next task must wait until after a break may have other work to do before it."""
    for agent, wait in waits.items():
        if wait.cause is WaitCause.MAX_LAG_CUT:
            entry = next(observed.entries_of(agent))
            if entry.start < wait.until - observed.unit_s:
                triggers.drift(observed, f"time off would cut the max_lag after {entry.tasks[0]} on {entry.board}")


def _note_time_off(observed: ObservedCell) -> None:
    """The journal gets the time off that has passed, so that reports hold whatever becomes of the calendar."""
    counters, now = observed.counters, observed.now
    since = now if counters.time_off_noted_until is None else counters.time_off_noted_until
    counters.time_off_noted_until = now
    for time_off in observed.working_time.off_within(since, now):
        start, end = max(time_off.start, since), min(time_off.end, now)
        if start < end:
            observed.outbox.save(Idle(WHOLE_CELL, WaitCause.TIME_OFF.value, start, end))


def _change_overtime(observed: ObservedCell, overtime: list[Span]) -> None:
    observed.counters.overtime = overtime
    observed.calendar.renew()
    observed.planning.unplannable.clear()
    observed.planning.want("the overtime has changed")


def _require_valid(observed: ObservedCell, overtime: Span) -> None:
    if observed.cell.calendar is None:
        raise InputError("this cell always works, so it has no overtime; give the cell file a `calendar`")
    if not overtime.start <= observed.now + FURTHEST_OVERTIME_S:
        raise InputError("overtime can be ordered up to 31 days ahead; give an earlier start")
    if not overtime.start < overtime.end:
        raise InputError("this overtime would be over before it began; give an end after its start, and after now")
    if overtime.end > overtime.start + LONGEST_OVERTIME_S:
        raise InputError("overtime lasts for up to 24 hours; order each day by itself")
    if sum(span.end > observed.now for span in observed.counters.overtime) >= KEPT_OVERTIME:
        raise InputError(f"{KEPT_OVERTIME} spans of overtime are still to come, which is the limit; order this later")
