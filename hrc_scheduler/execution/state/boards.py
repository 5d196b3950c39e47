"""The boards that have been ordered."""

from collections.abc import Collection, Mapping

from hrc_scheduler.execution.state.records import BoardRecord, Counters, Phase
from hrc_scheduler.execution.state.register import Register

RECENT_BOARDS = 20


class Boards(Register[BoardRecord]):
    """The open boards. The last ones to end are kept apart, and the journal has the rest."""

    def __init__(self, restored: Collection[BoardRecord], counters: Counters) -> None:
        super().__init__({board.id: board for board in restored if board.ended_at is None})
        self._ended = {board.id: board for board in restored if board.ended_at is not None}
        self._counters = counters

    @property
    def ended(self) -> Mapping[str, BoardRecord]:
        return self._ended

    def open_or_ended(self, board_id: str) -> BoardRecord | None:
        return self._by_id.get(board_id) or self._ended.get(board_id)

    def admit(self, board: BoardRecord) -> None:
        self._by_id[board.id] = board
        self._counters.boards += 1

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

    def recall(self, board: BoardRecord) -> None:
        """Remember a board that ended long ago, for the next event."""
        self._ended[board.id] = board

    def forget_oldest(self) -> None:
        while len(self._ended) > RECENT_BOARDS:
            oldest = min(self._ended.values(), key=lambda board: board.ended_at or 0.0)
            del self._ended[oldest.id]
