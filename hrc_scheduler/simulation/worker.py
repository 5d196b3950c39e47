"""A simulated worker, who knows only what the screen shows."""

import math
import random
from collections import deque
from collections.abc import Callable
from dataclasses import replace

from hrc_scheduler.execution.commands import Instruction
from hrc_scheduler.execution.events import Answer, PartReported, WorkerPicked, WorkerReported, WorkerUndid
from hrc_scheduler.execution.state.records import Kind
from hrc_scheduler.simulation.faults import Fault, FaultInjector
from hrc_scheduler.simulation.truth.entries import AgentEntry, Attempt, RepeatAsked, Told

SLOW_FACTOR = 4.0
# A tap that comes too early comes after this share of the task's time.
MISTAP_SHARE = 0.1
# The other mistaken taps on tasks are left for the supervisor to find.
UNDO_SHARE = 0.6
REMEMBERED_TASKS = 50

Report = WorkerReported | WorkerPicked | WorkerUndid | PartReported


def pace_factor(noise: float, seed: str) -> float:
    """Log-normal, with mean 1 and that coefficient of variation."""
    if not noise:
        return 1.0
    sigma = math.sqrt(math.log1p(noise**2))
    return random.Random(seed).lognormvariate(-(sigma**2) / 2, sigma)


class Worker:
    """Call `see` with each screen, and `poll` at `wake_at`. Both return what the worker taps."""

    def __init__(
        self, injector: FaultInjector, noise: float, seed: int, repeat_s: float, log: Callable[[AgentEntry], None]
    ) -> None:
        self.wake_at = math.inf
        self._injector, self._noise, self._seed, self._repeat_s, self._log = injector, noise, seed, repeat_s, log
        self._screen: Instruction | None = None
        self._attempt: Attempt | None = None
        """What the worker is at, with the end that it will have."""
        self._unheard: Report | None = None
        """What the worker repeats until the screen shows that it has been heard."""
        self._regretted: Attempt | None = None
        """A mistaken tap that the worker is about to undo, and meanwhile begins nothing."""
        self._past: deque[WorkerReported] = deque(maxlen=REMEMBERED_TASKS)

    @property
    def at_work_on(self) -> str:
        """The id of the instruction that the worker has begun, if any."""
        return self._attempt.dispatch if self._attempt else ""

    @property
    def may_stop(self) -> bool:
        """Not in the middle of a mistaken tap, which perhaps nobody else could take back."""
        return self._regretted is None and not (self._attempt and self._attempt.mistaken)

    def stop(self, now: float, finish: bool) -> None:
        """The worker lets go of the task, finished or not, and taps nothing."""
        if self._attempt is not None and self._screen is not None:
            self._log(replace(self._attempt, end=now, done=finish, called_away=not finish, parts=self._screen.parts))
        self._attempt, self._unheard, self.wake_at = None, None, math.inf

    def see(self, screen: Instruction, now: float) -> list[Report]:
        before, self._screen = self._screen, screen
        is_new = before is None or before.dispatch != screen.dispatch
        if self._regretted is not None:
            return self._consider_undo(screen, self._regretted, now, is_new)
        if is_new:
            return self._take_up(screen, now)
        if isinstance(self._unheard, PartReported) and self._unheard.part not in screen.parts:
            return self._begin(screen, now)
        return []

    def poll(self, now: float) -> list[Report]:
        screen, unheard = self._screen, self._unheard
        if screen is None or now < self.wake_at:
            return []
        if self._attempt is not None:
            return [*self._echoes(screen), *self._finish(screen, self._attempt, now)]
        if isinstance(unheard, WorkerPicked) and unheard.task not in (other.task for other in screen.other_tasks):
            return self._begin(screen, now)
        return self._say(unheard, now) if unheard else []

    def _take_up(self, screen: Instruction, now: float) -> list[Report]:
        if self._attempt is not None:
            is_moved = screen.warning_phrase.key == "warning.moved"
            self._log(replace(self._attempt, end=now, done=False, mistaken=False, called_away=is_moved))
        has_picked = isinstance(self._unheard, WorkerPicked)
        self._attempt, self._unheard, self.wake_at = None, None, math.inf
        if not screen.dispatch:
            return []
        # After a restore the screen shows old instructions, which the worker answers as before.
        if answer := next((report for report in self._past if report.dispatch == screen.dispatch), None):
            return self._say(answer, now)
        objection = None if has_picked else self._objection(screen, now)
        return self._say(objection, now) if objection else self._begin(screen, now)

    def _objection(self, screen: Instruction, now: float) -> Report | None:
        injector = self._injector
        has_missed_joint_start = screen.warning_phrase.key == "warning.seen_late"
        if has_missed_joint_start or injector.strikes(Fault.REFUSE):
            return WorkerReported(screen.worker, screen.dispatch, Answer.REFUSED)
        if screen.other_tasks and injector.strikes(Fault.PICK):
            choice = injector.random.choice(screen.other_tasks)
            return WorkerPicked(screen.worker, screen.dispatch, choice.board, choice.task)
        if screen.parts and not screen.partner and injector.strikes(Fault.MISSING):
            part = injector.random.choice(screen.parts)
            self._log(RepeatAsked(now, screen.board, screen.task, part))
            return PartReported(screen.worker, screen.dispatch, part, bad=injector.random.random() < 0.5)
        return None

    def _begin(self, screen: Instruction, now: float) -> list[Report]:
        injector = self._injector
        if screen.warning_phrase.key == "warning.called_off":
            return self._say(WorkerReported(screen.worker, screen.dispatch, Answer.DONE), now)
        # Seeded by the task, so that two methods meet the same durations.
        duration_s = screen.duration_s * pace_factor(self._noise, f"{self._seed}/{screen.board}/{screen.task}")
        mistaken = not screen.partner and injector.strikes(Fault.MISTAP)
        duration_s *= MISTAP_SHARE if mistaken else SLOW_FACTOR if injector.strikes(Fault.SLOW) else 1
        place = (screen.dispatch, screen.board, screen.task, screen.worker, screen.station)
        begun = Attempt(
            *place,
            now,
            kind=screen.kind,
            face=screen.face,
            parts=screen.parts,
            partner=screen.partner,
            mistaken=mistaken,
        )
        self._log(begun)
        self.wake_at, self._unheard = now + duration_s, None
        self._attempt = replace(begun, end=self.wake_at, done=not (mistaken or injector.strikes(Fault.FAIL)))
        return [WorkerReported(screen.worker, screen.dispatch, Answer.STARTED)]

    def _finish(self, screen: Instruction, attempt: Attempt, now: float) -> list[Report]:
        self._attempt = None
        self._log(replace(attempt, parts=screen.parts))
        # Nobody else could tell the cell that a board was not removed, returned or turned.
        if attempt.mistaken and (attempt.kind is not Kind.TASK or self._injector.random.random() < UNDO_SHARE):
            self._regretted = attempt
        answer = Answer.DONE if attempt.seems_done else Answer.FAILED
        return self._say(WorkerReported(screen.worker, attempt.dispatch, answer), now)

    def _consider_undo(self, screen: Instruction, mistake: Attempt, now: float, is_new: bool) -> list[Report]:
        is_undoing = isinstance(self._unheard, WorkerUndid)
        if screen.dispatch and screen.partner and screen.dispatch != mistake.dispatch and mistake.kind is Kind.TASK:
            # A robot has begun its half already, so the mistake is left to the supervisor.
            self._regretted = None
            return self._take_up(screen, now)
        if screen.dispatch == mistake.dispatch or (is_undoing and screen.undo_dispatch == mistake.dispatch):
            return []
        if screen.undo_dispatch == mistake.dispatch:
            self._unheard = WorkerUndid(screen.worker, mistake.dispatch)
            self.wake_at = now + self._injector.random.uniform(0, self._injector.task_s)
            return []
        if mistake.kind is not Kind.TASK or (is_undoing and self._is_reopened(screen, mistake)):
            self._log(Told(now, mistake.board, mistake.task))
        self._regretted = None
        if screen.dispatch and screen.partner and not is_new:
            # The robot has begun its half meanwhile.
            return self._say(WorkerReported(screen.worker, screen.dispatch, Answer.REFUSED), now)
        return self._take_up(screen, now)

    @staticmethod
    def _is_reopened(screen: Instruction, mistake: Attempt) -> bool:
        return screen.board == mistake.board and mistake.task not in screen.done_tasks

    def _say(self, report: Report, now: float) -> list[Report]:
        if isinstance(report, WorkerReported) and report is not self._unheard:
            self._past.append(report)
        self._unheard, self.wake_at = report, now + self._repeat_s
        return [report]

    def _echoes(self, screen: Instruction) -> list[Report]:
        if not (self._past and self._injector.strikes(Fault.ECHO)):
            return []
        old = self._injector.random.choice(self._past)
        return [old, replace(old, answer=Answer.FAILED), WorkerReported(screen.worker, "no-such-dispatch", Answer.DONE)]
