"""Plans all that an arm does for a task, and checks it, before anything moves."""

import math

import numpy as np

from hrc_scheduler.model.cell import Cell
from hrc_scheduler.model.errors import InputError, unknown
from hrc_scheduler.model.geometry import Transform, as_transform, station_pose
from hrc_scheduler.motion.layout import board_area_m, obstacles
from hrc_scheduler.motion.moves import Moves, same_posture
from hrc_scheduler.motion.paths import FOR_MOVING, Spacing
from hrc_scheduler.motion.plan import LOW_SPEED, EquipmentError, Joints, MotionError, MotionPlan, TaskRequest
from hrc_scheduler.motion.rack import Rack
from hrc_scheduler.motion.robot import Robot
from hrc_scheduler.motion.route import Route
from hrc_scheduler.motion.tool_file import Tool
from hrc_scheduler.motion.visits import Visits
from hrc_scheduler.motion.way_out import free_arm

SPINS_RAD = (0, math.pi / 2, -math.pi / 2, math.pi)


class MotionPlanner:
    """Plans for one robot, one call at a time. `speed` is a share of the arm's limits, and leaves dwells as they are.

    Every method raises `MotionError`, with the reason, for what the arm cannot do.
    """

    def __init__(self, cell: Cell, robot: Robot, spacing: Spacing = FOR_MOVING) -> None:
        self._cell, self._tools = cell, robot.tools
        self._board_middle = np.array([*np.divide(board_area_m(cell), 2), 0, 1])
        self._moves = Moves(robot, obstacles(cell, robot.base, robot.settings), spacing)
        self._rack = Rack(self._moves, robot.tools)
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
                self._rack.change_to(route, tool)
            route.tip = self._moves.tips[route.situation.tool or tool.id]
            visits = Visits(route, self._moves, self._tools, tool, task, waiting, dry_run)
            try:
                with route.allowing(from_below=task.station if self._comes_from_below(task) else ""):
                    visits.add(spin_rad)
                    route.travel(waiting, "draw the arm in")
                return route.plan()
            except MotionError as error:
                errors.append(error)
            if visits.follows_part or _is_on_axis(route.tip):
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
            self._rack.change_to(route, self._tool(tool))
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
            raise EquipmentError(f"the tool file has no tool {name!r}, only {', '.join(self._tools.tool_by_id)}")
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
        if same_posture(joints, self._moves.drawn_in_from(joints)):
            return route
        try:
            free_arm(route, self._moves, self._rack, self._tools)
        except MotionError as error:
            raise MotionError(f"{error}; move the arm clear by hand") from None
        return route


def _is_on_axis(tip: Transform) -> bool:
    """Turning such a tool about its axis moves only the last joint."""
    return bool(np.allclose(tip[:2, 2:], 0, atol=1e-6))
