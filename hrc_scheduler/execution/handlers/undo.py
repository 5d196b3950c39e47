"""A worker takes back their last Done."""

from dataclasses import replace

from hrc_scheduler.execution.dispatch import board_flow, handling, lifecycle, preconditions
from hrc_scheduler.execution.events import WorkerUndid
from hrc_scheduler.execution.handlers import rework
from hrc_scheduler.execution.handlers.worker_choice import solo_entry
from hrc_scheduler.execution.routing.dependents import merged
from hrc_scheduler.execution.state.agenda import Agenda
from hrc_scheduler.execution.state.board_record import BoardRecord
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.plan import PlanEntry
from hrc_scheduler.execution.state.records import Kind, LastDone


def worker_undid(observed: ObservedCell, event: WorkerUndid) -> None:
    last = observed.counters.last_done.get(event.worker)
    board = observed.boards.open_or_ended(last.board) if last else None
    if last is None or board is None or last.id != event.dispatch:
        return
    del observed.counters.last_done[event.worker]
    observed.alerts.add(f"{event.worker} has taken back the Done for {last.task} on {board.id}.")
    _clear_screen(observed, event.worker)
    if last.kind is Kind.TASK:
        _undo_task(observed, board, last)
        _show_next(observed, event.worker, board, last)
    elif last.kind is Kind.REMOVE_BOARD:
        _make_room(observed, last)
        board_flow.request_handling(observed, Kind.REMOVE_BOARD, board, last.station)
    else:
        board.must_be_returned |= last.kind is Kind.RETURN_BOARD
        board.face = None
        _drop_next_handling(observed, board)
        _redo_work_since(observed, board, last)


def _clear_screen(observed: ObservedCell, worker: str) -> None:
    """The worker is at the screen, so not at the instruction that it shows."""
    shown = observed.dispatches.work_of(worker)
    if shown and observed.dispatches.bundle_of(shown) == [shown] and shown.active and not shown.left_open:
        board = observed.boards[shown.board]
        board.must_be_returned |= shown.started_at is not None and board.graph.step(shown.task) == "unload"
        lifecycle.withdraw(observed, shown, f"{worker} took back their last Done")
    if at_hand := observed.fixtures.handling_by(worker):
        handling.take_back(observed, at_hand)


def _undo_task(observed: ObservedCell, board: BoardRecord, last: LastDone) -> None:
    if board.ended_at is not None or board.station is None:
        _put_back(observed, board, last)
    else:
        _drop_next_handling(observed, board)
    rework.redo(observed, board, {last.task: frozenset(board.graph.parts(last.task)) - last.left_out})


def _drop_next_handling(observed: ObservedCell, board: BoardRecord) -> None:
    """It was asked for on the strength of the Done."""
    pending = board_flow.handling_of(observed, board)
    if pending and not pending.id and pending.kind is not Kind.REMOVE_BOARD:
        handling.withdraw(observed, pending)


def _put_back(observed: ObservedCell, board: BoardRecord, last: LastDone) -> None:
    """The cell took the board for gone, and it probably still lies where it was."""
    if not _make_room(observed, last):
        board_flow.request_handling(observed, Kind.REMOVE_BOARD, board, last.station)
        return
    if removal := observed.fixtures.handlings.get(last.station):
        handling.withdraw(observed, removal)
        board.must_be_removed = board.ended_at is not None
    was_the_last_task = all(span.end <= last.at for span in board.done.values())
    if board.ended_at is not None:
        observed.boards.reopen(board)
        observed.products.keep_revision(board.product)
    observed.fixtures.occupy(last.station, board)
    board.touched = True
    board.must_be_returned |= not was_the_last_task


def _make_room(observed: ObservedCell, last: LastDone) -> bool:
    """The next board cannot be in the fixture yet. Returns whether it could simply go back into the queue."""
    pending = observed.fixtures.handlings.get(last.station)
    if pending and pending.board != last.board:
        if pending.kind is Kind.REMOVE_BOARD:
            return False
        handling.withdraw(observed, pending)
    successor = observed.board_at(last.station)
    if successor is None:
        return True
    if observed.dispatches.on_board(successor.id) or (successor.done and successor.touched):
        observed.alerts.add(f"Work for {successor.id} may have been done on {last.board}. Inspect {last.board}.")
        successor.must_be_returned = True
        _redo_work_since(observed, successor, last)
        return False
    successor.touched = False
    board_flow.review(observed, successor)
    observed.planning.want(f"board {successor.id} is back in the queue")
    return True


def _redo_work_since(observed: ObservedCell, board: BoardRecord, last: LastDone) -> None:
    """It was done at the wrong board, or on the wrong face."""
    dispatches = (*observed.dispatches.recent, *observed.dispatches.values())
    since = [work for work in dispatches if work.board == board.id and work.sent_at >= last.at]
    spoilt = merged(*({work.task: frozenset(board.graph.parts(work.task)) - work.left_out} for work in since))
    if spoilt:
        rework.redo(observed, board, spoilt)
    observed.outbox.save(board)


def _show_next(observed: ObservedCell, worker: str, board: BoardRecord, last: LastDone) -> None:
    """The worker need not wait for a new plan, which then keeps the task as the announced one."""
    entry = solo_entry(observed, worker, last.station, board, last.task) if board.station == last.station else None
    if entry is None:
        return
    _put_first(observed, entry)
    if preconditions.why_blocked(observed, entry) is None:
        lifecycle.start(observed, entry)


def _put_first(observed: ObservedCell, first: PlanEntry) -> None:
    agenda = observed.planning.agenda
    same_task = agenda.by_task.get((first.board, first.tasks[0]))
    others = [entry for entry in agenda.plan.entries if entry is not same_task]
    plan = replace(agenda.plan, entries=(first, *others))
    observed.planning.agenda = Agenda(plan, agenda.reason, observed.working_time)
