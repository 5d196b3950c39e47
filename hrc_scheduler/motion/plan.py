"""What the motion planner is asked, and what it answers. Poses are in the cell frame, and joints in SI units."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hrc_scheduler.model.geometry import Transform
from hrc_scheduler.motion.tool_file import Call

LOW_SPEED = 0.25
"""The share of its limits at which an arm moves unless it is told otherwise."""

Joints = NDArray[np.float64]


class MotionError(Exception):
    """The arm cannot do that. The message gives the reason, for the operator."""


class EquipmentError(MotionError):
    """The fault lies with a tool or a feeder, and not with the station."""


class PartRequest(NamedTuple):
    """As `PartTarget.msg`."""

    reference: str
    pose: Transform | None = None
    pads: tuple[Transform, ...] = ()
    bin: str = ""
    value: str = ""
    package: str = ""


class TaskRequest(NamedTuple):
    """As the goal of `ExecuteTask.action`."""

    station: str
    target: Transform
    duration_s: float = 0
    tool: str = ""
    """Empty: whichever tool is mounted is held at the target for `duration_s`, and is not switched on."""
    step: str = ""
    parts: tuple[PartRequest, ...] = ()
    points: tuple[Transform, ...] = ()


@dataclass(frozen=True, eq=False)
class Trajectory:
    """From rest to rest. Row 0 is where the arm stands, at time 0; columns follow `Arm.joint_names`."""

    times_s: NDArray[np.float64]
    positions: NDArray[np.float64]
    velocities: NDArray[np.float64]

    @property
    def duration_s(self) -> float:
        return float(self.times_s[-1])

    def backwards(self) -> "Trajectory":
        return Trajectory(self.times_s[-1] - self.times_s[::-1], self.positions[::-1], -self.velocities[::-1])

    def slowed(self, speed: float) -> "Trajectory":
        return Trajectory(self.times_s / speed, self.positions, self.velocities * speed)


class Dwell(NamedTuple):
    duration_s: float


class HandOver(NamedTuple):
    """A call during which the user's own service or program moves the arm. It must bring it back."""

    call: Call


@dataclass(frozen=True, eq=False)
class Step:
    """One thing to do, and what holds if the plan is given up at any moment of it."""

    action: Trajectory | Dwell | Call | HandOver
    text: str
    """Such as "lower to pad 2 of R1"."""
    touched: bool
    """The board may have changed, a part may be in the gripper, or a tool half changed: somebody must look."""
    clear: bool
    """The arm is outside the space over every board."""
    tool: str | None
    """The tool on the flange: empty for none, and None while the changer locks or unlocks."""
    switch_off: Call | None = None
    """The tool may be on, and this switches it off."""
    placed: str = ""
    """The part that is on the board once this step has ended."""

    @property
    def duration_s(self) -> float:
        """How long a call takes is not known."""
        return self.action.duration_s if isinstance(self.action, Trajectory | Dwell) else 0.0


@dataclass(frozen=True, eq=False)
class MotionPlan:
    """Steps to run one after the other. After the last the arm is at rest, clear of every board."""

    steps: tuple[Step, ...]
    joints: Joints
    """Where the arm stands at the end."""
    tool: str
    """The tool on the flange at the end."""

    @property
    def duration_s(self) -> float:
        return sum(step.duration_s for step in self.steps)
