"""Choose the boards' order and stations on a coarse model, in which each board's work flows at an even rate.

A board alone takes its `stay`. Boards that lie side by side share the robots, and all slow down when together they
want more robot time than there is. So the model favours even loads, and pairs boards that need the robots with boards
that do not.
"""

import math
from typing import NamedTuple

from hrc_scheduler.planning.search.kernel.jit import entry, inlined
from hrc_scheduler.planning.search.kernel.records import Array
from hrc_scheduler.planning.search.kernel.rng import acceptance_threshold, below

NONE = -1


class Flow(NamedTuple):
    stay: Array
    """By board and station; infinite where the board cannot lie."""
    demand: Array
    """By board and station: the share of the robots that it wants."""
    release: Array
    due: Array
    begun: int
    """The first so many boards of the sequence keep their places."""
    station_free: Array
    makespan_weight: float
    tardiness_weight: float
    rng: Array

    sequence: Array
    """Each station takes its boards in this order."""
    station: Array
    arrival: Array
    departure: Array

    next_board: Array
    current: Array
    """Each station's board."""
    left: Array
    """The part of its stay that each station's board still has before it."""


@inlined
def _queue_up(flow: Flow) -> None:
    for station in range(len(flow.current)):
        flow.current[station] = NONE
    for position in range(len(flow.sequence) - 1, -1, -1):
        board = flow.sequence[position]
        station = flow.station[board]
        flow.next_board[board], flow.current[station] = flow.current[station], board
    for station in range(len(flow.current)):
        _admit(flow, station, flow.current[station], flow.station_free[station])


@inlined
def _admit(flow: Flow, station: int, board: int, now: float) -> None:
    flow.current[station] = board
    if board != NONE:
        flow.arrival[board], flow.left[station] = max(now, flow.release[board]), flow.stay[board, station]


@inlined
def _next_event(flow: Flow, now: float) -> tuple[float, float]:
    """The time until a board arrives or leaves, and the rate of work until then."""
    demand, least_left, until_arrival = 0.0, math.inf, math.inf
    for station in range(len(flow.current)):
        board = flow.current[station]
        if board == NONE:
            continue
        if flow.arrival[board] > now:
            until_arrival = min(until_arrival, flow.arrival[board] - now)
        else:
            demand += flow.demand[board, station]
            least_left = min(least_left, flow.left[station])
    # Boards get in each other's way well before the robots are fully booked.
    rate = 1 / max(demand, math.sqrt(math.sqrt(1 + demand**4 / 2)))
    return min(until_arrival, least_left / rate), rate


@inlined
def _cost(flow: Flow) -> float:
    _queue_up(flow)
    now, late = 0.0, 0.0
    while True:
        step, rate = _next_event(flow, now)
        if step == math.inf:
            return flow.makespan_weight * now + flow.tardiness_weight * late
        began, now = now, (now + step) * (1 + 1e-12)
        for station in range(len(flow.current)):
            board = flow.current[station]
            if board != NONE and flow.arrival[board] <= began:
                flow.left[station] -= step * rate
                if flow.left[station] <= 1e-9 * flow.stay[board, station]:
                    flow.departure[board] = now
                    late += max(0.0, now - flow.due[board])
                    _admit(flow, station, flow.next_board[board], now)


@inlined
def _swap(flow: Flow, first: int, second: int, stations_too: bool) -> None:
    one, other = flow.sequence[first], flow.sequence[second]
    flow.sequence[first], flow.sequence[second] = other, one
    if stations_too:
        flow.station[one], flow.station[other] = flow.station[other], flow.station[one]


@entry
def arrange(flow: Flow, taken: int, more: int, steps: int, temperature: float) -> float:
    """Anneal the sequence and the stations for `more` of the steps in which they cool to zero.

    Returns their cost, and leaves each board's times.
    """
    cost, free = _cost(flow), len(flow.sequence) - flow.begun
    for step in range(taken, min(taken + more, steps) if free else 0):
        first, second = flow.begun + below(flow.rng[0], free), flow.begun + below(flow.rng[0], free)
        one, other, stations_too = flow.sequence[first], flow.sequence[second], below(flow.rng[0], 3) > 0
        was_at = flow.station[one]
        if not stations_too:
            flow.station[one] = below(flow.rng[0], len(flow.current))
        _swap(flow, first, second, stations_too)
        possible = flow.stay[one, flow.station[one]] + flow.stay[other, flow.station[other]] < math.inf
        changed = _cost(flow) if possible else math.inf
        if changed <= cost + acceptance_threshold(flow.rng[0], temperature * (1 - step / steps) ** 2):
            cost = changed
        else:
            _swap(flow, first, second, stations_too)
            flow.station[one] = was_at
    return _cost(flow)
