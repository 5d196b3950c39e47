"""The coordinator's subscriptions and services. Each turns its message into an event."""

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any, Protocol

from rclpy.node import Node
from std_srvs.srv import Trigger

from hrc_scheduler.execution.commands import Command, ScanTaken
from hrc_scheduler.execution.events import Event, OvertimeCancelled, OvertimeSet, Paused, ProductsAdded, ReplanAsked
from hrc_scheduler.execution.handlers.scanning import ScanRefusedError
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.formats.loading import load_products, parse_product_file
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.msg import BoardState, TaskReport, WorkstationState
from hrc_scheduler.ros.coordinator import from_msgs
from hrc_scheduler.ros.coordinator.to_msgs import phrase_message, refuse
from hrc_scheduler.ros.names import report_topic
from hrc_scheduler.ros.qos import EVENTS
from hrc_scheduler.srv import (
    CommandBoard,
    CommandCrew,
    GetMetrics,
    LoadProducts,
    OrderBoards,
    ResolveDispatch,
    Scan,
    SetOvertime,
)

MAX_SHOWN_ID = 80


class Listener(Protocol):
    @property
    def observed(self) -> ObservedCell: ...

    def handle(self, event: Event) -> list[Command]:
        """Returns what it has led to. Raises `InputError` if the event is refused."""

    def complain(self, what: str, error: InputError, is_alert: bool) -> None: ...

    def halt_on(self, error: Exception) -> None: ...

    def metrics_text(self) -> str: ...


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
        answer(service_type, name, lambda request, _: cell.handle(to_event(request)))

    def answer(service_type: type, name: str, carry_out: Callable[[Any, Any], object]) -> None:
        def on_request(request: Any, response: Any) -> Any:
            try:
                carry_out(request, response)
            except InputError as error:
                return refuse(response, error)
            except Exception as error:  # The caller must get an answer even so.
                cell.halt_on(error)
                return refuse(response, error)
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
    answer(GetMetrics, "get_metrics", partial(_get_metrics, cell))
    answer(LoadProducts, "load_products", partial(_load_products, cell))
    answer(OrderBoards, "order_boards", partial(_order_boards, cell))
    answer(Scan, "scan", partial(_scan, cell))


def _order_boards(cell: Listener, request: OrderBoards.Request, response: OrderBoards.Response) -> None:
    event, last_number = from_msgs.boards_ordered(request), cell.observed.counters.boards
    try:
        cell.handle(event)
    except InputError as error:
        name = request.order_id or request.board_ids[0]
        cell.complain(f"the order {name[:MAX_SHOWN_ID]!r}", error, is_alert=True)
        raise
    ordered = filter(None, map(cell.observed.boards.get, request.board_ids))
    response.new_ids = [board.id for board in ordered if board.number > last_number]


def _scan(cell: Listener, request: Scan.Request, response: Scan.Response) -> None:
    try:
        commands = cell.handle(from_msgs.scanned(request))
    except ScanRefusedError as refusal:
        response.phrase, response.can_replace = phrase_message(refusal.phrase), refusal.can_replace
        raise
    taken = next(command for command in commands if isinstance(command, ScanTaken))
    response.message, response.phrase = taken.phrase.text, phrase_message(taken.phrase)
    response.kind, response.parts = getattr(Scan.Request, taken.kind.name), list(taken.parts)


def _get_metrics(cell: Listener, _: GetMetrics.Request, response: GetMetrics.Response) -> None:
    response.text = cell.metrics_text()


def _load_products(cell: Listener, request: LoadProducts.Request, response: LoadProducts.Response) -> None:
    cell.handle(event := _products_in(request, cell.observed))
    response.product_ids = [product.id for product in event.products]


def _products_in(request: LoadProducts.Request, observed: ObservedCell) -> ProductsAdded:
    path, text = request.path, request.text
    if path and text:
        raise InputError("there is both a path and a text; give one of them")
    if text:
        return ProductsAdded(parse_product_file(text, observed.cell).products)
    # A pipe or a device could block the node for good.
    if not Path(path).is_file():
        raise InputError("there is no such file; give the path of a product file on the coordinator's host", file=path)
    return ProductsAdded(load_products(path, observed.cell))
