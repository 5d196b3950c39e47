"""Runs the journal's upkeep in a live cell: by its parameters, and when `archive` or `forget` asks for it."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from hrc_scheduler.execution.journal.store import Journal
from hrc_scheduler.execution.journal.upkeep import DAY_S, Retention, Upkeep
from hrc_scheduler.execution.journal.upkeep_request import Answer, Mailbox
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.model.errors import InputError

# A step then takes about as long as a dispatch does.
ROWS_PER_STEP = 100
LOOK_EVERY_S = 0.5
# Nothing is kept for longer than its age and this share of it, or a day.
LATEST_SHARE = 0.1


class Housekeeper:
    def __init__(self, journal: Journal, path: Path, retention: Retention) -> None:
        self._journal, self._path, self._retention = journal, path, retention
        self._mailbox = Mailbox(path)
        self._thread = ThreadPoolExecutor(1, "journal upkeep")
        self._upkeep = self._new_upkeep()
        self._steps: Iterator[None] | None = None
        self._request = ""
        """The id of the request that is being served, if one is."""
        self._due_at = self._look_at = 0.0

    @property
    def is_busy(self) -> bool:
        return self._steps is not None

    def close(self) -> None:
        self._thread.shutdown(cancel_futures=True)

    def step(self, observed: ObservedCell) -> str:
        """Call it often. Returns what has gone wrong, for an alert."""
        try:
            if time.monotonic() >= self._look_at:
                self._look_at = time.monotonic() + LOOK_EVERY_S
                self._look_for_work(observed.now)
            if self._steps is not None:
                self._upkeep.let_go = lambda board: _let_go(observed, board)
                if next(self._steps, StopIteration) is StopIteration:
                    self._finish()
        except InputError as error:
            self._finish(str(error))
            return f"Archiving or expiry has failed, and the cell goes on without: {error}"
        return ""

    def _look_for_work(self, now: float) -> None:
        request = self._mailbox.request()
        if self._request and (request is None or request.id != self._request):
            self._steps, self._request = None, ""  # The command has been interrupted.
        if request is not None:
            if not self._request:
                self._request = request.id
                self._begin(
                    request.retention._replace(archive=request.retention.archive or self._retention.archive), now
                )
            self._mailbox.answer(Answer(request.id, self._upkeep.outcome))
        elif not self.is_busy and now >= self._due_at:
            ages = [age for age in (self._retention.boards_s, self._retention.people_s) if age is not None]
            if ages:
                self._due_at = now + min(LATEST_SHARE * min(ages), DAY_S)
                self._begin(self._retention, now)

    def _begin(self, retention: Retention, now: float) -> None:
        self._upkeep = self._new_upkeep()
        self._steps = self._upkeep.steps(retention, now)

    def _finish(self, error: str = "") -> None:
        if self._request:
            self._mailbox.answer(Answer(self._request, self._upkeep.outcome, is_final=True, error=error))
            self._mailbox.withdraw()
        self._steps, self._request = None, ""

    def _new_upkeep(self) -> Upkeep:
        return Upkeep(self._journal, self._path, self._thread, ROWS_PER_STEP)


def _let_go(observed: ObservedCell, board: str) -> bool:
    """Not while somebody is still to take it out of its fixture."""
    if any(handling.board == board for handling in observed.fixtures.handlings.values()):
        return False
    observed.boards.forget(board)
    return True
