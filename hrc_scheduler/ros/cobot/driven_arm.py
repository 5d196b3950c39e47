"""An arm under a controller: each move is watched, and its arrival is read from the joint states."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hrc_scheduler.model.geometry import Transform
from hrc_scheduler.motion.plan import Joints, Trajectory
from hrc_scheduler.ros.cobot.arm_watch import JointWatch, StopSignal
from hrc_scheduler.ros.cobot.controllers import Controller
from hrc_scheduler.ros.cobot.parameters import CobotParameters
from hrc_scheduler.ros.cobot.routines import FaultError, Routine, Stopwatch

# Less than this is an encoder's noise.
LEAST_PROGRESS_RAD = 2e-4
RESTING_RAD = 5e-4
RESTING_FOR_S = 0.1
# Other postures put the tip in the same place, so the joints are compared too.
SAME_POSTURE_RAD = 0.02
# Between two moves an arm may settle by this many times the tolerance of an arrival.
SETTLING_FACTOR = 3
STOP_AGAIN_S = 0.5


@dataclass
class DrivenArm:
    controller: Controller
    joints: JointWatch
    program: StopSignal | None
    safety: StopSignal | None
    tip_pose: Callable[[Joints], Transform]
    parameters: CobotParameters
    stopwatch: Stopwatch

    def why_not_ready(self) -> str:
        stops = [signal.reason for signal in (self.safety, self.program) if signal]
        return next(filter(None, [*stops, self.controller.why_offline()]), "")

    def forget_past_stops(self) -> None:
        for signal in filter(None, (self.safety, self.program)):
            signal.forget_past_stops()

    def check(self, is_handed_over: bool) -> None:
        """While the user's own program has the arm, the driver's need not run."""
        for signal in filter(None, (self.safety, None if is_handed_over else self.program)):
            if signal.latest_stop:
                raise FaultError(signal.latest_stop)
        if self.joints.silent_for_s > self.parameters.joint_states_timeout_s:
            raise FaultError(self.joints.why_silent())

    def await_reading(self) -> Routine:
        count, timeout_s = self.joints.count, self.parameters.joint_states_timeout_s
        yield from self.stopwatch.wait_out(
            lambda: "" if self.joints.count > count else self.joints.why_silent(), timeout_s
        )

    def await_rest(self) -> Routine:
        def settle() -> Routine:
            yield from self.await_reading()
            while True:
                before = self.joints.positions
                yield from self.stopwatch.sleep(RESTING_FOR_S)
                yield from self.await_reading()
                if np.abs(self.joints.positions - before).max() <= RESTING_RAD:
                    return

        timeout_s = self.parameters.progress_timeout_s + self.parameters.joint_states_timeout_s
        return self.stopwatch.limit(settle(), timeout_s, lambda: "the arm does not come to rest")

    def require_at(self, joints: Joints) -> None:
        if not self._is_at(joints, SETTLING_FACTOR * self.parameters.tolerance_mm):
            raise FaultError(f"the arm is not where the plan left it, but {self._miss_mm(joints):.1f} mm away")

    def move(self, trajectory: Trajectory) -> Routine:
        """There is no deadline, since speed scaling may slow the arm. It only has to keep getting further."""
        self.require_at(trajectory.positions[0])
        furthest, progressed_at = 0.0, self.stopwatch.watched_s
        for _ in self._follow_to_the_end(trajectory):
            if (way := way_along(trajectory, self.joints.positions)) > furthest + LEAST_PROGRESS_RAD:
                furthest, progressed_at = way, self.stopwatch.watched_s
            elif self.stopwatch.watched_s > progressed_at + self.parameters.progress_timeout_s:
                raise FaultError(
                    f"the arm makes no progress, {self._miss_mm(trajectory.positions[-1]):.1f} mm from its goal; "
                    "it is held, or its controller is paused or deactivated"
                )
            yield

    def stop(self) -> Routine:
        """Ends when the arm is seen to rest."""
        sent_at = -math.inf
        for _ in self.await_rest():
            if self.stopwatch.watched_s > sent_at + STOP_AGAIN_S:
                self.controller.stop(self.joints)
                sent_at = self.stopwatch.watched_s
            yield

    def _follow_to_the_end(self, trajectory: Trajectory) -> Routine:
        if trajectory.duration_s > 0:
            yield from self.controller.follow(self.joints.names, trajectory)
        while not self._is_at(trajectory.positions[-1], self.parameters.tolerance_mm):
            yield

    def _is_at(self, joints: Joints, tolerance_mm: float) -> bool:
        is_same_posture = np.abs(self.joints.positions - joints).max() <= SAME_POSTURE_RAD
        return bool(is_same_posture) and self._miss_mm(joints) <= tolerance_mm

    def _miss_mm(self, joints: Joints) -> float:
        miss = self.tip_pose(self.joints.positions) - self.tip_pose(joints)
        return 1000 * float(np.linalg.norm(miss[:3, 3]))


def way_along(trajectory: Trajectory, joints: Joints) -> float:
    """The length of the path in joint space, up to its point that is nearest to `joints`."""
    starts, segments = trajectory.positions[:-1], np.diff(trajectory.positions, axis=0)
    lengths = np.linalg.norm(segments, axis=1)
    shares = (np.sum((joints - starts) * segments, axis=1) / np.maximum(lengths**2, 1e-24)).clip(0, 1)
    nearest = np.linalg.norm(starts + shares[:, np.newaxis] * segments - joints, axis=1).argmin()
    return float(lengths[:nearest].sum() + shares[nearest] * lengths[nearest])
