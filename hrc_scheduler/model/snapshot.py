"""The state of the cell that planning starts from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from hrc_scheduler.model.cell import Agent, Cell, Spot
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.product import Task
from hrc_scheduler.model.schedule import Run, in_time_order


class AgentAvailability(NamedTuple):
    """When and where an agent is free again. Its last board need not be in the problem any more."""

    at: float = 0
    """No task of this agent starts earlier: the last task's end plus its rest, or the end of an absence."""
    spot: Spot | None = None
    """Where its last task was, if it has had one."""
    since: float = 0
    """The end of that task. A switch, a walk or a tool change counts from here."""

    @classmethod
    def after(cls, agent: Agent, task: Task, spot: Spot, end: float) -> "AgentAvailability":
        return cls(end + (agent.look_up(task.rest) or 0), spot, end)

    def earliest_start(self, cell: Cell, agent: Agent, spot: Spot) -> float:
        """The agent rule: when this agent can begin its next task, if that is at `spot`."""
        if self.spot is None:
            return self.at
        return max(self.at, self.since + cell.changeover(agent, self.spot, spot).time)


@dataclass(frozen=True)
class Snapshot:
    """What is done, what is running, and when and where each agent is released. All its times are whole numbers.

    Started tasks are facts. They may have taken any time, and rules bind only the tasks that have not started.
    Lags, deadlines, buffer levels and blocked zones follow from `runs`; when agents are free, from `releases` alone.
    """

    now: int = 0
    """No other task starts before this."""
    runs: tuple[Run, ...] = ()
    """The started tasks of the problem's boards. One that is still running has its expected end."""
    stations: Mapping[str, str] = field(default_factory=dict)
    """Boards whose station is settled. A board with runs lies there now; one without may come at any time."""
    releases: Mapping[str, AgentAvailability] = field(default_factory=dict)

    @cached_property
    def started(self) -> Mapping[tuple[str, str], Run]:
        """The runs, by board and task."""
        return {(run.board, run.task): run for run in self.runs}

    def release_of(self, agent: str) -> AgentAvailability:
        return self.releases.get(agent, AgentAvailability())

    def advanced(self, problem: Problem, runs: Iterable[Run], stations: Mapping[str, str], now: int) -> "Snapshot":
        """This state after more runs have started."""
        added = [run for run in in_time_order(runs) if (run.board, run.task) not in self.started]
        releases = dict(self.releases)
        for run in added:
            task = problem.task_of(run.board, run.task)
            spot = Spot(run.board, stations[run.board], task.tool)
            for agent in run.agents:
                releases[agent] = AgentAvailability.after(problem.agent_by_id[agent], task, spot, run.end)
        begun = {run.board: stations[run.board] for run in added}
        return Snapshot(now, (*self.runs, *added), {**self.stations, **begun}, releases)

    def cut_off(self, problem: Problem, runs: Iterable[Run], stations: Mapping[str, str], now: int) -> "Snapshot":
        """Follow a plan until `now`, and fix all that started before then (section 5.3 of the paper)."""
        return self.advanced(problem, (run for run in runs if run.start < now or run.end <= now), stations, now)


EMPTY = Snapshot()
