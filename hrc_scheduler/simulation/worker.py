"""A simulated worker, who knows only what the screen shows."""

import math
import random
from collections import deque
from collections.abc import Callable
from dataclasses import replace

from hrc_scheduler.execution.commands import Instruction
from hrc_scheduler.execution.events import Answer, WorkerPicked, WorkerReported
from hrc_scheduler.simulation.faults import Fault, FaultInjector
from hrc_scheduler.simulation.log import Attempt

SLOW_FACTOR = 4.0

ShiftReport = WorkerReported | WorkerPicked


def pace_factor(noise: float, seed: str) -> float:
    """Log-normal, with mean 1 and that coefficient of variation."""
    sigma = math.sqrt(math.log1p(noise**2))
    return random.Random(seed).lognormvariate(-(sigma**2) / 2, sigma)


class Worker:
    def __init__(
        self, injector: FaultInjector, noise: float, seed: int, repeat_s: float, log: Callable[[Attempt], None]
    ) -> None:
        self.wake_at = math.inf
        self._injector, self._noise, self._seed, self._repeat_s, self._log = injector, noise, seed, repeat_s, log
        self._screen: Instruction | None = None
        self._attempt: Attempt | None = None
        self._unheard: ShiftReport | None = None
        self._past: deque[WorkerReported] = deque(maxlen=10)

    def see(self, screen: Instruction, now: float) -> list[ShiftReport]:
        before, self._screen = self._screen, screen
        if before is not None and before.dispatch == screen.dispatch:
            return []
        if self._attempt is not None:
            self._log(replace(self._attempt, end=now, done=False))
        picked = isinstance(self._unheard, WorkerPicked)
        self._attempt, self._unheard, self.wake_at = None, None, math.inf
        if not screen.dispatch:
            return []
        if not picked and self._injector.strikes(Fault.REFUSE):
            return self._say(WorkerReported(screen.worker, screen.dispatch, Answer.REFUSED), now)
        if not picked and screen.other_tasks and self._injector.strikes(Fault.PICK):
            choice = self._injector.random.choice(screen.other_tasks)
            return self._say(WorkerPicked(screen.worker, screen.dispatch, choice.board, choice.task), now)
        return self._begin(screen, now)

    def poll(self, now: float) -> list[ShiftReport]:
        screen, attempt, unheard = self._screen, self._attempt, self._unheard
        if screen is None or now < self.wake_at:
            return []
        if attempt is not None:
            self._attempt = None
            self._log(attempt)
            report = WorkerReported(screen.worker, attempt.dispatch, Answer.DONE if attempt.done else Answer.FAILED)
            return [*self._echoes(screen), *self._say(report, now)]
        if isinstance(unheard, WorkerPicked) and unheard.task not in (other.task for other in screen.other_tasks):
            return self._begin(screen, now)
        return self._say(unheard, now) if unheard else []

    def _begin(self, screen: Instruction, now: float) -> list[ShiftReport]:
        # Seeded by the task, so that two methods meet the same luck.
        duration_s = screen.duration_s * pace_factor(self._noise, f"{self._seed}/{screen.board}/{screen.task}")
        self.wake_at = now + duration_s * (SLOW_FACTOR if self._injector.strikes(Fault.SLOW) else 1)
        place = (screen.dispatch, screen.board, screen.task, screen.worker, screen.station)
        self._attempt = Attempt(*place, now, self.wake_at, done=not self._injector.strikes(Fault.FAIL))
        self._unheard = None
        return [WorkerReported(screen.worker, screen.dispatch, Answer.STARTED)]

    def _say(self, report: ShiftReport, now: float) -> list[ShiftReport]:
        """Again and again, until the screen changes."""
        if isinstance(report, WorkerReported) and report is not self._unheard:
            self._past.append(report)
        self._unheard, self.wake_at = report, now + self._repeat_s
        return [report]

    def _echoes(self, screen: Instruction) -> list[ShiftReport]:
        if not (self._past and self._injector.strikes(Fault.ECHO)):
            return []
        old = self._injector.random.choice(self._past)
        return [old, replace(old, answer=Answer.FAILED), WorkerReported(screen.worker, "no-such-dispatch", Answer.DONE)]
