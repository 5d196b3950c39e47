"""The coordinator's latched topics."""

import time
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from rclpy.node import Node
from std_msgs.msg import Header, String
from visualization_msgs.msg import MarkerArray

from hrc_scheduler.execution.commands import Instruction
from hrc_scheduler.execution.dispatcher import Dispatcher
from hrc_scheduler.execution.state.agenda import Agenda
from hrc_scheduler.model.cell import Cell
from hrc_scheduler.model.geometry import CELL_FRAME
from hrc_scheduler.model.wording import Phrase
from hrc_scheduler.msg import CellLayout, CellState, Crew, Schedule, WorkerInstruction
from hrc_scheduler.ros.coordinator.cell_state import cell_state_message
from hrc_scheduler.ros.coordinator.layout import layout_message
from hrc_scheduler.ros.coordinator.markers import cell_markers
from hrc_scheduler.ros.coordinator.to_msgs import crew_message, instruction_message, schedule_message
from hrc_scheduler.ros.names import instruction_topic
from hrc_scheduler.ros.qos import LATCHED

STATE_SOONEST_S = 0.1
STATE_LATEST_S = 0.5
SCHEDULE_SOONEST_S = 0.5


def header_now(node: Node) -> Header:
    return Header(stamp=node.get_clock().now().to_msg(), frame_id=CELL_FRAME)


class Publishers:
    def __init__(self, node: Node, cell: Cell, state_publisher: Any, cleanup: ExitStack) -> None:
        """`cell_state` outlives a configuration, to say why there is none."""

        def latched(message_type: type, topic: str) -> Any:
            publisher = node.create_publisher(message_type, topic, LATCHED)
            cleanup.callback(node.destroy_publisher, publisher)
            return publisher

        self.state = CellState()
        self._node, self._state_publisher = node, state_publisher
        self._layout_publisher = latched(CellLayout, "layout")
        self._schedule_publisher = latched(Schedule, "schedule")
        self._crew_publisher = latched(Crew, "crew")
        self._last_event_publisher = latched(String, "last_event")
        self._announced = ""
        self._marker_publisher = latched(MarkerArray, "markers")
        self._screens = {w.id: latched(WorkerInstruction, instruction_topic(w.id)) for w in cell.workers}
        self._shown: dict[str, Instruction] = {}
        self._layout = CellLayout()
        self._agenda: Agenda | None = None
        self._built_schedule: Schedule | None = None
        self._schedule_at = 0.0
        self._staffed_cell: Cell | None = None
        self._passes, self._state_at = -1, 0.0

    def show(self, screen: Instruction, header: Header) -> None:
        self._shown[screen.worker] = screen
        self._screens[screen.worker].publish(instruction_message(screen, header))

    def announce(self, cursor: str) -> None:
        if cursor != self._announced:
            self._announced = cursor
            self._last_event_publisher.publish(String(data=cursor))

    def warn_workers(self, warning: str) -> None:
        for screen in list(self._shown.values()):
            if screen.warning != warning:
                self.show(replace(screen, warning=warning, warning_phrase=Phrase()), header_now(self._node))

    def refresh(self, dispatcher: Dispatcher, method: str, halted: str) -> None:
        """Publish what has changed: one large message at a time, so that no report waits long behind them."""
        observed, header, age_s = dispatcher.observed, header_now(self._node), time.monotonic() - self._state_at
        revisions = len(observed.products) + len(observed.products.superseded)
        if not self._layout.stations or len(self._layout.products) != revisions:
            self._layout = layout_message(observed, header)
            self._layout_publisher.publish(self._layout)
            self._staffed_cell = None  # A new product may need new skills.
        elif observed.cell is not self._staffed_cell:  # Each change of the crew makes a new one.
            self._staffed_cell = observed.cell
            self._crew_publisher.publish(crew_message(observed, header))
        elif self._built_schedule is not None:  # Building one and sending it each take milliseconds.
            schedule, self._built_schedule = self._built_schedule, None
            self._schedule_publisher.publish(schedule)
        elif self._is_schedule_due(observed.planning.agenda):
            self._agenda, self._schedule_at = observed.planning.agenda, time.monotonic()
            self._built_schedule = schedule_message(observed, method, header)
        elif age_s >= (STATE_LATEST_S if dispatcher.passes == self._passes else STATE_SOONEST_S):
            self._passes, self._state_at = dispatcher.passes, time.monotonic()
            self.state = cell_state_message(dispatcher, halted, last=self.state)
            self._state_publisher.publish(self.state)
            if self._marker_publisher.get_subscription_count():
                self._marker_publisher.publish(cell_markers(self._layout, self.state))

    def _is_schedule_due(self, agenda: Agenda) -> bool:
        is_new = agenda is not self._agenda and bool(agenda.plan.request)
        return is_new and time.monotonic() >= self._schedule_at + SCHEDULE_SOONEST_S
