"""A schedule: who does which task when, and where each board lies."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import Literal

from pydantic import ConfigDict

from hrc_scheduler.model.base import Id, Model
from hrc_scheduler.model.cell import Version

# Plans hold whole numbers; an executed schedule holds the times that were seen.
Moment = int | float


class Run(Model):
    """One task of one board, carried out."""

    model_config = ConfigDict(extra="ignore")

    board: Id
    task: Id
    agent: Id
    start: Moment
    end: Moment
    partner: Id | None = None
    """The robot that joins the worker, where the task is done in its joint mode."""

    @classmethod
    def by(cls, agents: Sequence[str], board: str, task: str, start: float, end: float) -> "Run":
        """The run of a mode's agents."""
        partner = agents[1] if len(agents) > 1 else None
        return cls(board=board, task=task, agent=agents[0], partner=partner, start=start, end=end)

    @property
    def agents(self) -> tuple[str, ...]:
        return (self.agent,) if self.partner is None else (self.agent, self.partner)


class Schedule(Model):
    """A plan, or the record of a run. Keys that other programs add are ignored."""

    model_config = ConfigDict(extra="ignore")

    version: Version = 1
    status: Literal["optimal", "feasible", "executed"] = "feasible"
    makespan: Moment
    objective: Moment | None = None
    lower_bound: Moment | None = None
    """A bound on the objective of the whole problem."""
    stations: dict[Id, Id]
    """Each board's station."""
    tasks: tuple[Run, ...]

    def to_data(self) -> dict[str, object]:
        return self.model_dump(mode="json", exclude_none=True)


def in_time_order(runs: Iterable[Run]) -> list[Run]:
    """Runs that take no time and share an instant keep the order that they were listed in."""
    return sorted(runs, key=attrgetter("start", "end"))


def runs_by_agent(runs: Iterable[Run]) -> dict[str, list[Run]]:
    """Each agent's runs in time order. A joint run stands in two lists."""
    sequences = defaultdict(list)
    for run in in_time_order(runs):
        for agent in run.agents:
            sequences[agent].append(run)
    return dict(sequences)


def runs_by_board(runs: Iterable[Run]) -> dict[str, dict[str, Run]]:
    """Each board's runs, by task."""
    boards: dict[str, dict[str, Run]] = defaultdict(dict)
    for run in runs:
        boards[run.board][run.task] = run
    return dict(boards)
