"""Turn an instance into the kernel's tables."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from hrc_scheduler.model.cell import Agent, Mode
from hrc_scheduler.planning.budget import Deadline, OverBudgetError
from hrc_scheduler.planning.instance import NEVER, Instance, OpenBoard, Operation, Plan, mode_cost
from hrc_scheduler.planning.search.kernel import records
from hrc_scheduler.planning.search.kernel.records import NONE, Array
from hrc_scheduler.planning.search.links import Fields, Links

LOYALTY_DECAY = 0.8
FAR_LOYALTY = 0.02


class Encoding:
    """The tables that all searches of an instance start from. Boards have no stations yet.

    Raises `OverBudgetError` if the clock runs out, or if the kernel cannot take this instance.
    """

    def __init__(self, instance: Instance, deadline: Deadline) -> None:
        self.instance, self.problem = instance, instance.problem
        self.agent_number = _numbered(self.problem.agent_by_id)
        self.station_number = _numbered(self.problem.station_by_id)
        self.board_number = _numbered(instance.boards)
        tools = (tool for row in self.problem.setups for tool in (row.from_tool, row.to_tool))
        self.tool_number = _numbered([None, *tools])
        self.first_gate = len(instance.operations)
        self.first_release = self.first_gate + len(instance.boards)
        self.origin = self.first_release + len(self.agent_number)
        self._require_fit()
        self.links = Links(self.origin)
        self.mode_of = [Mode((), 0)]
        """The mode of each row in the table of modes. The first is for gates: nobody, and no time."""
        self._modes: list[Fields] = [{"agent": NONE, "partner": NONE}]
        self._ranges: dict[object, list[tuple[int, int]]] = {}
        ranges: list[list[tuple[int, int]]] = []
        for gate, board in enumerate(instance.boards.values(), self.first_gate):
            deadline.require_time()
            self._add_board(board, gate)
            ranges += map(self._mode_ranges, board.operations)
        self.mode_ranges = np.array(ranges)
        """By operation and station, the range of its modes."""
        self.ends = np.zeros(self.origin + 1, np.int64)
        """The ends of the stand-ins for the past."""
        for agent in self.problem.agents:
            self._add_release(agent)
        self.tables = self._tables()
        """By their names in the kernel's record."""
        self.operations, self.modes = self.tables["operations"], self.tables["modes"]

    def keep_close_to(self, plan: Plan, stability_penalty: float) -> None:
        """Charge for each operation that gets another predecessor on its agent, and most for each agent's next few."""
        sequences = {name: [self.first_release + number] for name, number in self.agent_number.items()}
        usual_before, charges = self.operations["usual_before"], self.operations["stability_penalty"]
        for operation, mode, _ in plan.placements:
            for sequence in (sequences[name] for name in reversed(mode.agents)):
                usual_before[operation], charges[operation] = (
                    sequence[-1],
                    stability_penalty * max(FAR_LOYALTY, LOYALTY_DECAY ** len(sequence)),
                )
                sequence.append(operation)

    @cached_property
    def is_intricate(self) -> bool:
        """Whether a `max_lag`, a due time or a buffer may matter."""
        limits = (self.tables["arcs"]["max_lag"], self.operations["latest"], self.tables["boards"]["due"])
        fullest = max(board.fullest for board in self.instance.boards.values())
        buffers = (station.buffer for station in self.problem.stations if station.buffer is not None)
        return any(limit.min() < NEVER for limit in limits) or fullest > min(buffers, default=NEVER)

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
                other in operation.group
                for operation in operations
                if len(operation.group) > 1
                for other in self.instance.apart_from(operation)
            )
        ):
            raise OverBudgetError

    def _add_board(self, board: OpenBoard, gate: int) -> None:
        self.links.add_board(board, gate)
        self.links.fields[gate].update(board=self.board_number[board.id], earliest=board.busy_until)
        for operation in board.operations:
            changes = [self.instance.operations[member].task.buffer for member in operation.group]
            self.links.fields[operation.index].update(
                board=self.board_number[board.id],
                tool=self.tool_number.get(operation.task.tool, 0),
                leader=operation.group[0],
                next_in_group=next((member for member in operation.group if member > operation.index), NONE),
                parts=sum(changes),
                moves_parts=any(changes),
                earliest=operation.earliest,
                latest=operation.latest,
            )

    def _mode_ranges(self, operation: Operation) -> list[tuple[int, int]]:
        """Like tasks share their rows."""
        key = (id(operation.modes), operation.task.strenuous, *operation.task.rest.items())
        if key not in self._ranges:
            self._ranges[key] = [self._add_modes(operation, station) for station in self.station_number]
        return self._ranges[key]

    def _add_modes(self, operation: Operation, station: str) -> tuple[int, int]:
        first = len(self._modes)
        for mode in operation.modes[station]:
            row = {
                "partner": NONE,
                "duration": mode.duration,
                "cost": mode_cost(self.problem, operation.task, mode),
            }
            for name, role, rest in zip(mode.agents, ("agent", "partner"), ("rest", "partner_rest"), strict=False):
                row[role], row[rest] = (
                    self.agent_number[name],
                    self.problem.agent_by_id[name].look_up(operation.task.rest) or 0,
                )
            self._modes.append(row)
            self.mode_of.append(mode)
        return first, len(self._modes)

    def _add_release(self, agent: Agent) -> None:
        """The agent's last task, with a rest that lasts until its release."""
        number, (at, spot, since) = self.agent_number[agent.id], self.instance.snapshot.release_of(agent.id)
        fields = self.links.fields[self.first_release + number]
        self.ends[self.first_release + number], fields["mode"] = since, len(self._modes)
        self._modes.append({"agent": number, "partner": NONE, "rest": at - since})
        if spot is not None:
            fields["board"] = self.board_number.get(spot.board, len(self.board_number))
            fields["station"] = self.station_number.get(spot.station, len(self.station_number))
            fields["tool"] = self.tool_number.get(spot.tool, 0)

    def _tables(self) -> dict[str, Array]:
        if len(self._modes) > records.MAX_MODES or len(self.links.arcs) > records.MAX_ARCS:
            raise OverBudgetError
        blank = {"board": NONE, "next_in_group": NONE, "latest": NEVER, "mover_before": self.origin}
        operations = _table(
            records.OPERATION,
            [blank | {"leader": operation} | self.links.fields[operation] for operation in range(self.origin + 1)],
        )
        stations = list(self.station_number)
        return {
            "operations": operations,
            "order": np.unique(operations["leader"][: self.first_release]),
            "modes": _table(records.MODE, self._modes),
            "arcs": np.array(self.links.arcs, records.ARC),
            "groups": _table(records.GROUP, self.links.groups),
            "agents": _table(records.AGENT, list(map(self._agent_row, self.problem.agents))),
            "boards": _table(records.BOARD, list(map(self._board_row, self.instance.boards.values()))),
            "setups": self._setups(),
            # The last row is for a robot that comes from a station which the problem no longer has.
            "switch_times": np.array([[self.problem.switch_between(a, b) for b in stations] for a in [*stations, ""]]),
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

    def _setups(self) -> Array:
        tools, problem = self.tool_number, self.problem
        table = np.zeros((len(problem.agents), len(tools), len(tools)), records.SETUP)
        for number, agent in enumerate(problem.agents):
            for row in problem.setups:
                if setup := problem.setup_between(agent, row.from_tool, row.to_tool):
                    cost = problem.objective.setup_cost * setup.cost
                    table[number, tools[row.from_tool], tools[row.to_tool]] = setup.time, cost
        return table.ravel()


def _numbered(names: Iterable[Any]) -> dict[Any, int]:
    return {name: number for number, name in enumerate(dict.fromkeys(names))}


def _table(kind: np.dtype[Any], rows: list[Fields]) -> Array:
    table = np.zeros(len(rows), kind)
    for name in set().union(*rows):
        table[name] = [row.get(name, 0) for row in rows]
    return table
