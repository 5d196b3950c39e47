"""What holds for every schedule of an instance, whatever its order and agents."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hrc_scheduler.model.cell import Agent, Mode
from hrc_scheduler.planning.instance import NEVER, Instance, OpenBoard

PRICES = 25
ALONE, JOINTLY = range(2)


class Relaxation:
    """The instance without the rules that make it hard."""

    def __init__(self, instance: Instance, stations: Mapping[str, str] | None = None) -> None:
        """`stations` settles where each board lies."""
        self.instance, self.problem = instance, instance.problem
        self.modes = _modes_anywhere(instance, stations)
        """Each operation's modes at all the stations of its board."""
        self.shortest = [min((mode.duration for mode in modes), default=0) for modes in self.modes]
        self.heads = self._heads()
        """No operation starts before its head."""
        self.tails = self._tails()
        """The least time from each operation's end to its board's."""
        self.board_ends = instance.ended | {board.id: self._earliest_end(board) for board in instance.boards.values()}
        self.least_makespan = max(self.board_ends.values(), default=0)

    def _earliest_end(self, board: OpenBoard) -> int:
        """By its longest path, and by the best split of its work between one worker and all the robots."""
        operations = [operation.index for operation in board.operations]
        by_path = max(self.heads[operation] + self.shortest[operation] for operation in operations)
        by_split = math.ceil(self._priced[operations].sum(axis=0).max() * (1 - 1e-12))
        return max(board.busy_until, by_path, min(self.heads[operation] for operation in operations) + by_split)

    @cached_property
    def _priced(self) -> NDArray[np.float64]:
        """Each operation's cheapest mode at a range of prices: a worker's time costs a share, the robots' the rest."""
        worker = np.linspace(0, 1, PRICES)
        robot = (1 - worker) / max(1, len(self.problem.robots))
        by_robot = np.array([agent.is_robot for agent in self.problem.agents])
        ways = (
            (self.durations[:, ~by_robot, ALONE], worker),
            (self.durations[:, by_robot, ALONE], robot),
            (self.durations[:, :, JOINTLY], worker + robot),
        )
        priced = np.full((len(self.modes), PRICES), math.inf)
        for durations, price in ways:
            fastest = durations.min(axis=1, initial=math.inf)
            able = fastest < math.inf
            priced[able] = np.minimum(priced[able], np.outer(fastest[able], price))
        return np.where(priced < math.inf, priced, 0)

    @cached_property
    def durations(self) -> NDArray[np.float64]:
        """By operation and agent, `ALONE` and `JOINTLY`; infinite where the agent cannot."""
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
        instance = self.instance
        released = {agent.id: int(instance.snapshot.release_of(agent.id).at) for agent in self.problem.agents}
        heads, ends = [], [0] * (len(instance.operations) + 1)
        for board in instance.boards.values():
            arrival = 0 if board.begun else min((instance.station_free[at] for at in board.stations), default=0)
            for operation in board.operations:
                staffed = min((released[mode.agents[-1]] for mode in self.modes[operation.index]), default=0)
                head = max(
                    arrival, staffed, operation.earliest, *(ends[arc.operation] + arc.lag for arc in operation.after)
                )
                for arcs, needed in operation.after_any:
                    head = max(head, sorted(ends[arc.operation] + arc.lag for arc in arcs)[needed - 1])
                heads.append(head)
                ends[operation.index] = head + self.shortest[operation.index]
        return heads

    def _tails(self) -> list[int]:
        tails = [0] * len(self.instance.operations)
        for operation in reversed(self.instance.operations):
            for arc in operation.after:
                tails[arc.operation] = max(
                    tails[arc.operation], arc.lag + self.shortest[operation.index] + tails[operation.index]
                )
        return tails

    @cached_property
    def _rests(self) -> NDArray[np.float64]:
        """By operation and agent."""
        rests = np.zeros(self.durations.shape[:2])
        for operation in self.instance.operations:
            if operation.task.rest:
                rests[operation.index] = [agent.look_up(operation.task.rest) or 0 for agent in self.problem.agents]
        return rests

    def longest_rest(self, agents: Sequence[Agent]) -> float:
        return float(self._rests[:, [agent in agents for agent in self.problem.agents]].max(initial=0))

    @cached_property
    def loads(self) -> dict[str, NDArray[np.float64]]:
        """How long each operation keeps each agent `ALONE` and `JOINTLY`, rest included; infinite if it cannot."""
        loads = self.durations + self._rests[..., None]
        return {agent.id: loads[:, index] for index, agent in enumerate(self.problem.agents)}

    @cached_property
    def forced_idle(self) -> dict[str, int]:
        """For each agent, what the makespan holds beside its load, if it works at all."""
        heads, tails, idle = np.array(self.heads, int), np.array(self.tails, int), {}
        for agent, rests in zip(self.problem.agents, self._rests.T, strict=True):
            able = self.loads[agent.id].min(axis=1) < math.inf
            before = max(int(heads[able].min(initial=NEVER)), int(self.instance.snapshot.release_of(agent.id).at))
            idle[agent.id] = before + (int((tails - rests)[able].min()) if able.any() else 0)
        return idle


def _modes_anywhere(instance: Instance, settled: Mapping[str, str] | None) -> list[list[Mode]]:
    merged: dict[object, list[Mode]] = {}
    lists = []
    for board in instance.boards.values():
        stations = [settled[board.id]] if settled else board.stations
        for operation in board.operations:
            if (key := (id(operation.modes), *stations)) not in merged:
                merged[key] = list(dict.fromkeys(mode for station in stations for mode in operation.modes[station]))
            lists.append(merged[key])
    return lists
