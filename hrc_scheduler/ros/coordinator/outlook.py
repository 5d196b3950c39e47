"""What the plan expects of any open board, also of those beyond the ones that `cell_state` lists."""

import math
import time

from hrc_scheduler.execution.replanning.estimates import expected_board_ends, lateness_s
from hrc_scheduler.execution.replanning.horizon import is_wanted, queue
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.records import BoardRecord
from hrc_scheduler.msg import BoardStatus
from hrc_scheduler.ros.coordinator.cell_state import MAX_BOARDS

# Going through a long queue holds dispatch up, so its estimates are used again: for 5 s with 10,000 boards.
KEPT_S_PER_BOARD = 0.0005


class Outlook:
    def __init__(self) -> None:
        self._ends: dict[str, float] = {}
        self._kept_until = -math.inf

    def fill_in(self, observed: ObservedCell, boards: list[BoardRecord], statuses: list[BoardStatus]) -> None:
        """Give each board's status its planned station, its expected end and its lateness."""
        if any(board.ended_at is None for board in boards):
            self._refresh(observed)
        for board, status in zip(boards, statuses, strict=True):
            end_s = board.ended_at
            if end_s is None and is_wanted(observed, board):
                end_s = self._ends.get(board.id)
                if not status.station_id and (planned := observed.planning.agenda.by_board.get(board.id)):
                    status.station_id = planned[0].station
            status.expected_end_s = -1.0 if end_s is None else float(end_s)
            status.late_s = float(lateness_s(observed, board, end_s))

    def _refresh(self, observed: ObservedCell) -> None:
        if len(observed.boards) <= MAX_BOARDS or time.monotonic() > self._kept_until:
            self._ends = expected_board_ends(observed, queue(observed))
            self._kept_until = time.monotonic() + len(observed.boards) * KEPT_S_PER_BOARD
