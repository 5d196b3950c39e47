"""Sort a board's operations into families: sets of like operations, which a policy treats alike."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import NamedTuple

from hrc_scheduler.planning.instance import OpenBoard, Operation
from hrc_scheduler.planning.search.apart_table import span_of, words_for
from hrc_scheduler.planning.search.encoding import Encoding

CROWDING_WEIGHT = 1.5
"""Within a family, robots begin where they are fastest and least in the way. Workers begin at the other end."""


class Features(NamedTuple):
    """What a policy can tell families by. Each lies between 0 and 1."""

    constant: float
    robot_gain: float
    """How much faster than a worker a robot is, as a logarithm; 0 if it is not."""
    robot_loss: float
    """How much slower it is."""
    urgency: float
    """The share of the board's stages that are still to come."""
    crowding: float
    """The share of the board's operations that a member keeps apart from."""
    is_aside: float
    """1 for work with a tool away from the board, which can fill the time in which the board is blocked."""


class Kind(NamedTuple):
    """What like families have in common, on any board and at any stage."""

    step: str | None
    tool: str | None
    keeps_apart: bool
    suits_robots: bool
    parts: int
    has_deadline: bool
    group_size: int


class Family(NamedTuple):
    places: list[int]
    """Of its members among their board's operations, in the order in which a worker takes them."""
    kind: Kind
    features: Features


class _Staffing(NamedTuple):
    """Of a task type."""

    crews: int
    """The same for types that the same agents can do at each station."""
    robot_advantage: float
    """The logarithm of a worker's time over a robot's, between -1 and 1."""


class FamilySorter:
    def __init__(self, encoding: Encoding) -> None:
        self._encoding = encoding
        self._crews: dict[object, int] = {}
        self._staffing = [self._staffing_of(first_modes) for first_modes in encoding.first_modes.tolist()]

    def families_of(self, board: OpenBoard) -> Iterator[Family]:
        """None has more members than a word has bits."""
        encoding, span = self._encoding, span_of(board)
        heights, stages = _heights_and_stages(board.operations)
        crowding, parts = encoding.apart.crowding[span].tolist(), encoding.operations["parts"][span].tolist()
        staffing = [self._staffing[task_type] for task_type in encoding.task_types[span].tolist()]
        advantages, has_deadline = [own.robot_advantage for own in staffing], encoding.has_deadline[span].tolist()
        alike: dict[tuple[Kind, int, int], list[int]] = defaultdict(list)
        for place, operation in enumerate(board.operations):
            work = (operation.task.step, operation.task.tool, crowding[place] > 0, advantages[place] > 0)
            kind = Kind(*work, parts[place], has_deadline[place], len(operation.group))
            alike[kind, staffing[place].crews, stages[place]].append(place)
        has_zones, stage_count = any(crowding), 1 + max(stages)
        for (kind, _, stage), places in alike.items():
            places.sort(key=lambda place: (-heights[place], advantages[place] - CROWDING_WEIGHT * crowding[place]))
            for members in _in_words(places):
                advantage = fmean(advantages[place] for place in members)
                features = Features(
                    constant=1,
                    robot_gain=max(0, advantage),
                    robot_loss=max(0, -advantage),
                    urgency=stage / stage_count,
                    crowding=fmean(crowding[place] for place in members),
                    is_aside=has_zones and not kind.keeps_apart and kind.tool is not None,
                )
                yield Family(members, kind, features)

    def _staffing_of(self, first_modes: list[int]) -> _Staffing:
        agents, modes = self._encoding.problem.agent_by_id, self._encoding.mode_of[first_modes[0] : first_modes[-1]]
        alone = [(agents[mode.agents[0]].is_robot, mode.duration) for mode in modes if len(mode.agents) == 1]
        by_worker = min((duration for is_robot, duration in alone if not is_robot), default=0)
        by_robot = min((duration for is_robot, duration in alone if is_robot), default=0)
        advantage = max(-1.0, min(1.0, math.log(by_worker / by_robot))) if by_worker and by_robot else 0.0
        crews = (*(mode.agents for mode in modes), *(first - first_modes[0] for first in first_modes))
        return _Staffing(self._crews.setdefault(crews, len(self._crews)), advantage)


def _in_words(places: list[int]) -> Iterator[list[int]]:
    """Parts of even size, each of which fits a word."""
    size = math.ceil(len(places) / words_for(len(places)))
    return (places[first : first + size] for first in range(0, len(places), size))


def _heights_and_stages(operations: Sequence[Operation]) -> tuple[list[int], list[int]]:
    """For each of a board's operations, the most links on a way to its end, and the most changes of tool."""
    first, heights, stages = operations[0].index, [0] * len(operations), [0] * len(operations)
    for place in reversed(range(len(operations))):
        for index in operations[place].followers:
            follower = index - first
            changes_tool = operations[follower].task.tool != operations[place].task.tool
            heights[place] = max(heights[place], heights[follower] + 1)
            stages[place] = max(stages[place], stages[follower] + changes_tool)
    return heights, stages
