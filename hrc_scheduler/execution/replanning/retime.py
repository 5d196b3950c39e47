"""What an order of entries comes to, if it is followed from the present state."""

from collections.abc import Sequence

from hrc_scheduler.execution.state.plan import PlanEntry
from hrc_scheduler.model.checker import check
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Schedule
from hrc_scheduler.model.snapshot import Snapshot
from hrc_scheduler.planning.heuristic.schedule_builder import Crew, Group
from hrc_scheduler.planning.heuristic.warm_start import follow
from hrc_scheduler.planning.instance import Instance


class Retimer:
    def __init__(self, problem: Problem, snapshot: Snapshot) -> None:
        self._instance = Instance(problem, snapshot)

    def schedule(self, entries: Sequence[PlanEntry]) -> Schedule | None:
        """Each entry as early as those before it allow; None unless that is a valid schedule of the whole problem."""
        instance = self._instance
        listed = [(entry.board, task) for entry in entries for task in entry.tasks]
        if len(listed) != len(instance.operations) or set(listed) != instance.operation_of.keys():
            return None
        stations = {entry.board: entry.station for entry in entries}
        staffed = [pair for entry in entries if (pair := self._staffed(entry, stations[entry.board]))]
        if len(staffed) < len(entries) or not (builder := follow(instance, stations, staffed)):
            return None
        schedule = instance.schedule_of(builder.plan())
        return None if check(instance.problem, schedule, instance.snapshot) else schedule

    def _staffed(self, entry: PlanEntry, station: str) -> tuple[Group, Crew] | None:
        """The entry with today's durations; None if its agents can no longer do it."""
        group = [self._instance.operation_of[entry.board, task] for task in entry.tasks]
        crew = tuple(
            mode
            for operation, assignment in zip(group, entry.assignments, strict=True)
            for mode in operation.modes[station]
            if mode.agents == assignment.agents
        )
        return (group, crew) if len(crew) == len(group) else None
