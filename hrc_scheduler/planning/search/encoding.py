"""Turn an instance into the kernel's tables."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from hrc_scheduler.model.cell import Agent, Mode
from hrc_scheduler.planning.budget import Deadline, OverBudgetError
from hrc_scheduler.planning.instance import NEVER, Instance, OpenBoard, Operation, Plan, mode_cost
from hrc_scheduler.planning.search.apart_table import ApartTable
from hrc_scheduler.planning.search.kernel import records
from hrc_scheduler.planning.search.kernel.records import NONE, Array
from hrc_scheduler.planning.search.links import Links

STABILITY_DECAY = 0.8
"""Each further operation of an agent is charged this share of the one before it for a change."""
LEAST_STABILITY_SHARE = 0.02

Fields = dict[str, float]


class Encoding:
    """The tables that all searches of an instance start from. Boards have no stations yet.

    Raises `OverBudgetError` if the clock runs out, or if the kernel cannot take this instance.
    """

    def __init__(self, instance: Instance, deadline: Deadline, for_rollouts: bool = True) -> None:
        self.instance, self.problem = instance, instance.problem
        self.agent_number = numbered(self.problem.agent_by_id)
        self.station_number = numbered(self.problem.station_by_id)
        self.board_number = numbered(instance.boards)
        tools = (tool for row in self.problem.setups for tool in (row.from_tool, row.to_tool))
        self.tool_number = numbered([None, *tools])
        self.first_gate = len(instance.operations)
        self.first_release = self.first_gate + len(instance.boards)
        self.origin = self.first_release + len(self.agent_number)
        self._require_fit()
        self.like_boards = _like_boards(instance)
        self.apart = ApartTable(self.like_boards, deadline, may_list=not for_rollouts)
        self.mode_of = [Mode((), 0)]
        """The mode of each row in the table of modes. The first is for gates: nobody, and no time."""
        self._modes: list[Fields] = [{"agent": NONE, "partner": NONE}]
        self.task_types, self.first_modes = self._task_types()
        """Operations of one type share their modes. By type and station, the first of them; the next ends the range."""
        self.operations = self._operations()
        deadline.require_time()
        self.links = Links(instance, self.operations, self.apart.pairs)
        self.ends = np.zeros(self.origin + 1, np.int64)
        """The ends of the stand-ins for the past."""
        for agent in self.problem.agents:
            self._add_release(agent)
        self.tables = self._tables()
        """By their names in the kernel's record."""
        self.modes = self.tables["modes"]

    def keep_close_to(self, plan: Plan, stability_penalty: float) -> None:
        """Charge for each operation that gets another predecessor on its agent, and most for each agent's next few."""
        sequences = {name: [self.first_release + number] for name, number in self.agent_number.items()}
        usual_before, depths = [0] * self.first_gate, [0] * self.first_gate
        for operation, mode, _ in plan.placements:
            for sequence in (sequences[name] for name in reversed(mode.agents)):
                usual_before[operation], depths[operation] = sequence[-1], len(sequence)
                sequence.append(operation)
        shares = np.maximum(LEAST_STABILITY_SHARE, STABILITY_DECAY ** np.array(depths, float))
        self.operations["usual_before"][: self.first_gate] = usual_before
        self.operations["stability_penalty"][: self.first_gate] = stability_penalty * shares

    @cached_property
    def mode_ranges(self) -> Array:
        """By operation and station, the range of its modes."""
        return np.stack([self.first_modes[:, :-1], self.first_modes[:, 1:]], axis=2)[self.task_types]

    @cached_property
    def has_deadline(self) -> Array:
        """For each operation, whether a `max_lag` limits its start."""
        limited = self.operations["latest"][: self.first_gate] < NEVER
        limited[self.links.waiters[self.links.waits["max_lag"] < NEVER]] = True
        return limited

    @cached_property
    def needs_exact_timing(self) -> bool:
        """Whether a `max_lag`, a due time or a buffer may matter."""
        limits = (self.tables["arcs"]["max_lag"], self.operations["latest"], self.tables["boards"]["due"])
        buffers = [station.buffer for station in self.problem.stations if station.buffer is not None]
        may_fill = bool(buffers) and max(board.fullest for board in self.instance.boards.values()) > min(buffers)
        return may_fill or any(limit.min() < NEVER for limit in limits)

    def loads(self, prices: Array) -> Array:
        """For each mode, its agents' time at their prices."""
        modes, of_agent = self.modes, np.append(prices, 0)
        first, second = (of_agent[np.minimum(modes[role], len(prices))] for role in ("agent", "partner"))
        return np.asarray(
            first * (modes["duration"] + modes["rest"]) + second * (modes["duration"] + modes["partner_rest"])
        )

    def _require_fit(self) -> None:
        operations, agents = self.instance.operations, len(self.agent_number)
        if (
            max(self.origin + 1, sum(len(operation.after_any) for operation in operations)) >= records.MAX_OPERATIONS
            or max(agents, len(self.station_number)) > records.MAX_AGENTS
            or agents * len(self.tool_number) ** 2 > records.MAX_SETUPS
            # Tasks can start together and keep apart only by taking no time, which is left to CP-SAT.
            or any(
                self.instance.are_apart(operation, operations[other])
                for operation in operations
                if len(operation.group) > 1
                for other in operation.group
            )
        ):
            raise OverBudgetError

    def _task_types(self) -> tuple[Array, Array]:
        numbers: dict[object, int] = {}
        types, first_modes = [], []
        for operation in self.instance.operations:
            key = (id(operation.modes), operation.task.strenuous, *operation.task.rest.items())
            if key not in numbers:
                numbers[key] = len(numbers)
                firsts = [self._add_modes(operation, station) for station in self.station_number]
                first_modes.append([*firsts, len(self._modes)])
            types.append(numbers[key])
        return np.array(types), np.array(first_modes)

    def _add_modes(self, operation: Operation, station: str) -> int:
        first = len(self._modes)
        for mode in operation.modes[station]:
            row = {"partner": NONE, "duration": mode.duration, "cost": mode_cost(self.problem, operation.task, mode)}
            for name, role, rest in zip(mode.agents, ("agent", "partner"), ("rest", "partner_rest"), strict=False):
                row[role] = self.agent_number[name]
                row[rest] = self.problem.agent_by_id[name].look_up(operation.task.rest) or 0
            self._modes.append(row)
            self.mode_of.append(mode)
        return first

    def _operations(self) -> Array:
        table, operations = np.zeros(self.origin + 1, records.OPERATION), self.instance.operations
        table["board"], table["next_in_group"], table["latest"] = NONE, NONE, NEVER
        table["leader"], table["mover_before"] = np.arange(len(table)), self.origin
        real, gates = table[: self.first_gate], table[self.first_gate : self.first_release]
        boards = self.instance.boards.values()
        gates["board"], gates["earliest"] = np.arange(len(boards)), [board.busy_until for board in boards]
        real["board"] = np.repeat(gates["board"], [len(board.operations) for board in boards])
        real["tool"] = [self.tool_number.get(operation.task.tool, 0) for operation in operations]
        real["earliest"] = [operation.earliest for operation in operations]
        real["latest"] = [operation.latest for operation in operations]
        real["parts"] = real["moves_parts"] = [operation.task.buffer for operation in operations]
        real["apart_row"], real["apart_column"] = self.apart.rows, self.apart.columns
        real["keeps_apart"] = (self.apart.crowding > 0) & ~self.apart.is_listed
        for group in {operation.group for operation in operations if len(operation.group) > 1}:
            members, changes = list(group), [operations[member].task.buffer for member in group]
            real["leader"][members], real["next_in_group"][members] = group[0], [*group[1:], NONE]
            real["parts"][members], real["moves_parts"][members] = sum(changes), any(changes)
        return table

    def _add_release(self, agent: Agent) -> None:
        """The agent's last task, with a rest that lasts until its release."""
        number, (at, spot, since) = self.agent_number[agent.id], self.instance.snapshot.release_of(agent.id)
        stand_in = self.operations[self.first_release + number]
        self.ends[self.first_release + number], stand_in["mode"] = since, len(self._modes)
        self._modes.append({"agent": number, "partner": NONE, "rest": at - since})
        if spot is not None:
            # A worker's walk depends on the stations alone, so their last board counts as another in any case.
            elsewhere = len(self.board_number)
            stand_in["board"] = self.board_number.get(spot.board, elsewhere) if agent.is_robot else elsewhere
            stand_in["station"] = self.station_number.get(spot.station, len(self.station_number))
            stand_in["tool"] = self.tool_number.get(spot.tool, 0)

    def _tables(self) -> dict[str, Array]:
        if len(self._modes) > records.MAX_MODES or len(self.links.arcs) > records.MAX_ARCS:
            raise OverBudgetError
        return {
            "operations": self.operations,
            "order": np.unique(self.operations["leader"][: self.first_release]),
            "modes": table_of(records.MODE, self._modes),
            "arcs": self.links.arcs,
            "groups": self.links.groups,
            "apart": self.apart.words,
            "agents": table_of(records.AGENT, list(map(self._agent_row, self.problem.agents))),
            "boards": table_of(records.BOARD, list(map(self._board_row, self.instance.boards.values()))),
            "stations": self._stations(),
            "setups": self._setups(),
            "travel_times": self._travel_times(),
        }

    def _agent_row(self, agent: Agent) -> Fields:
        number = self.agent_number[agent.id]
        return {
            "is_robot": agent.is_robot,
            "release": self.first_release + number,
            "first_setup": number * len(self.tool_number) ** 2,
        }

    def _board_row(self, board: OpenBoard) -> Fields:
        due = NEVER if board.board.due is None or not self.problem.objective.tardiness else board.board.due
        return {"gate": self.first_gate + self.board_number[board.id], "first_level": board.level, "due": due}

    def _stations(self) -> Array:
        table, problem = np.zeros(len(self.station_number), records.STATION), self.problem
        for row, station in zip(table, self.station_number, strict=True):
            agents = [agent for agent in (problem.worker_at.get(station), *problem.robots_at[station]) if agent]
            row["agent_count"] = len(agents)
            row["agents"][: len(agents)] = [self.agent_number[agent.id] for agent in agents]
        return table

    def _travel_times(self) -> Array:
        """Workers' first, then robots'. The last origin stands for a station that the problem no longer has."""
        stations = list(self.station_number)
        return np.array(
            [
                [[between(origin, goal) for goal in stations] for origin in [*stations, ""]]
                for between in (self.problem.walk_between, self.problem.switch_between)
            ]
        )

    def _setups(self) -> Array:
        tools, problem = self.tool_number, self.problem
        table = np.zeros((len(problem.agents), len(tools), len(tools)), records.SETUP)
        for number, agent in enumerate(problem.agents):
            for row in problem.setups:
                if setup := problem.setup_between(agent, row.from_tool, row.to_tool):
                    cost = problem.objective.setup_cost * setup.cost
                    table[number, tools[row.from_tool], tools[row.to_tool]] = setup.time, cost
        return table.ravel()


def _like_boards(instance: Instance) -> list[list[OpenBoard]]:
    """Lists of boards with the same tasks left."""
    lists = defaultdict(list)
    for board in instance.boards.values():
        lists[board.board.product, board.id if board.begun else None].append(board)
    return list(lists.values())


def numbered(names: Iterable[Any]) -> dict[Any, int]:
    return {name: number for number, name in enumerate(dict.fromkeys(names))}


def table_of(kind: np.dtype[Any], rows: list[Fields]) -> Array:
    table = np.zeros(len(rows), kind)
    for name in set().union(*rows):
        table[name] = [row.get(name, 0) for row in rows]
    return table
