"""The work itself: which places a tool visits for a task, and how it goes from one to the next."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hrc_scheduler.model.geometry import Transform, as_transform
from hrc_scheduler.motion.collisions import MARGIN_M
from hrc_scheduler.motion.layout import HANDS_HEIGHT_M
from hrc_scheduler.motion.moves import Moves
from hrc_scheduler.motion.plan import Dwell, EquipmentError, HandOver, Joints, MotionError, PartRequest, TaskRequest
from hrc_scheduler.motion.route import Route, above
from hrc_scheduler.motion.tool_file import Tool, ToolFile, Work

ENTRY_M = HANDS_HEIGHT_M + 3 * MARGIN_M
"""The tip goes up and down in a straight line from this height."""


class Place(NamedTuple):
    name: str
    pose: Transform
    part: str = ""
    """Between places of one part, the tool rises only as far as its approach."""


class Visits:
    """Adds one task's work to a route. It begins and ends outside the space over the board."""

    def __init__(
        self, route: Route, moves: Moves, tools: ToolFile, tool: Tool, task: TaskRequest, waiting: Joints, dry_run: bool
    ) -> None:
        self._route, self._moves, self._tools, self._task = route, moves, tools, task
        self._waiting, self._dry_run = waiting, dry_run
        held_still = Work(approach_mm=tool.approach_mm, approach_speed_mm_s=tool.approach_speed_mm_s)
        self._work = tool.work_for(task.step) if task.tool else held_still
        self._clearance_m = max(tool.clearance_mm, self._work.approach_mm) / 1000
        self._approach_m = self._clearance_m if dry_run else self._work.approach_mm / 1000
        self._entry_m = max(ENTRY_M, self._clearance_m)
        self._spin_rad = 0.0

    @property
    def follows_part(self) -> bool:
        return self._work.follows_part

    def add(self, spin_rad: float) -> None:
        """`spin_rad` turns a tool that need not follow the parts about its z axis."""
        self._spin_rad = spin_rad
        if self._work.visits in ("pads", "target"):
            places = _pads(self._task) if self._work.visits == "pads" else [Place("the target", self._task.target)]
            self._visit_board(places, self._dwell_s(len(places)))
            return
        parts = self._task.parts or (PartRequest(""),)
        for part in parts:
            if self._work.visits == "feeders":
                self._visit_feeder(part, self._dwell_s(len(parts)))
            else:
                dwell_s = self._dwell_s(2 * len(parts))
                self._visit_feeder(part, dwell_s)
                self._visit_board([_seat_of(part, self._task)], dwell_s)

    def _dwell_s(self, places: int) -> float:
        return self._task.duration_s / places if self._work.dwell_s is None else self._work.dwell_s

    def _visit_feeder(self, part: PartRequest, dwell_s: float) -> None:
        try:
            feeder = self._feeder_of(part)
            near = self._moves.drawn_in(feeder.pose[:3, 3])
            feeder = feeder._replace(pose=self._oriented(feeder.pose, near))
            entry = above(feeder.pose, self._entry_m)
            self._route.visit(entry, near, f"go to {feeder.name}", lambda: self._grip_at(feeder, part, dwell_s))
        except MotionError as error:
            raise EquipmentError(str(error)) from None

    def _grip_at(self, feeder: Place, part: PartRequest, dwell_s: float) -> None:
        route, work, pose = self._route, self._work, feeder.pose
        descent = route.straight_to(above(pose, self._approach_m), f"go down to {feeder.name}")
        if self._dry_run:
            route.add(Dwell(dwell_s), f"hover over {feeder.name}")
        else:
            route.call(work.stop, f"open the tool for {feeder.name}")
            approach = route.straight_to(pose, f"approach {feeder.name}", work.approach_speed_mm_s / 1000)
            route.touched = True
            route.call(work.start, f"grip {part.reference or 'the part'}")
            route.add(Dwell(dwell_s), f"wait at {feeder.name}")
            if work.visits == "feeders":
                route.call(work.stop, f"let go of {part.reference or 'the part'}")
            route.back_along(approach, f"leave {feeder.name}")
        route.back_along(descent, f"rise from {feeder.name}")

    def _visit_board(self, places: Sequence[Place], dwell_s: float) -> None:
        places = [place._replace(pose=self._oriented(place.pose, self._waiting)) for place in places]
        entry = above(places[0].pose, self._entry_m)
        self._route.visit(entry, self._waiting, f"go to {places[0].name}", lambda: self._work_on_board(places, dwell_s))

    def _work_on_board(self, places: Sequence[Place], dwell_s: float) -> None:
        route = self._route
        with route.allowing(stations=frozenset([self._task.station])):
            for previous, place in zip([None, *places], places, strict=False):
                if previous and not (place.part and place.part == previous.part):
                    route.straight_to(above(previous.pose, self._clearance_m), f"rise from {previous.name}")
                    route.straight_to(above(place.pose, self._clearance_m), f"go over to {place.name}")
                descent = route.straight_to(above(place.pose, self._approach_m), f"go down to {place.name}")
                self._work_at(place, dwell_s)
            if len(places) == 1:
                route.back_along(descent, "rise from the board")
            else:
                route.straight_to(above(places[-1].pose, self._entry_m), "rise from the board")

    def _work_at(self, place: Place, dwell_s: float) -> None:
        route, work = self._route, self._work
        if self._dry_run:
            route.add(Dwell(dwell_s), f"hover over {place.name}")
            return
        route.touched = True
        placed = place.part if work.visits == "parts" else ""
        if work.hand_over:
            route.add(HandOver(work.hand_over), f"hand {place.name} over to {work.hand_over.name}", placed)
            return
        approach = route.straight_to(place.pose, f"approach {place.name}", work.approach_speed_mm_s / 1000)
        if work.visits == "parts":
            route.call(work.stop, f"let go of {place.name}")
            route.add(Dwell(dwell_s), f"wait at {place.name}", placed)
        else:
            route.switch_off = work.stop
            route.call(work.start, f"switch the tool on at {place.name}")
            route.add(Dwell(dwell_s), f"work at {place.name}")
            route.call(work.stop, f"switch the tool off at {place.name}")
            route.switch_off = None
        route.back_along(approach, f"leave {place.name}")

    def _oriented(self, pose: Transform, near: Joints) -> Transform:
        """A tool that need not follow the part keeps the heading that it has in the posture `near`."""
        if self.follows_part:
            return pose
        held = self._moves.arm.flange_pose(near) @ self._route.tip
        along_x, along_y = held[:3, 0] @ pose[:3, :2]
        turn = math.atan2(along_y, along_x) + self._spin_rad
        spin = np.eye(4)
        spin[:2, :2] = [[math.cos(turn), -math.sin(turn)], [math.sin(turn), math.cos(turn)]]
        return pose @ spin

    def _feeder_of(self, part: PartRequest) -> Place:
        names = [name for name in (part.bin, part.value, part.package) if name]
        if feeder := self._tools.feeder_for(*names):
            return Place(f"the feeder {feeder.id!r}", self._moves.arm.base @ as_transform(feeder.pose))
        own = f"a feeder named {' or '.join(map(repr, names))}, or " if names else ""
        raise MotionError(f"no feeder holds {part.reference or 'the part'}; give the tool file {own}a `default_feeder`")


def _pads(task: TaskRequest) -> list[Place]:
    """The parts' pads, else the task's points, else the parts' middles, else the target."""
    if task.parts and all(part.pads for part in task.parts):
        return [
            Place(f"pad {number} of {part.reference}", pad, part.reference)
            for part in task.parts
            for number, pad in enumerate(part.pads, start=1)
        ]
    if task.points:
        return [Place(f"point {number}", point) for number, point in enumerate(task.points, start=1)]
    return [_seat_of(part, task) for part in task.parts] or [Place("the target", task.target)]


def _seat_of(part: PartRequest, task: TaskRequest) -> Place:
    if part.pose is None and len(task.parts) > 1:
        raise MotionError(f"the product does not say where {part.reference} is; give the part a `position`")
    return Place(part.reference or "the part", task.target if part.pose is None else part.pose, part.reference)
