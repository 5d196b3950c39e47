"""When a task may begin a max_lag, or a chain of them, so that no break or night cuts it.

A max_lag runs on through time off, and nothing starts then. It is cut if its task could become ready in time off that
outlasts it. The dispatcher and the planner process both ask here, so that they agree.
"""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from hrc_scheduler.execution.state.board_record import Span
from hrc_scheduler.execution.state.pace import Pace
from hrc_scheduler.execution.state.plan import MaxLag
from hrc_scheduler.model.cell import Cell
from hrc_scheduler.model.product import Link, Product
from hrc_scheduler.model.working_time import WorkingTime

# In time units. Messages take time, so a start within this counts as on time, even for a max_lag of 0.
GRACE = 0.5
# How long a task that is ready may have to wait for its agent.
AGENT_WAIT_S = 300.0
# The search for a start gives up after so many tries, or so far ahead.
MAX_TRIES = 100
MAX_AHEAD_S = 120 * 86400
SMALLEST_DELAY_S = 1.0


class Margin(NamedTuple):
    factor: float
    """A task may take so many times longer or shorter than expected."""
    agent_wait_s: float


SAFE_MARGIN = Margin(1.5, AGENT_WAIT_S)
NO_MARGIN = Margin(1.0, 0.0)


@dataclass(frozen=True)
class MaxLagChains:
    """Of one board, as far as it has come. Times are seconds of cell time."""

    cell: Cell
    working_time: WorkingTime
    pace: Pace
    product: Product
    done: Mapping[str, Span]
    running: Collection[str]
    waived: Collection[MaxLag]

    @cached_property
    def openers(self) -> list[str]:
        """The tasks that have not started, and whose end begins a max_lag."""
        return list(dict.fromkeys(link.task for _, link in self._links if self._is_to_do(link.task)))

    @property
    def first_openers(self) -> list[str]:
        """Those with which a chain begins, or goes on from work that has started."""
        within_chains = {task for task, link in self._links if self._is_to_do(link.task)}
        return [task for task in self.openers if task not in within_chains]

    def earliest_start(self, task: str, now: float) -> float:
        """`now` if the task may start, and infinity if it never may. Margins are given up only if they never fit."""
        start = self._first_uncut_start(task, now, SAFE_MARGIN)
        if start == math.inf:
            start = self._first_uncut_start(task, now, NO_MARGIN)
        return now if start > now and self._is_needed_before(task, start, now) else start

    def is_cut(self, task: str, start: float) -> bool:
        return self._delay_s(task, start, SAFE_MARGIN) > 0

    @cached_property
    def _links(self) -> list[tuple[str, Link]]:
        """The max_lags that are still to be kept, each beside the task that it binds, in an order of work."""
        product = self.product
        links = (
            (task, link)
            for task, link in product.max_lag_links
            if self._is_to_do(task) and (task, link.task) not in self.waived
        )
        return sorted(links, key=lambda pair: product.number_of[pair[0]])

    @cached_property
    def _slowest_pace(self) -> float:
        return max(1.0, *map(self.pace.general, self.cell.agents))

    def _first_uncut_start(self, task: str, now: float, margin: Margin) -> float:
        start = now
        for _ in range(MAX_TRIES):
            if start > now + MAX_AHEAD_S:
                break
            delay_s = self._delay_s(task, start, margin)
            if not delay_s:
                return start
            start = self.working_time.resumes_at(start + max(delay_s, SMALLEST_DELAY_S))
        return math.inf

    def _delay_s(self, first: str, start: float, margin: Margin) -> float:
        """By how much the start must be put off to get past the first cut in its chain; 0 if there is none."""
        working_time, unit_s = self.working_time, self.cell.time_unit_s
        starts = dict.fromkeys(self.product.partners[first], Span(start, start))
        """For each task of the chain, its earliest and its latest start."""
        for task, link in self._links:
            if link.task not in starts:
                continue
            earliest, latest = starts[link.task]
            first_end = earliest + min(self._durations_s(link.task)) / margin.factor
            last_end = working_time.after(latest, self._longest_s(link.task, margin))
            lag_s, max_lag_s = link.lag * unit_s, (link.max_lag or 0) * unit_s
            wait_s = lag_s + self._hold_up_s(task, link.task, margin, limit_s=max_lag_s - lag_s)
            for time_off in working_time.off_within(first_end + lag_s, last_end + wait_s):
                first_end_to_meet_it = max(first_end, time_off.start - wait_s)
                if first_end_to_meet_it + max_lag_s < time_off.end:
                    return time_off.end - max_lag_s - first_end
            window = Span(working_time.resumes_at(first_end + lag_s), working_time.resumes_at(last_end + wait_s))
            for partner in self.product.partners[task]:
                known = starts.get(partner, window)
                starts[partner] = Span(max(known.start, window.start), max(known.end, window.end))
        return 0.0

    def _hold_up_s(self, task: str, opener: str, margin: Margin, limit_s: float) -> float:
        """How long the task may have to wait for its agent, and for the other work that must come before it."""
        hold_up_s = margin.agent_wait_s
        if hold_up_s >= limit_s:
            return limit_s
        for other in self._work_up_to([task], leaving_out=self._work_up_to([opener])):
            lags = (link.lag for link in self.product.task_by_id[other].after if link.task != opener)
            hold_up_s += max(lags, default=0) * self.cell.time_unit_s
            hold_up_s += 0 if other in self.product.partners[task] else self._longest_s(other, margin)
            if hold_up_s >= limit_s:
                return limit_s
        return hold_up_s

    def _is_needed_before(self, task: str, moment: float, now: float) -> bool:
        """Whether putting the task off until then would miss a max_lag that has begun."""
        pressed = [bound for bound, deadline in self._deadlines(now) if now <= deadline < moment]
        return task in self._work_up_to(pressed)

    def _deadlines(self, now: float) -> Iterator[tuple[str, float]]:
        for task, link in self._links:
            if not self._is_to_do(link.task):
                begun_at = self.done[link.task].end if link.task in self.done else now
                yield task, begun_at + ((link.max_lag or 0) + GRACE) * self.cell.time_unit_s

    def _work_up_to(self, tasks: Iterable[str], leaving_out: Iterable[str] = ()) -> Iterator[str]:
        """These tasks, and all that is still to be done before them or with them."""
        seen, unexplored = set(leaving_out), list(tasks)
        while unexplored:
            if (name := unexplored.pop()) not in seen and name not in self.done:
                seen.add(name)
                yield name
                unexplored += (*self.product.task_by_id[name].predecessors, *self.product.partners[name])

    def _is_to_do(self, task: str) -> bool:
        return task not in self.done and task not in self.running

    def _longest_s(self, task: str, margin: Margin) -> float:
        return max(self._durations_s(task)) * self._slowest_pace * margin.factor

    def _durations_s(self, name: str) -> list[float]:
        task = self.product.task_by_id[name]
        times = (*task.durations.values(), task.joint_duration)
        return [time * self.cell.time_unit_s for time in times if time is not None]
