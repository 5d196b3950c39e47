"""An `ExecuteTask` server that keeps the contract. A subclass does the work."""

import math
import time
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.action.server import ServerGoalHandle
from rclpy.node import Node
from rclpy.task import Future

from hrc_scheduler.action import ExecuteTask
from hrc_scheduler.msg import WorkerInstruction
from hrc_scheduler.ros.names import execute_action, instruction_topic
from hrc_scheduler.ros.running import Alarm, declare, now_s, parameter, seconds_of
from hrc_scheduler.ros.sim.work_log import SCREENS, report_delay_s, start_time, work_logger
from hrc_scheduler.simulation.truth.entries import Attempt

KEEP_RESULTS_S = 3600
FEEDBACK_EVERY_S = 0.5
LOOK_EVERY_S = 0.02
# A restarted coordinator may show a short task, and replace it, before DDS has matched it with the cobot.
LONGEST_WAIT_FOR_WORKER_S = 10.0


class Ending(NamedTuple):
    error_code: int = ExecuteTask.Result.NONE
    error_msg: str = ""
    really_done: bool | None = None
    """For a simulated cobot whose word differs from the truth."""


@dataclass
class _Job:
    handle: ServerGoalHandle
    attempt: Attempt
    ended: Future
    awaits_worker: bool
    ending: Ending | None = None
    feedback_at: float = -math.inf


class CobotServer(Node):
    """Parameters: `robot_id`; `speed`, which divides durations; `worker_ids`, whose screens start joint tasks."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.robot_id = parameter(self, "robot_id", "cobot")
        self.speed = parameter(self, "speed", 1.0)
        self.silent = False
        """It says nothing more of the present goal."""
        self._report_delay_s = report_delay_s(self)
        self._log = work_logger(self)
        self._job: _Job | None = None
        self._alarm = Alarm(self, self._look)
        self._server = self._serve()
        self._workers = [str(name) for name in declare(self, "worker_ids", [""]) if name]
        for worker in self._workers:
            self.create_subscription(WorkerInstruction, instruction_topic(worker), self._on_instruction, SCREENS)

    def accepts(self, goal: ExecuteTask.Goal) -> bool:
        """Take up the goal, or reject it untouched."""
        raise NotImplementedError

    def work(self, goal: ExecuteTask.Goal, elapsed_s: float) -> float | Ending:
        """Called again and again, with the ROS time since the start. Returns the progress, until the goal ends."""
        raise NotImplementedError

    def stop(self, goal: ExecuteTask.Goal, elapsed_s: float) -> float | Ending:
        """Called in place of `work` once the goal is cancelled."""
        return Ending(ExecuteTask.Result.NOT_DONE, "cancelled")

    def next_look_s(self, elapsed_s: float) -> float:
        return LOOK_EVERY_S

    def after_goal(self) -> None:
        """Called once the goal has ended."""

    def restart_server(self) -> None:
        """Forget every goal, as a new process would."""
        self._server.destroy()
        self._server = self._serve()

    def _serve(self) -> ActionServer:
        return ActionServer(
            self,
            ExecuteTask,
            execute_action(self.robot_id),
            _result,
            goal_callback=self._on_goal,
            handle_accepted_callback=self._on_accepted,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
            result_timeout=KEEP_RESULTS_S,
        )

    def _on_goal(self, goal: ExecuteTask.Goal) -> GoalResponse:
        return GoalResponse.ACCEPT if self._job is None and self.accepts(goal) else GoalResponse.REJECT

    def _on_accepted(self, handle: ServerGoalHandle) -> None:
        goal = handle.request
        start = start_time(self, goal.target.header.stamp, bool(goal.partner_id))
        place = (goal.dispatch_id, goal.board_id, goal.task_id, self.robot_id, goal.station_id)
        parts = tuple(part.reference for part in goal.parts)
        attempt = Attempt(*place, start, face=goal.face, parts=parts, partner=goal.partner_id)
        self._job = _Job(handle, attempt, Future(executor=self.executor), goal.partner_id in self._workers)
        self._log(attempt)
        handle.execute(partial(_result, self._job.ended))
        self._look()

    def _on_instruction(self, screen: WorkerInstruction) -> None:
        """A joint task begins when the worker is shown their half."""
        if (job := self._job) is None or not job.awaits_worker or not screen.dispatch_id:
            return
        goal = job.handle.request
        is_newer = (seconds_of(screen.header.stamp) or 0) >= (seconds_of(goal.target.header.stamp) or 0)
        if is_newer and screen.partner_id and screen.worker_id == goal.partner_id:
            job.awaits_worker = False
            job.attempt = replace(job.attempt, start=start_time(self, screen.header.stamp, is_joint=True))
            self._look()

    def _look(self) -> None:
        if (job := self._job) is None:
            return
        now = now_s(self)
        if job.awaits_worker and not job.handle.is_cancel_requested:
            if now < job.attempt.start + LONGEST_WAIT_FOR_WORKER_S:
                self._alarm.set(LOOK_EVERY_S)
                return
            job.awaits_worker = False
            self._advance(job, Ending(ExecuteTask.Result.NOT_DONE, "the worker's half was never shown"), now)
        elapsed_s = max(0.0, now - job.attempt.start)
        if job.ending is None:
            step = self.stop if job.handle.is_cancel_requested else self.work
            self._advance(job, step(job.handle.request, elapsed_s), job.attempt.start + elapsed_s)
        if job.ending is not None and not 0 <= now - (job.attempt.end or now) < self._report_delay_s:
            self._job = None
            if not self.silent:
                job.ended.set_result(job.ending)
            self.after_goal()
        else:
            self._alarm.set(LOOK_EVERY_S if job.ending else self.next_look_s(elapsed_s))

    def _advance(self, job: _Job, state: float | Ending, now: float) -> None:
        if isinstance(state, Ending):
            done = state.error_code == ExecuteTask.Result.NONE if state.really_done is None else state.really_done
            job.ending, job.attempt = state, replace(job.attempt, end=now, done=done)
            self._log(job.attempt)
        elif not self.silent and time.monotonic() >= job.feedback_at + FEEDBACK_EVERY_S:
            job.feedback_at = time.monotonic()
            job.handle.publish_feedback(ExecuteTask.Feedback(progress=float(min(max(state, 0), 1))))


async def _result(ended: Future, handle: ServerGoalHandle) -> ExecuteTask.Result:
    await ended
    ending = ended.result()
    if ending.error_code == ExecuteTask.Result.NONE:
        handle.succeed()
    elif handle.is_cancel_requested:
        handle.canceled()
    else:
        handle.abort()
    return ExecuteTask.Result(error_code=ending.error_code, error_msg=ending.error_msg)
