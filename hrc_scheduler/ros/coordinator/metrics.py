"""The cell's figures, for Prometheus. Every label has a few fixed values, and none names a person or a board."""

import itertools
from collections.abc import Iterable, Sequence

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, disable_created_metrics, generate_latest

from hrc_scheduler.execution.commands import Command, Instruction, SendGoal
from hrc_scheduler.execution.controller import Controller
from hrc_scheduler.execution.dispatch.wait_reasons import WaitCause
from hrc_scheduler.execution.dispatcher import Dispatcher
from hrc_scheduler.execution.replanning.estimates import lateness_s
from hrc_scheduler.execution.state.board_record import Progress
from hrc_scheduler.execution.state.cell_events import CellEvent, EventKind
from hrc_scheduler.execution.state.observed_cell import ObservedCell

AGENT_KINDS = ("worker", "robot")
BOARD_EVENTS = ("ordered", "done", "scrapped", "reworked")
OPEN_STATES = (Progress.QUEUED, Progress.IN_PROGRESS, Progress.ON_HOLD)
LATENESS_BUCKETS_S = (0, 60, 300, 900, 3600, 4 * 3600, 8 * 3600, 40 * 3600)
SOLVE_BUCKETS_S = (0.1, 0.25, 0.5, 1, 1.5, 2.5, 5, 10, 30)
DISPATCH_BUCKETS_S = (0.001, 0.0025, 0.005, 0.01, 0.02, 0.05, 0.1, 0.5)

_TASK_OUTCOMES = {EventKind.TASK_DONE: "done", EventKind.TASK_NOT_DONE: "not_done"}


class CellMetrics:
    """Counters begin at 0 with each start, as Prometheus expects."""

    def __init__(self) -> None:
        disable_created_metrics()  # type: ignore[no-untyped-call]
        self._registry = CollectorRegistry()
        self._boards = self._counter("boards", "Boards ordered, done, scrapped and reworked.", event=BOARD_EVENTS)
        self._tasks = self._counter(
            "tasks", "Ended tries at tasks.", agent=AGENT_KINDS, outcome=_TASK_OUTCOMES.values()
        )
        self._work = self._counter("work_seconds", "Time in tries that have ended.", agent=AGENT_KINDS)
        causes = [cause.value for cause in WaitCause]
        self._idle = self._counter("idle_seconds", "Time without a task.", agent=AGENT_KINDS, cause=causes)
        self._lateness = self._histogram("board_lateness_seconds", "Working time past due.", LATENESS_BUCKETS_S)
        self._solves = self._histogram("planner_seconds", "From a request to its last plan.", SOLVE_BUCKETS_S)
        self._dispatches = self._histogram("dispatch_seconds", "From an event to its commands.", DISPATCH_BUCKETS_S)
        self._open = self._gauge("boards_open", "Boards that have not ended.", "state")
        self._overdue = self._gauge("boards_overdue", "Open boards that are past their due time.")
        self._questions = self._gauge("questions_open", "Questions that wait for an answer.")
        self._paused = self._gauge("paused", "Whether the cell is paused.")
        self._halted = self._gauge("halted", "Whether a fault or the start keeps all tasks from going out.")
        self._waiting: list[Counter] = []
        self._waiting_since = 0.0

    def note_event(self, controller: Controller, commands: Iterable[Command], took_s: float) -> None:
        """After the controller has handled one, and its commands have left."""
        self._note_idle_time(controller.dispatcher)
        logged = (record for record in controller.written if isinstance(record, CellEvent))
        self._note_logged(logged, controller.dispatcher.observed)
        if any(isinstance(command, Instruction | SendGoal) for command in commands):
            self._dispatches.observe(took_s)

    def note_solve(self, took_s: float) -> None:
        self._solves.observe(took_s)

    def text(self, observed: ObservedCell, is_halted: bool) -> str:
        boards = observed.boards.values()
        states = [board.state for board in boards]
        for state in OPEN_STATES:
            self._open.labels(state.value).set(states.count(state))
        self._overdue.set(sum(board.due is not None and board.due < observed.now for board in boards))
        self._questions.set(len(list(observed.questions())))
        self._paused.set(observed.counters.paused)
        self._halted.set(is_halted)
        return generate_latest(self._registry).decode()

    def _note_idle_time(self, dispatcher: Dispatcher) -> None:
        """Whoever was waiting at the last event has waited until now."""
        observed = dispatcher.observed
        for idle in self._waiting:
            idle.inc(max(observed.now - self._waiting_since, 0))
        self._waiting_since = observed.now
        self._waiting = [
            self._idle.labels(_agent_kind(observed.is_robot(agent)), wait.cause.value)
            for agent, wait in dispatcher.waits.items()
        ]

    def _note_logged(self, events: Iterable[CellEvent], observed: ObservedCell) -> None:
        for event in events:
            if event.kind in _TASK_OUTCOMES:
                self._tasks.labels(_agent_kind(event.by_robot), _TASK_OUTCOMES[event.kind]).inc()
                self._work.labels(_agent_kind(event.by_robot)).inc(max(event.duration_s, 0))
            elif event.kind is EventKind.BOARD_DONE:
                self._note_done(event, observed)
            elif (name := event.kind.value.removeprefix("board_")) in BOARD_EVENTS:
                self._boards.labels(name).inc()

    def _note_done(self, event: CellEvent, observed: ObservedCell) -> None:
        """A board counts once, however often a rework brings it back."""
        if event.visit:
            return
        self._boards.labels("done").inc()
        board = observed.boards.open_or_ended(event.board_id)
        if board and board.due is not None:
            self._lateness.observe(lateness_s(observed, board, event.at_s))

    def _counter(self, name: str, meaning: str, **labels: Iterable[str]) -> Counter:
        """With every series at 0, so that a rate counts the first rise too."""
        counter = Counter(f"hrc_{name}", meaning, labels, registry=self._registry)
        for values in itertools.product(*labels.values()):
            counter.labels(*values)
        return counter

    def _histogram(self, name: str, meaning: str, buckets: Sequence[float]) -> Histogram:
        return Histogram(f"hrc_{name}", meaning, buckets=buckets, registry=self._registry)

    def _gauge(self, name: str, meaning: str, *labels: str) -> Gauge:
        return Gauge(f"hrc_{name}", meaning, labels, registry=self._registry)


def _agent_kind(is_robot: bool) -> str:
    return "robot" if is_robot else "worker"
