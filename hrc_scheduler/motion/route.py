"""Collects the steps of a plan, and keeps track of where they leave the arm."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from hrc_scheduler.model.geometry import Transform
from hrc_scheduler.motion.collisions import Situation
from hrc_scheduler.motion.layout import shift
from hrc_scheduler.motion.moves import Moves
from hrc_scheduler.motion.plan import Dwell, HandOver, Joints, MotionError, MotionPlan, Step, Trajectory
from hrc_scheduler.motion.tool_file import Call

SAME_POSE = 1e-5
POSTURES_TRIED = 4


def above(place: Transform, height_m: float) -> Transform:
    """Back along the z axis, which points at the work."""
    return place @ shift((0, 0, -height_m))


class Route:
    def __init__(self, moves: Moves, joints: Joints, tool: str, speed: float) -> None:
        self._moves, self._speed = moves, speed
        self._steps: list[Step] = []
        self.joints = joints
        self.situation = Situation(tool)
        self.tip = moves.tips[tool]
        """What the poses that are given refer to, in the flange's frame."""
        self.touched = False
        self.switch_off: Call | None = None

    @property
    def pose(self) -> Transform:
        return self._moves.arm.flange_pose(self.joints) @ self.tip

    def plan(self) -> MotionPlan:
        return MotionPlan(tuple(self._steps), self.joints, self.situation.tool)

    @contextmanager
    def allowing(self, **exceptions: object) -> Iterator[None]:
        """For a while, the `Situation` has these values."""
        before = {key: getattr(self.situation, key) for key in exceptions}
        self.situation = self.situation._replace(**exceptions)  # type: ignore[arg-type]
        try:
            yield
        finally:
            self.situation = self.situation._replace(**before)

    def add(self, action: Trajectory | Dwell | Call | HandOver, text: str, placed: str = "") -> None:
        if isinstance(action, Trajectory):
            self.joints = action.positions[-1]
            action = action.slowed(self._speed)
        clear = not (self.situation.stations or self.situation.from_below)
        self._steps.append(Step(action, text, self.touched, clear, self.situation.tool, self.switch_off, placed))

    def call(self, call: Call | None, text: str) -> None:
        if call:
            self.add(call, text)

    def couple(self, call: Call | None, text: str, tool: str) -> None:
        """Lock or unlock the changer, after which `tool` is on the flange."""
        self._steps.append(Step(call or Dwell(0), text, touched=True, clear=True, tool=None))
        self.situation = self.situation._replace(tool=tool)

    def straight_to(self, goal: Transform, text: str, speed_m_s: float = math.inf) -> Trajectory | None:
        """Returns the move at full speed, for `back_along`."""
        if np.abs(self.pose - goal).max() < SAME_POSE:
            return None
        with _explaining(text):
            move = self._moves.straight(self.joints, goal, self.tip, self.situation, speed_m_s)
        self.add(move, text)
        return move

    def back_along(self, move: Trajectory | None, text: str) -> None:
        if move:
            self.add(move.backwards(), text)

    def travel(self, end: Joints, text: str) -> None:
        with _explaining(text):
            for move in self._moves.travel(self.joints, end, self.situation):
                self.add(move, text)

    def visit(self, entry: Transform, near: Joints, text: str, work: Callable[[], None]) -> None:
        """Travel to a pose and do the work from there, in the posture nearest to `near` in which both go well."""
        postures = self._moves.postures_at(entry @ np.linalg.inv(self.tip), near, self.situation)
        step_count, errors = len(self._steps), []
        before = self.joints, self.situation, self.touched, self.switch_off
        for _ in range(POSTURES_TRIED):
            with _explaining(text):
                if (posture := next(postures, None)) is None:
                    break
            try:
                self.travel(posture, text)
                return work()
            except MotionError as error:
                errors.append(error)
                del self._steps[step_count:]
                self.joints, self.situation, self.touched, self.switch_off = before
        raise errors[0]


@contextmanager
def _explaining(text: str) -> Iterator[None]:
    try:
        yield
    except MotionError as error:
        raise MotionError(f"cannot {text}: {error}") from None
