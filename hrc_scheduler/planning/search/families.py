"""Sort each board's operations into families, and make the tables that rollouts need."""

import math
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from hrc_scheduler.planning.budget import Deadline, OverBudgetError
from hrc_scheduler.planning.instance import NEVER, OpenBoard, Operation
from hrc_scheduler.planning.search.apart_table import apart_rows, packed, span_of, words_for
from hrc_scheduler.planning.search.encoding import Encoding, numbered
from hrc_scheduler.planning.search.kernel import rollout_records
from hrc_scheduler.planning.search.kernel.records import WORD_BITS, Array

CROWDING_WEIGHT = 1.5
"""Within a family, robots begin where they are fastest and least in the way. Workers begin at the other end."""


class Features(NamedTuple):
    """What a policy can tell families by. Each lies between about -1 and 1."""

    constant: float
    robot_gain: float
    """How much faster than a worker a robot is, as a logarithm; 0 if it is not."""
    robot_loss: float
    """How much slower it is."""
    urgency: float
    """The share of the board's stages that are still to come."""
    crowding: float
    is_aside: float
    """1 for work away from the board, which can fill the time in which the board is blocked."""


class _Family(NamedTuple):
    places: list[int]
    """Of its members among their board's operations."""
    first_bit: int
    kind: object
    features: Features


class Families:
    """The tables of a `ROLLOUT` record, by their names."""

    def __init__(self, encoding: Encoding, deadline: Deadline) -> None:
        self.encoding, self.instance = encoding, encoding.instance
        self.operations = self._operations()
        self.boards = self._boards()
        self._members = np.zeros(encoding.first_gate, int)
        self._rows: list[tuple[object, ...]] = []
        self._zones: list[Array] = []
        self._kinds: dict[object, int] = {}
        self._ways = self._ways_by_type()
        for twin, boards in enumerate(encoding.like_boards):
            self._add(boards, twin, deadline)
        self.families = np.array(self._rows, rollout_records.FAMILY)
        self.stations = self._stations()
        self.can_lie = np.array(
            [[station in board.stations for station in encoding.station_number] for board in self._open_boards]
        )
        self.tables = {
            "operations": self.operations,
            "boards": self.boards,
            "families": self.families,
            "members": self._members,
            "zones": np.concatenate(self._zones),
            "stations": self.stations,
            "can_lie": self.can_lie,
            "first_modes": encoding.first_modes,
        }

    @property
    def _open_boards(self) -> list[OpenBoard]:
        return list(self.instance.boards.values())

    def _operations(self) -> Array:
        encoding, arcs = self.encoding, self.encoding.links.arcs
        table, operations = np.zeros(encoding.first_release, rollout_records.MEMBER), encoding.operations
        real, waits = table[: encoding.first_gate], arcs[: operations["stop_wait"].max()]
        waiters = np.repeat(np.arange(len(operations)), operations["stop_wait"] - operations["first_wait"])
        leaders = operations["leader"][waiters[waits["operation"] != encoding.origin]]
        table["waits"] = np.bincount(leaders, minlength=len(table))
        table["has_deadline"] = operations["latest"][: len(table)] < NEVER
        table["has_deadline"][waiters[waits["max_lag"] < NEVER]] = True
        durations, ranges = encoding.modes["duration"], encoding.first_modes[:, [0, -1]].tolist()
        real["task_type"] = encoding.task_types
        real["shortest"] = np.array([durations[first:stop].min() for first, stop in ranges])[encoding.task_types]
        return table

    def _boards(self) -> Array:
        table, spans = np.zeros(len(self._open_boards), rollout_records.BOARD_PROGRESS), map(span_of, self._open_boards)
        table["first_operation"], table["stop_operation"] = zip(
            *((span.start, span.stop) for span in spans), strict=True
        )
        table["work"] = np.add.reduceat(self.operations["shortest"], table["first_operation"])
        table["is_begun"] = [board.begun for board in self._open_boards]
        return table

    def _stations(self) -> Array:
        problem = self.encoding.problem
        table = np.zeros(len(problem.stations), rollout_records.STATION_PROGRESS)
        owners = [problem.worker_at.get(station.id, station) for station in problem.stations]
        line_number = numbered(map(id, owners))
        table["line"] = [line_number[id(owner)] for owner in owners]
        table["first_free"] = list(self.instance.station_free.values())
        table["capacity"] = [NEVER if station.buffer is None else station.buffer for station in problem.stations]
        return table

    def _ways_by_type(self) -> list[tuple[int, float]]:
        """For each task type, a number for who can do it where, and how much faster a robot is, as a logarithm."""
        crews: dict[object, int] = {}
        agents, ways = self.encoding.problem.agent_by_id, []
        for firsts in self.encoding.first_modes.tolist():
            modes = self.encoding.mode_of[firsts[0] : firsts[-1]]
            alone = [(agents[mode.agents[0]].is_robot, mode.duration) for mode in modes if len(mode.agents) == 1]
            worker, robot = (min((time for by, time in alone if by == is_robot), default=0) for is_robot in (0, 1))
            who = (*(mode.agents for mode in modes), *(first - firsts[0] for first in firsts))
            advantage = max(-1.0, min(1.0, math.log(worker / robot))) if worker and robot else 0.0
            ways.append((crews.setdefault(who, len(crews)), advantage))
        return ways

    def _add(self, boards: Sequence[OpenBoard], twin: int, deadline: Deadline) -> None:
        """Like boards have like families, and share their rows of `zones`."""
        families = self._sorted_into_families(boards[0])
        places = np.concatenate([family.places for family in families])
        bits = np.concatenate([family.first_bit + np.arange(len(family.places)) for family in families])
        family_of = np.repeat(np.arange(len(families)), [len(family.places) for family in families])
        first_row, first_twin = sum(map(len, self._zones)), len(self._rows)
        width, columns = words_for(bits[-1] + 1), np.zeros(bits[-1] + 1, int)
        if first_row + width * len(places) > rollout_records.MAX_ZONE_WORDS:
            raise OverBudgetError
        columns[bits] = places
        self._zones += map(packed, apart_rows(boards[0], columns, deadline))
        for board in boards:
            number, first = self.encoding.board_number[board.id], board.operations[0].index
            row, members = self.boards[number], first + places
            row["first_family"], row["stop_family"] = len(self._rows), len(self._rows) + len(families)
            row["twin"] = twin
            self._members[span_of(board)] = members
            self.operations["family"][members] = len(self._rows) + family_of
            self.operations["bit"][members] = bits % WORD_BITS
            self.operations["zone_row"][members] = first_row + width * places
            member = first
            for offset, family in enumerate(families):
                word, bit = divmod(family.first_bit, WORD_BITS)
                kind = self._kinds.setdefault(family.kind, len(self._kinds))
                fields = {"first_member": member - bit, "sample": first + family.places[0], "board": number}
                fields |= {"word": word, "twin": first_twin + offset, "kind": kind}
                self._rows.append((*(fields.get(name, 0) for name in _FAMILY_FIELDS[:-1]), family.features))
                member += len(family.places)

    def _sorted_into_families(self, board: OpenBoard) -> list[_Family]:
        span, (heights, stages) = span_of(board), _heights_and_stages(board.operations)
        crowding, table = self.encoding.apart.crowding[span].tolist(), self.encoding.operations[span]
        crews, advantages = zip(*(self._ways[kind] for kind in self.encoding.task_types[span].tolist()), strict=True)
        has_deadline, parts = self.operations["has_deadline"][span].tolist(), table["parts"].tolist()
        alike: dict[tuple[object, int, int], list[int]] = defaultdict(list)
        for place, operation in enumerate(board.operations):
            work = (operation.task.step, operation.task.tool, crowding[place] > 0, advantages[place] > 0)
            rules = (parts[place], has_deadline[place], len(operation.group))
            alike[(*work, *rules), crews[place], stages[place]].append(place)
        families, bit, has_zones = [], 0, any(crowding)
        for (kind, _, stage), places in alike.items():
            places.sort(key=lambda place: (-heights[place], advantages[place] - CROWDING_WEIGHT * crowding[place]))
            size = math.ceil(len(places) / words_for(len(places)))
            for some in (places[first : first + size] for first in range(0, len(places), size)):
                if bit % WORD_BITS + len(some) > WORD_BITS:
                    bit = WORD_BITS * words_for(bit)
                advantage, mean_crowding = (fmean(values[place] for place in some) for values in (advantages, crowding))
                features = Features(
                    constant=1,
                    robot_gain=max(0, advantage),
                    robot_loss=max(0, -advantage),
                    urgency=stage / (1 + max(stages)),
                    crowding=mean_crowding,
                    is_aside=has_zones and not mean_crowding and board.operations[some[0]].task.tool is not None,
                )
                families.append(_Family(some, bit, kind, features))
                bit += len(some)
        return families


_FAMILY_FIELDS = rollout_records.FAMILY.names or ()


def _heights_and_stages(operations: Sequence[Operation]) -> tuple[list[int], list[int]]:
    """For each of a board's operations, the most links on a way to its end, and the most changes of tool."""
    first, heights, stages = operations[0].index, [0] * len(operations), [0] * len(operations)
    for place in reversed(range(len(operations))):
        tool = operations[place].task.tool
        for follower in operations[place].followers:
            heights[place] = max(heights[place], heights[follower - first] + 1)
            stages[place] = max(
                stages[place], stages[follower - first] + (operations[follower - first].task.tool != tool)
            )
    return heights, stages
