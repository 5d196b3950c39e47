"""The services that read the journal. A thread of their own does the work, so that no dispatch waits for the disk."""

import sqlite3
from collections import deque
from collections.abc import Callable
from concurrent import futures
from contextlib import ExitStack
from pathlib import Path
from typing import Any, TypeVar

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.task import Future

from hrc_scheduler.execution.journal import log, trace
from hrc_scheduler.execution.journal.board_list import BoardFilter, list_boards
from hrc_scheduler.execution.journal.sqlite_file import explained
from hrc_scheduler.execution.journal.store import JournalReader
from hrc_scheduler.execution.state.board_record import BoardRecord, Progress
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.msg import BoardStatus, CellEvent, CellState, InstalledPart
from hrc_scheduler.ros.coordinator.cell_state import board_status
from hrc_scheduler.ros.coordinator.outlook import Outlook
from hrc_scheduler.ros.coordinator.to_msgs import refuse
from hrc_scheduler.srv import GetBoard, ListBoards, ReadEvents

MAX_EVENTS = 200
MAX_BOARDS = 100
MAX_BOARD_NUMBER = 2**63 - 1
BOARD_STATES = {getattr(BoardStatus, state.name): state for state in Progress}

_Result = TypeVar("_Result")


class JournalThread:
    """Reads the journal through a connection of its own."""

    def __init__(self, node: Node, path: Path, cleanup: ExitStack) -> None:
        self.path, self._node = path, node
        database = sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True, check_same_thread=False)
        cleanup.callback(database.close)
        self._journal = JournalReader(database, path)
        self._finished: deque[Future[None]] = deque()
        self._guard_condition = node.create_guard_condition(self._wake_callers)
        cleanup.callback(node.destroy_guard_condition, self._guard_condition)
        self._thread = futures.ThreadPoolExecutor(1, "journal reader")
        cleanup.callback(self._thread.shutdown, cancel_futures=True)

    async def read(self, reader: Callable[[JournalReader], _Result]) -> _Result:
        """The reader sees one state of the journal, and must touch nothing else."""
        done: Future[None] = Future(executor=self._node.executor)
        result = self._thread.submit(self._in_transaction, reader)
        result.add_done_callback(lambda _: self._report(done))
        await done
        return result.result()

    def _in_transaction(self, reader: Callable[[JournalReader], _Result]) -> _Result:
        with explained(self.path), self._journal.database as database:
            database.execute("BEGIN")
            return reader(self._journal)

    def _report(self, done: "Future[None]") -> None:
        self._finished.append(done)
        self._guard_condition.trigger()

    def _wake_callers(self) -> None:
        while self._finished:
            self._finished.popleft().set_result(None)


class JournalServices:
    def __init__(
        self, node: Node, path: Path, present: Callable[[], tuple[ObservedCell, CellState]], cleanup: ExitStack
    ) -> None:
        """`present` gives the cell, and the state that was last published."""
        self._thread, self._present = JournalThread(node, path, cleanup), present
        self._outlook = Outlook()
        group = ReentrantCallbackGroup()  # The node's own would be blocked while a request waits.

        def serve(service_type: type, name: str, answer: Callable[[Any, Any], Any]) -> None:
            async def on_request(request: Any, response: Any) -> Any:
                try:
                    await answer(request, response)
                except InputError as error:
                    return refuse(response, error)
                except futures.CancelledError:
                    return response
                response.success = True
                return response

            service = node.create_service(service_type, name, on_request, callback_group=group)
            cleanup.callback(node.destroy_service, service)

        serve(ReadEvents, "read_events", self._read_events)
        serve(GetBoard, "get_board", self._get_board)
        serve(ListBoards, "list_boards", self._list_boards)

    async def _read_events(self, request: ReadEvents.Request, response: ReadEvents.Response) -> None:
        def read(journal: JournalReader) -> None:
            page = log.read_events(journal.database, request.after, min(request.limit or MAX_EVENTS, MAX_EVENTS))
            response.gap = getattr(ReadEvents.Response, page.gap.name)
            response.events = list(map(event_message, page.events))
            response.cursor, response.last_cursor = page.cursor, page.last_cursor

        await self._thread.read(read)

    async def _get_board(self, request: GetBoard.Request, response: GetBoard.Response) -> None:
        def read(journal: JournalReader) -> BoardRecord:
            board_id = trace.find_board(journal.database, request.board).id
            if request.with_record:
                response.record = trace.trace_json(journal.database, self._thread.path, board_id)
            return next(journal.registered("WHERE id = ?", board_id))

        board = await self._thread.read(read)
        (response.board,) = self._with_outlook([board], [board_status(board)])
        self._tell_time(response)

    async def _list_boards(self, request: ListBoards.Request, response: ListBoards.Response) -> None:
        if unknown := set(request.states) - BOARD_STATES.keys():
            raise InputError(f"{min(unknown)} is no state; use BoardStatus's constants but UNKNOWN", place=("states",))
        wanted = BoardFilter(request.order_id, {BOARD_STATES[code] for code in request.states}, request.lot)
        after, limit = min(request.after, MAX_BOARD_NUMBER), min(request.limit or MAX_BOARDS, MAX_BOARDS)

        def read(journal: JournalReader) -> tuple[list[BoardRecord], list[BoardStatus]]:
            page = list_boards(journal, wanted, after, limit)
            response.next_after = page.boards[-1].number if page.has_more else 0
            for state, count in page.counts.items():
                setattr(response, state.value, count)
            return page.boards, list(map(board_status, page.boards))

        response.boards = self._with_outlook(*await self._thread.read(read))
        self._tell_time(response)

    def _with_outlook(self, boards: list[BoardRecord], statuses: list[BoardStatus]) -> list[BoardStatus]:
        observed, _ = self._present()
        self._outlook.fill_in(observed, boards, statuses)
        return statuses

    def _tell_time(self, response: Any) -> None:
        observed, published = self._present()
        response.now_s, response.time_s = float(observed.now), float(observed.counters.outside_time or 0)
        response.speed = published.speed or 1.0


def event_message(logged: log.LoggedEvent) -> CellEvent:
    event = logged.event
    filled = {name: list(value) if isinstance(value, tuple) else value for name, value in vars(event).items() if value}
    filled |= {name: float(getattr(event, name)) for name in ("time_s", "at_s", "duration_s")}
    filled |= {"kind": event.kind.value, "installed": [InstalledPart(**vars(part)) for part in event.installed]}
    return CellEvent(number=logged.number, cursor=logged.cursor, **filled)
