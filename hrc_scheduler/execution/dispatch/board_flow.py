"""A board's way through the cell: where it can be built, when it takes a station, and how it leaves."""

from hrc_scheduler.execution.dispatch.staffing import Staffing, staffing_of
from hrc_scheduler.execution.replanning.horizon import is_pressing, is_wanted
from hrc_scheduler.execution.state.board_record import BoardRecord, Phase
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.records import Handling, Kind
from hrc_scheduler.model.part import Side


def lay_down(observed: ObservedCell, board: BoardRecord, station: str) -> None:
    observed.fixtures.occupy(station, board)
    observed.outbox.save(board)
    for other in filter(None, map(observed.boards.get, observed.planning.agenda.by_board)):
        other.overtaken += other.station is None and other.number < board.number
    if is_pressing(observed, board):
        observed.planning.want(f"board {board.id}, which is urgent, has begun")


def request_handling(
    observed: ObservedCell, kind: Kind, board: BoardRecord, station: str, face: Side | None = None
) -> None:
    """A board that is still to be taken out comes first: no other can be in its fixture."""
    pending = observed.fixtures.handlings.get(station)
    if pending is None or pending.kind is not Kind.REMOVE_BOARD:
        observed.fixtures.put(Handling(kind, station, board.id, board.product.id, board.product.revision, face))


def handling_of(observed: ObservedCell, board: BoardRecord) -> Handling | None:
    """What a person is to do with the board at its station."""
    handling = observed.fixtures.handlings.get(board.station or "")
    return handling if handling and handling.board == board.id else None


def review(observed: ObservedCell, board: BoardRecord) -> None:
    """Once nobody is at it, a board leaves its station if it has ended, cannot go on there, or has not been touched."""
    observed.outbox.save(board)
    if board.ended_at is not None or observed.dispatches.on_board(board.id) or handling_of(observed, board):
        return
    if board.phase is Phase.SCRAPPED:
        _end(observed, board, is_left_behind=board.touched)
    elif board.is_complete:
        _end(observed, board, is_left_behind=board.must_be_removed)
    elif not board.touched:
        _leave_station(observed, board)
    elif board.set_aside or not board.has_work or board.station not in board.stations:
        restaff(observed, board)
        if board.station and not board.stations and not board.waits_for_skill:
            _take_out(observed, board, board.station)


def make_way(observed: ObservedCell) -> None:
    """A board that has no valid plan, or nobody with the skill, waits off its station, so that others go on there."""
    for station in observed.cell.station_by_id:
        board = observed.board_at(station)
        if board is None or not board.touched or observed.dispatches.on_board(board.id) or handling_of(observed, board):
            continue
        if board.id in observed.planning.unplannable or (board.waits_for_skill and _is_sought(observed, station)):
            _take_out(observed, board, station)


def restaff(observed: ObservedCell, board: BoardRecord) -> None:
    """Work out where the board can be built. One that can be built nowhere, or not where it lies, is set aside."""
    deferred = board.deferred
    board.defer(())
    board.moving &= board.station not in (None, board.pinned) and board.pinned is not None
    staffing = staffing_of(observed, board)
    board.defer(deferred)
    _adopt(observed, board, staffing)


def follow_crew(observed: ObservedCell) -> None:
    """People have come or gone. Boards of one product on which nothing has happened yet all fare alike."""
    by_revision: dict[str, Staffing] = {}
    for board in list(observed.boards.values()):
        if not (board.product.skills or board.barred):
            continue
        is_blank = not (board.station or board.pinned or board.done or board.barred or board.missing)
        if is_blank and board.product.revision in by_revision:
            _adopt(observed, board, by_revision[board.product.revision])
            continue
        restaff(observed, board)
        if is_blank:
            by_revision[board.product.revision] = _staffing_in_force(board)
        elif board.station:
            review(observed, board)


def _staffing_in_force(board: BoardRecord) -> Staffing:
    return Staffing(tuple(board.stations), board.set_aside, board.deferred, board.lacking_skill)


def _adopt(observed: ObservedCell, board: BoardRecord, staffing: Staffing) -> None:
    before = _staffing_in_force(board)
    if staffing == before:
        return
    if staffing.lacking_skill not in ("", before.lacking_skill):
        _report_lacking_skill(observed, board, staffing.lacking_skill)
    board.stations, board.set_aside = list(staffing.stations), staffing.set_aside
    board.lacking_skill = staffing.lacking_skill
    board.defer(staffing.deferred)
    observed.outbox.save(board)
    if board.set_aside != before.set_aside:
        observed.planning.want(f"board {board.id} {'is set aside' if board.set_aside else 'can go on'}")
        if board.set_aside and not board.lacking_skill:
            observed.alerts.add(f"Board {board.id} is set aside: {board.set_aside}.")
    elif board.deferred != before.deferred:
        observed.planning.want(f"other tasks of board {board.id} can be done")


def _report_lacking_skill(observed: ObservedCell, board: BoardRecord, skill: str) -> None:
    """Once, however many boards need it."""
    if all(other.lacking_skill != skill for other in observed.boards.values()):
        observed.alerts.add(
            f"Nobody who is signed in has the skill {skill}, which board {board.id} needs. "
            "Such boards wait, and the others go on. To have one built as far as possible, move it to a station."
        )


def _is_sought(observed: ObservedCell, station: str) -> bool:
    """Another board could be built there now."""
    queued = (board for board in observed.boards.values() if board.station is None and is_wanted(observed, board))
    return any(station in board.stations and observed.reached(board.release) for board in queued)


def _take_out(observed: ObservedCell, board: BoardRecord, station: str) -> None:
    """Its parts in the station's buffer go with it."""
    request_handling(observed, Kind.REMOVE_BOARD, board, station)
    board.touched, board.must_be_returned, board.face, board.parts = False, True, None, 0
    _leave_station(observed, board)
    observed.outbox.save(board)
    observed.planning.want(f"board {board.id} leaves its station")


def _leave_station(observed: ObservedCell, board: BoardRecord) -> None:
    if board.station is not None:
        observed.fixtures.vacate(board.station)
    board.station = None
    restaff(observed, board)


def _end(observed: ObservedCell, board: BoardRecord, is_left_behind: bool) -> None:
    """A board that ends in the ordinary way has left its fixture by the product's own tasks, or by the plant."""
    if board.station is not None:
        observed.fixtures.vacate(board.station)
        if is_left_behind:
            request_handling(observed, Kind.REMOVE_BOARD, board, board.station)
    board.set_aside = board.lacking_skill = ""
    board.moving = False
    board.defer(())
    observed.boards.end(board)
    planning = observed.planning
    planning.unplannable.pop(board.id, None)
    if observed.settings.replan_on_progress or any(name not in planning.agenda.by_board for name in observed.boards):
        planning.want_for(board, f"board {board.id} is {board.phase.value}", urgent=False)
