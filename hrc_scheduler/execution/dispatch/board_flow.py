"""A board's way through the cell: where it can be built, when it takes a station, and how it leaves."""

from hrc_scheduler.execution.dispatch.eligibility import stations_for
from hrc_scheduler.execution.replanning.horizon import is_pressing
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.records import BoardRecord, Handling, Kind, Phase
from hrc_scheduler.model.part import Side
from hrc_scheduler.model.wording import english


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
    elif not board.has_work and not board.missing:
        _end(observed, board, is_left_behind=board.must_be_removed)
    elif not board.touched:
        _leave_station(observed, board)
    elif not board.has_work or board.station not in board.stations:
        restaff(observed, board)
        if board.station and not board.stations:
            _take_out(observed, board, board.station)


def clear_unplannable(observed: ObservedCell) -> None:
    """A board that has no valid plan waits off its station, so that others can be built there."""
    for board in filter(None, map(observed.boards.get, observed.planning.unplannable)):
        is_idle = not observed.dispatches.on_board(board.id) and not handling_of(observed, board)
        if board.station and board.touched and is_idle:
            _take_out(observed, board, board.station)


def restaff(observed: ObservedCell, board: BoardRecord) -> None:
    """Work out where the board can be built. One that can be built nowhere, or not where it lies, is set aside."""
    before = (board.stations, board.set_aside)
    waits_for_parts = board.missing and not board.has_work
    board.stations = [] if waits_for_parts else _stations_with_fewest_limits(observed, board)
    board.set_aside = "" if board.stations else _why_set_aside(observed, board)
    if (board.stations, board.set_aside) != before:
        observed.outbox.save(board)
    if board.set_aside != before[1]:
        observed.planning.want(f"board {board.id} {'is set aside' if board.set_aside else 'can go on'}")
        if board.set_aside:
            observed.alerts.add(f"Board {board.id} is set aside: {board.set_aside}.")


def _stations_with_fewest_limits(observed: ObservedCell, board: BoardRecord) -> list[str]:
    """If they would leave it nowhere, the bars on its tasks are lifted, and then the station that its order names."""
    cell, settled = observed.cell, board.station or board.pinned
    stations = stations_for(cell, board, settled)
    if not stations and board.barred:
        board.barred.clear()
        observed.outbox.save(board)
        stations = stations_for(cell, board, settled)
    if not stations and board.station is None and board.pinned and (stations := stations_for(cell, board, None)):
        observed.alerts.add(f"Board {board.id} cannot be finished at {board.pinned}, and goes to another station.")
        board.pinned = None
    return stations


def _why_set_aside(observed: ObservedCell, board: BoardRecord) -> str:
    cell = observed.cell
    if board.missing and not board.has_work:
        return f"it waits for {english().listed(sorted(board.missing))}; release it once the parts are to hand"
    if stations_for(cell, board, None):
        return f"the agents at {board.station} cannot finish it, so it moves to another station"
    open_tasks = (task for task in board.routing.tasks if task.id not in board.done)
    orphans = [task.id for task in open_tasks if not any(cell.modes(task, name) for name in cell.station_by_id)]
    obstacle = f"nobody in this cell can do {orphans[0]}" if orphans else "no station has the agents for all its tasks"
    return f"{obstacle}; mend the cell file and restart, or scrap the board"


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
    board.set_aside = ""
    observed.boards.end(board)
    planning = observed.planning
    planning.unplannable.pop(board.id, None)
    if observed.settings.replan_on_progress or any(name not in planning.agenda.by_board for name in observed.boards):
        planning.want(f"board {board.id} is {board.phase.value}", urgent=False)
