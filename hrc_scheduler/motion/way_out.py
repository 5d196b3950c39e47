"""Frees an arm that a stop has left at a board, a feeder or the rack."""

import math
from typing import NamedTuple

import numpy as np

from hrc_scheduler.model.geometry import Transform, as_transform
from hrc_scheduler.motion.layout import Obstacle
from hrc_scheduler.motion.moves import Moves
from hrc_scheduler.motion.plan import MotionError
from hrc_scheduler.motion.rack import Rack
from hrc_scheduler.motion.route import Route, above
from hrc_scheduler.motion.tool_file import ToolFile
from hrc_scheduler.motion.visits import ENTRY_M

NEAR_M = 0.01
NEAR_BOARD_M = 0.4  # an order may bring a larger board than any in the cell file
FACING = math.cos(math.radians(45))


class _Rise(NamedTuple):
    """How far the tip must go back along its axis, and from where."""

    length_m: float = 0
    station: str = ""
    from_below: bool = False
    coupling: str = ""


def free_arm(route: Route, moves: Moves, rack: Rack, tools: ToolFile) -> None:
    """Adds the steps after which the arm is clear and may travel. It needs none if it is so already."""
    checker, tool = moves.checker, route.situation.tool
    rise = _rise_from_equipment(route, moves, rack, tools) or _rise_from_board(route.pose, moves.obstacles)
    stations = checker.stations_entered(route.joints, tool) | ({rise.station} - {""})
    with route.allowing(stations=stations, from_below=rise.station if rise.from_below else "", coupling=rise.coupling):
        if contact := checker.first_contact([route.joints], route.situation):
            raise MotionError(f"where the arm stands, {contact}")
        if rise.length_m:
            route.straight_to(above(route.pose, rise.length_m), "rise from where the arm stands")
        if rise.from_below or checker.stations_entered(route.joints, tool):
            route.travel(moves.drawn_in_from(route.joints), "draw the arm in")


def _rise_from_board(tip: Transform, obstacles: list[Obstacle]) -> _Rise:
    """From the nearest board that the tip points at."""
    distances = {each.station: each.distance_to(tip[:3, 3]) for each in obstacles if each.kind == "board"}
    boards = [each for each in obstacles if each.kind == "board" and distances[each.station] < NEAR_BOARD_M]
    for board in sorted(boards, key=lambda each: distances[each.station]):
        on_board = np.linalg.inv(board.pose) @ tip
        from_below = bool(on_board[2, 2] > 0)
        height_m = -on_board[2, 3] if from_below else on_board[2, 3]
        points_at_it = abs(on_board[2, 2]) > FACING and height_m > -NEAR_M
        if points_at_it and (height_m < ENTRY_M - NEAR_M or from_below):
            return _Rise(max(ENTRY_M - height_m, 0), board.station, from_below)
    return _Rise()


def _rise_from_equipment(route: Route, moves: Moves, rack: Rack, tools: ToolFile) -> _Rise | None:
    for feeder in tools.feeders:
        if length_m := _left_to_rise(route.pose, moves.arm.base @ as_transform(feeder.pose), ENTRY_M):
            return _Rise(length_m)
    flange = moves.arm.flange_pose(route.joints)
    for tool in tools.tools:
        if tool.parked and (length_m := _left_to_rise(flange, rack.place_of(tool), rack.entry_m(tool))):
            return _Rise(length_m, coupling=tool.id)
    return None


def _left_to_rise(pose: Transform, place: Transform, entry_m: float) -> float:
    """0 unless the pose is on the line over the place, below its entry."""
    x, y, depth_m = (np.linalg.inv(place) @ pose)[:3, 3]
    is_on_the_line = math.hypot(x, y) < NEAR_M and -entry_m < depth_m < NEAR_M
    return float(entry_m + depth_m) if is_on_the_line else 0.0
