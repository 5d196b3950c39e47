"""Joins the web pages to the cell's public topics and services. Callbacks run in the executor's thread."""

import asyncio
from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from rclpy.node import Node
from std_msgs.msg import String
from std_srvs.srv import Trigger

from hrc_scheduler.hmi.cell_view import CellView, Undecoded
from hrc_scheduler.hmi.link import Data, NoAnswerError, RefusedError, StationReport, WorkerReport
from hrc_scheduler.model.base import Model
from hrc_scheduler.msg import CellLayout, CellState, Crew, Schedule, TaskReport, WorkerInstruction, WorkstationState
from hrc_scheduler.ros.hmi.messages import decode, to_data, to_message
from hrc_scheduler.ros.names import instruction_topic, report_topic
from hrc_scheduler.ros.qos import EVENTS, LATCHED
from hrc_scheduler.srv import (
    CommandBoard,
    CommandCrew,
    GetBoard,
    GetMetrics,
    ListBoards,
    LoadProducts,
    OrderBoards,
    ReadEvents,
    ResolveDispatch,
    Scan,
    SetOvertime,
)

SERVICE_TYPES = {
    "cancel_overtime": Trigger,
    "command_board": CommandBoard,
    "command_crew": CommandCrew,
    "get_board": GetBoard,
    "get_metrics": GetMetrics,
    "list_boards": ListBoards,
    "load_products": LoadProducts,
    "order_boards": OrderBoards,
    "pause": Trigger,
    "read_events": ReadEvents,
    "replan": Trigger,
    "resolve_dispatch": ResolveDispatch,
    "resume": Trigger,
    "scan": Scan,
    "set_overtime": SetOvertime,
}
ANSWER_TIMEOUT_S = 3.0


class RosLink:
    """A `CellLink` that also keeps its `cell` up to date. Create it in the web server's thread."""

    def __init__(self, node: Node, page_stations: Collection[str] | None) -> None:
        self.cell = CellView(self, page_stations)
        self._node = node
        self._hand_over = asyncio.get_running_loop().call_soon_threadsafe
        self._stations = node.create_publisher(WorkstationState, "workstation_state", EVENTS)
        self._reports: dict[str, Any] = {}
        self._instructions: dict[str, Any] = {}
        self._clients = {name: node.create_client(kind, name) for name, kind in SERVICE_TYPES.items()}
        node.create_subscription(CellLayout, "layout", self._on_layout, LATCHED)
        node.create_subscription(Crew, "crew", lambda crew: self._hand_over(self.cell.set_crew, to_data(crew)), LATCHED)
        node.create_subscription(String, "last_event", lambda _: self._hand_over(self.cell.event_logged.emit), LATCHED)
        self._follow_undecoded(CellState, "cell_state", self.cell.set_state)
        self._follow_undecoded(Schedule, "schedule", self.cell.set_schedule)

    def send_report(self, worker_id: str, report: WorkerReport) -> None:
        self._reports[worker_id].publish(to_message(report, TaskReport))

    def send_station_state(self, station_id: str, state: StationReport) -> None:
        # The stamp stays zero, which means now: our clock need not agree with the coordinator's.
        self._stations.publish(to_message(state, WorkstationState, station_id=station_id))

    async def call(self, service: str, request: Model | Data) -> Data:
        client, answered = self._clients[service], asyncio.Event()
        if not self.cell.coordinator_alive or not client.service_is_ready():
            raise NoAnswerError("The coordinator cannot be reached. Nothing has changed.")
        future = client.call_async(to_message(request, client.srv_type.Request))
        future.add_done_callback(lambda _: self._hand_over(answered.set))
        try:
            await asyncio.wait_for(answered.wait(), ANSWER_TIMEOUT_S)
        except asyncio.TimeoutError:
            client.remove_pending_request(future)
            raise NoAnswerError("The coordinator did not answer. It is safe to try again.") from None
        response = to_data(future.result())
        if not response["success"]:
            code = response["refusal"]["code"] if "refusal" in response else ""
            raise RefusedError(response["message"], code, response)
        return response

    def _follow_undecoded(self, kind: Any, topic: str, keep: Callable[[Undecoded], None]) -> None:
        def on_message(serialized: bytes) -> None:
            self._hand_over(keep, partial(decode, serialized, kind))

        self._node.create_subscription(kind, topic, on_message, LATCHED, raw=True)

    def _on_layout(self, layout: CellLayout) -> None:
        workers = [station.worker_id for station in layout.stations if station.worker_id]
        for worker in workers:
            if worker not in self._reports:
                self._reports[worker] = self._node.create_publisher(TaskReport, report_topic(worker), EVENTS)
                on_instruction = partial(self._on_instruction, worker)
                self._node.create_subscription(WorkerInstruction, instruction_topic(worker), on_instruction, LATCHED)
        self._hand_over(self.cell.set_layout, to_data(layout))
        # A worker who has moved gets a new bench, whose instruction may have come before the layout.
        for worker, instruction in self._instructions.items():
            self._on_instruction(worker, instruction)

    def _on_instruction(self, worker_id: str, instruction: WorkerInstruction) -> None:
        self._instructions[worker_id] = instruction
        self._hand_over(self.cell.set_instruction, worker_id, to_data(instruction))
