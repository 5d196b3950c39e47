"""A worker takes another task than the one shown."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from hrc_scheduler.execution.dispatch import lifecycle, preconditions
from hrc_scheduler.execution.events import WorkerPicked
from hrc_scheduler.execution.state.board_record import BoardRecord
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.plan import Assignment, PlanEntry
from hrc_scheduler.execution.state.records import Dispatch
from hrc_scheduler.model.errors import InputError

MAX_OFFERED = 12


class Offers(NamedTuple):
    entries: list[PlanEntry]
    grow_at: float = math.inf
    """When time alone may add one."""


def offers(observed: ObservedCell, worker: str) -> Offers:
    """The first few tasks that the worker may take instead, at this moment."""
    shown = observed.dispatches.work_of(worker)
    unburdened = observed.without(shown)
    entries, grow_at = [], math.inf
    for entry in _candidates(observed, worker, shown):
        if wait := preconditions.why_blocked(unburdened, entry, volunteered=True):
            grow_at = min(grow_at, wait.until)
            continue
        entries.append(entry)
        if len(entries) == MAX_OFFERED:
            break
    return Offers(entries, grow_at)


def worker_picked(observed: ObservedCell, event: WorkerPicked) -> None:
    worker, shown = event.worker, observed.dispatches.work_of(event.worker)
    if event.dispatch != (shown.id if shown else ""):
        return
    candidates = _candidates(observed, worker, shown)
    entry = next((entry for entry in candidates if (entry.board, entry.tasks[0]) == (event.board, event.task)), None)
    if entry is None or preconditions.why_blocked(observed.without(shown), entry, volunteered=True):
        raise InputError(f"{worker} cannot take {event.task!r} of {event.board!r} now; pick one of other_tasks")
    if shown is not None:
        lifecycle.withdraw(observed, shown, f"{worker} picked {event.task} instead")
    board = observed.boards[entry.board]
    # With the shown task withdrawn, the board may have been set aside, or the picked task deferred.
    if observed.is_to_do(board, event.task) and not board.set_aside:
        board.barred.get(event.task, set()).discard(worker)
        lifecycle.start(observed, entry)
    observed.planning.want(f"{worker} picked {event.task}")


def solo_entry(observed: ObservedCell, worker: str, station: str, board: BoardRecord, name: str) -> PlanEntry | None:
    """The task as the worker would do it alone, if they can and it is still to be done."""
    if not observed.is_to_do(board, name) or len(board.product.partners[name]) > 1:
        return None
    duration = observed.cell.agent_by_id[worker].time_for(board.routing.task_by_id[name])
    if duration is None:
        return None
    return PlanEntry(board.id, station, observed.now, (Assignment(name, (worker,), duration * observed.unit_s),))


def _candidates(observed: ObservedCell, worker: str, shown: Dispatch | None) -> Iterator[PlanEntry]:
    """The planned tasks at the worker's stations whose predecessors are done, if the worker may leave the shown one."""
    if shown and (shown.started_at is not None or shown.void or len(observed.dispatches.bundle_of(shown)) > 1):
        return
    if shown and shown.left_open:
        return
    for station in observed.stations_of(worker):
        board = observed.boards.get(preconditions.next_board_at(observed, station) or "")
        if board is None:
            continue
        for task in board.routing.tasks:
            is_ready = task.id not in board.done and all(link.task in board.done for link in task.after)
            is_planned = is_ready and (board.id, task.id) in observed.planning.agenda.by_task
            if is_planned and (entry := solo_entry(observed, worker, station, board, task.id)):
                yield entry
