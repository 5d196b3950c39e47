"""Which board holds each station, and where a person must first move one."""

from collections.abc import Mapping

from hrc_scheduler.execution.state.board_record import BoardRecord
from hrc_scheduler.execution.state.outbox import Outbox
from hrc_scheduler.execution.state.records import Counters, Handling


class Fixtures:
    def __init__(self, counters: Counters, outbox: Outbox) -> None:
        self._boards: dict[str, str] = {}
        self._counters, self._outbox = counters, outbox

    @property
    def handlings(self) -> Mapping[str, Handling]:
        """By station."""
        return self._counters.handlings

    def board_at(self, station: str) -> str | None:
        """The open board that is being built there. One that only waits to be taken out is in `handlings`."""
        return self._boards.get(station)

    def handling_by(self, worker: str) -> Handling | None:
        return next((handling for handling in self.handlings.values() if handling.worker == worker), None)

    def handling_called(self, handling_id: str) -> Handling | None:
        return next((handling for handling in self.handlings.values() if handling.id == handling_id != ""), None)

    def occupy(self, station: str, board: BoardRecord) -> None:
        board.station, self._boards[station] = station, board.id

    def vacate(self, station: str) -> None:
        self._boards.pop(station, None)

    def put(self, handling: Handling) -> None:
        """Add the handling, or note that it has changed."""
        self._counters.handlings[handling.station] = handling
        self._outbox.save(self._counters)

    def drop(self, handling: Handling) -> None:
        del self._counters.handlings[handling.station]
        self._outbox.save(self._counters)
