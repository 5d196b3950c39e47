"""The coordinator on the virtual clock: the real dispatcher and journal, in a host that can crash."""

import math
import sqlite3
import time
from collections.abc import Callable
from dataclasses import replace

from hrc_scheduler.execution.commands import Command, StopPlanning
from hrc_scheduler.execution.controller import Controller
from hrc_scheduler.execution.events import Event, PlanFound, PlanningFailed, Tick
from hrc_scheduler.execution.journal.sqlite_file import JournalError
from hrc_scheduler.execution.journal.store import Journal, mark_as_copy
from hrc_scheduler.execution.replanning.request import Method, PlanRequest
from hrc_scheduler.execution.replanning.solve_request import answer
from hrc_scheduler.execution.settings import DispatchSettings
from hrc_scheduler.execution.state.board_record import Phase
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.plan import PlanEntry
from hrc_scheduler.model.errors import InputError, NoScheduleError
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.product import Product
from hrc_scheduler.simulation.faults import Fault, FaultInjector
from hrc_scheduler.simulation.host_clock import HostClock
from hrc_scheduler.simulation.sight import BoardSight, QuestionSight, Sight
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
        self.cell, self._settings, self.journal = start
        self._method, self._injector, self._virtual_clock, self._send = method, injector, virtual_clock, send
        self.controller = Controller(*start)
        self.host_clock = HostClock(virtual_clock, injector)
        self.up = True
        self.first_plan: tuple[PlanEntry, ...] = ()
        self.solve_times_s: list[float] = []
        self._crashing = False
        self._alarm_at = math.inf

    @property
    def observed(self) -> ObservedCell:
        return self.controller.dispatcher.observed

    @property
    def is_listening(self) -> bool:
        return self.up and self.controller.failure is None

    def sight(self) -> Sight:
        observed = self.observed
        return Sight(
            {
                board.id: BoardSight(board.done, sorted(board.missing), board.set_aside)
                for board in observed.boards.values()
            },
            {board.id: board.phase is Phase.SCRAPPED for board in observed.boards.ended.values()},
            [
                QuestionSight(asked.id, asked.kind, asked.board, asked.task, asked.station, asked.face, asked.agent)
                for asked in observed.questions()
            ],
        )

    def hear(self, event: Event) -> bool | None:
        """Whether the event was taken; None if there is no answer."""
        if not self.up:
            return None
        try:
            commands = self.controller.handle(event, self.host_clock.reading, self.host_clock.steady)
        except JournalError:
            return None
        except InputError as error:
            if self.observed.fault:
                # A real cell would halt, and wait for somebody to resume it.
                raise NoScheduleError(f"The run met a bug in hrc_scheduler: {self.observed.fault}") from error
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
        if self.is_listening:
            self._crashing |= injector.strikes_by(Fault.CRASH, now)
            if injector.strikes_by(Fault.DISK, now):
                self.journal.database.execute("PRAGMA query_only = ON")
                self._virtual_clock.after(injector.spell_s(), self._free_disk)
        self.host_clock.beat()
        self.hear(Tick())

    def revise(self, product: Product) -> None:
        """Change the cell file, and restart."""
        products = tuple(product if old.id == product.id else old for old in self.cell.products)
        self.cell = self.cell.replace(products=products)
        self.stop()
        self.restart()

    def restore(self, backup: sqlite3.Connection) -> None:
        """Put an older journal back, as the `restore` command does, and restart."""
        with backup:
            mark_as_copy(backup, "a restored backup")
        backup.backup(self.journal.database)
        self.restart()

    def stop(self) -> None:
        self.up = self._crashing = False

    def restart(self) -> None:
        try:
            self.controller, self.up = Controller(self.cell, self._settings, self.journal), True
        except JournalError:
            self._virtual_clock.after(self._injector.task_s, self.restart)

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
        if moment < self._alarm_at and not self.host_clock.is_paused:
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
        self.stop()
        self._virtual_clock.after(self._injector.spell_s() / 4, self.restart)

    def _free_disk(self) -> None:
        self.journal.database.execute("PRAGMA query_only = OFF")
        if self.controller.failure is not None:
            for event in self.controller.recover():
                self.hear(event)
