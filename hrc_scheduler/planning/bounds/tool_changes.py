"""The tool changes that the workers, or the robots, cannot avoid.

An agent either leaves all tasks of a tool to the other kind of agent, or changes to that tool at least once. Its first
tool comes free, and so does one after each task without a tool. Agents that have one station stay with a board, so
this holds for each phase of each board; for others it holds for the whole order.
"""

import math
from collections.abc import Sequence

import numpy as np

from hrc_scheduler.model.cell import Agent
from hrc_scheduler.planning.bounds.lagrangian import Floats
from hrc_scheduler.planning.bounds.work_table import WorkTable

NO_TOOL = 0


class ToolChanges:
    """A scope is a phase or the whole order."""

    def __init__(self, table: WorkTable, agents: Sequence[Agent]) -> None:
        """`agents` are all of one kind."""
        self._table, self._problem, self._agents = table, table.problem, agents
        self._takes_part = table.split.uses_robot if agents[0].is_robot else table.split.uses_worker
        is_able = np.isfinite(table.barred[:, self._takes_part]).any(axis=1)
        used = {operation.task.tool for operation, able in zip(table.operations, is_able, strict=True) if able}
        tools = sorted({setup.from_tool for setup in self._problem.setups if setup.from_tool in used})
        number = {tool: index for index, tool in enumerate(tools, 1)}
        self._tool_of = np.array([number.get(operation.task.tool or "", NO_TOOL) for operation in table.operations])
        self._times, self._costs = np.array([(0, 0), *(self._cheapest_change(tool, tools) for tool in tools)]).T
        # Tasks that take no time can be done in any order within an instant, even across phases.
        self.by_phase = min(table.relaxation.shortest) > 0 and all(
            len(self._problem.stations_of(a)) == 1 for a in agents
        )
        frees_hands = is_able & (self._tool_of == NO_TOOL)
        if self.by_phase:
            self._scope_of, self._counts = table.phase_of, table.counts
            self._free = table.by_phase(frees_hands & ~table.closes) + (table.robots if agents[0].is_robot else 1)
        else:
            self._scope_of, self._counts = np.zeros_like(table.phase_of), table.counts * table.repeats[table.phase_of]
            self._free = np.array([self._counts @ frees_hands + len(agents)])

    def forced_times(self) -> Floats:
        """For each scope, the time of the changes to tools whose tasks nobody else can do."""
        return self.charges(self._table.barred, np.ones(len(self._free)), cost_weight=0)

    def charges(self, priced: Floats, time_prices: Floats, cost_weight: float) -> Floats:
        """What tool changes add to each scope, where each row takes its cheapest way at these prices."""
        regrets = np.where(self._takes_part, math.inf, priced).min(axis=1) - priced.min(axis=1)
        to_avoid = np.zeros((len(self._free), len(self._times)))
        np.add.at(to_avoid, (self._scope_of, self._tool_of), regrets * self._counts)
        to_change = np.outer(time_prices, self._times) + cost_weight * self._costs
        dearest_first = -np.sort(-np.minimum(to_avoid, to_change), axis=1)
        is_paid = np.arange(len(self._times)) >= self._free[:, None]
        return np.asarray((dearest_first * is_paid).sum(axis=1))

    def _cheapest_change(self, goal: str, tools: Sequence[str]) -> tuple[float, float]:
        """The least time and cost from any other tool. A change may hide in a rest, which is counted as load."""
        setups = []
        for agent in self._agents:
            for origin in (tool for tool in tools if tool != goal):
                if (setup := self._problem.setup_between(agent, origin, goal)) is None:
                    return 0, 0
                setups.append(setup)
        time, cost = min((setup.time for setup in setups), default=0), min((setup.cost for setup in setups), default=0)
        return max(0, time - self._table.relaxation.longest_rest(self._agents)), cost
