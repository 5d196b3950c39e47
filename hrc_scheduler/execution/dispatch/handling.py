"""People take boards out, put them back and turn them, wherever the product's own tasks do not."""

from hrc_scheduler.execution.dispatch import board_flow, preconditions
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.plan import PlanEntry
from hrc_scheduler.execution.state.questions import Question
from hrc_scheduler.execution.state.records import Handling, Kind, LastDone


def prepare(observed: ObservedCell, entry: PlanEntry) -> bool:
    """Ask for the handling that the entry waits for. Returns whether that is new."""
    board = observed.boards[entry.board]
    needed = preconditions.handling_needed(board, entry)
    waits_for_another = any(
        other.station == entry.station or other.board == board.id or other.worker in entry.agents
        for other in observed.fixtures.handlings.values()
    )
    if needed is None or waits_for_another:
        return False
    if board.station is None:
        board_flow.lay_down(observed, board, entry.station)
    board_flow.request_handling(observed, needed.kind, board, entry.station, needed.face)
    return True


def hand_out(observed: ObservedCell) -> None:
    """Each handling goes out once its station is clear: to the worker, ahead of their tasks, or to the operator."""
    for station, handling in observed.fixtures.handlings.items():
        if handling.id or not _is_clear(observed, handling):
            continue
        worker = observed.cell.worker_at.get(station)
        if worker is None or _is_stranded(observed, handling):
            ask_operator(observed, handling)
        elif _is_ready(observed, worker.id, station):
            handling.id, handling.worker, handling.sent_at = observed.dispatches.new_id(), worker.id, observed.now
            observed.fixtures.put(handling)


def ask_operator(observed: ObservedCell, handling: Handling, note: str = "") -> None:
    handling.id, handling.worker, handling.note = observed.dispatches.new_id(), "", note
    observed.fixtures.put(handling)
    observed.alerts.add(f"Station {handling.station} needs the operator. {Question.of_handling(handling).text}")
    observed.planning.want(f"station {handling.station} waits for the operator")


def take_back(observed: ObservedCell, handling: Handling) -> None:
    """It has not been done, and goes out anew."""
    _reopen_station(observed, handling)
    handling.id, handling.worker, handling.note, handling.overran = "", "", "", False
    observed.fixtures.put(handling)


def withdraw(observed: ObservedCell, handling: Handling) -> None:
    _reopen_station(observed, handling)
    observed.fixtures.drop(handling)


def confirm(observed: ObservedCell, handling: Handling) -> None:
    withdraw(observed, handling)
    forget_last_done(observed, handling.board)
    if handling.worker:
        observed.counters.last_done[handling.worker] = LastDone(
            handling.id, handling.kind, handling.board, handling.kind.value, handling.station, observed.now
        )
        _note_whereabouts(observed, handling)
    if handling.kind is not Kind.REMOVE_BOARD:
        board = observed.boards[handling.board]
        board.face, board.touched = handling.face, True
        if handling.kind is Kind.RETURN_BOARD:
            board.must_be_returned, board.must_be_removed = False, True
        board_flow.review(observed, board)


def forget_last_done(observed: ObservedCell, board: str) -> None:
    """A Done cannot be taken back once its board has been handled again, or scrapped."""
    last_done = observed.counters.last_done
    for worker in [worker for worker, last in last_done.items() if last.board == board]:
        del last_done[worker]


def _note_whereabouts(observed: ObservedCell, handling: Handling) -> None:
    """The worker's next walk starts from here."""
    releases = observed.counters.last_releases.get(handling.worker, [])
    if releases and (spot := releases[-1].spot) and spot.station != handling.station:
        here = spot._replace(board=handling.board, station=handling.station)
        releases[:] = [releases[-1]._replace(spot=here, since=observed.now / observed.unit_s)]


def _reopen_station(observed: ObservedCell, handling: Handling) -> None:
    if handling.is_question:
        observed.planning.want(f"station {handling.station} no longer waits for the operator")


def _is_clear(observed: ObservedCell, handling: Handling) -> bool:
    """Nobody works at the station, and no arm may be moving there."""
    return not (
        preconditions.why_cell_stopped(observed)
        or observed.dispatches.at_station(handling.station)
        or any(goal.station == handling.station for goal in observed.stray_goals())
    )


def _is_stranded(observed: ObservedCell, handling: Handling) -> bool:
    """The board is wanted at another station, and nobody is at its own to take it out."""
    board = observed.boards.get(handling.board)
    if handling.kind is not Kind.REMOVE_BOARD or board is None or board.pinned in (None, handling.station):
        return False
    return preconditions.why_station_closed(observed, handling.station) is not None


def _is_ready(observed: ObservedCell, worker: str, station: str) -> bool:
    is_busy = observed.dispatches.work_of(worker) or observed.fixtures.handling_by(worker)
    return not is_busy and not preconditions.why_station_closed(observed, station)
