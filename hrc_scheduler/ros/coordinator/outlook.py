"""What the plan expects of any open board, also of those beyond the ones that `cell_state` lists."""

import math
import time

from hrc_scheduler.execution.replanning.estimates import expected_board_ends
from hrc_scheduler.execution.replanning.horizon import is_wanted, queue
from hrc_scheduler.execution.state.board_record import BoardRecord
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.msg import BoardStatus
from hrc_scheduler.ros.coordinator.cell_state import MAX_BOARDS, with_outlook

# Going through a long queue holds dispatch up, so its estimates are used again: for 5 s with 10,000 boards.
KEPT_S_PER_BOARD = 0.0005


class Outlook:
    def __init__(self) -> None:
        self._ends: dict[str, float] = {}
        self._kept_until = -math.inf

    def fill_in(self, observed: ObservedCell, boards: list[BoardRecord], statuses: list[BoardStatus]) -> None:
        if any(board.ended_at is None for board in boards):
            self._refresh(observed)
        for board, status in zip(boards, statuses, strict=True):
            is_expected = board.ended_at is None and is_wanted(observed, board)
            with_outlook(observed, board, status, self._ends.get(board.id) if is_expected else board.ended_at)

    def _refresh(self, observed: ObservedCell) -> None:
        if len(observed.boards) <= MAX_BOARDS or time.monotonic() > self._kept_until:
            self._ends = expected_board_ends(observed, queue(observed))
            self._kept_until = time.monotonic() + len(observed.boards) * KEPT_S_PER_BOARD
