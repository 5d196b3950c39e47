"""A plan as the dispatcher uses it: an order of steps. Times are seconds of cell time."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple


class Part(NamedTuple):
    """A task, and who does it."""

    task: str
    agents: tuple[str, ...]
    duration_s: float


class Step(NamedTuple):
    """Tasks of one board that start together. Mostly there is one."""

    board: str
    station: str
    start: float
    parts: tuple[Part, ...]
    opens_deadline: bool = False
    """Its end starts a max_lag, so an early start could force a miss."""

    @property
    def agents(self) -> list[str]:
        return [agent for part in self.parts for agent in part.agents]

    @property
    def tasks(self) -> list[str]:
        return [part.task for part in self.parts]

    @property
    def end(self) -> float:
        return self.start + max(part.duration_s for part in self.parts)

    def task_of(self, agent: str) -> str:
        return next(part.task for part in self.parts if agent in part.agents)


@dataclass(frozen=True)
class Plan:
    """Following the steps in this order keeps every rule, however long each one takes."""

    request: int = 0
    steps: tuple[Step, ...] = ()
    objective: float = 0.0
    lower_bound: float = 0.0
    gain_s: float = 0.0
    """How much better it is than the best plan at hand that keeps every worker's announced task."""
    unplannable: Mapping[str, str] = field(default_factory=dict)
    """The boards that have no valid plan, and why. If there are any, there are no steps."""
    final: bool = True
    """The solve has ended, and no better plan follows."""
