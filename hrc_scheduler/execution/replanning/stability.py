"""Keeps workers' announced tasks, unless changing them gains more than the threshold."""

import math
from collections.abc import Mapping, Sequence

from hrc_scheduler.execution.replanning.problem_builder import TICKS, LiveProblem
from hrc_scheduler.execution.replanning.retime import Retimer
from hrc_scheduler.execution.state.plan import LivePlan, PlanEntry
from hrc_scheduler.model.schedule import Schedule

_Promises = Mapping[str, tuple[str, str]]


class StabilityFilter:
    def __init__(self, live_problem: LiveProblem) -> None:
        self._live_problem = live_problem
        self._retimer = Retimer(live_problem.problem, live_problem.snapshot)
        request = live_problem.request
        self._old: Sequence[PlanEntry] = [
            entry
            for entry in request.previous
            if entry.board in live_problem.boards and entry.station in request.stations
        ]
        self._promises: _Promises = {
            worker: task for worker, task in request.announced.items() if task[0] in live_problem.boards
        }
        self.present: Schedule | None = self._retimer.schedule(self._old)
        """The plan in force with today's times, if it still covers all the work."""

    def plan(self, found: Schedule, final: bool) -> LivePlan:
        """The plan to pass on, given the planner's latest. The next one is weighed against it."""
        chosen, gain_s = self._choose(min(filter(None, (self.present, found)), key=_cost))
        self._old, self.present = self._live_problem.entries(chosen), chosen
        self._promises = self._heads(self._old)
        # Running bundles head the order, since they may have to be tried again.
        return LivePlan(
            request=self._live_problem.request.number,
            entries=(*(entry for board in self._live_problem.boards.values() for entry in board.running), *self._old),
            objective=_cost(chosen) / TICKS,
            lower_bound=(found.lower_bound or 0) / TICKS,
            gain_s=gain_s,
            final=final,
        )

    def _choose(self, best: Schedule) -> tuple[Schedule, float]:
        entries = self._live_problem.entries(best)
        if not self._broken(entries):
            return best, 0.0
        blends = (self._promises_first(entries), self._old_first(entries))
        candidates = filter(None, (*map(self._retimer.schedule, blends), best))
        broken, _, steadiest = min(
            ((self._broken(self._live_problem.entries(option)), _cost(option), option) for option in candidates),
            key=lambda ranked: ranked[:2],
        )
        weight = self._live_problem.problem.objective.makespan or 1
        gain_s = (_cost(steadiest) - _cost(best)) / weight * self._live_problem.tick_s
        if gain_s > self._live_problem.request.change_threshold_s:
            return best, gain_s
        # A promise that no plan keeps must not hold this one up.
        return steadiest, math.inf if broken else 0.0

    def _promises_first(self, new: Sequence[PlanEntry]) -> list[PlanEntry]:
        """The old order up to the last announced task, then the new one."""
        promised = set(self._promises.values())
        last = max((index for index, entry in enumerate(self._old) if promised & _keys(entry)), default=-1)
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
        return self._live_problem.request.absent.isdisjoint(entry.agents) and all(
            assignment.agents in dict(problem.modes(problem.task_of(entry.board, assignment.task), entry.station))
            for assignment in entry.assignments
        )

    def _heads(self, entries: Sequence[PlanEntry]) -> _Promises:
        workers = {worker.id for worker in self._live_problem.problem.worker_at.values()}
        return {a: (entry.board, entry.task_of(a)) for entry in reversed(entries) for a in entry.agents if a in workers}

    def _broken(self, entries: Sequence[PlanEntry]) -> int:
        heads = self._heads(entries)
        return sum(heads.get(worker) != promise for worker, promise in self._promises.items())


def _keys(entry: PlanEntry) -> set[tuple[str, str]]:
    return {(entry.board, assignment.task) for assignment in entry.assignments}


def _cost(schedule: Schedule) -> float:
    return schedule.objective or 0
