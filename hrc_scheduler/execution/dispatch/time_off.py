"""What the calendar keeps from starting: everything in time off, and before it a max_lag that it would cut."""

import math

from hrc_scheduler.execution.dispatch.max_lag_chains import MaxLagChains
from hrc_scheduler.execution.dispatch.wait_reasons import Wait, WaitCause
from hrc_scheduler.execution.state.board_record import BoardRecord
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.plan import PlanEntry


def why_not_working(observed: ObservedCell) -> Wait | None:
    time_off = observed.calendar.time_off
    if time_off is None:
        return None
    key = "common_break" if time_off.is_break else "off_hours"
    return Wait.of(WaitCause.TIME_OFF, key, time_off.end, **_date_and_time(observed, time_off.end))


def why_max_lag_would_be_cut(observed: ObservedCell, board: BoardRecord, entry: PlanEntry) -> Wait | None:
    if observed.cell.calendar is None or not board.routing.max_lag_links:
        return None
    chains, task = chains_of(observed, board), entry.tasks[0]
    if set(entry.tasks).isdisjoint(chains.openers) or observed.reached(
        start := chains.earliest_start(task, observed.now)
    ):
        return None
    if start == math.inf:
        return Wait.of(WaitCause.MAX_LAG_CUT, "never_fits", task=task, board=board.id)
    return Wait.of(
        WaitCause.MAX_LAG_CUT, "would_be_cut", start, task=task, board=board.id, **_date_and_time(observed, start)
    )


def chains_of(observed: ObservedCell, board: BoardRecord) -> MaxLagChains:
    running = {dispatch.task for dispatch in observed.dispatches.on_board(board.id)}
    waived = observed.planning.waived.get(board.id, ())
    return MaxLagChains(observed.cell, observed.working_time, observed.pace, board.routing, board.done, running, waived)


def _date_and_time(observed: ObservedCell, moment: float) -> dict[str, str]:
    """In figures, which read alike in every language."""
    local = observed.calendar.local(moment)
    return {"date": f"{local:%Y-%m-%d}", "time": f"{local:%H:%M}"}
