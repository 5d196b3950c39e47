"""The paper's orders of boards (section 5.2)."""

from collections.abc import Callable, Iterator, Mapping
from random import Random
from statistics import fmean

from hrc_scheduler.planning.instance import NEVER, Instance, OpenBoard

ORDERS = ("lpt", "spt", "alt", "gain-a", "gain-b", "gain-c", "rnd1", "rnd10", "given")
DEFAULT_ORDER = "lpt"

InProgress = Callable[[], list[str]]
"""Tells which boards will still be in progress when the next one is admitted."""


def least_work(board: OpenBoard, station: str) -> int:
    return sum(operation.shortest[station] for operation in board.operations)


def tries(order: str) -> int:
    """How many sequences the order tries, to keep the best."""
    return 10 if order == "rnd10" else 1


def waiting_boards(instance: Instance, order: str, rng: Random, in_progress: InProgress) -> Iterator[OpenBoard]:
    """The boards that have not begun, one at a time."""
    boards = [board for board in instance.boards.values() if not board.begun]
    if order == "given":
        return iter(boards)
    if order.startswith("rnd"):
        return iter(rng.sample(boards, len(boards)))
    if order.startswith("gain"):
        gains = {board.id: _gain(instance, board, order) for board in instance.boards.values()}
        return _balanced(boards, gains, in_progress)
    work = {board.id: min(least_work(board, station) for station in board.stations) for board in boards}
    boards.sort(key=lambda board: work[board.id], reverse=order != "spt")
    if order == "alt":
        return (boards.pop(-(turn % 2)) for turn in range(len(boards)))
    return iter(boards)


def _gain(instance: Instance, board: OpenBoard, order: str) -> float:
    """What the robot is worth on this board."""
    saved = robot_only = robot_faster = robot_slower = 0
    for operation in board.operations:
        fastest = {"human": NEVER, "robot": NEVER}
        for agent in instance.problem.agents:
            if (duration := agent.time_for(operation.task)) is not None:
                fastest[agent.kind] = min(fastest[agent.kind], duration)
        human, robot = fastest["human"], fastest["robot"]
        if robot == NEVER:
            continue
        if human == NEVER:
            robot_only += robot
        elif robot < human:
            saved += human - robot
            robot_faster += robot
        else:
            robot_slower += robot
    weighted = robot_only + 0.75 * robot_faster + 0.25 * robot_slower
    return {"gain-a": saved, "gain-b": saved + robot_only, "gain-c": weighted}[order]


def _balanced(boards: list[OpenBoard], gains: Mapping[str, float], in_progress: InProgress) -> Iterator[OpenBoard]:
    """Pair boards that need the robot with boards that do not."""
    boards.sort(key=lambda board: gains[board.id], reverse=True)
    while boards:
        others = [gains[board] for board in in_progress()]
        yield boards.pop(-1 if others and fmean(others) > fmean(gains.values()) else 0)
