"""Work is to be done again, with all that depends on it: at a supervisor's request, or because a part is missing."""

from hrc_scheduler.execution.dispatch import board_flow, lifecycle
from hrc_scheduler.execution.events import BoardCommanded, PartReported
from hrc_scheduler.execution.refusals import ConflictError
from hrc_scheduler.execution.routing.dependents import Work, all_work_on, merged, whole, with_dependents
from hrc_scheduler.execution.state.board_record import BoardRecord
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.records import Dispatch, Kind, Stage
from hrc_scheduler.model.errors import unknown
from hrc_scheduler.model.wording import english


def rework_requested(observed: ObservedCell, board: BoardRecord, event: BoardCommanded) -> None:
    if event.request and event.request in board.requests:
        return
    graph, task, part = board.graph, event.task, event.part
    if (task or not part) and task not in board.product.task_by_id:
        raise unknown("task", task, board.product.task_by_id)
    if part and part not in (parts := graph.parts(task) if task else graph.tasks_of_part):
        raise unknown("part", part, parts)
    named_parts = {part} if part else set(graph.parts(task))
    if named_parts and named_parts <= board.missing:
        fit_missing_parts(observed, board, named_parts)
    else:
        work = _requested_work(board, task, part)
        reopened = redo(observed, board, work)
        what = f"{task or 'All work'} for {part}" if part else task
        others = [name for name in reopened if name not in work]
        with_others = f", with {english().listed(others)}" if others else ""
        observed.alerts.add(f"{what} on {board.id} will be reworked{with_others}.")
    board.requests.add(event.request)


def part_reported(observed: ObservedCell, event: PartReported) -> None:
    """Its replacement starts from its first task, so all work on the part is owed again."""
    dispatch = observed.dispatches.get(event.dispatch)
    if dispatch is None or dispatch.agent != event.worker or dispatch.stage is not Stage.SENT:
        return
    if dispatch.void or dispatch.left_open:
        return
    board, part = observed.boards[dispatch.board], event.part
    if part not in board.graph.parts(dispatch.task):
        raise unknown("part", part, board.graph.parts(dispatch.task))
    if part in dispatch.left_out:
        return
    board.missing.add(part)
    detail = f" ({event.detail})" if event.detail else ""
    observed.alerts.add(
        f"{part} for {board.id} is {'bad' if event.bad else 'missing'}{detail}. The rest goes on; "
        f"ask for the rework of {part} once one is to hand."
    )
    redo(observed, board, all_work_on(board.graph, part))
    if not event.bad:
        board.to_unsolder.discard(part)
    if dispatch.void and observed.dispatches.bundle_of(dispatch) == [dispatch]:
        lifecycle.withdraw(observed, dispatch, f"{part} is not to hand")


def fit_missing_parts(observed: ObservedCell, board: BoardRecord, parts: set[str]) -> None:
    board.missing -= parts
    observed.alerts.add(f"{english().listed(sorted(parts))} will now be fitted on {board.id}.")
    redo(observed, board, merged(*(all_work_on(board.graph, part) for part in sorted(parts))))


def redo(observed: ObservedCell, board: BoardRecord, work: Work) -> list[str]:
    """Reopen the work and its dependents, and stop whoever is at them. Returns the tasks that had been finished."""
    graph = board.graph
    spoilt = with_dependents(graph, work, board.done)
    finished = [task for task in spoilt if task in board.done]
    running = [dispatch for dispatch in observed.dispatches.on_board(board.id) if _covers(board, dispatch, spoilt)]
    _note_doubts(observed, board, work, finished, running)
    _note_soldered_parts(board, spoilt)
    for task in {*work, *finished, *(spoilt.keys() & board.owed.keys()), *(dispatch.task for dispatch in running)}:
        board.reopen(task, spoilt[task])
    _forget_history(observed, board, finished)
    _discard_buffered_parts(board)
    _keep_robots_from_unknown_places(observed, board, spoilt)
    if board.ended_at is not None:
        _queue_again(observed, board)
    board_flow.restaff(observed, board)
    for dispatch in running:
        _call_off(observed, board, dispatch, spoilt[dispatch.task])
    observed.planning.want(f"rework on board {board.id}")
    board_flow.review(observed, board)
    return finished


def _requested_work(board: BoardRecord, task: str, part: str) -> Work:
    graph = board.graph
    first = task or graph.tasks_of_part[part][0]
    is_finished = part not in board.parts_left(first) if part else first in board.done
    if not is_finished:
        raise ConflictError(f"{first} on {board.id} is not finished; ask for its rework once it is")
    if not task:
        return all_work_on(graph, part)
    work = {task: frozenset([part])} if part else whole(graph, task)
    if not graph.names_parts or graph.step(task) != "place":
        return work
    # A part whose leads have been cut cannot be inserted again, and its replacement must be bent first.
    trimmed = [name for name in sorted(work[task]) if _has_had(board, name, "cut")]
    return merged(work, *(all_work_on(graph, name) for name in trimmed))


def _has_had(board: BoardRecord, part: str, step: str) -> bool:
    tasks = board.graph.tasks_of_part[part]
    return any(board.graph.step(task) == step and part not in board.parts_left(task) for task in tasks)


def _covers(board: BoardRecord, dispatch: Dispatch, spoilt: Work) -> bool:
    if dispatch.task not in spoilt or dispatch.void:
        return False
    return not board.graph.parts(dispatch.task) or bool(spoilt[dispatch.task] - dispatch.left_out)


def _note_doubts(
    observed: ObservedCell, board: BoardRecord, work: Work, finished: list[str], running: list[Dispatch]
) -> None:
    """A turn that is to be redone may not have happened, and a task that closes the board may have taken it away."""
    graph = board.graph
    if any(task in graph.face_changes for task in work):
        board.face = None
    in_hand = [d.task for d in running if not observed.is_robot(d.agent) or graph.step(d.task) == "unload"]
    if any(task in graph.closing_tasks and task not in work for task in (*finished, *in_hand)):
        board.must_be_returned = True


def _note_soldered_parts(board: BoardRecord, spoilt: Work) -> None:
    inserted_again = (part for task, parts in spoilt.items() if board.graph.step(task) == "place" for part in parts)
    board.to_unsolder.update([part for part in inserted_again if _has_had(board, part, "solder")])


def _forget_history(observed: ObservedCell, board: BoardRecord, reopened: list[str]) -> None:
    """The tasks start afresh, with no Done to take back. A max_lag that has run out meanwhile is no news."""
    last_done = observed.counters.last_done
    for worker, last in list(last_done.items()):
        is_reopened_whole = last.task not in board.done and last.task not in board.owed
        if last.board == board.id and last.kind is Kind.TASK and is_reopened_whole:
            del last_done[worker]
    for task in reopened:
        for history in (board.failures, board.barred, board.barred_people, board.retry_at):
            history.pop(task, None)
        board.missed.discard(task)
        for link in board.product.task_by_id[task].after:
            before = board.done.get(link.task)
            if before and link.max_lag is not None and observed.reached(before.end + link.max_lag * observed.unit_s):
                board.missed.add(task)


def _discard_buffered_parts(board: BoardRecord) -> None:
    """A missing part takes no room in the buffer, now or when it is fitted."""
    for task in board.postponed:
        if board.graph.parts(task) and not board.parts_to_do(task):
            board.parts += board.buffer_change(task)
            board.counted.add(task)


def _keep_robots_from_unknown_places(observed: ObservedCell, board: BoardRecord, spoilt: Work) -> None:
    """If the product does not say which of a task's places are whose, a part of the task is better left to a worker."""
    for name, parts in spoilt.items():
        task = board.product.task_by_id[name]
        described = map(board.product.part_by_reference.get, task.parts)
        are_located = all(part and (part.position or part.pads) for part in described)
        is_split = len(parts) < len(task.parts) and bool(task.places)
        if is_split and not are_located and any(worker.look_up(task.durations) for worker in observed.cell.workers):
            board.barred.setdefault(name, set()).update(robot.id for robot in observed.cell.robots)


def _queue_again(observed: ObservedCell, board: BoardRecord) -> None:
    observed.boards.reopen(board)
    observed.products.keep_revision(board.product)
    board.station, board.touched, board.parts, board.release = None, False, 0, 0.0
    board.must_be_returned, board.face = True, None


def _call_off(observed: ObservedCell, board: BoardRecord, dispatch: Dispatch, parts: frozenset[str]) -> None:
    """A worker who has other parts to do goes on with those. A cobot's goal cannot be changed, so it is stopped."""
    if dispatch.void:
        return
    dispatch.left_out |= parts
    dispatch.timed = False
    observed.outbox.save(dispatch)
    bundle, note = observed.dispatches.bundle_of(dispatch), "earlier work must be redone"
    if dispatch.left_out.issuperset(board.graph.parts(dispatch.task)):
        lifecycle.abandon(observed, bundle, note)
    else:
        lifecycle.call_off(observed, bundle, note)
