"""The bridge's calls to the coordinator's public services. They wait for the answer, so another thread must spin."""

import threading
from collections.abc import Sequence
from typing import Any, Literal

from rclpy.node import Node

from hrc_scheduler.cfx.cell import Board, CellEvent, CellUnavailableError, Command, EventPage, Times
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.msg import BoardStatus, Refusal
from hrc_scheduler.srv import CommandBoard, ListBoards, OrderBoards, ReadEvents

ANSWER_TIMEOUT_S = 10.0
SERVICES = {
    "command_board": CommandBoard,
    "list_boards": ListBoards,
    "order_boards": OrderBoards,
    "read_events": ReadEvents,
}

_FOR_GOOD = (Refusal.INVALID, Refusal.NOT_FOUND, Refusal.CONFLICT, Refusal.UNKNOWN_PRODUCT)
_GAPS: dict[int, Literal["archived", "rewound"]] = {
    ReadEvents.Response.ARCHIVED: "archived",
    ReadEvents.Response.REWOUND: "rewound",
}
_BOARD_STATES: dict[int, Literal["on_hold", "done", "scrapped"]] = {
    BoardStatus.ON_HOLD: "on_hold",
    BoardStatus.DONE: "done",
    BoardStatus.SCRAPPED: "scrapped",
}


class CellClient:
    def __init__(self, node: Node, stop: threading.Event) -> None:
        self._clients = {name: node.create_client(kind, name) for name, kind in SERVICES.items()}
        self._stop = stop

    def read_events(self, after: str) -> EventPage:
        try:
            page = self._call("read_events", after=after)
        except InputError as error:
            raise CellUnavailableError(f"the coordinator refuses the state file's cursor: {error}") from None
        events = [CellEvent.model_validate(event) for event in page.events]
        return EventPage(events, page.cursor, page.last_cursor, _GAPS.get(page.gap))

    def boards_of(self, order_id: str) -> list[Board]:
        pages = [self._call("list_boards", order_id=order_id)]
        while pages[-1].next_after:
            pages.append(self._call("list_boards", order_id=order_id, after=pages[-1].next_after))
        return [
            Board(board.board_id, _BOARD_STATES.get(board.state, "active"), board.started, board.rush)
            for page in pages
            for board in page.boards
        ]

    def order_boards(
        self,
        order_id: str,
        product: str,
        boards: Sequence[str],
        times: Times,
        *,
        hold: bool = False,
        rush: bool = False,
    ) -> None:
        order = {"order_id": order_id, "product_id": product, "board_ids": list(boards)}
        self._call("order_boards", **order, **times._asdict(), hold=hold, rush=rush, update=True)

    def command(self, command: Command, board: str, reason: str) -> None:
        code = getattr(CommandBoard.Request, command.upper())
        self._call("command_board", command=code, board_id=board, reason=reason)

    def _call(self, service: str, **fields: Any) -> Any:
        client, answered = self._clients[service], threading.Event()
        if self._stop.is_set():
            raise CellUnavailableError("the bridge is stopping")
        if not client.service_is_ready():
            raise CellUnavailableError("the coordinator cannot be reached")
        future = client.call_async(client.srv_type.Request(**fields))
        future.add_done_callback(lambda _: answered.set())
        if not answered.wait(ANSWER_TIMEOUT_S):
            client.remove_pending_request(future)
            raise CellUnavailableError("the coordinator does not answer")
        response = future.result()
        if not response.success:
            raise (InputError if response.refusal.code in _FOR_GOOD else CellUnavailableError)(response.message)
        return response
