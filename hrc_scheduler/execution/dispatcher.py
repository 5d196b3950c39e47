"""The dispatcher: events in, commands out. It has no clock, thread or I/O of its own."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from hrc_scheduler.execution import events
from hrc_scheduler.execution.clock import CellClock
from hrc_scheduler.execution.commands import Command, Instruction
from hrc_scheduler.execution.dispatch import lifecycle
from hrc_scheduler.execution.dispatch.instructions import instruction_for
from hrc_scheduler.execution.dispatch.max_lag import meet_deadlines
from hrc_scheduler.execution.dispatch.policy import follow_plan
from hrc_scheduler.execution.dispatch.wait_reasons import Cause, Wait
from hrc_scheduler.execution.handlers import boards, liveness, task_results, worker_choice
from hrc_scheduler.execution.replanning import triggers
from hrc_scheduler.execution.settings import Settings
from hrc_scheduler.execution.state.observed_cell import RECENT_BOARDS, Floor
from hrc_scheduler.execution.state.records import BoardRecord, Idle, Memory, Record
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.problem import Problem


class Effects(NamedTuple):
    """The records must be in the journal before the commands are carried out."""

    records: list[Record]
    commands: list[Command]


class Dispatcher:
    def __init__(self, cell: Problem, settings: Settings, memory: Memory, speed: float = 1.0) -> None:
        self.floor = Floor(cell, settings, memory)
        self.clock = CellClock(speed, memory.ledger.now, memory.ledger.outside_time)
        self.waits: dict[str, Wait] = {}
        self.passes = 0
        """Rises whenever anything may have changed."""
        self._idle_since: dict[str, tuple[Cause, float]] = {}
        self._shown: dict[str, Instruction] = {}
        self._resumed = self._had_boards = False
        self._restore_boards()

    def handle(self, event: events.Event, outside_time: float | None) -> Effects:
        """Hear an event at that time, if the time is known. A bad event raises `InputError` and changes nothing."""
        floor = self.floor
        if outside_time is not None:
            self._advance(outside_time)
        if isinstance(event, events.BoardHeard):
            boards.board_heard(floor, event, self.clock.cell_time)
        elif handler := _HANDLERS.get(type(event)):
            handler(floor, event)
        if floor.changed or floor.reached(floor.wake_at):
            self._act()
        while len(floor.ended) > RECENT_BOARDS:
            del floor.ended[min(floor.ended.values(), key=lambda board: board.ended_at or 0.0).id]
        effects = Effects(list(floor.unsaved.values()), floor.commands)
        floor.unsaved, floor.commands = {}, []
        return effects

    def recall(self, board: BoardRecord) -> None:
        """Remember a board that ended long ago, for the next event."""
        self.floor.ended[board.id] = board

    def _advance(self, outside_time: float) -> None:
        floor = self.floor
        rewound = self.clock.advance(outside_time)
        floor.ledger.now, floor.ledger.outside_time = self.clock.now, outside_time
        if rewound:
            liveness.clock_rewound(floor)
        if not self._resumed:
            self._resumed = True
            self._resume_jobs()

    def _act(self) -> None:
        floor = self.floor
        floor.wake_at = math.inf
        liveness.watch_stations(floor)
        meet_deadlines(floor)
        self.waits = follow_plan(floor)
        liveness.watch_goals(floor)
        self._note_idle_time()
        self._show_instructions()
        triggers.ask_for_plan(floor)
        floor.changed = False
        self.passes += 1

    def _show_instructions(self) -> None:
        for station, worker in self.floor.cell.worker_at.items():
            instruction = instruction_for(self.floor, worker.id, station, self.waits.get(worker.id))
            if instruction != self._shown.get(worker.id):
                self._shown[worker.id] = instruction
                self.floor.commands.append(instruction)

    def _note_idle_time(self) -> None:
        """A spell is written when it ends, and when the last board does."""
        now, ran_out = self.floor.now, self._had_boards and not self.floor.boards
        self._had_boards = bool(self.floor.boards)
        for agent, (cause, since) in list(self._idle_since.items()):
            if ran_out or agent not in self.waits or self.waits[agent].cause is not cause:
                del self._idle_since[agent]
                if now > since:
                    self.floor.save(Idle(agent, cause.value, since, now))
        for agent, wait in self.waits.items():
            self._idle_since.setdefault(agent, (wait.cause, now))

    def _restore_boards(self) -> None:
        floor = self.floor
        for dispatch in floor.dispatches.values():
            if dispatch.agent not in floor.cell.agent_by_id:
                raise _misfit(f"{dispatch.agent!r} has an open task")
        for board in floor.boards.values():
            lifecycle.restaff(floor, board)
            if not board.stations:
                raise _misfit(f"board {board.id!r} is open, and no station of the cell file can build it")
            if board.station is not None:
                floor.stations[board.station].board = board.id
        floor.unsaved.clear()

    def _resume_jobs(self) -> None:
        """Workers see the same instruction again, and cobots are asked for their results once they are seen."""
        floor = self.floor
        for dispatch in floor.dispatches.values():
            dispatch.timed = False
            if dispatch.active and floor.cell.agent_by_id[dispatch.agent].is_robot:
                floor.heard_at[dispatch.id] = floor.now
            lifecycle.give_up_held(floor, floor.job_of(dispatch))
        if floor.boards:
            floor.want_plan("the coordinator has restarted")


def _misfit(what: str) -> InputError:
    return InputError(f"by the journal, {what}; finish the open work with the old cell file, or start a new journal")


def _paused(floor: Floor, event: events.Paused) -> None:
    floor.ledger.paused = event.paused
    floor.alert("The cell is paused." if event.paused else "The cell is resumed.")


def _halted(floor: Floor, event: events.Halted) -> None:
    floor.changed |= floor.halted != event.reason
    floor.halted = event.reason


_HANDLERS: dict[type[events.Event], Callable[[Floor, Any], None]] = {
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
    events.ReplanAsked: triggers.replan_asked,
    events.PlanFound: triggers.plan_found,
    events.PlanningFailed: triggers.planning_failed,
}
