"""The paper's heuristic (sections 5.1 and 5.2): boards one after another, their tasks by priority."""

from collections.abc import Mapping
from random import Random

from hrc_scheduler.model.cell import Spot
from hrc_scheduler.planning.budget import Deadline
from hrc_scheduler.planning.heuristic.board_order import least_work, waiting_boards
from hrc_scheduler.planning.heuristic.priority_rules import PriorityRules, remaining_work
from hrc_scheduler.planning.heuristic.schedule_builder import ScheduleBuilder
from hrc_scheduler.planning.heuristic.warm_start import WarmStart
from hrc_scheduler.planning.instance import Instance, OpenBoard, Plan

ATTEMPTS = 8


def plan_by_priority(
    instance: Instance, order: str, rng: Random, deadline: Deadline, hint: Plan | None = None
) -> Plan | None:
    """A plan, or None if the rules are too tight for this way of planning. The boards of a hint keep to the hint."""
    builder = _BoardByBoard(instance, rng, deadline)
    if not ((hint and builder.add_hinted(hint)) or builder.add_begun()):
        return None
    for board in waiting_boards(instance, order, rng, builder.in_progress):
        if board.id not in builder.schedule.stations and not builder.add(board):
            return None
    return builder.schedule.plan()


class _BoardByBoard:
    """Adds whole boards to a schedule."""

    def __init__(self, instance: Instance, rng: Random, deadline: Deadline) -> None:
        self.instance, self.rng, self.deadline = instance, rng, deadline
        self.schedule = ScheduleBuilder(instance)
        self.begun = [board for board in instance.boards.values() if board.begun]
        self._recipes: dict[tuple[str, str], Plan | None] = {}

    def in_progress(self) -> list[str]:
        next_free = min(self.schedule.queues, key=self._free_at)
        return [queue[-1] for station, queue in self.schedule.queues.items() if queue and station != next_free]

    def add_hinted(self, hint: Plan) -> bool:
        stations = {board: at for board, at in hint.stations.items() if at in self.instance.boards[board].stations}
        return WarmStart(self.schedule, hint, stations | {board.id: board.stations[0] for board in self.begun}).run()

    def add_begun(self) -> bool:
        """Boards with a `max_lag` running go first and side by side, since none of them can wait for another."""
        urgent = {board.id: board.stations[0] for board in self.begun if board.urgent}
        if not (self._dispatch(urgent) or self._follow_recipe(urgent)):
            return False
        return all(self.add(board) for board in self.begun if board.id not in urgent)

    def add(self, board: OpenBoard) -> bool:
        """Plan a board at the station where it promises to end first."""

        def promise(station: str) -> int:
            return max(self._free_at(station), board.board.release) + least_work(board, station)

        choices = [{board.id: station} for station in sorted(board.stations, key=promise)]
        return any(map(self._dispatch, choices)) or any(map(self._follow_recipe, choices))

    def _free_at(self, station: str) -> int:
        """An empty station is of little use while its worker is busy at another."""
        problem, vacant = self.instance.problem, self.schedule.station_free(station)
        worker = problem.worker_at.get(station)
        if worker is None or len(problem.stations_of(worker)) == 1:
            return vacant
        at_hand = self.schedule.releases[worker.id].earliest_start(problem, worker, Spot("", station, None))
        return max(vacant, int(at_hand))

    def _dispatch(self, stations: Mapping[str, str]) -> bool:
        """At a dead end, take the boards back and try again with random priorities, and at last with random crews."""
        kept = len(self.schedule.entries)
        priorities: dict[int, float] = {}
        for board, station in stations.items():
            priorities |= remaining_work(self.instance.boards[board], station)
        for attempt in range(ATTEMPTS):
            for board, station in stations.items():
                self.schedule.open(board, station)
            if PriorityRules(self.schedule, priorities, self.rng if attempt > ATTEMPTS // 2 else None).run():
                return True
            self.schedule.withdraw(stations, kept)
            if not self.deadline.left:
                break
            priorities = {operation: self.rng.random() for operation in priorities}
        return False

    def _follow_recipe(self, stations: Mapping[str, str]) -> bool:
        """Let CP-SAT find an order for these boards alone. One order serves all new boards of a product."""
        operations = [
            operation
            for board in self.instance.boards.values()
            if board.id in stations
            for operation in board.operations
        ]
        board = self.instance.boards[operations[0].board]
        if board.begun:
            recipe = self._find_recipe(stations)
        else:
            key = (board.board.product, stations[board.id])
            recipe = self._recipes[key] = self._recipes[key] if key in self._recipes else self._find_recipe(stations)
        if recipe is None:
            return False
        hint = Plan(
            [placement._replace(operation=operations[placement.operation].index) for placement in recipe.placements],
            stations,
        )
        return WarmStart(self.schedule, hint, stations).run()

    def _find_recipe(self, stations: Mapping[str, str]) -> Plan | None:
        from hrc_scheduler.planning.exact import find_any

        return find_any(self.instance.only(stations), self.deadline.share(0.5)).plan
