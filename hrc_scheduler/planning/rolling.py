"""Plan a few boards at a time, by the paper's cut-off and release logic (section 5.3)."""

from collections.abc import Mapping
from dataclasses import replace
from statistics import median

from hrc_scheduler.model.objective import board_ends
from hrc_scheduler.model.schedule import Run
from hrc_scheduler.planning.instance import Instance, Plan, narrowed


class Roll:
    """A schedule in the making: fixed up to the cut-off, and planned beyond it for the boards of the window."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.problem = instance, instance.problem
        self.snapshot = instance.snapshot
        self.window = [board.id for board in instance.boards.values() if board.begun]
        self.stations = dict(instance.snapshot.stations)
        self.ends: dict[str, float] = dict(instance.ended)
        self.planned: list[Run] = []

    def open(self, settled: Mapping[str, str]) -> tuple[Instance, Plan]:
        """The window's instance, and what the last window planned for it."""
        lingering = [
            board for board, end in self.ends.items() if end > self.snapshot.now and board in self.instance.ended
        ]
        snapshot = replace(self.snapshot, stations={**self.snapshot.stations, **settled})
        instance = Instance(*narrowed(self.problem, snapshot, {*self.window, *lingering}))
        return instance, instance.plan_of(self.planned, self.stations)

    def adopt(self, window: Instance, plan: Plan) -> None:
        self.planned = list(map(window.run_of, plan.placements))
        self.stations.update(plan.stations)
        self.ends |= board_ends([*window.snapshot.runs, *self.planned])

    def cut_off(self, now: int) -> None:
        """Fix all that starts before `now`. Boards that have ended leave the window."""
        self.snapshot = self.snapshot.cut_off(self.problem, self.planned, self.stations, now)
        self.planned = [run for run in self.planned if (run.board, run.task) not in self.snapshot.started]
        self.window = [board for board in self.window if self.ends[board] > now]

    def first_final_arrival(self) -> int:
        """When the first station begins its last planned board. From there on, the plan needs the next boards."""
        arrivals: dict[str, float] = {}
        for run in self.planned:
            arrivals[run.board] = min(run.start, arrivals.get(run.board, run.start))
        finals = {self.stations[board]: arrivals[board] for board in sorted(arrivals, key=arrivals.__getitem__)}
        # A station that gets hardly any boards must not hold the roll back.
        return int(max(min(finals.values()), median(arrivals.values())))

    def plan(self) -> Plan:
        return self.instance.plan_of([*self.snapshot.runs, *self.planned], self.stations)
