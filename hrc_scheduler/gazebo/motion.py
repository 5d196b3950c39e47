"""One task as the arm does it: travel, lower the tool, work, lift it. Only measured angles move it on."""

import math
from enum import Enum, auto

import numpy as np

from hrc_scheduler.gazebo.arms import hover_above
from hrc_scheduler.gazebo.kinematics import Angles, Arm
from hrc_scheduler.model.geometry import Transform

JOINT_SPEED_RAD_S = 1.5
AT_TARGET_M = 0.002
AT_HOVER_M = 0.03
ALIGNED_RAD = 0.05
STALL_S = 3.0
LEAST_GAIN = 0.02  # a move is alive while it keeps closing this share of what is left


class MotionPhase(Enum):
    TRAVEL = auto()
    LOWER = auto()
    WORK = auto()
    LIFT = auto()
    OVER = auto()


class Motion:
    """Has no clock: `step` is told how much time has passed, so a paused simulation neither works nor stalls."""

    def __init__(self, arm: Arm, target: Transform, work_s: float, measured: Angles) -> None:
        """Raises `OutOfReachError` before anything has moved."""
        self._arm, self._target, self._work_s = arm, target, work_s
        self._at_hover = arm.angles_for(hover_above(target), near=measured)
        self._at_target = arm.angles_for(target, near=self._at_hover)
        self._worked_s = 0.0
        self.command = measured
        """Where the joints should be now."""
        self.touched = False
        """The board may have changed, or the tool may be in the way."""
        self.done = False
        """The work is finished and the tool is clear."""
        self.fault = ""
        self._enter(MotionPhase.TRAVEL)

    @property
    def progress(self) -> float:
        return min(1.0, self._worked_s / self._work_s) if self._work_s else float(self.done)

    def cancel(self) -> None:
        """Stop, but leave the board first."""
        if self.phase is MotionPhase.TRAVEL:
            self._enter(MotionPhase.OVER)
        elif self.phase in (MotionPhase.LOWER, MotionPhase.WORK):
            self._enter(MotionPhase.LIFT)

    def step(self, elapsed_s: float, measured: Angles | None) -> None:
        """`measured` is None when the arm's last report is too old to trust."""
        if self.phase is MotionPhase.OVER:
            return
        self._advance_command(elapsed_s)
        if measured is not None and self._has_arrived(measured):
            self._on_arrival(elapsed_s)
        else:
            self._watch_for_stall(elapsed_s, measured)

    def _enter(self, phase: MotionPhase) -> None:
        self.phase = phase
        self._goal = self._at_target if phase in (MotionPhase.LOWER, MotionPhase.WORK) else self._at_hover
        self._closest = np.full(len(self._goal), math.inf)
        self._stuck_s = 0.0

    def _advance_command(self, elapsed_s: float) -> None:
        """All joints arrive together."""
        rest = self._goal - self.command
        longest, allowed = np.abs(rest).max(), JOINT_SPEED_RAD_S * elapsed_s
        self.command = self._goal if longest <= allowed else self.command + rest * allowed / longest

    def _has_arrived(self, measured: Angles) -> bool:
        at_board = self.phase in (MotionPhase.LOWER, MotionPhase.WORK)
        goal, tolerance_m = (self._target, AT_TARGET_M) if at_board else (hover_above(self._target), AT_HOVER_M)
        miss = np.linalg.inv(goal) @ self._arm.tool_pose(measured)
        aligned = (np.trace(miss[:3, :3]) - 1) / 2 >= math.cos(ALIGNED_RAD)
        return bool(aligned and np.linalg.norm(miss[:3, 3]) <= tolerance_m)

    def _on_arrival(self, elapsed_s: float) -> None:
        if self.phase is MotionPhase.TRAVEL:
            self._enter(MotionPhase.LOWER)
        elif self.phase is MotionPhase.LOWER:
            self.touched = True
            self._enter(MotionPhase.WORK)
        elif self.phase is MotionPhase.WORK:
            self._worked_s += elapsed_s
            self._enter(MotionPhase.LIFT if self._worked_s >= self._work_s else MotionPhase.WORK)
        else:
            self.done = self.touched and self._worked_s >= self._work_s
            self._enter(MotionPhase.OVER)

    def _watch_for_stall(self, elapsed_s: float, measured: Angles | None) -> None:
        self._stuck_s += elapsed_s
        if measured is not None:
            left = np.abs(self._goal - measured)
            if left.max() < self._closest.max() * (1 - LEAST_GAIN):
                self._closest, self._stuck_s = left, 0.0
        if self._stuck_s < STALL_S:
            return
        if measured is None:
            self.fault = "the arm has stopped reporting its joint states"
        else:
            worst = int(left.argmax())
            self.fault = f"joint {self._arm.joints[worst].name} has stalled {left[worst]:.3f} rad from its goal"
            self.command = measured
        self.touched |= self.phase is not MotionPhase.TRAVEL
        self._enter(MotionPhase.OVER)
