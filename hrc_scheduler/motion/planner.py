"""Plans all that an arm does for a task, and checks it, before anything moves."""

import math

import numpy as np

from hrc_scheduler.model.cell import Cell
from hrc_scheduler.model.errors import InputError, unknown
from hrc_scheduler.model.geometry import Transform, as_transform, station_pose
from hrc_scheduler.motion.collisions import Situation
from hrc_scheduler.motion.layout import board_area_m, obstacles
from hrc_scheduler.motion.moves import Moves
from hrc_scheduler.motion.plan import LOW_SPEED, Joints, MotionError, MotionPlan, TaskRequest
from hrc_scheduler.motion.robot import Robot
from hrc_scheduler.motion.route import Route, above
from hrc_scheduler.motion.tool_file import Tool
from hrc_scheduler.motion.visits import ENTRY_M, Visits

RACK_CLEARANCE_M = 0.03
ON_AXIS_M = 0.01  # a tip this near the line over a feeder or a parked tool is taken to be on it
SPINS_RAD = (0, math.pi / 2, -math.pi / 2, math.pi)


class MotionPlanner:
    """Plans for one robot, one call at a time. `speed` is a share of the arm's limits, and leaves dwells as they are.

    Every method raises `MotionError`, with the reason, for what the arm cannot do.
    """

    def __init__(self, cell: Cell, robot: Robot) -> None:
        self._cell, self._tools = cell, robot.tools
        self._board_middle = np.array([*np.divide(board_area_m(cell), 2), 0, 1])
        self._moves = Moves(robot, obstacles(cell, robot.base, robot.settings))
        self.arm = self._moves.arm
        if contact := self._moves.checker.self_contact(self.arm.home):
            raise InputError(f"here {contact}; choose another posture", file=robot.arm_file, place=("home_deg",))

    def tip_pose(self, joints: Joints, tool: str) -> Transform:
        return self.arm.flange_pose(joints) @ self._moves.tips[tool]

    def waiting_at(self, station: str) -> Joints:
        """Where the arm stands after a task at the station: drawn in, and facing it."""
        return self._moves.drawn_in((as_transform(station_pose(self._cell, station)) @ self._board_middle)[:3])

    def plan(
        self, task: TaskRequest, joints: Joints, mounted: str, *, speed: float = LOW_SPEED, dry_run: bool = False
    ) -> MotionPlan:
        """From wherever the arm stands, with `mounted` on its flange (empty for no tool).

        A dry run hovers over every place with the mounted tool. It makes no call, and so changes no tool.
        """
        self._check(task)
        mounted = self._mounted(mounted)
        tool = self._tool(task.tool or mounted or self._tools.tools[0].id)
        waiting, errors = self.waiting_at(task.station), []
        for spin_rad in SPINS_RAD:
            route = self._start(joints, mounted, speed)
            if not dry_run:
                self._change_tool(route, tool)
            route.tip = self._moves.tips[route.situation.tool or tool.id]
            visits = Visits(route, self._moves, self._tools, tool, task, waiting, dry_run)
            try:
                with route.allowing(from_below=task.station if self._comes_from_below(task) else ""):
                    visits.add(spin_rad)
                    route.travel(waiting, "draw the arm in")
                return route.plan()
            except MotionError as error:
                errors.append(error)
            if visits.turns_with_part or _is_on_axis(route.tip):
                break
        raise errors[0]

    def retreat(self, joints: Joints, mounted: str, *, speed: float = LOW_SPEED) -> MotionPlan:
        """Straight up from a board, a feeder or the rack, and then in. No step counts as touching."""
        route = self._start(joints, self._mounted(mounted), speed)
        route.travel(self._moves.drawn_in_from(route.joints), "draw the arm in")
        return route.plan()

    def prepare(self, station: str, tool: str, joints: Joints, mounted: str, *, speed: float = LOW_SPEED) -> MotionPlan:
        """Only what comes before a task's work: the tool change, and the turn to the station."""
        route = self._start(joints, self._mounted(mounted), speed)
        if tool:
            self._change_tool(route, self._tool(tool))
        route.travel(self.waiting_at(station), f"turn to {station!r}")
        return route.plan()

    def _check(self, task: TaskRequest) -> None:
        if task.station not in self._cell.station_by_id:
            raise MotionError(unknown("station", task.station, self._cell.station_by_id).message)
        if not 0 <= task.duration_s < math.inf:
            raise MotionError(f"the task's duration is {task.duration_s}")
        of_parts = [pose for part in task.parts for pose in (part.pose, *part.pads) if pose is not None]
        poses = np.array([task.target, *task.points, *of_parts])
        rotations = poses[:, :3, :3]
        if not (np.isfinite(poses).all() and np.allclose(rotations @ rotations.swapaxes(1, 2), np.eye(3), atol=1e-6)):
            raise MotionError("one of the task's poses is not a position with a rotation")

    def _tool(self, name: str) -> Tool:
        if name not in self._tools.tool_by_id:
            raise MotionError(f"the tool file has no tool {name!r}, only {', '.join(self._tools.tool_by_id)}")
        return self._tools.tool_by_id[name]

    def _mounted(self, name: str) -> str:
        """An only tool that is parked nowhere is always on the flange."""
        first, *others = self._tools.tools
        if name:
            return self._tool(name).id
        return "" if others or first.parked else first.id

    def _comes_from_below(self, task: TaskRequest) -> bool:
        return bool(task.target[:3, 2] @ as_transform(station_pose(self._cell, task.station))[:3, 2] > 0)

    def _start(self, joints: Joints, mounted: str, speed: float) -> Route:
        """A route whose first steps, if any, free the arm from where a stop has left it."""
        if not 0 < speed <= 1:
            raise MotionError(f"the speed is {speed}; it must be above 0 and at most 1")
        joints = np.array(joints, dtype=float)
        if joints.shape != self.arm.home.shape or not np.isfinite(joints).all():
            raise MotionError(f"the arm's position is not {len(self.arm.home)} numbers")
        if fault := self.arm.past_limit(joints):
            raise MotionError(f"the arm stands with {fault}; move it back by hand")
        route = Route(self._moves, joints, mounted, speed)
        try:
            self._free(route)
        except MotionError as error:
            raise MotionError(f"{error}; move the arm clear by hand") from None
        return route

    def _free(self, route: Route) -> None:
        checker, tool = self._moves.checker, route.situation.tool
        stations = checker.stations_entered(route.joints, tool)
        rise_m, situation = self._way_up(route.joints, tool)
        with route.allowing(**situation._replace(stations=stations | situation.stations)._asdict()):
            if contact := checker.first_contact([route.joints], route.situation):
                raise MotionError(f"where the arm stands, {contact}")
            if rise_m:
                route.straight_to(above(route.pose, rise_m), "rise from where the arm stands")
            if situation.from_below or checker.stations_entered(route.joints, tool):
                route.travel(self._moves.drawn_in_from(route.joints), "draw the arm in")

    def _way_up(self, joints: Joints, tool: str) -> tuple[float, Situation]:
        """How far the tip must go back along its axis to leave the board, feeder or rack that it is at."""
        tip, flange = self.tip_pose(joints, tool), self.arm.flange_pose(joints)
        for board in (each for each in self._moves.obstacles if each.kind == "board"):
            *across, height_m = (np.linalg.inv(board.pose) @ tip)[:3, 3]
            towards_board = -np.sign(height_m) * (tip[:3, 2] @ board.pose[:3, 2]) > 0.7 or abs(height_m) < ON_AXIS_M
            if towards_board and (np.abs(across) <= np.divide(board.size_m[:2], 2) + ON_AXIS_M).all():
                from_below = board.station if tip[:3, 2] @ board.pose[:3, 2] > 0 else ""
                if (rise_m := ENTRY_M - abs(height_m)) > 0 or from_below:
                    return max(rise_m, 0), Situation(tool, frozenset([board.station]), from_below)
        for feeder in self._tools.feeders:
            if rise_m := _left_to_rise(tip, self.arm.base @ as_transform(feeder.pose), ENTRY_M):
                return rise_m, Situation(tool)
        for each in self._tools.tools:
            if each.parked and (rise_m := _left_to_rise(flange, self._parked(each), self._rack_entry_m(each))):
                return rise_m, Situation(tool, coupling=each.id)
        return 0, Situation(tool)

    def _change_tool(self, route: Route, wanted: Tool) -> None:
        if (mounted := route.situation.tool) == wanted.id:
            return
        if mounted:
            self._visit_rack(route, self._tool(mounted), leave_with="")
        self._visit_rack(route, wanted, leave_with=wanted.id)

    def _visit_rack(self, route: Route, tool: Tool, leave_with: str) -> None:
        changer, parked = self._tools.changer, self._parked(tool)
        text = f"{'fetch' if leave_with else 'park'} the tool {tool.id!r}"
        route.tip = np.eye(4)
        route.travel_to(above(parked, self._rack_entry_m(tool)), self._moves.drawn_in(parked[:3, 3]), text)
        with route.allowing(coupling=tool.id):
            route.straight_to(above(parked, changer.approach_mm / 1000), text)
            route.touched = True
            route.straight_to(parked, text, changer.approach_speed_mm_s / 1000)
            route.couple(changer.lock if leave_with else changer.unlock, text, leave_with)
            route.straight_to(above(parked, changer.approach_mm / 1000), text, changer.approach_speed_mm_s / 1000)
            route.touched = False
            route.straight_to(above(parked, self._rack_entry_m(tool)), text)

    def _parked(self, tool: Tool) -> Transform:
        if tool.parked is None:
            raise MotionError(f"the tool {tool.id!r} cannot be changed; say in the tool file where it is `parked`")
        return self.arm.base @ as_transform(tool.parked)

    def _rack_entry_m(self, tool: Tool) -> float:
        """From this height the whole tool passes over its neighbours."""
        return max(math.hypot(*tool.tip.xyz_m) + RACK_CLEARANCE_M, self._tools.changer.approach_mm / 1000)


def _is_on_axis(tip: Transform) -> bool:
    """Turning such a tool about its axis moves only the last joint."""
    return bool(np.allclose(tip[:2, 2:], 0, atol=1e-6))


def _left_to_rise(pose: Transform, place: Transform, entry_m: float) -> float:
    """0 unless the pose is on the line over the place, below its entry."""
    x, y, depth_m = (np.linalg.inv(place) @ pose)[:3, 3]
    on_the_line = math.hypot(x, y) < ON_AXIS_M and -entry_m < depth_m < ON_AXIS_M
    return float(entry_m + depth_m) if on_the_line else 0.0
