"""Which board lies at which station."""

from hrc_scheduler.execution.state.records import BoardRecord


class Fixtures:
    def __init__(self) -> None:
        self._boards: dict[str, str] = {}
        self.scrap: dict[str, str] = {}
        """By station, a scrapped board that the worker has yet to take away."""

    def board_at(self, station: str) -> str | None:
        return self._boards.get(station)

    def occupy(self, station: str, board: BoardRecord) -> None:
        board.station, self._boards[station] = station, board.id

    def vacate(self, station: str) -> None:
        self._boards.pop(station, None)
