"""A max_lag that is about to be missed goes ahead of the plan, and a miss is reported."""

from collections.abc import Iterator
from itertools import takewhile

from hrc_scheduler.execution.dispatch import lifecycle, preconditions, time_off
from hrc_scheduler.execution.dispatch.eligibility import open_modes
from hrc_scheduler.execution.dispatch.max_lag_chains import AGENT_WAIT_S, GRACE
from hrc_scheduler.execution.replanning.estimates import expected_end
from hrc_scheduler.execution.state.board_record import BoardRecord, Phase
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.plan import Assignment, PlanEntry


def meet_max_lags(observed: ObservedCell) -> None:
    for deadline, board, task in sorted(_running_max_lags(observed), key=lambda running: running[0]):
        latest, missed_at = _latest_start(observed, board, task, deadline), deadline + GRACE * observed.unit_s
        planned = observed.planning.agenda.by_task.get((board.id, task))
        if planned and (entry := observed.rest_of(planned)):
            if _is_at_risk(observed, entry, latest):
                _start_first_possible(observed, [entry, *_stand_ins(observed, board, entry)])
            else:
                observed.timer.set(latest)
        if task not in board.missed:
            observed.timer.set(missed_at)
            if observed.reached(missed_at) and _was_late(observed, board, task):
                board.missed.add(task)
                observed.outbox.save(board)
                observed.alerts.add(f"{task} on {board.id} has missed its max_lag.")


def _latest_start(observed: ObservedCell, board: BoardRecord, task: str, deadline: float) -> float:
    """Earlier than the deadline if that falls in time off, or if a start so late would let time off cut the chain."""
    latest = deadline + GRACE * observed.unit_s / 2
    if observed.cell.calendar is None:
        return latest
    if off := observed.working_time.off_at(latest):
        latest = off.start - AGENT_WAIT_S
    return observed.now if time_off.chains_of(observed, board).is_cut(task, latest) else latest


def _start_first_possible(observed: ObservedCell, options: list[PlanEntry]) -> None:
    for entry in options:
        wait = preconditions.why_blocked(observed, entry)
        if wait is None:
            lifecycle.start(observed, entry)
            return
        observed.timer.set(wait.until)


def _running_max_lags(observed: ObservedCell) -> Iterator[tuple[float, BoardRecord, str]]:
    """The latest start of each task that waits with its clock running."""
    for station in observed.cell.station_by_id:
        board = observed.board_at(station)
        if board is None or board.phase is Phase.SCRAPPED:
            continue
        for task, link in board.routing.max_lag_links:
            if link.task in board.done and observed.is_to_do(board, task):
                yield board.done[link.task].end + (link.max_lag or 0) * observed.unit_s, board, task


def _was_late(observed: ObservedCell, board: BoardRecord, task: str) -> bool:
    """It still waits, or went out only just now."""
    return task not in board.done and all(
        d.sent_at == observed.now for d in observed.dispatches.on_board(board.id) if d.task == task
    )


def _is_at_risk(observed: ObservedCell, entry: PlanEntry, latest: float) -> bool:
    """Whether following the plan would start it too late."""
    for agent in entry.agents:
        work = observed.dispatches.work_of(agent)
        ahead = takewhile(lambda other: other != entry, observed.entries_of(agent))
        queued_s = sum(
            assignment.duration_s for other in ahead for assignment in other.assignments if agent in assignment.agents
        )
        free_at = observed.working_time.after(expected_end(observed, work) if work else observed.now, queued_s)
        if preconditions.why_agent_absent(observed, agent) or free_at > latest:
            return True
    return observed.reached(latest)


def _stand_ins(observed: ObservedCell, board: BoardRecord, entry: PlanEntry) -> list[PlanEntry]:
    """The same task by other agents, the fastest first. They step in only if the planned ones are not there."""
    if len(entry.assignments) > 1 or not any(
        observed.dispatches.work_of(agent) or preconditions.why_agent_absent(observed, agent) for agent in entry.agents
    ):
        return []
    task = board.routing.task_by_id[entry.tasks[0]]
    modes = sorted(open_modes(observed.cell, task, entry.station, board.barred), key=lambda mode: mode.duration)
    return [
        entry._replace(assignments=(Assignment(task.id, mode.agents, mode.duration * observed.unit_s),))
        for mode in modes
    ]
