import numpy as np
import pytest

from hrc_scheduler.gazebo.kinematics import TOOL_DOWN, Arm, shift
from hrc_scheduler.gazebo.motion import STALL_S, Motion, MotionPhase

ARM = Arm(shift((0, 0, 0.8)), link_m=0.5)
TARGET = shift((-0.3, 0.6, 0.8)) @ TOOL_DOWN
STEP_S = 0.05


class Rig:
    """Joints that lag behind their commands."""

    def __init__(self, work_s=2.0):
        self.angles, self.free, self.reporting = np.zeros(6), np.ones(6), True
        self.motion = Motion(ARM, TARGET, work_s, self.angles)
        self.on_target_s = 0

    @property
    def miss_m(self):
        return np.linalg.norm((ARM.tool_pose(self.angles) - TARGET)[:3, 3])

    def run_until(self, phase):
        for _ in range(2000):
            if self.motion.phase is phase:
                return self.motion
            self.angles = self.angles + 0.3 * self.free * (self.motion.command - self.angles)
            self.on_target_s += STEP_S * (self.miss_m <= 0.002)
            self.motion.step(STEP_S, self.angles if self.reporting else None)
        pytest.fail(f"never came to {phase}")


@pytest.mark.parametrize("work_s", [0, 2, 10])
def test_done_means_the_work_time_on_target_and_the_tool_lifted(work_s):
    rig = Rig(work_s)
    motion = rig.run_until(MotionPhase.OVER)
    assert (motion.done, motion.progress, motion.fault) == (True, 1, "")
    assert work_s < rig.on_target_s < work_s + 0.5
    assert rig.miss_m > 0.08


def test_no_time_means_no_work_and_no_stall():
    rig = Rig()
    motion = rig.run_until(MotionPhase.WORK)
    for _ in range(1000):
        motion.step(0, rig.angles)
        motion.step(0, None)
    assert (motion.phase, motion.progress) == (MotionPhase.WORK, 0)


@pytest.mark.parametrize(
    ("phase", "touched", "done"),
    [
        (MotionPhase.TRAVEL, False, False),
        (MotionPhase.LOWER, False, False),
        (MotionPhase.WORK, True, False),
        (MotionPhase.LIFT, True, True),
    ],
)
def test_cancel_leaves_the_board_and_tells_what_was_done(phase, touched, done):
    rig = Rig()
    rig.run_until(phase).cancel()
    motion = rig.run_until(MotionPhase.OVER)
    assert (motion.touched, motion.done, motion.fault) == (touched, done, "")
    assert rig.miss_m > 0.08


@pytest.mark.parametrize(
    ("phase", "touched"), [(MotionPhase.TRAVEL, False), (MotionPhase.LOWER, True), (MotionPhase.LIFT, True)]
)
def test_a_stalled_arm_fails_and_stops_pushing(phase, touched):
    rig = Rig()
    rig.run_until(phase)
    rig.free[:] = 0
    motion = rig.run_until(MotionPhase.OVER)
    assert (motion.done, motion.touched) == (False, touched)
    assert "stalled" in motion.fault
    assert motion.command == pytest.approx(rig.angles)


def test_the_stalled_joint_is_named():
    rig = Rig()
    rig.free[1] = 0
    assert "joint shoulder has stalled" in rig.run_until(MotionPhase.OVER).fault


def test_silence_during_the_work_is_not_success():
    rig = Rig(work_s=STALL_S / 2)
    rig.run_until(MotionPhase.WORK)
    rig.reporting = False
    motion = rig.run_until(MotionPhase.OVER)
    assert (motion.done, motion.touched) == (False, True)
    assert "stopped reporting" in motion.fault
