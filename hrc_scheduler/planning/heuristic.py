"""The paper's heuristic (sections 5.1 and 5.2): boards one after another, their tasks by priority."""

from collections.abc import Mapping
from random import Random

from hrc_scheduler.planning.backlog import NEVER, Backlog, OpenBoard, Plan
from hrc_scheduler.planning.budget import Clock
from hrc_scheduler.planning.dispatching import Dispatch, remaining_work
from hrc_scheduler.planning.orders import least_work, waiting_boards
from hrc_scheduler.planning.timeline import Timeline

RETRIES = 8


def plan_by_priority(backlog: Backlog, order: str, chance: Random, clock: Clock) -> Plan | None:
    """A plan, or None if the rules are too tight to plan one board after another."""
    builder = Builder(backlog, chance, clock)
    if builder.add_begun() and all(map(builder.add, waiting_boards(backlog, order, chance, builder.in_progress))):
        return builder.timeline.plan()
    return None


class Builder:
    """Adds whole boards to a timeline."""

    def __init__(self, backlog: Backlog, chance: Random, clock: Clock) -> None:
        self.backlog, self.chance, self.clock = backlog, chance, clock
        self.timeline = Timeline(backlog)
        self._last_at: dict[str, str] = {}
        self._recipes: dict[tuple[str, str], tuple[Backlog, Plan | None]] = {}

    def in_progress(self) -> list[str]:
        free = self.timeline.station_free
        next_free = min(free, key=free.__getitem__)
        return [board for station, board in self._last_at.items() if station != next_free]

    def add_begun(self) -> bool:
        """Boards with a `max_lag` running go first and side by side, since none of them can wait for another."""
        begun = [board for board in self.backlog.boards.values() if board.begun]
        urgent = {board.id: board.stations[0] for board in begun if any(job.latest < NEVER for job in board.jobs)}
        return (self._dispatch(urgent) or self._follow_recipe(urgent)) and all(
            self.add(board) for board in begun if board.id not in urgent
        )

    def add(self, board: OpenBoard) -> bool:
        """Plan a board at the station where it promises to end first."""
        free = self.timeline.station_free
        ends = {at: max(free[at], board.board.release) + least_work(self.backlog, board, at) for at in board.stations}
        choices = [{board.id: station} for station in sorted(ends, key=ends.__getitem__)]
        return any(map(self._dispatch, choices)) or any(map(self._follow_recipe, choices))

    def _dispatch(self, stations: Mapping[str, str]) -> bool:
        """At a dead end, take the boards back and try again with shaken priorities."""
        kept = len(self.timeline.steps)
        priorities: dict[int, float] = {}
        for board, station in stations.items():
            priorities |= remaining_work(self.backlog, self.backlog.boards[board], station)
        for attempt in range(RETRIES):
            self.timeline.open(stations)
            if Dispatch(self.timeline, priorities, self.chance if attempt > RETRIES // 2 else None).run():
                self._close(stations)
                return True
            self.timeline.take_back(kept)
            if self.clock.stopped:
                break
            priorities = {job: self.chance.random() for job in priorities}
        return False

    def _follow_recipe(self, stations: Mapping[str, str]) -> bool:
        return False

    def _close(self, stations: Mapping[str, str]) -> None:
        for board, station in stations.items():
            self.timeline.close(board)
            self._last_at[station] = board
