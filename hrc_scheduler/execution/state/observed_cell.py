"""The shop floor as the dispatcher has observed it: the state that its parts share."""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from hrc_scheduler.execution.commands import Command
from hrc_scheduler.execution.events import StationState
from hrc_scheduler.execution.settings import DispatchSettings
from hrc_scheduler.execution.state.agenda import Agenda
from hrc_scheduler.execution.state.pace import Pace
from hrc_scheduler.execution.state.plan import LivePlan, Step
from hrc_scheduler.execution.state.records import Alert, BoardRecord, Dispatch, Record, RestoredState
from hrc_scheduler.model.cell import Cell
from hrc_scheduler.model.problem import Problem

RECENT_BOARDS = 20
RECENT_WORK = 200
RECENT_ALERTS = 20
ROUNDING_S = 1e-9


@dataclass
class StationRecord:
    state: StationState | None = None
    """None without a heartbeat."""
    detail: str = ""
    heard_at: float = 0.0
    stamp: float | None = None
    late_stamp: float | None = None
    board: str | None = None
    scrap: str | None = None
    """A scrapped board that the worker has yet to take away."""


class PendingReplan(NamedTuple):
    """The need for a new plan."""

    reason: str
    at: float
    urgent: bool


@dataclass
class Solve:
    """The request that the planner is working on."""

    request: int
    reason: str
    stopping: bool = False


class ObservedCell:
    def __init__(self, cell: Problem, settings: DispatchSettings, restored: RestoredState) -> None:
        self.cell: Cell = cell.replace(products=(), boards=())
        self.settings = settings
        self.unit_s = cell.time_unit_s
        self.counters = restored.counters
        self.products = {product.id: product for product in (*restored.products, *cell.products)}
        self.boards = {board.id: board for board in restored.boards if board.ended_at is None}
        self.ended = {board.id: board for board in restored.boards if board.ended_at is not None}
        self.dispatches = {dispatch.id: dispatch for dispatch in restored.dispatches if not dispatch.settled}
        self.recent_work = deque((dispatch for dispatch in restored.dispatches if dispatch.settled), RECENT_WORK)
        self.alerts = deque(restored.alerts, RECENT_ALERTS)
        self.pace = Pace(restored.samples if settings.learn_durations else (), settings.learn_per_person)
        self.stations = {station.id: StationRecord() for station in cell.stations}
        self.online: set[str] = set()
        self.heard_at: dict[str, float] = {}
        """For each goal whose cobot may still answer, its last sign of life."""
        self.unplannable: dict[str, tuple[float, str]] = {}
        """Boards without a valid plan: until when they are left out, and why."""
        self.halted = ""
        self.agenda = Agenda(LivePlan())
        self.pending_replan: PendingReplan | None = None
        self.solving: Solve | None = None
        self.requests = 0
        self.wake_at = math.inf
        self.changed = True
        self.unsaved: dict[int, Record] = {}
        self.commands: list[Command] = []

    @property
    def now(self) -> float:
        return self.counters.now

    def reached(self, moment: float) -> bool:
        """Whether that moment has come. If not, the dispatcher asks to be woken then."""
        if self.now >= moment - ROUNDING_S:
            return True
        self.wake_at = min(self.wake_at, moment)
        return False

    def save(self, record: Record) -> None:
        self.unsaved[id(record)] = record
        self.changed = True

    def alert(self, text: str) -> None:
        self.alerts.append(Alert(self.now, text))
        self.save(self.alerts[-1])

    def want_plan(self, reason: str, urgent: bool = True, delay_s: float = 0.0) -> None:
        """An urgent need cuts the running solve short, and names the next one."""
        self.changed = True
        if self.pending_replan is None or (urgent and not self.pending_replan.urgent):
            self.pending_replan = PendingReplan(reason, self.now + max(delay_s, self.settings.gather_s), urgent)

    def job_of(self, dispatch: Dispatch) -> list[Dispatch]:
        return [other for other in self.dispatches.values() if other.job == dispatch.job]

    def on_board(self, board: str) -> list[Dispatch]:
        """The dispatches of the board's open jobs."""
        return [dispatch for dispatch in self.dispatches.values() if dispatch.board == board]

    def work_of(self, agent: str) -> Dispatch | None:
        """What keeps the agent busy. In a task's joint mode, that lasts until both have ended."""
        for dispatch in self.dispatches.values():
            if dispatch.agent == agent and any(
                other.active and other.task == dispatch.task for other in self.job_of(dispatch)
            ):
                return dispatch
        return None

    def is_to_do(self, board: BoardRecord, task: str) -> bool:
        return task not in board.done and not any(
            dispatch.task == task and dispatch.board == board.id for dispatch in self.dispatches.values()
        )

    def rest_of(self, step: Step) -> Step | None:
        """The step without its tasks that are done or under way; None if that leaves none."""
        board = self.boards.get(step.board)
        assignments = tuple(
            assignment for assignment in step.assignments if board and self.is_to_do(board, assignment.task)
        )
        return (
            None
            if not assignments
            else step
            if len(assignments) == len(step.assignments)
            else step._replace(assignments=assignments)
        )

    def steps_of(self, agent: str, agenda: Agenda | None = None) -> Iterator[Step]:
        """What the plan still has for the agent, in order."""
        for planned in (agenda or self.agenda).queue(agent, self._is_over):
            if (step := self.rest_of(planned)) and agent in step.agents:
                yield step

    def _is_over(self, step: Step) -> bool:
        board = self.boards.get(step.board)
        return board is None or all(assignment.task in board.done for assignment in step.assignments)
