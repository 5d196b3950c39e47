"""The paper's heuristic (sections 5.1 and 5.2): boards one after another, their tasks by priority."""

from collections.abc import Mapping
from random import Random

from hrc_scheduler.planning.budget import Clock
from hrc_scheduler.planning.heuristic.board_order import least_work, waiting_boards
from hrc_scheduler.planning.heuristic.priority_rules import Dispatch, remaining_work
from hrc_scheduler.planning.heuristic.schedule_builder import Timeline
from hrc_scheduler.planning.heuristic.warm_start import Replay
from hrc_scheduler.planning.instance import Backlog, OpenBoard, Plan

ATTEMPTS = 8


def plan_by_priority(
    backlog: Backlog, order: str, chance: Random, clock: Clock, hint: Plan | None = None
) -> Plan | None:
    """A plan, or None if the rules are too tight for this way of planning. The boards of a hint keep to the hint."""
    builder = _Builder(backlog, chance, clock)
    if not ((hint and builder.add_hinted(hint)) or builder.add_begun()):
        return None
    for board in waiting_boards(backlog, order, chance, builder.in_progress):
        if board.id not in builder.timeline.stations and not builder.add(board):
            return None
    return builder.timeline.plan()


class _Builder:
    """Adds whole boards to a timeline."""

    def __init__(self, backlog: Backlog, chance: Random, clock: Clock) -> None:
        self.backlog, self.chance, self.clock = backlog, chance, clock
        self.timeline = Timeline(backlog)
        self.begun = [board for board in backlog.boards.values() if board.begun]
        self._recipes: dict[tuple[str, str], Plan | None] = {}

    def in_progress(self) -> list[str]:
        next_free = min(self.timeline.queues, key=self.timeline.station_free)
        return [queue[-1] for station, queue in self.timeline.queues.items() if queue and station != next_free]

    def add_hinted(self, hint: Plan) -> bool:
        stations = {board: at for board, at in hint.stations.items() if at in self.backlog.boards[board].stations}
        return Replay(self.timeline, hint, stations | {board.id: board.stations[0] for board in self.begun}).run()

    def add_begun(self) -> bool:
        """Boards with a `max_lag` running go first and side by side, since none of them can wait for another."""
        urgent = {board.id: board.stations[0] for board in self.begun if board.urgent}
        if not (self._dispatch(urgent) or self._follow_recipe(urgent)):
            return False
        return all(self.add(board) for board in self.begun if board.id not in urgent)

    def add(self, board: OpenBoard) -> bool:
        """Plan a board at the station where it promises to end first."""

        def promise(station: str) -> int:
            arrival = max(self.timeline.station_free(station), board.board.release)
            return arrival + least_work(board, station)

        choices = [{board.id: station} for station in sorted(board.stations, key=promise)]
        return any(map(self._dispatch, choices)) or any(map(self._follow_recipe, choices))

    def _dispatch(self, stations: Mapping[str, str]) -> bool:
        """At a dead end, take the boards back and try again with random priorities, and at last with random crews."""
        kept = len(self.timeline.steps)
        priorities: dict[int, float] = {}
        for board, station in stations.items():
            priorities |= remaining_work(self.backlog.boards[board], station)
        for attempt in range(ATTEMPTS):
            for board, station in stations.items():
                self.timeline.open(board, station)
            if Dispatch(self.timeline, priorities, self.chance if attempt > ATTEMPTS // 2 else None).run():
                return True
            self.timeline.withdraw(stations, kept)
            if not self.clock.left:
                break
            priorities = {job: self.chance.random() for job in priorities}
        return False

    def _follow_recipe(self, stations: Mapping[str, str]) -> bool:
        """Let CP-SAT find an order for these boards alone. One order serves all new boards of a product."""
        jobs = [job for board in self.backlog.boards.values() if board.id in stations for job in board.jobs]
        board = self.backlog.boards[jobs[0].board]
        if board.begun:
            recipe = self._find_recipe(stations)
        else:
            key = (board.board.product, stations[board.id])
            recipe = self._recipes[key] = self._recipes[key] if key in self._recipes else self._find_recipe(stations)
        if recipe is None:
            return False
        hint = Plan([placement._replace(job=jobs[placement.job].index) for placement in recipe.placements], stations)
        return Replay(self.timeline, hint, stations).run()

    def _find_recipe(self, stations: Mapping[str, str]) -> Plan | None:
        from hrc_scheduler.planning.exact import find_any

        return find_any(self.backlog.only(stations), self.clock.share(0.5)).plan
