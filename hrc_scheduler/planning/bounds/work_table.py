"""The open work as arrays: a row for all like operations of a phase, and a column for each way of working."""

import numpy as np

from hrc_scheduler.planning.bounds.heads_tails import ALONE, JOINTLY
from hrc_scheduler.planning.bounds.lagrangian import Floats, WorkSplit
from hrc_scheduler.planning.bounds.phases import Phase, phases_of
from hrc_scheduler.planning.instance import Operation


class WorkTable:
    def __init__(self, split: WorkSplit) -> None:
        self.split, self.relaxation, self.problem = split, split.relaxation, split.problem
        self.phases = list(phases_of(self.relaxation))
        rows = [(number, like) for number, phase in enumerate(self.phases) for like in self._like_operations(phase)]
        self.operations = [like[0] for _, like in rows]
        """One operation for each row."""
        self.indexes = np.array([operation.index for operation in self.operations])
        self.phase_of = np.array([number for number, _ in rows])
        self.counts = np.array([len(like) for _, like in rows])
        """How many operations of one board each row stands for."""
        self.repeats = np.array([len(phase.boards) for phase in self.phases])
        """How many boards have each phase."""
        self.closes = np.array([like[0] is self.phases[number].closing for number, like in rows])
        self.is_exclusive = np.array([like[0].index in self.phases[number].exclusive for number, like in rows])
        self.robots = np.array([self._robots_at_hand(phase) for phase in self.phases])
        """For each phase, the most robots that could work on it."""
        self.loads, self.barred, self.costs = (
            table[self.indexes] for table in (split.loads, split.barred, split.costs)
        )
        self.durations = np.stack([self._durations(way) for way in split.ways], axis=1)

    def by_phase(self, values: Floats) -> Floats:
        """The sum of a value for each operation, over each phase of one board."""
        return np.bincount(self.phase_of, values * self.counts).astype(np.float64, copy=False)

    def _like_operations(self, phase: Phase) -> list[list[Operation]]:
        like: dict[object, list[Operation]] = {}
        for operation in phase.operations:
            task, role = operation.task, (operation.index in phase.exclusive, operation is phase.closing)
            like.setdefault((task.timing, task.tool, task.strenuous, role, *task.rest.items()), []).append(operation)
        return list(like.values())

    def _robots_at_hand(self, phase: Phase) -> int:
        return max(len(self.problem.robots_at[station]) for station in phase.boards[0].stations)

    def _durations(self, way: tuple[int, ...]) -> Floats:
        """Without the rests, which may fall outside a phase. 0 where the way is barred."""
        members = [agent in self.split.teams[way[0]] for agent in self.problem.agents]
        times = self.relaxation.durations[self.indexes][:, members, JOINTLY if len(way) > 1 else ALONE].min(axis=1)
        return np.where(np.isfinite(times), times, 0)
