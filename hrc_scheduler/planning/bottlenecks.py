"""What limits a plan: how each agent's time is spent, and the chain of tasks that sets the makespan."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from hrc_scheduler.model.cell import Agent, Spot
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Run, Schedule, runs_by_agent, runs_by_board

WORK, SWITCHING, TOOL_CHANGES, SAFETY, REST = "work", "switching", "tool changes", "safety distance", "rest"
LAGS, RELEASE, OTHER = "lags", "release times", "other waits"


class StartCause(NamedTuple):
    """A reason why a run could not start before some time."""

    until: float
    kind: str
    run: Run | None = None


@dataclass(frozen=True)
class Bottlenecks:
    agents: dict[str, dict[str, float]]
    """Each agent's time by what it goes to: work, switching, tool changes, rest, and the safety distance."""
    chain: list[Run]
    """Each run of the critical chain waits for the one before it, and the last sets the makespan."""
    chain_time: dict[str, float]
    """The makespan, by what it goes to along that chain."""

    @property
    def busiest(self) -> str:
        return max(self.agents, key=lambda agent: self.agents[agent][WORK])

    def lost_to(self, kind: str) -> float:
        return sum(times[kind] for times in self.agents.values())


def find_bottlenecks(problem: Problem, schedule: Schedule) -> Bottlenecks:
    causes = _StartCauses(problem, schedule)
    agents: dict[str, dict[str, float]] = {agent.id: defaultdict(int) for agent in problem.agents}
    for run in schedule.tasks:
        own = causes.of(run)
        kept_apart = max(cause.until for cause in own) - max(cause.until for cause in own if cause.kind != SAFETY)
        for agent in run.agents:
            agents[agent][WORK] += run.end - run.start
            agents[agent][SAFETY] += kept_apart
            if (cause := causes.by_agent.get((agent, run))) and cause.run:
                agents[agent][cause.kind] += cause.until - cause.run.end
    return Bottlenecks(agents, *_critical_chain(causes, schedule))


def _critical_chain(causes: "_StartCauses", schedule: Schedule) -> tuple[list[Run], dict[str, float]]:
    chain: dict[Run, None] = {}
    times: dict[str, float] = defaultdict(int)
    run = max(schedule.tasks, key=lambda run: run.end, default=None)
    while run is not None:
        chain[run] = None
        cause = max((cause for cause in causes.of(run) if cause.run not in chain), key=lambda cause: cause.until)
        times[WORK] += run.end - run.start
        times[OTHER] += run.start - cause.until
        times[cause.kind] += cause.until - (cause.run.end if cause.run else 0)
        run = cause.run
    return list(reversed(chain)), {kind: time for kind, time in times.items() if time}


class _StartCauses:
    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self.problem, self.stations, self.boards = problem, schedule.stations, runs_by_board(schedule.tasks)
        self.by_agent = {
            (agent, second): self._changeover(problem.agent_by_id[agent], first, second)
            for agent, runs in runs_by_agent(schedule.tasks).items()
            for first, second in pairwise(runs)
        }
        self.apart: dict[tuple[str, str], list[str]] = defaultdict(list)
        for product, pairs in problem.apart_pairs.items():
            for first, second in pairs:
                self.apart[product, first].append(second)
                self.apart[product, second].append(first)
        self.last_runs = [max(runs.values(), key=lambda run: run.end) for runs in self.boards.values()]

    def of(self, run: Run) -> list[StartCause]:
        """What the run and its `together` partners wait for."""
        partners = self.problem.product_of(run.board).partners[run.task]
        causes = (cause for partner in partners for cause in self._own(self.boards[run.board][partner]))
        return [cause for cause in causes if cause.until <= run.start]

    def _own(self, run: Run) -> Iterator[StartCause]:
        board, runs = self.problem.board_by_id[run.board], self.boards[run.board]
        task = self.problem.task_of(run.board, run.task)
        yield from (self.by_agent[agent, run] for agent in run.agents if (agent, run) in self.by_agent)
        for link in task.after:
            yield StartCause(runs[link.task].end + link.lag, LAGS, runs[link.task])
        for group in task.after_any:
            for member in sorted((runs[name] for name in group.tasks), key=lambda member: member.end)[: group.count]:
                yield StartCause(member.end + group.lag, LAGS, member)
        for last in () if task.after else self.last_runs:
            if last.board != run.board and self.stations[last.board] == self.stations[run.board]:
                yield StartCause(last.end, OTHER, last)
        yield StartCause(board.release, RELEASE)
        for name in self.apart[board.product, run.task]:
            yield StartCause(runs[name].end, SAFETY, runs[name])

    def _changeover(self, agent: Agent, first: Run, second: Run) -> StartCause:
        """Rest, tool change and switch run side by side, so the longest takes the blame."""
        tasks = [self.problem.task_of(run.board, run.task) for run in (first, second)]
        here, there = (Spot(run.board, self.stations[run.board], None) for run in (first, second))
        setup = self.problem.setup_between(agent, tasks[0].tool, tasks[1].tool)
        waits = {
            REST: agent.look_up(tasks[0].rest) or 0,
            SWITCHING: self.problem.changeover(agent, here, there).time,
            TOOL_CHANGES: setup.time if setup else 0,
        }
        kind = max(waits, key=waits.__getitem__)
        return StartCause(first.end + waits[kind], kind, first)
