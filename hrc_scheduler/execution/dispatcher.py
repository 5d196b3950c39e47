"""The dispatcher: events in, commands out. It has no clock, thread or I/O of its own."""

from collections.abc import Callable
from typing import Any

from hrc_scheduler.execution import events
from hrc_scheduler.execution.clock import CellClock
from hrc_scheduler.execution.commands import Instruction
from hrc_scheduler.execution.dispatch import lifecycle
from hrc_scheduler.execution.dispatch.instructions import instruction_for
from hrc_scheduler.execution.dispatch.max_lag import meet_max_lags
from hrc_scheduler.execution.dispatch.policy import follow_plan
from hrc_scheduler.execution.dispatch.wait_reasons import Wait, WaitCause
from hrc_scheduler.execution.handlers import boards, liveness, task_results, worker_choice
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
        self.clock = CellClock(speed, restored.counters.now, restored.counters.outside_time)
        self.waits: dict[str, Wait] = {}
        self.passes = 0
        """Rises whenever anything may have changed."""
        self._idle_since: dict[str, tuple[WaitCause, float]] = {}
        self._shown: dict[str, Instruction] = {}
        self._resumed = self._had_boards = False
        self._restore_boards()

    def handle(self, event: events.Event, outside_time: float | None) -> Effects:
        """Hear an event at that time, if the time is known. A bad event raises `InputError` and changes nothing."""
        observed = self.observed
        if outside_time is not None:
            self._advance(outside_time)
        if isinstance(event, events.BoardHeard):
            boards.board_heard(observed, event, self.clock.cell_time)
        elif handler := _HANDLERS.get(type(event)):
            handler(observed, event)
        if observed.outbox.changed or observed.reached(observed.timer.wake_at):
            self._act()
        observed.boards.forget_oldest()
        return observed.outbox.take()

    def _advance(self, outside_time: float) -> None:
        observed = self.observed
        rewound = self.clock.advance(outside_time)
        observed.counters.now, observed.counters.outside_time = self.clock.now, outside_time
        if rewound:
            liveness.clock_rewound(observed)
        if not self._resumed:
            self._resumed = True
            self._resume_dispatches()

    def _act(self) -> None:
        observed = self.observed
        observed.timer.clear()
        observed.planning.agenda.drop_finished(observed.is_over)
        liveness.watch_stations(observed)
        meet_max_lags(observed)
        self.waits = follow_plan(observed)
        liveness.watch_goals(observed)
        self._note_idle_time()
        self._show_instructions()
        triggers.ask_for_plan(observed)
        observed.outbox.changed = False
        self.passes += 1

    def _show_instructions(self) -> None:
        for station, worker in self.observed.cell.worker_at.items():
            offers = worker_choice.offers(self.observed, worker.id, station)
            self.observed.timer.set(offers.grow_at)
            instruction = instruction_for(self.observed, worker.id, station, self.waits.get(worker.id), offers.entries)
            if instruction != self._shown.get(worker.id):
                self._shown[worker.id] = instruction
                self.observed.outbox.send(instruction)

    def _note_idle_time(self) -> None:
        """A spell is written when it ends, and when the last board does."""
        now, ran_out = self.observed.now, self._had_boards and not self.observed.boards
        self._had_boards = bool(self.observed.boards)
        for agent, (cause, since) in list(self._idle_since.items()):
            if ran_out or agent not in self.waits or self.waits[agent].cause is not cause:
                del self._idle_since[agent]
                if now > since:
                    self.observed.outbox.save(Idle(agent, cause.value, since, now))
        for agent, wait in self.waits.items():
            self._idle_since.setdefault(agent, (wait.cause, now))

    def _restore_boards(self) -> None:
        observed = self.observed
        for dispatch in observed.dispatches.values():
            if dispatch.agent not in observed.cell.agent_by_id:
                raise _misfit(f"{dispatch.agent!r} has an open task")
        for board in observed.boards.values():
            lifecycle.restaff(observed, board)
            if not board.stations:
                raise _misfit(f"board {board.id!r} is open, and no station of the cell file can build it")
            if board.station is not None:
                observed.fixtures.occupy(board.station, board)
        observed.outbox.take()

    def _resume_dispatches(self) -> None:
        """Workers see the same instruction again, and cobots are asked for their results once they are seen."""
        observed = self.observed
        for dispatch in observed.dispatches.values():
            dispatch.timed = False
            if dispatch.active and observed.cell.agent_by_id[dispatch.agent].is_robot:
                observed.presence.goals_heard_at[dispatch.id] = observed.now
            lifecycle.give_up_held(observed, observed.dispatches.bundle_of(dispatch))
        if observed.boards:
            observed.planning.want("the coordinator has restarted")


def _misfit(what: str) -> InputError:
    return InputError(f"by the journal, {what}; finish the open work with the old cell file, or start a new journal")


def _paused(observed: ObservedCell, event: events.Paused) -> None:
    observed.counters.paused = event.paused
    observed.alerts.add("The cell is paused." if event.paused else "The cell is resumed.")


def _halted(observed: ObservedCell, event: events.Halted) -> None:
    observed.outbox.changed |= observed.halted != event.reason
    observed.halted = event.reason


def _noticed(observed: ObservedCell, event: events.Noticed) -> None:
    observed.alerts.add(event.text)


_HANDLERS: dict[type[events.Event], Callable[[ObservedCell, Any], None]] = {
    events.StationHeard: liveness.station_heard,
    events.RobotSeen: liveness.robot_seen,
    events.BoardCommanded: boards.board_commanded,
    events.ProductsAdded: boards.products_added,
    events.WorkerReported: task_results.worker_reported,
    events.WorkerPicked: worker_choice.worker_picked,
    events.GoalAccepted: task_results.goal_accepted,
    events.GoalProgressed: task_results.goal_progressed,
    events.GoalEnded: task_results.goal_ended,
    events.OperatorAnswered: task_results.operator_answered,
    events.Paused: _paused,
    events.Halted: _halted,
    events.Noticed: _noticed,
    events.ReplanAsked: triggers.replan_asked,
    events.PlanFound: triggers.plan_found,
    events.PlanningFailed: triggers.planning_failed,
}
