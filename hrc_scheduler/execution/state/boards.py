"""The boards that have been ordered."""

from collections.abc import Collection, Mapping

from hrc_scheduler.execution.refusals import NotFoundError
from hrc_scheduler.execution.state.board_record import BoardRecord, Phase
from hrc_scheduler.execution.state.records import Counters
from hrc_scheduler.execution.state.register import Register
from hrc_scheduler.model.errors import quoted

RECENT_BOARDS = 20


class Boards(Register[BoardRecord]):
    """The open boards. The last ones to end are kept apart, and the journal has the rest."""

    def __init__(self, restored: Collection[BoardRecord], counters: Counters) -> None:
        super().__init__({board.id: board for board in restored if board.ended_at is None})
        self._ended = {board.id: board for board in restored if board.ended_at is not None}
        self._by_serial = {board.serial: board for board in restored if board.serial}
        self._counters = counters

    @property
    def ended(self) -> Mapping[str, BoardRecord]:
        return self._ended

    def open_or_ended(self, board_id: str) -> BoardRecord | None:
        return self._by_id.get(board_id) or self._ended.get(board_id)

    def require(self, board_id: str) -> BoardRecord:
        if (board := self.open_or_ended(board_id)) is None:
            raise NotFoundError(f"unknown board {quoted(board_id)}; check its id, or order it first")
        return board

    def named(self, name: str) -> BoardRecord | None:
        """By id or serial number. No text names two boards."""
        return self.open_or_ended(name) or self._by_serial.get(name)

    def give_serial(self, board: BoardRecord, serial: str) -> None:
        """The one that it had is free again, unless another board has been given that."""
        self._drop_serial(board)
        board.serial = serial
        if serial:
            self._by_serial[serial] = board

    def admit(self, board: BoardRecord) -> None:
        self._by_id[board.id] = board
        self.give_serial(board, board.serial)
        self._counters.boards += 1
        board.number = self._counters.boards

    def end(self, board: BoardRecord) -> None:
        if board.phase is not Phase.SCRAPPED:
            board.phase = Phase.DONE
            self._counters.boards_done += 1
        board.ended_at = self._counters.now
        board.barred_people.clear()
        self._ended[board.id] = self._by_id.pop(board.id)

    def reopen(self, board: BoardRecord) -> None:
        """A board that was done has work again."""
        self._by_id[board.id] = self._ended.pop(board.id)
        self._counters.boards_done -= 1
        board.phase, board.ended_at = Phase.ACTIVE, None

    def scrap_finished(self, board: BoardRecord) -> None:
        board.phase = Phase.SCRAPPED
        self._counters.boards_done -= 1

    def recall(self, board: BoardRecord) -> None:
        """Remember a board that ended long ago, for the next event."""
        self._ended[board.id] = board
        self.give_serial(board, board.serial)

    def forget(self, board_id: str) -> None:
        """The journal is asked for this ended board from now on."""
        if board := self._ended.pop(board_id, None):
            self._drop_serial(board)

    def forget_oldest(self) -> None:
        if len(self._ended) > RECENT_BOARDS:
            by_end = sorted(self._ended.values(), key=lambda board: board.ended_at or 0.0)
            for board in by_end[:-RECENT_BOARDS]:
                self.forget(board.id)

    def _drop_serial(self, board: BoardRecord) -> None:
        if self._by_serial.get(board.serial) is board:
            del self._by_serial[board.serial]
