"""Keeps workers' announced tasks, unless changing them gains more than the threshold."""

import math
from collections.abc import Sequence
from itertools import islice

from hrc_scheduler.execution.replanning.problem_builder import LiveProblem
from hrc_scheduler.execution.replanning.request import Announcements
from hrc_scheduler.execution.replanning.retime import Retimer
from hrc_scheduler.execution.replanning.ticks import TICKS
from hrc_scheduler.execution.replanning.usable_cell import planning_id, real_id
from hrc_scheduler.execution.state.plan import LivePlan, PlanEntry
from hrc_scheduler.model.schedule import Schedule


class StabilityFilter:
    def __init__(self, live_problem: LiveProblem) -> None:
        self._live_problem = live_problem
        self._retimer = Retimer(live_problem.problem, live_problem.snapshot)
        request = live_problem.request
        self._old: Sequence[PlanEntry] = [entry for entry in live_problem.previous if entry.station in request.stations]
        self._announced: Announcements = {
            planning_id(worker): tuple(key for key in tasks if key[0] in live_problem.boards)
            for worker, tasks in request.announced.items()
        }
        self.present: Schedule | None = self._retimer.schedule(self._old)
        """The plan in force with today's times, if it still covers all the work."""

    def plan(self, found: Schedule, final: bool) -> LivePlan:
        """The plan to pass on, given the planner's latest. The next one is weighed against it."""
        live_problem = self._live_problem
        chosen, gain_s = self._choose(min(filter(None, (self.present, found)), key=_cost))
        improves = self.present is not None and _cost(chosen) < _cost(self.present)
        self._old, self.present = live_problem.entries(chosen), chosen
        self._announced = {worker.id: _next_tasks(self._old, worker.id, 1) for worker in live_problem.problem.workers}
        return LivePlan(
            request=live_problem.request.number,
            entries=live_problem.for_dispatch(self._old),
            objective=_cost(chosen) / TICKS,
            lower_bound=(found.lower_bound or 0) / TICKS,
            gain_s=gain_s,
            improves=improves,
            waived={board.id: board.waived for board in live_problem.request.boards if board.waived},
            final=final,
        )

    def _choose(self, best: Schedule) -> tuple[Schedule, float]:
        entries = self._live_problem.entries(best)
        if not self._broken(entries):
            return best, 0.0
        blends = (self._announced_first(entries), self._old_first(entries))
        candidates = filter(None, (*map(self._retimer.schedule, blends), best))
        broken, _, steadiest = min(
            ((self._broken(self._live_problem.entries(option)), _cost(option), option) for option in candidates),
            key=lambda ranked: ranked[:2],
        )
        weight = self._live_problem.problem.objective.makespan or 1
        gain_s = (_cost(steadiest) - _cost(best)) / weight * self._live_problem.tick_s
        if gain_s > self._live_problem.request.change_threshold_s:
            return best, gain_s
        # An announcement that no plan keeps must not hold this one up.
        return steadiest, math.inf if broken else 0.0

    def _announced_first(self, new: Sequence[PlanEntry]) -> list[PlanEntry]:
        """The old order up to the last announced task, then the new one."""
        announced = {key for tasks in self._announced.values() for key in tasks}
        last = max((index for index, entry in enumerate(self._old) if announced & _keys(entry)), default=-1)
        return self._spliced(self._old[: last + 1], new)

    def _old_first(self, new: Sequence[PlanEntry]) -> list[PlanEntry]:
        """The whole old order, then the boards that it lacks."""
        return self._spliced(self._old, new)

    def _spliced(self, first: Sequence[PlanEntry], new: Sequence[PlanEntry]) -> list[PlanEntry]:
        """Old entries whose agents may no longer do them take the new plan's."""
        new_entry = {key: entry for entry in new for key in _keys(entry)}
        head = [
            entry if self._is_possible(entry) else new_entry.get((entry.board, entry.tasks[0]), entry)
            for entry in first
        ]
        covered = {key for entry in head for key in _keys(entry)}
        return head + [entry for entry in new if not covered & _keys(entry)]

    def _is_possible(self, entry: PlanEntry) -> bool:
        problem = self._live_problem.problem
        return self._live_problem.request.absent.isdisjoint(map(real_id, entry.agents)) and all(
            assignment.agents in dict(problem.modes(problem.task_of(entry.board, assignment.task), entry.station))
            for assignment in entry.assignments
        )

    def _broken(self, entries: Sequence[PlanEntry]) -> int:
        """How many workers would get other tasks next than they were told."""
        return sum(_next_tasks(entries, worker, len(tasks)) != tasks for worker, tasks in self._announced.items())


def _next_tasks(entries: Sequence[PlanEntry], worker: str, count: int) -> tuple[tuple[str, str], ...]:
    return tuple(islice(((entry.board, entry.task_of(worker)) for entry in entries if worker in entry.agents), count))


def _keys(entry: PlanEntry) -> set[tuple[str, str]]:
    return {(entry.board, assignment.task) for assignment in entry.assignments}


def _cost(schedule: Schedule) -> float:
    return schedule.objective or 0
