"""A worker takes another task than the one shown."""

import math
from typing import NamedTuple

from hrc_scheduler.execution.dispatch import lifecycle, preconditions
from hrc_scheduler.execution.events import WorkerPicked
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.plan import Assignment, PlanEntry
from hrc_scheduler.execution.state.records import BoardRecord, Dispatch
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.product import Task

MAX_OFFERED = 12


class Offers(NamedTuple):
    entries: list[PlanEntry]
    grow_at: float = math.inf
    """When time alone may add one."""


def offers(observed: ObservedCell, worker: str, station: str) -> Offers:
    """The first few tasks that the worker may take instead, at this moment."""
    shown = observed.dispatches.work_of(worker)
    board = observed.boards.get(preconditions.next_board_at(observed, station) or "")
    if board is None or not _may_leave(observed, shown):
        return Offers([])
    unburdened = observed.without(shown)
    entries, grow_at = [], math.inf
    for task in board.product.tasks:
        is_shown = shown is not None and task.id == shown.task
        if is_shown or (entry := _solo_entry(unburdened, worker, station, board, task)) is None:
            continue
        if wait := preconditions.why_blocked(unburdened, entry):
            grow_at = min(grow_at, wait.until)
            continue
        entries.append(entry)
        if len(entries) == MAX_OFFERED:
            break
    return Offers(entries, grow_at)


def worker_picked(observed: ObservedCell, event: WorkerPicked) -> None:
    shown, station = observed.dispatches.work_of(event.worker), observed.cell.agent_by_id[event.worker].station
    if event.dispatch != (shown.id if shown else "") or station is None:
        return
    board = observed.boards.get(event.board)
    task = board.product.task_by_id.get(event.task) if board else None
    unburdened = observed.without(shown)
    entry = _solo_entry(unburdened, event.worker, station, board, task) if board and task else None
    if entry is None or preconditions.why_blocked(unburdened, entry) or not _may_leave(observed, shown):
        raise InputError(f"{event.worker} cannot take {event.task!r} of {event.board!r} now; pick one of other_tasks")
    if shown is not None:
        lifecycle.end(observed, shown, done=False, note=f"{event.worker} picked {event.task} instead")
        lifecycle.settle(observed, [shown])
    lifecycle.start(observed, entry)
    observed.planning.want(f"{event.worker} picked {event.task}")


def _may_leave(observed: ObservedCell, shown: Dispatch | None) -> bool:
    return shown is None or (shown.started_at is None and len(observed.dispatches.bundle_of(shown)) == 1)


def _solo_entry(observed: ObservedCell, worker: str, station: str, board: BoardRecord, task: Task) -> PlanEntry | None:
    duration = observed.cell.agent_by_id[worker].look_up(task.durations)
    if duration is None or task.id in board.done or any(link.task not in board.done for link in task.after):
        return None
    is_planned = (board.id, task.id) in observed.planning.agenda.by_task
    if not is_planned or len(board.product.partners[task.id]) > 1 or not observed.is_to_do(board, task.id):
        return None
    return PlanEntry(board.id, station, observed.now, (Assignment(task.id, (worker,), duration * observed.unit_s),))
