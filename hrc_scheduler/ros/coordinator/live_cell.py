"""A configured cell: feeds the dispatcher from ROS, and carries out its commands."""

import contextlib
import time
from collections import deque
from typing import Any

from diagnostic_msgs.msg import DiagnosticStatus
from rclpy.node import Node
from std_msgs.msg import Header

from hrc_scheduler.execution.commands import CancelGoal, Command, Instruction, QueryGoal, SendGoal, StopPlanning
from hrc_scheduler.execution.controller import Controller
from hrc_scheduler.execution.events import BoardHeard, Event, Halted, RobotSeen, Tick
from hrc_scheduler.execution.journal.sqlite_file import JournalError
from hrc_scheduler.execution.journal.store import Journal
from hrc_scheduler.execution.replanning.client import PlannerClient
from hrc_scheduler.execution.replanning.request import PlanRequest
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.records import Alert
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.ros.coordinator import diagnostics
from hrc_scheduler.ros.coordinator.cobot_client import CobotClient
from hrc_scheduler.ros.coordinator.endpoints import open_endpoints
from hrc_scheduler.ros.coordinator.parameters import Parameters
from hrc_scheduler.ros.coordinator.publishers import Publishers, header_now
from hrc_scheduler.ros.coordinator.to_msgs import goal_message
from hrc_scheduler.ros.running import Alarm, now_s, steady_timer

TICK_S = 0.05
RECOVER_EVERY_S = 1.0
CLOCK_PAUSED_AFTER_S = 1.0
REMEMBERED_COMPLAINTS = 100


class LiveCell:
    def __init__(self, node: Node, parameters: Parameters, state_publisher: Any, cleanup: contextlib.ExitStack) -> None:
        """All that it opens goes on `cleanup`. Raises `InputError` for a bad file or journal."""
        self.active = False
        self._node = node
        cell = parameters.cell()
        journal = cleanup.enter_context(contextlib.closing(Journal(parameters.journal_path(node.get_namespace()))))
        self._controller = Controller(cell, parameters.settings(), journal, parameters.speed)
        self._from_planner: deque[Event] = deque()
        self._before_clock: dict[str, BoardHeard] = {}
        self._complaints: deque[str] = deque(maxlen=REMEMBERED_COMPLAINTS)
        self._logged: Alert | None = next(reversed(self.observed.alerts), None)
        self._clock_reading, self._clock_moved_at, self._recover_at = 0.0, time.monotonic(), 0.0
        self._guard_condition = node.create_guard_condition(self._hear_planner)
        cleanup.callback(node.destroy_guard_condition, self._guard_condition)
        self.planner = cleanup.enter_context(
            contextlib.closing(PlannerClient(parameters.planning_method(), self._ring))
        )
        self._publishers = Publishers(node, cell, state_publisher, cleanup)
        self._cobots = {robot.id: CobotClient(node, robot.id, self._hear, cleanup) for robot in cell.robots}
        self._alarm = Alarm(node, lambda: self._hear(Tick()))
        cleanup.callback(node.destroy_timer, self._alarm.timer)
        cleanup.callback(node.destroy_timer, steady_timer(node, TICK_S, self.tick))
        open_endpoints(node, self, cleanup)
        self._hear(Halted(self.halt_reason()))

    @property
    def observed(self) -> ObservedCell:
        return self._controller.dispatcher.observed

    def halt_reason(self) -> str:
        if self._controller.failure is not None:
            return str(self._controller.failure)
        if not self.active:
            return "the coordinator is not active" if self.planner.ready.is_set() else "the planner is warming up"
        if not now_s(self._node):
            return "use_sim_time is on, and there is no /clock"
        is_still = now_s(self._node) == self._clock_reading
        return "/clock is paused" if is_still and time.monotonic() > self._clock_moved_at + CLOCK_PAUSED_AFTER_S else ""

    def statuses(self) -> list[DiagnosticStatus]:
        agents = map(diagnostics.agent_status, self._publishers.state.agents)
        return [
            diagnostics.planner_status(self.planner, self.observed),
            diagnostics.journal_status(self._controller),
            *agents,
        ]

    def handle(self, event: Event) -> None:
        outside_time = now_s(self._node) or None
        if outside_time is None and isinstance(event, BoardHeard):
            # Its release and due times cannot be read without the clock.
            self._before_clock[event.board] = event
            return
        if commands := self._controller.handle(event, outside_time):
            header = header_now(self._node)
            for command in commands:
                self._carry_out(command, header)
        until_wake_s = (self.observed.timer.wake_at - self.observed.now) / self._controller.dispatcher.clock.speed
        if until_wake_s < TICK_S and not self.observed.halted:
            self._alarm.set(until_wake_s)

    def complain(self, source: str, error: InputError) -> None:
        """Once for each fault, however often a publisher repeats it."""
        is_journal = isinstance(error, JournalError)
        text = f"Dispatch has stopped: {error}" if is_journal else f"Ignored a message on {source}: {error}"
        if text not in self._complaints:
            self._complaints.append(text)
            self._node.get_logger().error(text)

    def tick(self) -> None:
        if (reading := now_s(self._node)) != self._clock_reading:
            self._clock_reading, self._clock_moved_at = reading, time.monotonic()
        if self._controller.failure is not None:
            self._try_recovery()
        self._hear(Halted(self.halt_reason()))
        if reading:
            while self._before_clock:
                self._hear(self._before_clock.pop(next(iter(self._before_clock))))
            for robot, cobot in self._cobots.items():
                self._hear(RobotSeen(robot, cobot.online))
                cobot.keep_following(self.observed.dispatches)
        self._publishers.refresh(self._controller.dispatcher, self.planner.method.name, self.halt_reason())
        self._log_alerts()

    def _hear(self, event: Event) -> None:
        try:
            self.handle(event)
        except InputError as error:
            self.complain("board_state", error)

    def _carry_out(self, command: Command, header: Header) -> None:
        match command:
            case Instruction():
                self._publishers.show(command, header)
            case SendGoal():
                self._cobots[command.robot].send(goal_message(command, header))
            case CancelGoal(robot, dispatch):
                self._cobots[robot].cancel(dispatch)
            case QueryGoal(robot, dispatch):
                self._cobots[robot].query(dispatch)
            case PlanRequest():
                self.planner.request(command)
            case StopPlanning():
                self.planner.stop_solving()

    def _ring(self, event: Event) -> None:
        """Called from the planner's thread; the executor's thread does the rest."""
        self._from_planner.append(event)
        self._guard_condition.trigger()

    def _hear_planner(self) -> None:
        while self._from_planner:
            self._hear(self._from_planner.popleft())

    def _try_recovery(self) -> None:
        self._publishers.warn_workers("Dispatch has stopped: the journal cannot be written. Call the supervisor.")
        if time.monotonic() < self._recover_at:
            return
        self._recover_at = time.monotonic() + RECOVER_EVERY_S
        with contextlib.suppress(JournalError):
            backlog = self._controller.recover()
            self._complaints.clear()
            self._logged = next(reversed(list(self.observed.alerts)[:-1]), None)
            for event in (Halted(self.halt_reason()), *backlog):
                self._hear(event)

    def _log_alerts(self) -> None:
        alerts = list(self.observed.alerts)
        first_new = next((index + 1 for index, alert in enumerate(alerts) if alert is self._logged), 0)
        for alert in alerts[first_new:]:
            self._logged = alert
            self._node.get_logger().warning(alert.text)
