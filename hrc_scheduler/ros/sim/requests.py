"""Makes the simulated plant's requests through the coordinator's services, one at a time."""

import tempfile
import time
from pathlib import Path
from typing import Any

from rclpy.node import Node

from hrc_scheduler.execution.events import BoardCommanded, OperatorAnswered
from hrc_scheduler.formats import write_document
from hrc_scheduler.ros.coordinator.from_msgs import VERBS, code_of
from hrc_scheduler.ros.running import now_s
from hrc_scheduler.simulation.plant import Plant, Request
from hrc_scheduler.srv import CommandBoard, LoadProducts, ResolveDispatch

# Every request is safe to repeat, so one that a dead coordinator has swallowed is simply made again.
ANSWER_TIMEOUT_S = 2.0


class Requester:
    def __init__(self, node: Node, plant: Plant) -> None:
        self._node, self._plant = node, plant
        self._command_board = node.create_client(CommandBoard, "command_board")
        self._resolve_dispatch = node.create_client(ResolveDispatch, "resolve_dispatch")
        self._load_products = node.create_client(LoadProducts, "load_products")
        self._folder = tempfile.TemporaryDirectory(prefix="hrc-products-")
        self._pending: tuple[Any, float] | None = None

    def poll(self, halted: bool) -> None:
        if self._pending is not None:
            future, asked_at = self._pending
            if future.done() and not _journal_failed(future.result()):
                self._plant.answered(future.result().success, now_s(self._node))
            elif time.monotonic() < asked_at + ANSWER_TIMEOUT_S:
                return
            self._pending = None
        if self._plant.requests and not halted:
            self._pending = (self._call(self._plant.requests[0]), time.monotonic())

    def _call(self, request: Request) -> Any:
        if isinstance(request, OperatorAnswered):
            outcome = ResolveDispatch.Request.DONE if request.done else ResolveDispatch.Request.REDO
            return self._resolve_dispatch.call_async(
                ResolveDispatch.Request(dispatch_id=request.dispatch, outcome=outcome)
            )
        if isinstance(request, BoardCommanded):
            message = CommandBoard.Request(
                command=code_of(request.verb, VERBS),
                board_id=request.board,
                product_id=request.product,
                task_id=request.task,
                request_id=request.request,
                part=request.part,
            )
            return self._command_board.call_async(message)
        path = Path(self._folder.name, "products.json")
        write_document(path, {"products": [product.to_data() for product in request.products]})
        return self._load_products.call_async(LoadProducts.Request(path=str(path)))


def _journal_failed(response: Any) -> bool:
    return "the journal" in response.message
