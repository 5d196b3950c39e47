"""Single moves that have passed every check, at full speed."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from hrc_scheduler.model.geometry import Transform, as_transform
from hrc_scheduler.motion.arm import Arm
from hrc_scheduler.motion.collisions import BULK_M, CollisionChecker, Situation
from hrc_scheduler.motion.layout import Obstacle, shift
from hrc_scheduler.motion.paths import LEAST_DEXTERITY, Path, joint_path, straight_path, timed, why_unreachable
from hrc_scheduler.motion.plan import Joints, MotionError, Trajectory
from hrc_scheduler.motion.robot import Robot

TRAVEL_CLEARANCE_M = 0.05
WIDEST_DIRECT_TURN_RAD = math.radians(60)  # for more, the arm draws in first, and does not swing over the benches
SAME_POSTURE = 1e-5
OTHER_BRANCHES_TRIED = 24
REMEMBERED_MOVES = 512


class Moves:
    def __init__(self, robot: Robot, obstacles: Sequence[Obstacle]) -> None:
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
        return self._checked(straight_path(self.arm, tip, start, goal), situation, speed_m_s)

    def travel(self, start: Joints, end: Joints, situation: Situation) -> list[Trajectory]:
        """Joint moves, by the first of a few fixed ways that is free. People can foresee those."""
        start_drawn_in, end_drawn_in = self.drawn_in_from(start), self.drawn_in_from(end)
        ways = [[start, start_drawn_in, end_drawn_in, end], [start, start_drawn_in, end], [start, end_drawn_in, end]]
        ways.insert(0 if abs(end[0] - start[0]) <= WIDEST_DIRECT_TURN_RAD else len(ways), [start, end])
        errors = []
        for way in ways:
            legs = [(tuple(one), tuple(other)) for one, other in pairwise(way) if not same_posture(one, other)]
            try:
                return [self._leg(one, other, situation) for one, other in legs]
            except MotionError as error:
                errors.append(error)
        raise errors[0]

    def postures_at(self, flange: Transform, near: Joints, situation: Situation) -> Iterator[Joints]:
        """Free postures that put the flange there, the nearest first. Raises if there is none."""
        if np.linalg.norm(flange[:3, 3] - self.arm.first_joint_at) > self.arm.length_m:
            raise MotionError(why_unreachable(self.arm, flange, near))
        found: list[Joints] = []
        faults = []
        for seed in self._seeds(near):
            joints = self.arm.solve(flange, seed)
            if joints is None or any(same_posture(joints, other, 0.01) for other in found):
                continue
            found.append(joints)
            if self.arm.dexterity(joints) < LEAST_DEXTERITY:
                faults.append("it is too near a singularity of the arm")
            elif contact := self.checker.first_contact([joints], situation):
                faults.append(contact)
            else:
                yield joints
        if len(faults) == len(found):
            raise MotionError(faults[0] if faults else why_unreachable(self.arm, flange, near))

    def _seeds(self, near: Joints) -> Iterator[Joints]:
        """The posture itself, then with its last joint turned, then at random but always the same."""
        arm, last_joint = self.arm, np.eye(len(near))[-1]
        for turn in (0, math.pi / 2, -math.pi / 2, math.pi, -math.pi):
            yield np.clip(near + turn * last_joint, arm.lower, arm.upper)
        rng = np.random.default_rng(0)
        for _ in range(OTHER_BRANCHES_TRIED):
            yield np.clip(near + rng.uniform(-2, 2, len(near)), arm.lower, arm.upper)

    def _leg(self, start: tuple[float, ...], end: tuple[float, ...], situation: Situation) -> Trajectory:
        """A way and the way back are one move, which is planned once."""
        if start < end:
            return self._joint_move(start, end, situation)
        return self._joint_move(end, start, situation).backwards()

    def _plan_joint_move(self, start: tuple[float, ...], end: tuple[float, ...], situation: Situation) -> Trajectory:
        if contact := self.checker.first_contact([np.array(start)], situation):
            raise MotionError(contact)
        path = joint_path(self.arm, self.tips[situation.tool], np.array(start), np.array(end))
        return self._checked(path, situation, math.inf)

    def _checked(self, path: Path, situation: Situation, speed_m_s: float) -> Trajectory:
        if contact := self.checker.first_contact(path.postures_to_check(), situation):
            raise MotionError(contact)
        return timed(self.arm, self._settings, path, speed_m_s)

    def _travel_posture(self) -> Joints:
        """Home, raised if the longest tool would not pass over the hands at every bench."""
        home, flange = self.arm.home, self.arm.flange_pose(self.arm.home)
        tops = [each.pose[2, 3] + each.size_m[2] / 2 for each in self.obstacles if each.kind == "hands"]
        rise_m = max(tops, default=-math.inf) + TRAVEL_CLEARANCE_M + self._longest_tool_m - flange[2, 3]
        if rise_m > 0:
            with suppress(MotionError):
                return np.array(straight_path(self.arm, np.eye(4), home, shift((0, 0, rise_m)) @ flange).knots[-1])
        return home


def same_posture(one: Joints, other: Joints, tolerance: float = SAME_POSTURE) -> bool:
    return bool(np.abs(one - other).max() < tolerance)
