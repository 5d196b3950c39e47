"""The coordinator's subscriptions and services. Each turns its message into an event."""

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any, Protocol

from rclpy.node import Node
from std_srvs.srv import Trigger

from hrc_scheduler.execution.events import Event, OvertimeCancelled, OvertimeSet, Paused, ProductsAdded, ReplanAsked
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.formats.loading import load_products, parse_product_file
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.msg import BoardState, TaskReport, WorkstationState
from hrc_scheduler.ros.coordinator import from_msgs
from hrc_scheduler.ros.coordinator.to_msgs import refuse
from hrc_scheduler.ros.names import report_topic
from hrc_scheduler.ros.qos import EVENTS
from hrc_scheduler.srv import CommandBoard, CommandCrew, LoadProducts, ResolveDispatch, SetOvertime

MAX_SHOWN_ID = 80


class Listener(Protocol):
    @property
    def observed(self) -> ObservedCell: ...

    def handle(self, event: Event) -> None:
        """Raises `InputError` if the event is refused."""

    def complain(self, what: str, error: InputError, is_alert: bool) -> None: ...

    def halt_on(self, error: Exception) -> None: ...


def open_endpoints(node: Node, cell: Listener, cleanup: ExitStack) -> None:
    def subscribe(message_type: type, topic: str, to_event: Callable[[Any], Event], is_alert: bool = True) -> None:
        def on_message(message: Any) -> None:
            try:
                cell.handle(to_event(message))
            except InputError as error:
                board = f" for board {message.board_id[:MAX_SHOWN_ID]!r}" if message_type is BoardState else ""
                cell.complain(f"a message{board} on {topic}", error, is_alert)

        cleanup.callback(node.destroy_subscription, node.create_subscription(message_type, topic, on_message, EVENTS))

    def serve(service_type: type, name: str, to_event: Callable[[Any], Event]) -> None:
        def on_request(request: Any, response: Any) -> Any:
            try:
                cell.handle(event := to_event(request))
            except InputError as error:
                return refuse(response, error)
            except Exception as error:  # The caller must get an answer even so.
                cell.halt_on(error)
                return refuse(response, error)
            if isinstance(event, ProductsAdded):
                response.product_ids = [product.id for product in event.products]
            response.success = True
            return response

        cleanup.callback(node.destroy_service, node.create_service(service_type, name, on_request))

    subscribe(WorkstationState, "workstation_state", from_msgs.station_heard)
    subscribe(BoardState, "board_state", from_msgs.board_heard)
    for worker in cell.observed.cell.worker_at.values():
        # A stray report loses nothing: the instruction stays on the screen.
        subscribe(TaskReport, report_topic(worker.id), partial(from_msgs.worker_reported, worker.id), is_alert=False)
    serve(Trigger, "pause", lambda _: Paused(True))
    serve(Trigger, "resume", lambda _: Paused(False))
    serve(Trigger, "replan", lambda _: ReplanAsked())
    serve(CommandBoard, "command_board", lambda request: from_msgs.board_commanded(request, cell.observed.now))
    serve(CommandCrew, "command_crew", from_msgs.crew_commanded)
    serve(ResolveDispatch, "resolve_dispatch", from_msgs.operator_answered)
    serve(SetOvertime, "set_overtime", lambda request: OvertimeSet(request.start_s, request.end_s))
    serve(Trigger, "cancel_overtime", lambda _: OvertimeCancelled())
    serve(LoadProducts, "load_products", lambda request: _products_in(request, cell.observed))


def _products_in(request: LoadProducts.Request, observed: ObservedCell) -> Event:
    path, text = request.path, request.text
    if path and text:
        raise InputError("there is both a path and a text; give one of them")
    if text:
        return ProductsAdded(parse_product_file(text, observed.cell).products)
    # A pipe or a device could block the node for good.
    if not Path(path).is_file():
        raise InputError("there is no such file; give the path of a product file on the coordinator's host", file=path)
    return ProductsAdded(load_products(path, observed.cell))
