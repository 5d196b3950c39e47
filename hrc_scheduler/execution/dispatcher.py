"""The dispatcher: events in, commands out. It has no clock, thread or I/O of its own."""

from collections.abc import Callable
from typing import Any

from hrc_scheduler.execution import events
from hrc_scheduler.execution.clock import CellClock, SteadyTime
from hrc_scheduler.execution.commands import Instruction
from hrc_scheduler.execution.dispatch import board_flow, preconditions
from hrc_scheduler.execution.dispatch.instructions import instruction_for
from hrc_scheduler.execution.dispatch.max_lag import meet_max_lags
from hrc_scheduler.execution.dispatch.policy import follow_plan
from hrc_scheduler.execution.dispatch.wait_reasons import Wait, WaitCause
from hrc_scheduler.execution.handlers import (
    boards,
    called_off_goals,
    crew,
    failures,
    liveness,
    orders,
    restart,
    rework,
    scanning,
    shown_tasks,
    task_results,
    undo,
    worker_choice,
    working_hours,
)
from hrc_scheduler.execution.replanning import triggers
from hrc_scheduler.execution.settings import DispatchSettings
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.outbox import Effects
from hrc_scheduler.execution.state.records import Idle, RestoredState
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.problem import Problem


class Dispatcher:
    def __init__(self, cell: Problem, settings: DispatchSettings, restored: RestoredState, speed: float = 1.0) -> None:
        self.observed = ObservedCell(cell, settings, restored)
        counters = restored.counters
        self.clock = CellClock(speed, counters.now, counters.outside_time, counters.steady_time)
        self.waits: dict[str, Wait] = {}
        self.passes = 0
        """Rises whenever anything may have changed."""
        self._idle_since: dict[str, tuple[WaitCause, float]] = {}
        self._shown: dict[str, Instruction] = {}
        self._resumed = self._had_boards = False
        restart.fit_to_cell(self.observed)

    def handle(self, event: events.Event, outside_time: float | None, steady: SteadyTime | None = None) -> Effects:
        """Hear an event at that time, if the time is known. A bad event raises `InputError` and changes nothing."""
        observed = self.observed
        if outside_time is not None:
            self._advance(outside_time, steady)
        if isinstance(event, events.BoardHeard):
            boards.board_heard(observed, event, self.clock.cell_time)
        elif isinstance(event, events.BoardsOrdered):
            orders.boards_ordered(observed, event, self.clock.cell_time)
        elif handler := _HANDLERS.get(type(event)):
            handler(observed, event)
        if observed.outbox.changed or observed.reached(observed.timer.wake_at):
            try:
                self._act()
            except InputError as error:
                raise RuntimeError(f"after an event that was accepted: {error}") from error
        observed.boards.forget_oldest()
        return observed.outbox.take()

    def _advance(self, outside_time: float, steady: SteadyTime | None) -> None:
        observed, counters = self.observed, self.observed.counters
        jump_s = self.clock.advance(outside_time, steady)
        counters.now, counters.outside_time, counters.steady_time = self.clock.now, outside_time, steady
        working_hours.follow_clock(observed, self.clock.speed)
        if jump_s:
            liveness.clock_jumped(observed, jump_s)
        if jump_s and steady is not None:
            boards.follow_stepped_clock(observed, self.clock.cell_time)
        if not self._resumed:
            self._resumed = True
            restart.resume_work(observed)

    def _act(self) -> None:
        """After an error of its own it only keeps the screens up, so as not to meet the error again."""
        observed = self.observed
        observed.timer.clear()
        working_hours.watch(observed)
        if observed.fault and (halt := preconditions.why_cell_stopped(observed)):
            self.waits = {agent: halt for agent in observed.cell.agent_by_id if not observed.dispatches.work_of(agent)}
        else:
            self._dispatch()
        self._note_idle_time()
        self._show_instructions()
        if not observed.fault:
            triggers.ask_for_plan(observed)
        observed.outbox.changed = False
        self.passes += 1

    def _dispatch(self) -> None:
        observed = self.observed
        observed.planning.agenda.drop_finished(observed.is_over)
        liveness.watch_stations(observed)
        liveness.watch_switched_off(observed)
        failures.watch(observed)
        board_flow.make_way(observed)
        meet_max_lags(observed)
        # A cobot that has fallen silent frees its partner, who then needs a task or a reason.
        liveness.watch_goals(observed)
        self.waits = follow_plan(observed)
        working_hours.plan_around_cuts(observed, self.waits)
        # The goals that have just gone out need their timers.
        liveness.watch_goals(observed)
        liveness.watch_workers(observed)
        called_off_goals.watch(observed)

    def _show_instructions(self) -> None:
        observed = self.observed
        for worker in observed.cell.workers:
            offers = worker_choice.offers(observed, worker.id)
            observed.timer.set(offers.grow_at)
            instruction = instruction_for(observed, worker.id, self.waits.get(worker.id), offers.entries)
            if instruction != self._shown.get(worker.id):
                self._shown[worker.id] = instruction
                observed.outbox.send(instruction)

    def _note_idle_time(self) -> None:
        """A spell is written when it ends, and when the last board does. Nobody is idle in time off."""
        waits = {} if self.observed.calendar.time_off else self.waits
        now, ran_out = self.observed.now, self._had_boards and not self.observed.boards
        self._had_boards = bool(self.observed.boards)
        for agent, (cause, since) in list(self._idle_since.items()):
            if ran_out or agent not in waits or waits[agent].cause is not cause:
                del self._idle_since[agent]
                if now > since:
                    self.observed.outbox.save(Idle(agent, cause.value, since, now))
        for agent, wait in waits.items():
            self._idle_since.setdefault(agent, (wait.cause, now))


def _paused(observed: ObservedCell, event: events.Paused) -> None:
    observed.counters.paused = event.paused
    observed.counters.catching_up &= event.paused
    observed.alerts.add("The cell is paused." if event.paused else "The cell is resumed.")
    if observed.fault and not event.paused:
        observed.fault = ""
        for robot in sorted(observed.presence.robots):
            liveness.ask_after_goals(observed, robot)


def _halted(observed: ObservedCell, event: events.Halted) -> None:
    observed.outbox.changed |= observed.halted != event.reason
    observed.halted = event.reason


def _noticed(observed: ObservedCell, event: events.Noticed) -> None:
    observed.alerts.add(event.text)


def _replan_asked(observed: ObservedCell, event: events.ReplanAsked) -> None:
    triggers.replan_asked(observed, event)
    for robot in observed.cell.robots:
        failures.trust_again(observed, robot.id)


_HANDLERS: dict[type[events.Event], Callable[[ObservedCell, Any], None]] = {
    events.StationHeard: liveness.station_heard,
    events.RobotSeen: liveness.robot_seen,
    events.BoardCommanded: boards.board_commanded,
    events.ProductsAdded: boards.products_added,
    events.Scanned: scanning.scanned,
    events.WorkerReported: task_results.worker_reported,
    events.WorkerPicked: worker_choice.worker_picked,
    events.WorkerUndid: undo.worker_undid,
    events.PartReported: rework.part_reported,
    events.SignedIn: crew.signed_in,
    events.SignedOut: crew.signed_out,
    events.PersonSet: crew.person_set,
    events.PersonRemoved: crew.person_removed,
    events.TaskWithdrawn: shown_tasks.task_withdrawn,
    events.GoalAccepted: task_results.goal_accepted,
    events.GoalProgressed: task_results.goal_progressed,
    events.GoalEnded: task_results.goal_ended,
    events.OperatorAnswered: task_results.operator_answered,
    events.Paused: _paused,
    events.OvertimeSet: working_hours.overtime_set,
    events.OvertimeCancelled: working_hours.overtime_cancelled,
    events.Halted: _halted,
    events.Noticed: _noticed,
    events.ReplanAsked: _replan_asked,
    events.PlanFound: triggers.plan_found,
    events.PlanningFailed: triggers.planning_failed,
}
