"""What follows from boards taking turns at the stations, given how long each stays at least."""

from collections.abc import Mapping
from itertools import accumulate

from hrc_scheduler.planning.bounds.heads_tails import Relaxation
from hrc_scheduler.planning.instance import NEVER, OpenBoard


def opening_times(relaxation: Relaxation) -> dict[str, int]:
    """For each station that a board may lie at, the earliest start of any open operation there."""
    instance, openings = relaxation.instance, dict[str, int]()
    for board in instance.boards.values():
        arrival = _earliest_start(relaxation, board)
        for station in board.stations:
            opening = arrival if board.begun else max(arrival, instance.station_free[station])
            openings[station] = min(opening, openings.get(station, NEVER))
    return openings


def least_makespan(relaxation: Relaxation, stays: Mapping[str, float]) -> float:
    """Of the longest k * m + 1 boards that share m stations, k + 1 lie at the same one."""
    boards, openings = relaxation.instance.boards.values(), opening_times(relaxation)
    makespan = max(_earliest_start(relaxation, board) + stays[board.id] for board in boards)
    for stations in {frozenset(openings), *(frozenset(board.stations) for board in boards)}:
        longest_first = sorted((stays[board.id] for board in boards if stations >= set(board.stations)), reverse=True)
        sums, opening = list(accumulate(longest_first, initial=0)), min(openings[station] for station in stations)
        for shared, count in enumerate(range(1, len(longest_first) + 1, len(stations)), 1):
            makespan = max(makespan, opening + sums[count] - sums[count - shared])
    return makespan


def least_tardiness(relaxation: Relaxation, stays: Mapping[str, float]) -> float:
    """Each board alone, or all in a queue: the shortest first, against the earliest due times."""
    instance, openings = relaxation.instance, opening_times(relaxation)
    dues = {board.id: board.due for board in instance.problem.boards if board.due is not None}
    waiting = [board for board in instance.boards.values() if board.id in dues]
    alone = [
        max(relaxation.board_ends[board.id], _earliest_start(relaxation, board) + stays[board.id]) - dues[board.id]
        for board in waiting
    ]
    work_done = accumulate(sorted(stays[board.id] for board in waiting))
    ends = (min(openings.values()) + work / len(openings) for work in work_done)
    queued = [end - due for end, due in zip(ends, sorted(dues[board.id] for board in waiting), strict=True)]
    settled = sum(max(0, end - dues[board]) for board, end in instance.ended.items() if board in dues)
    return settled + max(sum(max(0, late) for late in lateness) for lateness in (alone, queued))


def _earliest_start(relaxation: Relaxation, board: OpenBoard) -> int:
    return min(relaxation.heads[board.operations[0].index : board.operations[-1].index + 1])
