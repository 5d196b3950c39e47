"""A worker takes another task than the one shown."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from hrc_scheduler.execution.dispatch import lifecycle, preconditions
from hrc_scheduler.execution.events import WorkerPicked
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.plan import Assignment, Step
from hrc_scheduler.execution.state.records import BoardRecord, Dispatch
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.product import Task

MAX_OFFERED = 12


def offers(observed: ObservedCell, worker: str, station: str) -> list[Step]:
    """The first few tasks that the worker may take instead, at this moment."""
    shown = observed.work_of(worker)
    board = observed.boards.get(preconditions.next_board_at(observed, station) or "")
    if board is None or not _may_leave(observed, shown):
        return []
    with _set_aside(observed, shown):
        others = (task for task in board.product.tasks if shown is None or task.id != shown.task)
        return list(
            islice(filter(None, (_allowed(observed, worker, station, board, task) for task in others)), MAX_OFFERED)
        )


def worker_picked(observed: ObservedCell, event: WorkerPicked) -> None:
    shown, station = observed.work_of(event.worker), observed.cell.agent_by_id[event.worker].station
    if event.dispatch != (shown.id if shown else "") or station is None:
        return
    board = observed.boards.get(event.board)
    task = board.product.task_by_id.get(event.task) if board else None
    with _set_aside(observed, shown):
        step = _allowed(observed, event.worker, station, board, task) if board and task else None
    if step is None or not _may_leave(observed, shown):
        raise InputError(f"{event.worker} cannot take {event.task!r} of {event.board!r} now; pick one of other_tasks")
    if shown is not None:
        lifecycle.end(observed, shown, done=False, note=f"{event.worker} picked {event.task} instead")
        lifecycle.settle(observed, [shown])
    lifecycle.start(observed, step)
    observed.want_plan(f"{event.worker} picked {event.task}")


def _may_leave(observed: ObservedCell, shown: Dispatch | None) -> bool:
    return shown is None or (shown.started_at is None and len(observed.job_of(shown)) == 1)


def _allowed(observed: ObservedCell, worker: str, station: str, board: BoardRecord, task: Task) -> Step | None:
    duration = observed.cell.agent_by_id[worker].look_up(task.durations)
    if duration is None or task.id in board.done or any(link.task not in board.done for link in task.after):
        return None
    is_planned = (board.id, task.id) in observed.agenda.by_task
    if not is_planned or len(board.product.partners[task.id]) > 1 or not observed.is_to_do(board, task.id):
        return None
    step = Step(board.id, station, observed.now, (Assignment(task.id, (worker,), duration * observed.unit_s),))
    return None if preconditions.why_blocked(observed, step) else step


@contextmanager
def _set_aside(observed: ObservedCell, shown: Dispatch | None) -> Iterator[None]:
    """The floor as it would be if this instruction had not gone out."""
    dispatches = observed.dispatches
    observed.dispatches = {name: dispatch for name, dispatch in dispatches.items() if dispatch is not shown}
    try:
        yield
    finally:
        observed.dispatches = dispatches
