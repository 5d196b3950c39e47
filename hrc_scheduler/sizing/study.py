"""What a sweep asks, and what it finds for each cell."""

from collections.abc import Generator
from dataclasses import dataclass

from hrc_scheduler.model.base import Model
from hrc_scheduler.sizing.cells import CellSize


@dataclass(frozen=True)
class Study:
    """What all the cells of a sweep share. It travels to other processes, so the problem is JSON text."""

    problem: str
    method: str
    seconds: float
    noise: float
    runs: int
    seed: int


class TrialResult(Model):
    """How one cell does. Times are in the problem's units; a cell that cannot do the work has only a reason."""

    workers: int
    robots: int
    fixtures: int | None = None
    makespan: float | None = None
    lower_bound: float | None = None
    boards_per_hour: float | None = None
    worker_utilisation: float | None = None
    robot_utilisation: float | None = None
    uneven_p10: float | None = None
    uneven_median: float | None = None
    uneven_p90: float | None = None
    reason: str = ""

    @property
    def size(self) -> CellSize:
        return CellSize(self.workers, self.robots, self.fixtures)


Outcomes = Generator[TrialResult, None, None]
