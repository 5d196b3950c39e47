"""What the dispatcher tells the planner: a copy of what it knows. Times are seconds of cell time."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from hrc_scheduler.execution.dispatch.max_lag_chains import MaxLagChains
from hrc_scheduler.execution.replanning.ticks import TICKS, ticks_in
from hrc_scheduler.execution.state.board_record import Span
from hrc_scheduler.execution.state.pace import Pace
from hrc_scheduler.execution.state.plan import MaxLag, PlanEntry
from hrc_scheduler.model.cell import Cell
from hrc_scheduler.model.errors import unknown
from hrc_scheduler.model.product import Product
from hrc_scheduler.model.snapshot import AgentAvailability
from hrc_scheduler.model.working_time import ALWAYS, WorkingTime
from hrc_scheduler.planning import METHODS, ORDERS

Announcements = Mapping[str, tuple[tuple[str, str], ...]]
"""For each worker, the board and task of what they have been told comes next, in order."""


@dataclass(frozen=True)
class BoardProgress:
    id: str
    product: Product
    pace_key: str
    """What its learnt times are kept under."""
    station: str | None
    begun: bool
    due: float | None
    pressing: bool
    done: Mapping[str, Span]
    running: tuple[PlanEntry, ...]
    """With their expected durations."""
    parts: int
    """In the buffer, once the running tasks have started."""
    counted: frozenset[str]
    barred: Mapping[str, frozenset[str]]
    waived: frozenset[MaxLag] = frozenset()
    planned_ends: Mapping[str, float] = field(default_factory=dict)
    """Of the open tasks after which a lag is known to reach into time off."""

    @cached_property
    def started(self) -> frozenset[str]:
        """The tasks that are done or running."""
        return frozenset(self.done).union(*(entry.tasks for entry in self.running))

    @property
    def work_key(self) -> object:
        """Equal for boards that are known to have the same work left."""
        is_blank = not (self.begun or self.done or self.counted or self.barred or self.planned_ends)
        return (self.product.revision, self.pace_key, self.waived) if is_blank else self.id


@dataclass(frozen=True)
class PlanRequest:
    number: int
    now: float
    """Where the plan begins: in time off, at its end."""
    cell: Cell
    stations: tuple[str, ...]
    """Those that can be used."""
    absent: frozenset[str]
    """The robots that cannot."""
    boards: tuple[BoardProgress, ...]
    releases: Mapping[str, AgentAvailability]
    """In time units."""
    pace: Pace
    previous: tuple[PlanEntry, ...]
    """What is left of the plan in force."""
    announced: Announcements
    change_threshold_s: float
    improving: bool = False
    """Nothing has changed: it only asks for a better plan."""
    working_time: WorkingTime = ALWAYS

    def ticks_until(self, moment: float) -> int:
        """Plans are made in working time. Only the past counts in full, since lags and rests ran on in its time off."""
        seconds = self.working_time.between(self.now, moment) if moment > self.now else moment - self.now
        return ticks_in(seconds, self.cell.time_unit_s / TICKS)

    def held_tasks(self, board: BoardProgress) -> dict[str, float]:
        """The tasks whose max_lags time off would cut if they started now, and from when they may start."""
        if self.cell.calendar is None:
            return {}
        running = board.started - board.done.keys()
        chains = MaxLagChains(self.cell, self.working_time, self.pace, board.product, board.done, running, board.waived)
        starts = {task: chains.earliest_start(task, self.now) for task in chains.first_openers}
        return {task: start for task, start in starts.items() if start > self.now}


@dataclass(frozen=True)
class Method:
    """How to plan."""

    name: str = "auto"
    order: str | None = None
    seconds: float = 1.0
    threads: int = 2
    seed: int = 0
    repeatable: bool = False
    """Spend a fixed amount of work that takes about `seconds`."""

    def require_known(self, prefix: str) -> None:
        """`prefix` says how the user gave the names, such as `--`."""
        for what, name, known in (("method", self.name, METHODS), ("order", self.order, ORDERS)):
            if name is not None and name not in known:
                raise unknown(what, name, known, (f"{prefix}{what}",))


# For when the chosen method has failed.
LAST_CHANCE = Method("heuristic", "given", seconds=5.0)
