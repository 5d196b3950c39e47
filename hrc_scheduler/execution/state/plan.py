"""A plan as the dispatcher uses it: an order of entries. Starts are in cell time, and durations in working time."""

from collections import defaultdict
from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from hrc_scheduler.model.product import Product
from hrc_scheduler.model.schedule import Run, Schedule


class Assignment(NamedTuple):
    """A task, and who does it."""

    task: str
    agents: tuple[str, ...]
    duration_s: float


class PlanEntry(NamedTuple):
    """Tasks of one board that start together. Mostly there is one."""

    board: str
    station: str
    start: float
    assignments: tuple[Assignment, ...]
    opens_max_lag: bool = False
    """Its end starts a max_lag, so an early start could force a miss."""

    @property
    def agents(self) -> list[str]:
        return [agent for assignment in self.assignments for agent in assignment.agents]

    @property
    def tasks(self) -> list[str]:
        return [assignment.task for assignment in self.assignments]

    @property
    def duration_s(self) -> float:
        return max(assignment.duration_s for assignment in self.assignments)

    def task_of(self, agent: str) -> str:
        return next(assignment.task for assignment in self.assignments if agent in assignment.agents)


class MaxLag(NamedTuple):
    """Names the `max_lag` between two tasks of a board."""

    task: str
    after: str


@dataclass(frozen=True)
class LivePlan:
    """Following the entries in this order keeps every rule, however long each one takes."""

    request: int = 0
    entries: tuple[PlanEntry, ...] = ()
    objective: float = 0.0
    lower_bound: float = 0.0
    gain_s: float = 0.0
    """How much better it is than the best plan at hand that keeps every worker's announced task."""
    improves: bool = False
    """It is better than the plan in force."""
    waived: Mapping[str, frozenset[MaxLag]] = field(default_factory=dict)
    """By board, the max_lags that are out of reach, and that it does not keep."""
    unplannable: Mapping[str, str] = field(default_factory=dict)
    """The boards that have no valid plan, and why. If there are any, there are no entries."""
    final: bool = True
    """The solve has ended, and no better plan follows."""


def entries_of(
    schedule: Schedule,
    product_of: Callable[[str], Product],
    unit_s: float,
    leave_out: Container[tuple[str, str]] = (),
) -> tuple[PlanEntry, ...]:
    """A schedule's order. Of two entries that start together, the one that makes room in the buffer goes first."""
    bundles: dict[tuple[str, float, str], list[Run]] = defaultdict(list)
    for run in schedule.tasks:
        if (run.board, run.task) not in leave_out:
            bundles[run.board, run.start, product_of(run.board).partners[run.task][0]].append(run)

    def as_entry(runs: list[Run]) -> PlanEntry:
        board, tasks = runs[0].board, {run.task for run in runs}
        assignments = tuple(Assignment(run.task, run.agents, (run.end - run.start) * unit_s) for run in runs)
        opens_max_lag = any(link.task in tasks for _, link in product_of(board).max_lag_links)
        return PlanEntry(board, schedule.stations[board], runs[0].start * unit_s, assignments, opens_max_lag)

    def rank(runs: list[Run]) -> tuple[float, int]:
        return runs[0].start, sum(product_of(run.board).task_by_id[run.task].buffer for run in runs)

    return tuple(map(as_entry, sorted(bundles.values(), key=rank)))
