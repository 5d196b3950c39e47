"""The rolling horizon: which stations and boards the next plan covers."""

import math

from hrc_scheduler.execution.dispatch import preconditions
from hrc_scheduler.execution.dispatch.wait_reasons import Wait, WaitCause
from hrc_scheduler.execution.state.board_record import BoardRecord
from hrc_scheduler.execution.state.observed_cell import ObservedCell

# Large boards shorten the horizon, to keep a replan quick.
TASKS_PER_HORIZON_BOARD = 150
_OVER_WHEN_WORK_STARTS = (WaitCause.BREAK, WaitCause.OFFLINE, WaitCause.UNSTAFFED)


def is_obstacle(observed: ObservedCell, wait: Wait | None) -> bool:
    """In time off the plan is for the work after it, by when people are back and machines are on again."""
    return wait is not None and not (observed.calendar.time_off and wait.cause in _OVER_WHEN_WORK_STARTS)


def usable_stations(observed: ObservedCell) -> list[str]:
    """Ready, and not blocked by a board on which nothing may start."""
    return [
        name
        for name in observed.cell.station_by_id
        if not is_obstacle(observed, preconditions.why_station_closed(observed, name))
        and ((board := observed.board_at(name)) is None or _is_workable(observed, board))
    ]


def is_pressing(observed: ObservedCell, board: BoardRecord) -> bool:
    """A rush order, or a board that the plans keep putting off."""
    return board.rush or board.overtaken >= observed.settings.horizon_boards


def queue(observed: ObservedCell) -> list[BoardRecord]:
    """The open boards, in the order in which they enter the horizon."""

    def rank(board: BoardRecord) -> tuple[bool, float, bool, float, int]:
        due = board.due if board.due is not None and observed.cell.objective.tardiness else math.inf
        return (
            board.station is None,
            max(board.release, observed.now),
            not is_pressing(observed, board),
            due,
            board.number,
        )

    return sorted(observed.boards.values(), key=rank)


def boards_to_plan(observed: ObservedCell, stations: list[str]) -> list[BoardRecord]:
    usable = set(stations)
    boards = [
        board
        for board in queue(observed)
        if _is_workable(observed, board) and usable.intersection([board.station] if board.station else board.stations)
    ]
    # Leaving the others out makes every method start a pressing board next. They return as soon as it has begun.
    if any(_can_take_any_station(observed, board, usable) for board in boards if is_pressing(observed, board)):
        boards = [board for board in boards if board.station is not None or is_pressing(observed, board)]
    return _within_horizon(observed, boards, stations)


def _within_horizon(observed: ObservedCell, boards: list[BoardRecord], stations: list[str]) -> list[BoardRecord]:
    """The head of the queue, and from further back whatever it takes to give each station two boards to choose from."""
    chosen: list[BoardRecord] = []
    supply = dict.fromkeys(stations, 0)
    tasks, limit = 0, observed.settings.horizon_boards
    for board in boards:
        fits = len(chosen) < limit and tasks < limit * TASKS_PER_HORIZON_BOARD
        scarcest = min((name for name in board.stations if name in supply), key=supply.__getitem__)
        if fits or supply[scarcest] < 2:
            chosen.append(board)
            tasks += len(board.product.tasks) - len(board.done)
            supply[board.station or scarcest] += 1
        elif min(supply.values()) >= 2:
            break
    return chosen


def is_wanted(observed: ObservedCell, board: BoardRecord) -> bool:
    """It is to be built, now or from its release on."""
    return board.workable and board.id not in observed.planning.unplannable


def next_release(observed: ObservedCell) -> float:
    releases = (board.release for board in observed.boards.values() if not observed.reached(board.release))
    return min(releases, default=math.inf)


def _is_workable(observed: ObservedCell, board: BoardRecord) -> bool:
    """A board enters the plan with its release. Before that it would set the makespan, and could take a station."""
    return is_wanted(observed, board) and observed.reached(board.release)


def _can_take_any_station(observed: ObservedCell, board: BoardRecord, usable: set[str]) -> bool:
    robots_ready = not any(preconditions.why_agent_absent(observed, robot.id) for robot in observed.cell.robots)
    return board.station is None and usable <= set(board.stations) and robots_ready
