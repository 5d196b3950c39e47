"""What holds for every schedule of a backlog, whatever its order and agents."""

import math
from collections.abc import Mapping
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hrc_scheduler.model.cell import Mode
from hrc_scheduler.planning.instance import NEVER, Backlog, OpenBoard

PRICES = 25
ALONE, JOINTLY = range(2)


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
        robot = (1 - worker) / max(1, len(self.problem.robots))
        by_robot = np.array([agent.is_robot for agent in self.problem.agents])
        ways = (
            (self._durations[:, ~by_robot, ALONE], worker),
            (self._durations[:, by_robot, ALONE], robot),
            (self._durations[:, :, JOINTLY], worker + robot),
        )
        priced = np.full((len(self.modes), PRICES), math.inf)
        for durations, price in ways:
            fastest = durations.min(axis=1, initial=math.inf)
            able = fastest < math.inf
            priced[able] = np.minimum(priced[able], np.outer(fastest[able], price))
        return np.where(priced < math.inf, priced, 0)

    @cached_property
    def _durations(self) -> NDArray[np.float64]:
        """By job and agent, `ALONE` and `JOINTLY`; infinite where the agent cannot."""
        column = {agent.id: index for index, agent in enumerate(self.problem.agents)}
        distinct = {id(modes): modes for modes in self.modes}
        table = np.full((len(distinct), len(column), 2), math.inf)
        for row, modes in enumerate(distinct.values()):
            for agents, duration in modes:
                for name in agents:
                    table[row, column[name], JOINTLY if len(agents) > 1 else ALONE] = duration
        row_of = {like: row for row, like in enumerate(distinct)}
        return table[[row_of[id(modes)] for modes in self.modes]]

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
    def _rests(self) -> NDArray[np.float64]:
        """By job and agent."""
        rests = np.zeros(self._durations.shape[:2])
        for job in self.backlog.jobs:
            if job.task.rest:
                rests[job.index] = [agent.look_up(job.task.rest) or 0 for agent in self.problem.agents]
        return rests

    @cached_property
    def loads(self) -> dict[str, NDArray[np.float64]]:
        """For each agent, how long each job keeps it `ALONE` and `JOINTLY`, rest included; infinite if it cannot."""
        loads = self._durations + self._rests[..., None]
        return {agent.id: loads[:, index] for index, agent in enumerate(self.problem.agents)}

    @cached_property
    def forced_idle(self) -> dict[str, int]:
        """For each agent, what the makespan holds beside its load, if it works at all."""
        heads, tails, idle = np.array(self.heads, int), np.array(self.tails, int), {}
        for agent, rests in zip(self.problem.agents, self._rests.T, strict=True):
            able = self.loads[agent.id].min(axis=1) < math.inf
            before = max(int(heads[able].min(initial=NEVER)), int(self.backlog.snapshot.release_of(agent.id).at))
            idle[agent.id] = before + (int((tails - rests)[able].min()) if able.any() else 0)
        return idle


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
