"""Single moves that have passed every check, at full speed."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from hrc_scheduler.model.geometry import Transform, as_transform
from hrc_scheduler.motion.arm import LIMIT_MARGIN, Arm
from hrc_scheduler.motion.collisions import BULK_M, CollisionChecker, Situation
from hrc_scheduler.motion.layout import Obstacle, shift
from hrc_scheduler.motion.paths import (
    FOR_MOVING,
    Path,
    Spacing,
    joint_path,
    straight_path,
    timed,
    why_unreachable,
)
from hrc_scheduler.motion.plan import Joints, MotionError, Trajectory
from hrc_scheduler.motion.robot import Robot

TRAVEL_CLEARANCE_M = 0.05
WIDEST_DIRECT_TURN_RAD = math.radians(60)  # for more, the arm draws in first, and does not swing over the benches
SAME_POSTURE = 1e-5
SAME_BRANCH_RAD = 0.01
ROOM_TO_WORK_RAD = 0.1
OTHER_BRANCHES_TRIED = 24
DETOURS_TRIED = 80
WIDEST_DETOUR_RAD = 0.8
REMEMBERED_MOVES = 512


class Moves:
    def __init__(self, robot: Robot, obstacles: Sequence[Obstacle], spacing: Spacing) -> None:
        self._spacing = spacing
        self.arm, self._settings = Arm(robot), robot.settings
        self.tips = {"": np.eye(4)} | {tool.id: as_transform(tool.tip) for tool in robot.tools.tools}
        self._longest_tool_m = max(float(np.linalg.norm(tip[:3, 3])) for tip in self.tips.values())
        reach_m = self.arm.length_m + self._longest_tool_m + BULK_M
        self.obstacles = [each for each in obstacles if each.distance_to(self.arm.first_joint_at) < reach_m]
        self.checker = CollisionChecker(self.arm, robot, self.obstacles)
        self._posture = self._travel_posture()
        self._joint_move = lru_cache(REMEMBERED_MOVES)(self._plan_joint_move)

    def drawn_in(self, towards: NDArray[np.float64]) -> Joints:
        """The posture in which the arm waits and turns, facing a point."""
        return self.arm.facing(self._posture, towards)

    def drawn_in_from(self, joints: Joints) -> Joints:
        """The same posture, with the first joint left as it is."""
        return np.array([joints[0], *self._posture[1:]])

    def straight(
        self, start: Joints, goal: Transform, tip: Transform, situation: Situation, speed_m_s: float
    ) -> Trajectory:
        return self._checked(straight_path(self.arm, tip, start, goal, self._spacing), situation, speed_m_s)

    def travel(self, start: Joints, end: Joints, situation: Situation) -> list[Trajectory]:
        """Joint moves, by the first way that is free."""
        errors = []
        for way in self._ways(start, end):
            legs = [(tuple(one), tuple(other)) for one, other in pairwise(way) if not same_posture(one, other)]
            try:
                return [self._leg(one, other, situation) for one, other in legs]
            except MotionError as error:
                errors.append(error)
        raise errors[0]

    def postures_at(self, flange: Transform, near: Joints, situation: Situation) -> Iterator[Joints]:
        """Free postures that put the flange there, beginning with the nearest. Raises if there is none."""
        found: list[Joints] = []
        faults = []
        for joints in self._solutions(flange, near):
            if any(same_posture(joints, other, SAME_BRANCH_RAD) for other in found):
                continue
            found.append(joints)
            if self.arm.is_near_singularity(joints):
                faults.append("it is too near a singularity of the arm")
            elif contact := self.checker.first_contact([joints], situation):
                faults.append(contact)
            else:
                yield joints
        if len(faults) == len(found):
            raise MotionError(faults[0] if faults else why_unreachable(self.arm, flange, near))

    def _ways(self, start: Joints, end: Joints) -> Iterator[list[Joints]]:
        """First those that people can foresee, then short detours, which are the same every time."""
        start_drawn_in, end_drawn_in = self.drawn_in_from(start), self.drawn_in_from(end)
        if abs(end[0] - start[0]) <= WIDEST_DIRECT_TURN_RAD:
            yield [start, end]
        yield [start, start_drawn_in, end_drawn_in, end]
        yield [start, end]
        start_is_farther = np.abs(start - start_drawn_in).sum() > np.abs(end - end_drawn_in).sum()
        if start_is_farther:
            yield from ([start, via, start_drawn_in, end_drawn_in, end] for via in self._detours(start))
        else:
            yield from ([start, start_drawn_in, end_drawn_in, via, end] for via in self._detours(end))

    def _detours(self, joints: Joints) -> list[Joints]:
        """Postures around the way from these joints to the drawn-in arm, the shortest detour first."""
        ends = np.array([joints, self.drawn_in_from(joints)])
        lower = np.maximum(ends.min(axis=0) - WIDEST_DETOUR_RAD, self.arm.lower + LIMIT_MARGIN)
        upper = np.minimum(ends.max(axis=0) + WIDEST_DETOUR_RAD, self.arm.upper - LIMIT_MARGIN)
        vias = np.random.default_rng(0).uniform(lower, upper, (DETOURS_TRIED, len(joints)))
        return sorted(vias, key=lambda via: float(np.linalg.norm(ends - via, axis=1).sum()))

    def _solutions(self, flange: Transform, near: Joints) -> Iterator[Joints]:
        """First those that no joint limit has shaped, then any, from seeds that are the same every time."""
        arm, last_joint = self.arm, np.eye(len(near))[-1]
        if math.dist(flange[:3, 3], arm.first_joint_at) > arm.length_m:
            return
        turned = [near + quarters * math.pi / 2 * last_joint for quarters in (0, 1, -1, 2, -2)]
        is_in_reach = False
        for seed in turned:
            if (joints := arm.solve(flange, seed, within_limits=False)) is not None:
                is_in_reach = True
                if not arm.past_limit(joints, margin=ROOM_TO_WORK_RAD):
                    yield joints
        if is_in_reach or flange[:3, 2] @ arm.flange_pose(near)[:3, 2] < 0.5:  # a search may miss a flipped tool
            at_random = near + np.random.default_rng(0).uniform(-2, 2, (OTHER_BRANCHES_TRIED, len(near)))
            solved = (arm.solve(flange, seed) for seed in np.clip([*turned, *at_random], arm.lower, arm.upper))
            yield from sorted((each for each in solved if each is not None), key=lambda each: math.dist(each, near))

    def _leg(self, start: tuple[float, ...], end: tuple[float, ...], situation: Situation) -> Trajectory:
        """A way and the way back are one move, which is planned once."""
        if start < end:
            return self._joint_move(start, end, situation)
        return self._joint_move(end, start, situation).backwards()

    def _plan_joint_move(self, start: tuple[float, ...], end: tuple[float, ...], situation: Situation) -> Trajectory:
        if contact := self.checker.first_contact([np.array(start)], situation):
            raise MotionError(contact)
        path = joint_path(self.arm, self.tips[situation.tool], np.array(start), np.array(end), self._spacing)
        return self._checked(path, situation, math.inf)

    def _checked(self, path: Path, situation: Situation, speed_m_s: float) -> Trajectory:
        if contact := self.checker.first_contact(path.postures_to_check(self._spacing), situation):
            raise MotionError(contact)
        return timed(self.arm, self._settings, path, speed_m_s, self._spacing)

    def _travel_posture(self) -> Joints:
        """Home, raised if the longest tool would not pass over the hands at every bench."""
        home, flange = self.arm.home, self.arm.flange_pose(self.arm.home)
        tops = [each.pose[2, 3] + each.size_m[2] / 2 for each in self.obstacles if each.kind == "hands"]
        rise_m = max(tops, default=-math.inf) + TRAVEL_CLEARANCE_M + self._longest_tool_m - flange[2, 3]
        if rise_m > 0:
            with suppress(MotionError):
                raised = straight_path(self.arm, np.eye(4), home, shift((0, 0, rise_m)) @ flange, FOR_MOVING)
                return np.array(raised.knots[-1])
        return home


def same_posture(one: Joints, other: Joints, tolerance: float = SAME_POSTURE) -> bool:
    return bool(np.abs(one - other).max() < tolerance)
