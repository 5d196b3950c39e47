"""A configured cell: feeds the dispatcher from ROS, and carries out its commands."""

import contextlib
import time
from collections.abc import Iterator
from functools import partial
from typing import Any

from diagnostic_msgs.msg import DiagnosticStatus
from rclpy.node import Node
from std_msgs.msg import Header

from hrc_scheduler.execution.commands import CancelGoal, Command, Instruction, QueryGoal, SendGoal, StopPlanning
from hrc_scheduler.execution.controller import Controller
from hrc_scheduler.execution.events import (
    BoardHeard,
    BoardsOrdered,
    Event,
    GoalEnded,
    GoalOutcome,
    Halted,
    Noticed,
    Paused,
    PlanFound,
    PlanningFailed,
    RobotSeen,
    Tick,
)
from hrc_scheduler.execution.journal.housekeeper import Housekeeper
from hrc_scheduler.execution.journal.sqlite_file import JournalError
from hrc_scheduler.execution.journal.store import Journal
from hrc_scheduler.execution.refusals import UnavailableError
from hrc_scheduler.execution.replanning.client import PlannerClient
from hrc_scheduler.execution.replanning.request import PlanRequest
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.msg import Alert
from hrc_scheduler.ros.coordinator import diagnostics
from hrc_scheduler.ros.coordinator.chores import Chores
from hrc_scheduler.ros.coordinator.cobot_client import CobotClient
from hrc_scheduler.ros.coordinator.endpoints import open_endpoints
from hrc_scheduler.ros.coordinator.journal_services import JournalServices
from hrc_scheduler.ros.coordinator.log import CellLog
from hrc_scheduler.ros.coordinator.metrics import CellMetrics
from hrc_scheduler.ros.coordinator.parameters import Parameters
from hrc_scheduler.ros.coordinator.publishers import Publishers, header_now
from hrc_scheduler.ros.coordinator.steady_time import steady_now
from hrc_scheduler.ros.coordinator.to_msgs import goal_message
from hrc_scheduler.ros.running import Alarm, now_s, steady_timer

TICK_S = 0.05
RECOVER_EVERY_S = 1.0
CLOCK_PAUSED_AFTER_S = 1.0
CHECKPOINT_EVERY_S = 1.0
MAX_FAULT_LENGTH = 300


class LiveCell:
    def __init__(self, node: Node, parameters: Parameters, state_publisher: Any, cleanup: contextlib.ExitStack) -> None:
        """All that it opens goes on `cleanup`. Raises `InputError` for a bad file or journal."""
        self.active = False
        self._node = node
        self._fault = ""
        self._unshown: dict[str, Instruction] = {}
        self._checkpoint_at = 0.0
        self._metrics = CellMetrics()
        journal_path = parameters.journal_path(node.get_namespace()).expanduser().resolve()
        cell, misfit = parameters.cell_to_run(has_run_before=journal_path.exists())
        journal = cleanup.enter_context(contextlib.closing(Journal(journal_path)))
        self._controller = Controller(cell, parameters.settings(), journal, parameters.speed)
        self._housekeeper = Housekeeper(journal, journal_path, parameters.retention())
        cleanup.callback(self._housekeeper.close)
        self._before_clock: dict[str, BoardHeard] = {}
        self._log = CellLog(node, self.observed.alerts)
        if journal.warning:
            node.get_logger().warning(journal.warning)
        self._clock_reading, self._clock_moved_at, self._recover_at = 0.0, time.monotonic(), 0.0
        self._chores = Chores(node, self.halt_on, cleanup)
        self.planner = cleanup.enter_context(
            contextlib.closing(PlannerClient(parameters.planning_method(), self._later))
        )
        self._publishers = Publishers(node, cell, state_publisher, cleanup)
        self._state_publisher = state_publisher
        self._cobots: dict[str, CobotClient] = {}
        for robot in cell.robots:
            self._cobots[robot.id] = CobotClient(node, robot.id, parameters.cobot_timeout_s, self._hear)
            cleanup.callback(self._cobots[robot.id].close)
        self._alarm = Alarm(node, lambda: self._hear(Tick()))
        cleanup.callback(node.destroy_timer, self._alarm.timer)
        cleanup.callback(node.destroy_timer, steady_timer(node, TICK_S, self.tick))
        open_endpoints(node, self, cleanup)
        JournalServices(node, journal_path, lambda: (self.observed, self._publishers.state), cleanup)
        if misfit:
            self._hear(Noticed(misfit))
        self._hear(Halted(self.halt_reason()))

    @property
    def observed(self) -> ObservedCell:
        return self._controller.dispatcher.observed

    @property
    def fault(self) -> str:
        """The internal error that has halted dispatch, until `resume`."""
        return self._fault or self.observed.fault

    def halt_reason(self) -> str:
        if self._controller.failure is not None:
            return str(self._controller.failure)
        if self.fault:
            return self.fault
        if not self.planner.was_ready:
            return self.planner.last_death or "the planner is warming up"
        if not self.active:
            return "the coordinator is not active"
        if not now_s(self._node):
            return "use_sim_time is on, and there is no /clock"
        is_still = now_s(self._node) == self._clock_reading
        return "/clock is paused" if is_still and time.monotonic() > self._clock_moved_at + CLOCK_PAUSED_AFTER_S else ""

    def statuses(self) -> list[DiagnosticStatus]:
        agents = (diagnostics.agent_status(agent, self.observed) for agent in self._publishers.state.agents)
        return [
            diagnostics.planner_status(self.planner, self.observed),
            diagnostics.journal_status(self._controller),
            *agents,
        ]

    def metrics_text(self) -> str:
        return self._metrics.text(self.observed, is_halted=bool(self.halt_reason()))

    def handle(self, event: Event) -> list[Command]:
        began, outside_time = time.perf_counter(), now_s(self._node) or None
        if outside_time is None and isinstance(event, BoardsOrdered):
            raise UnavailableError("use_sim_time is on, and there is no /clock yet; order again once there is")
        if outside_time is None and isinstance(event, BoardHeard):
            # Its release and due times cannot be read without the clock.
            self._before_clock[event.board] = event
            return []
        if event == Paused(False):
            self._forget_fault()
        steady = None if self._node.get_clock().ros_time_is_active else steady_now()
        if commands := self._controller.handle(event, outside_time, steady):
            header = header_now(self._node)
            for command in commands:
                with self._guarded():
                    self._carry_out(command, header)
        self._metrics.note_event(self._controller, commands, took_s=time.perf_counter() - began)
        if isinstance(event, PlanningFailed) or (isinstance(event, PlanFound) and event.plan.final):
            self._metrics.note_solve(self.planner.last_solve_s)
        until_wake_s = (self.observed.timer.wake_at - self.observed.now) / self._controller.dispatcher.clock.speed
        if until_wake_s < TICK_S and not self.observed.halted:
            self._alarm.set(until_wake_s)
        return commands

    def complain(self, what: str, error: InputError, is_alert: bool) -> None:
        """Once for each fault, however often a publisher repeats it."""
        if isinstance(error, JournalError):
            self._log.error_once(f"Dispatch has stopped: {error}")
        elif not is_alert:
            self._log.error_once(f"Ignored {what}: {error}")
        elif self._log.is_new(text := f"Ignored {what}: {error}"):
            self._hear(Noticed(text))

    def halt_on(self, error: Exception) -> None:
        """For an error that nothing expects. Pausing too keeps the halt across a restart, and offers `resume`."""
        self._log.traceback_once(error)
        if self._fault:
            return
        self._fault = f"an internal error ({f'{type(error).__name__}: {error}'[:MAX_FAULT_LENGTH]})"
        alert = Noticed(f"Dispatch has halted on {self._fault}. The log has the details. Resume to try again.")
        for event in (Halted(self._fault), Paused(True), alert):
            self._later(event)

    def tick(self) -> None:
        """An error in one step does not keep the others from running."""
        for step in (self._watch_clock_and_journal, self._watch_cobots):
            with self._guarded():
                step()
        for chore in (self._publish, self._keep_journal):
            self._chores.add_unless_waiting(chore)

    @contextlib.contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self.halt_on(error)

    def _forget_fault(self) -> None:
        self._fault = ""
        for instruction in list(self._unshown.values()):
            self._carry_out(instruction, header_now(self._node))

    def _watch_clock_and_journal(self) -> None:
        if (reading := now_s(self._node)) != self._clock_reading:
            self._clock_reading, self._clock_moved_at = reading, time.monotonic()
        if self._controller.failure is not None:
            self._try_recovery()
        self._hear(Halted(self.halt_reason()))
        while reading and self._before_clock:
            self._hear(self._before_clock.pop(next(iter(self._before_clock))))

    def _watch_cobots(self) -> None:
        if self._clock_reading:
            for robot, cobot in self._cobots.items():
                self._hear(RobotSeen(robot, cobot.online))
                cobot.keep_following(self.observed.awaited_goals())

    def _publish(self) -> None:
        self._log.new_alerts(self.observed.alerts)
        self._publishers.announce(self._controller.journal.last_cursor)
        try:
            self._publishers.refresh(self._controller.dispatcher, self.planner.method_in_use.name, self.halt_reason())
        except Exception as error:
            self.halt_on(error)
            # The last state that could be converted is the only way left to tell the screens.
            state = self._publishers.state
            state.header, state.paused, state.halted = header_now(self._node), True, self.halt_reason()
            state.alerts = [Alert(at_s=alert.at, text=alert.text) for alert in self.observed.alerts]
            self._state_publisher.publish(state)

    def _keep_journal(self) -> None:
        is_sound = self._controller.failure is None and self._clock_reading
        if is_sound and (trouble := self._housekeeper.step(self.observed)):
            self._hear(Noticed(trouble))
        if time.monotonic() >= self._checkpoint_at:
            self._checkpoint_at = time.monotonic() + CHECKPOINT_EVERY_S
            self._controller.journal.checkpoint()

    def _hear(self, event: Event) -> None:
        with self._guarded():
            try:
                self.handle(event)
            except InputError as error:
                if isinstance(event, Noticed):
                    self._log.error_once(event.text)
                what = f"the order of board {event.board!r}" if isinstance(event, BoardHeard) else "an event"
                self.complain(what, error, is_alert=isinstance(event, BoardHeard))

    def _carry_out(self, command: Command, header: Header) -> None:
        match command:
            case Instruction():
                self._unshown[command.worker] = command
                self._publishers.show(command, header)
                del self._unshown[command.worker]
            case SendGoal():
                self._send_goal(command, header)
            case CancelGoal(robot, dispatch):
                self._cobots[robot].cancel(dispatch)
            case QueryGoal(robot, dispatch):
                self._cobots[robot].query(dispatch)
            case PlanRequest():
                self.planner.request(command)
            case StopPlanning():
                self.planner.stop_solving()

    def _send_goal(self, command: SendGoal, header: Header) -> None:
        try:
            message = goal_message(command, header)
        except Exception as error:
            self.halt_on(error)
            self._later(GoalEnded(command.dispatch, GoalOutcome.REJECTED))  # It is certain that nothing has left.
        else:
            self._cobots[command.robot].send(message)

    def _later(self, event: Event) -> None:
        """Any thread may call this. The event is heard in a callback of its own."""
        self._chores.add(partial(self._hear, event))

    def _try_recovery(self) -> None:
        self._publishers.warn_workers("Dispatch has stopped: the journal cannot be written. Call the supervisor.")
        if time.monotonic() < self._recover_at:
            return
        self._recover_at = time.monotonic() + RECOVER_EVERY_S
        with contextlib.suppress(JournalError):
            backlog = self._controller.recover()
            self._log = CellLog(self._node, list(self.observed.alerts)[:-1])
            for event in (Halted(self.halt_reason()), *backlog):
                self._hear(event)
