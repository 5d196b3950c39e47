"""The coordinator on the virtual clock: the real dispatcher and journal, in a host that can crash."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

from hrc_scheduler.execution.commands import Command, StopPlanning
from hrc_scheduler.execution.controller import Controller
from hrc_scheduler.execution.events import Event, PlanFound, PlanningFailed, Tick
from hrc_scheduler.execution.journal.sqlite_file import JournalError
from hrc_scheduler.execution.journal.store import Journal
from hrc_scheduler.execution.replanning.request import Method, PlanRequest
from hrc_scheduler.execution.replanning.solve_request import answer
from hrc_scheduler.execution.settings import DispatchSettings
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.plan import PlanEntry
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.simulation.faults import Fault, FaultInjector
from hrc_scheduler.simulation.virtual_clock import VirtualClock


class VirtualCoordinator:
    def __init__(
        self,
        start: tuple[Problem, DispatchSettings, Journal],
        method: Method,
        injector: FaultInjector,
        virtual_clock: VirtualClock,
        send: Callable[[Command], None],
    ) -> None:
        self._start, self._method, self._injector, self._virtual_clock, self._send = (
            start,
            method,
            injector,
            virtual_clock,
            send,
        )
        self._journal = start[2]
        self.controller = Controller(*start)
        self.up = True
        self.first_plan: tuple[PlanEntry, ...] = ()
        self.solve_times_s: list[float] = []
        self._crashing = False
        self._alarm_at = math.inf
        self._clock_lost_s = 0.0
        self._clock_paused_at: float | None = None

    @property
    def observed(self) -> ObservedCell:
        return self.controller.dispatcher.observed

    @property
    def clock(self) -> float:
        """Its own reading of the time, which a clock fault pauses and sets back."""
        return (
            self._virtual_clock.now if self._clock_paused_at is None else self._clock_paused_at
        ) - self._clock_lost_s

    def hear(self, event: Event) -> bool | None:
        """Whether the event was taken; None if there is no answer."""
        if not self.up:
            return None
        try:
            commands = self.controller.handle(event, self.clock)
        except JournalError:
            return None
        except InputError:
            return False
        if self._crashing and commands:
            self._crash(commands)
            return True
        for command in commands:
            self._carry_out(command)
        self._set_alarm()
        return True

    def beat(self) -> None:
        now, injector = self._virtual_clock.now, self._injector
        if self.up and self.controller.failure is None:
            self._crashing |= injector.strikes_by(Fault.CRASH, now)
            if injector.strikes_by(Fault.DISK, now):
                self._journal.database.execute("PRAGMA query_only = ON")
                self._virtual_clock.after(injector.spell_s(), self._free_disk)
        if self._clock_paused_at is None and injector.strikes_by(Fault.CLOCK, now):
            self._clock_paused_at = now
            self.hear(Tick())
            self._virtual_clock.after(injector.spell_s(), self._resume_clock)
        self.hear(Tick())

    def _carry_out(self, command: Command) -> None:
        if isinstance(command, PlanRequest):
            self._plan(command)
        elif not isinstance(command, StopPlanning):
            self._send(command)

    def _plan(self, request: PlanRequest) -> None:
        """The cell goes on while the planner works: its time is charged to the clock."""
        if self.first_plan and request.boards:
            request, self.first_plan = replace(request, previous=self.first_plan), ()
        began, asker = time.perf_counter(), self.controller
        dies = self._injector.strikes(Fault.PLANNER)
        result = PlanningFailed(request.number, "simulated") if dies else PlanFound(answer(request, self._method))
        self.solve_times_s.append(time.perf_counter() - began)

        def deliver() -> None:
            if self.controller is asker:
                self.hear(result)

        self._virtual_clock.after(self._method.seconds if self._method.repeatable else self.solve_times_s[-1], deliver)

    def _set_alarm(self) -> None:
        moment = self._virtual_clock.now + self.observed.timer.wake_at - self.observed.now
        if moment < self._alarm_at and self._clock_paused_at is None:
            self._alarm_at = moment
            self._virtual_clock.at(moment, self._wake)

    def _wake(self) -> None:
        if self._virtual_clock.now >= self._alarm_at:
            self._alarm_at = math.inf
            self.hear(Tick())

    def _crash(self, commands: list[Command]) -> None:
        """At the worst moment: the journal has the commands, and only some have gone out."""
        for command in commands[: self._injector.random.randint(0, len(commands))]:
            if not isinstance(command, PlanRequest | StopPlanning):
                self._send(command)
        self.up = self._crashing = False
        self._virtual_clock.after(self._injector.spell_s() / 4, self._restart)

    def _restart(self) -> None:
        try:
            self.controller, self.up = Controller(*self._start), True
        except JournalError:
            self._virtual_clock.after(self._injector.task_s, self._restart)

    def _free_disk(self) -> None:
        self._journal.database.execute("PRAGMA query_only = OFF")
        if self.controller.failure is not None:
            for event in self.controller.recover():
                self.hear(event)

    def _resume_clock(self) -> None:
        setback_s = self._injector.random.choice((0, self._injector.spell_s()))
        self._clock_lost_s = self._virtual_clock.now - self.clock + setback_s
        self._clock_paused_at = None
        self.hear(Tick())
