"""Where a board can be built with the people who are signed in, or why nowhere."""

from collections.abc import Collection
from typing import NamedTuple

from hrc_scheduler.execution.dispatch.eligibility import stations_for, unstaffed_tasks
from hrc_scheduler.execution.routing.remaining import postponed_tasks
from hrc_scheduler.execution.state.board_record import BoardRecord
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.model.wording import english


class Staffing(NamedTuple):
    """`BoardRecord` explains the fields."""

    stations: tuple[str, ...] = ()
    set_aside: str = ""
    deferred: frozenset[str] = frozenset()
    lacking_skill: str = ""


def staffing_of(observed: ObservedCell, board: BoardRecord) -> Staffing:
    """The board must have no deferred tasks. Bars and a pin that would leave it nowhere are taken off it."""
    if board.missing and not board.has_work:
        parts = english().listed(sorted(board.missing))
        return Staffing(set_aside=f"it waits for {parts}; release it once the parts are to hand")
    if board.moving:
        return Staffing(set_aside=f"it moves to {board.pinned}")
    stations = _stations_with_fewest_limits(observed, board)
    waits_for_next_person = not observed.crew.is_anybody_in or observed.crew.is_vacant(board.station or board.pinned)
    if not board.product.skills or waits_for_next_person or observed.is_between_crews:
        return Staffing(tuple(stations), set_aside="" if stations else _why_agents_lack(observed, board))
    # A board may lie at a station that cannot finish it, for that station's share.
    if not stations and not _can_be_finished_somewhere(observed, board):
        return Staffing(set_aside=_why_agents_lack(observed, board))
    staffing = _by_skills(observed, board, board.station or board.pinned)
    if not staffing.stations and board.station is None and board.pinned:
        elsewhere = _by_skills(observed, board, None)
        if elsewhere.stations:
            _unpin(observed, board)
            return elsewhere
    return staffing


def _stations_with_fewest_limits(observed: ObservedCell, board: BoardRecord) -> list[str]:
    """Skills aside. If they would leave it nowhere, the bars on its tasks are lifted, and then its pin."""
    cell, settled = observed.crew.cell_trained_for(board.product.skills), board.station or board.pinned
    stations = stations_for(cell, board, settled)
    if not stations and board.barred:
        _lift_bars(observed, board)
        stations = stations_for(cell, board, settled)
    if not stations and board.station is None and board.pinned and (stations := stations_for(cell, board, None)):
        _unpin(observed, board)
    return stations


def _lift_bars(observed: ObservedCell, board: BoardRecord) -> None:
    board.barred.clear()
    observed.outbox.save(board)


def _unpin(observed: ObservedCell, board: BoardRecord) -> None:
    observed.alerts.add(f"Board {board.id} cannot be finished at {board.pinned}, and goes to another station.")
    board.pinned = None


def _can_be_finished_somewhere(observed: ObservedCell, board: BoardRecord) -> bool:
    """Skills aside."""
    return bool(stations_for(observed.crew.cell_trained_for(board.product.skills), board, None))


def _why_agents_lack(observed: ObservedCell, board: BoardRecord) -> str:
    if _can_be_finished_somewhere(observed, board):
        return _moves_on(board)
    cell = observed.crew.cell_trained_for(board.product.skills)
    open_tasks = (task for task in board.routing.tasks if task.id not in board.done)
    orphans = [task.id for task in open_tasks if not any(cell.modes(task, name) for name in cell.station_by_id)]
    obstacle = f"nobody in this cell can do {orphans[0]}" if orphans else "no station has the agents for all its tasks"
    return f"{obstacle}; mend the cell file and restart, or scrap the board"


def _moves_on(board: BoardRecord) -> str:
    return f"the agents at {board.station} cannot finish it, so it moves to another station"


def _by_skills(observed: ObservedCell, board: BoardRecord, only: str | None) -> Staffing:
    """A station that can finish the board is best. Failing that, one does its share and passes the board on."""
    cell = observed.cell
    stations = stations_for(cell, board, only)
    if not stations and any(board.barred.values()):
        _lift_bars(observed, board)
        stations = stations_for(cell, board, only)
    if stations:
        return Staffing(tuple(stations))

    running = {dispatch.task for dispatch in observed.dispatches.on_board(board.id)}
    staffed = [name for name in cell.station_by_id if not observed.crew.is_vacant(name)]
    beyond = {name: set(unstaffed_tasks(cell, board, name)) - running for name in staffed}
    beyond_all = (task for task in board.routing.in_order if all(task.id in tasks for tasks in beyond.values()))
    orphan = next((task for task in beyond_all if task.skill), None)
    lacking_skill = (orphan and orphan.skill) or ""

    # Left to itself, the cell begins no board that it could only put by half built.
    may_be_worked_at = orphan is None or only is not None or bool(board.done)
    shares = {name: _share(observed, board, name, beyond[name]) for name in staffed if only in (None, name)}
    best = max(shares.values(), key=lambda share: len(share.tasks), default=None)
    if may_be_worked_at and best and _is_worth_doing(board, best.tasks):
        stations = [name for name, share in shares.items() if share.tasks == best.tasks]
        return Staffing(tuple(stations), deferred=best.deferred, lacking_skill=lacking_skill)
    if orphan:
        reason = f"nobody who is signed in can do {orphan.id}, which needs the skill {lacking_skill}"
        return Staffing(set_aside=reason, lacking_skill=lacking_skill)
    return Staffing(
        set_aside=_moves_on(board) if board.station else "nobody who is signed in has all that it needs next"
    )


class _Share(NamedTuple):
    """What one station can do of a board, and the tasks that it must leave."""

    tasks: frozenset[str]
    deferred: frozenset[str]


def _share(observed: ObservedCell, board: BoardRecord, station: str, beyond: Collection[str]) -> _Share:
    """It stops short of starting a `max_lag`, or filling a buffer, that only a deferred task could answer for."""
    product, deferred = board.routing, set(beyond)
    running = {dispatch.task for dispatch in observed.dispatches.on_board(board.id)}
    has_buffer_limit = observed.cell.station_by_id[station].buffer is not None
    while True:
        waiting = postponed_tasks(board.graph, board.done, (), (), deferred)
        unanswered = {link.task for task, link in product.max_lag_links if task in waiting}
        if has_buffer_limit and any(board.buffer_change(task) < 0 for task in waiting):
            unanswered.update(task.id for task in product.tasks if board.buffer_change(task.id) > 0)
        unanswered -= {*waiting, *board.done, *running}
        if not unanswered:
            tasks = frozenset(product.task_by_id).difference(waiting, board.done)
            return _Share(tasks, frozenset(deferred))
        deferred |= unanswered


def _is_worth_doing(board: BoardRecord, tasks: Collection[str]) -> bool:
    """A board is not put into a fixture only to be turned and taken out again."""
    if board.station is not None:
        return bool(tasks)
    return any(board.graph.step(task) not in ("load", "turn") for task in tasks)
