"""One goal of `trajectory_cobot`, from the checks before it to its ending.

The coordinator tries a task again after NOT_DONE, but waits for the operator after INTERRUPTED. So any fault after the
arm has set off is INTERRUPTED, and nothing moves again before a person has answered.
"""

import traceback
from collections.abc import Callable, Generator
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import partial

from hrc_scheduler.action import ExecuteTask
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.motion.plan import Dwell, HandOver, Joints, MotionError, MotionPlan, Step, Trajectory
from hrc_scheduler.motion.tool_file import Call
from hrc_scheduler.ros.cobot.controllers import RejectedError
from hrc_scheduler.ros.cobot.rig import DISCOVERY_S, Rig
from hrc_scheduler.ros.cobot.routines import FaultError, Routine, until
from hrc_scheduler.ros.cobot.server import Ending

# UR's driver activates the controller a moment after its program has started.
CONTROLLER_RETURNS_S = 1.0

NOT_DONE, INTERRUPTED = ExecuteTask.Result.NOT_DONE, ExecuteTask.Result.INTERRUPTED
_CHECK = "Check the board and the tool, and stand clear: once you answer, the arm may move."

Planning = Callable[[Joints, str], "Future[MotionPlan]"]
"""Starts to plan from these joints, with this tool on the flange."""


@dataclass
class TaskRun:
    rig: Rig
    plan_task: Planning
    plan_retreat: Planning
    on_placed: Callable[[str], None]
    is_dry_run: bool
    is_cancelled: bool = False
    halt_reason: str = ""
    """Set it to stop the arm where it is."""
    progress: float = 0.0
    step: Step | None = field(default=None, init=False)
    _has_set_off: bool = field(default=False, init=False)
    _is_handed_over: bool = field(default=False, init=False)

    def routine(self) -> Generator[None, None, Ending]:
        try:
            plan = yield from self._prepare()
        except Exception as error:
            return Ending(NOT_DONE, _reason_for(error))
        try:
            if (yield from self._carry_out(plan)):
                return Ending(NOT_DONE, "this was a dry run, with the tools off") if self.is_dry_run else Ending()
            return (yield from self._withdraw())
        except Exception as error:  # Whatever it is, the arm must not be left moving.
            return (yield from self._halt(_reason_for(error)))

    def _prepare(self) -> Generator[None, None, MotionPlan]:
        """Nothing moves here."""
        rig = self.rig
        if rig.memory.state.tool is None:
            raise FaultError("which tool is mounted is not known; look, and set the node's parameter mounted_tool")
        yield from self._unless_called_off(rig.stopwatch.wait_out(rig.arm.why_not_ready, DISCOVERY_S))
        rig.arm.forget_past_stops()
        if doubts := (yield from rig.make_safe()):
            raise FaultError(" ".join(doubts))
        yield from self._unless_called_off(rig.arm.await_rest())
        planning = self.plan_task(rig.arm.joints.positions, rig.memory.state.tool)
        yield from self._unless_called_off(until(planning.done))
        plan = planning.result()
        for call in _calls_of(plan):
            yield from self._unless_called_off(
                rig.stopwatch.wait_out(partial(rig.devices.why_offline, call), DISCOVERY_S)
            )
        return plan

    def _unless_called_off(self, routine: Routine) -> Routine:
        for _ in routine:
            if self.halt_reason or self.is_cancelled:
                raise FaultError(self.halt_reason or "cancelled")
            yield

    def _carry_out(self, plan: MotionPlan) -> Generator[None, None, bool]:
        """Returns False if a cancel cut it short."""
        done_s = 0.0
        for step in plan.steps:
            # A device's answer is awaited, and so is the end of a coupling, so that the state of the tool stays known.
            can_be_cut = isinstance(step.action, Trajectory | Dwell) and step.tool is not None
            self._begin(step)
            if can_be_cut and self.is_cancelled:
                return False
            began_at = self.rig.stopwatch.passed_s
            for _ in self._watched(self._act(step)):
                step_s = min(self.rig.stopwatch.passed_s - began_at, step.duration_s)
                self.progress = (done_s + step_s) / (plan.duration_s or 1)
                yield
                if can_be_cut and self.is_cancelled:
                    return False
            done_s += step.duration_s
            if step.placed:
                self.on_placed(step.placed)
        self.rig.memory.note(tool=plan.tool, may_move=False, switch_offs=())
        return True

    def _begin(self, step: Step) -> None:
        """Write down what a restart in the middle of the step must know."""
        switch_offs = [step.switch_off] if step.switch_off else []
        if isinstance(step.action, HandOver) and step.action.call.program:
            switch_offs.append(self.rig.devices.program_stop())
        self._check()
        self.rig.memory.note(tool=step.tool, may_move=True, switch_offs=tuple(switch_offs))
        self.step = step

    def _act(self, step: Step) -> Routine:
        match step.action:
            case Trajectory() as trajectory:
                yield from self._move(trajectory)
            case Dwell(duration_s):
                yield from self.rig.stopwatch.sleep(duration_s)
            case HandOver(call):
                yield from self._hand_over(call)
            case Call() as call:
                yield from self.rig.devices.make(call)

    def _move(self, trajectory: Trajectory) -> Routine:
        had_set_off, self._has_set_off = self._has_set_off, True
        try:
            yield from self.rig.arm.move(trajectory)
        except RejectedError:
            self._has_set_off = had_set_off
            raise

    def _hand_over(self, call: Call) -> Routine:
        arm, stopwatch = self.rig.arm, self.rig.stopwatch
        left_at, self._has_set_off, self._is_handed_over = arm.joints.positions, True, True
        yield from self.rig.devices.make(call)
        yield from arm.await_rest()
        # A program that somebody stopped has not brought the arm back, and then the driver's is not started either.
        arm.require_at(left_at)
        if call.program:
            yield from self.rig.devices.take_control_back()
        yield from stopwatch.wait_out(arm.why_not_ready, call.timeout_s)
        if arm.program and arm.program.latest_stop:
            arm.program.forget_past_stops()
            yield from stopwatch.sleep(CONTROLLER_RETURNS_S)
        self._is_handed_over = False

    def _watched(self, routine: Routine) -> Routine:
        for _ in routine:
            yield
            self._check()

    def _check(self) -> None:
        if self.halt_reason:
            raise FaultError(self.halt_reason)
        self.rig.arm.check(self._is_handed_over)

    def _withdraw(self) -> Generator[None, None, Ending]:
        """After a cancel the arm is sound, so it does not stay on the board."""
        rig, was_touched = self.rig, self._is_touched()
        if doubts := (yield from rig.make_safe()):
            return Ending(INTERRUPTED, " ".join(["cancelled.", *doubts, _CHECK]))
        if self._has_set_off:
            planning = self.plan_retreat(rig.arm.joints.positions, rig.memory.state.tool or "")
            yield from self._watched(until(planning.done))
            for step in planning.result().steps:
                self._begin(step)
                yield from self._watched(self._act(step))
            rig.memory.note(may_move=False)
        return Ending(INTERRUPTED if was_touched else NOT_DONE, "cancelled")

    def _halt(self, reason: str) -> Generator[None, None, Ending]:
        doubts = yield from self.rig.make_safe()
        if not (self._has_set_off or self._is_touched()):
            return Ending(NOT_DONE, reason)
        where = f"It was at the step: {self.step.text}." if self.step else ""
        return Ending(INTERRUPTED, " ".join([f"{reason}.", *doubts, where, _CHECK]))

    def _is_touched(self) -> bool:
        return self.step is not None and self.step.touched


def _reason_for(error: Exception) -> str:
    if isinstance(error, FaultError | MotionError | InputError):
        return str(error)
    traceback.print_exception(error)
    return f"the node has an internal error, {error!r}"


def _calls_of(plan: MotionPlan) -> list[Call]:
    actions = [step.action.call if isinstance(step.action, HandOver) else step.action for step in plan.steps]
    return [action for action in actions if isinstance(action, Call)]
