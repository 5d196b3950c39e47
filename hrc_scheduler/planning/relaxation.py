"""What holds for every schedule of a backlog, whatever its order and agents."""

import math
from collections.abc import Mapping
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hrc_scheduler.model.cell import Agent, Mode
from hrc_scheduler.planning.backlog import NEVER, Backlog, OpenBoard

PRICES = 25


class Relaxation:
    """The backlog without the rules that make it hard."""

    def __init__(self, backlog: Backlog, stations: Mapping[str, str] | None = None) -> None:
        """`stations` settles where each board lies."""
        self.backlog, self.problem = backlog, backlog.problem
        self.modes = _modes_anywhere(backlog, stations)
        """Each job's modes at all the stations of its board."""
        self.shortest = [min((mode.duration for mode in modes), default=0) for modes in self.modes]
        self.heads = self._heads()
        """No job starts before its head."""
        self.tails = self._tails()
        """The least time from each job's end to its board's."""
        self.board_ends = backlog.ended | {board.id: self._earliest_end(board) for board in backlog.boards.values()}
        self.least_makespan = max(self.board_ends.values(), default=0)

    def _earliest_end(self, board: OpenBoard) -> int:
        """By its longest path, and by the best split of its work between one worker and all the robots."""
        jobs = [job.index for job in board.jobs]
        by_path = max(self.heads[job] + self.shortest[job] for job in jobs)
        by_split = math.ceil(self._priced[jobs].sum(axis=0).max() * (1 - 1e-12))
        return max(board.busy_until, by_path, min(self.heads[job] for job in jobs) + by_split)

    @cached_property
    def _priced(self) -> NDArray[np.float64]:
        """Each job's cheapest mode at a range of prices: a worker's time costs a share, and the robots' the rest."""
        worker = np.linspace(0, 1, PRICES)
        price = {
            agent.id: (1 - worker) / len(self.problem.robots) if agent.is_robot else worker
            for agent in self.problem.agents
        }
        rows: dict[int, NDArray[np.float64]] = {}
        for like, modes in {id(modes): modes for modes in self.modes}.items():
            priced = np.array(
                [duration * np.sum([price[name] for name in agents], axis=0) for agents, duration in modes]
            )
            rows[like] = priced.min(axis=0) if modes else 0 * worker
        return np.array([rows[id(modes)] for modes in self.modes])

    def _heads(self) -> list[int]:
        backlog = self.backlog
        released = {agent.id: int(backlog.snapshot.release_of(agent.id).at) for agent in self.problem.agents}
        heads, ends = [], [0] * (len(backlog.jobs) + 1)
        for board in backlog.boards.values():
            arrival = 0 if board.begun else min((backlog.station_free[at] for at in board.stations), default=0)
            for job in board.jobs:
                staffed = min((released[mode.agents[-1]] for mode in self.modes[job.index]), default=0)
                head = max(arrival, staffed, job.earliest, *(ends[arc.job] + arc.lag for arc in job.after))
                for arcs, needed in job.after_any:
                    head = max(head, sorted(ends[arc.job] + arc.lag for arc in arcs)[needed - 1])
                heads.append(head)
                ends[job.index] = head + self.shortest[job.index]
        return heads

    def _tails(self) -> list[int]:
        tails = [0] * len(self.backlog.jobs)
        for job in reversed(self.backlog.jobs):
            for arc in job.after:
                tails[arc.job] = max(tails[arc.job], arc.lag + self.shortest[job.index] + tails[job.index])
        return tails

    @cached_property
    def loads(self) -> dict[str, dict[tuple[int, bool], int]]:
        """For each agent, how long each job keeps it, rest included: alone (False) and jointly (True)."""
        loads: dict[str, dict[tuple[int, bool], int]] = {agent.id: {} for agent in self.problem.agents}
        for job, modes in zip(self.backlog.jobs, self.modes, strict=True):
            for agents, duration in modes:
                for name in agents:
                    rest = self.problem.agent_by_id[name].look_up(job.task.rest) if job.task.rest else 0
                    loads[name][job.index, len(agents) > 1] = duration + (rest or 0)
        return loads

    def forced_idle(self, agent: Agent) -> int:
        """What the makespan holds beside the agent's load, if the agent works at all."""
        jobs = [self.backlog.jobs[index] for index, _ in self.loads[agent.id]]
        before = min((self.heads[job.index] for job in jobs), default=NEVER)
        after = min((self.tails[job.index] - (agent.look_up(job.task.rest) or 0) for job in jobs), default=0)
        return max(before, int(self.backlog.snapshot.release_of(agent.id).at)) + after


def _modes_anywhere(backlog: Backlog, settled: Mapping[str, str] | None) -> list[list[Mode]]:
    merged: dict[object, list[Mode]] = {}
    lists = []
    for board in backlog.boards.values():
        stations = [settled[board.id]] if settled else board.stations
        for job in board.jobs:
            if (key := (id(job.modes), *stations)) not in merged:
                merged[key] = list(dict.fromkeys(mode for station in stations for mode in job.modes[station]))
            lists.append(merged[key])
    return lists
