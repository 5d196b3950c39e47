"""The cell as the bridge sees it: what its public services give and take."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

from pydantic import BaseModel, ConfigDict

Command = Literal["hold", "release", "scrap"]


class CellUnavailableError(Exception):
    """The coordinator cannot deal with a request now. It is safe to try again."""


class _Fields(BaseModel):
    """Some fields of the ROS message of the same name."""

    model_config = ConfigDict(frozen=True, from_attributes=True)


class InstalledPart(_Fields):
    reference: str
    value: str = ""
    package_name: str = ""
    bin: str = ""
    lot: str = ""


class CellEvent(_Fields):
    cursor: str
    kind: str
    time_s: float
    board_id: str = ""
    serial: str = ""
    order_id: str = ""
    product_id: str = ""
    revision: str = ""
    visit: int = 0
    station_id: str = ""
    agent_id: str = ""
    by_robot: bool = False
    dispatch_id: str = ""
    parts: tuple[str, ...] = ()
    installed: tuple[InstalledPart, ...] = ()
    removed: tuple[str, ...] = ()
    state: str = ""
    previous: str = ""
    detail: str = ""


@dataclass(frozen=True)
class EventPage:
    events: Sequence[CellEvent]
    cursor: str
    """Where to read on."""
    last_cursor: str
    gap: Literal["archived", "rewound"] | None = None


class Board(NamedTuple):
    id: str
    state: Literal["active", "on_hold", "done", "scrapped"]
    started: bool
    rush: bool


class Times(NamedTuple):
    """In seconds since 1970. 0 means none."""

    release_s: float = 0.0
    due_s: float = 0.0


class Cell(Protocol):
    """Each call raises `InputError` if the coordinator refuses it, or `CellUnavailableError`."""

    def read_events(self, after: str) -> EventPage: ...

    def boards_of(self, order_id: str) -> list[Board]: ...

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
        """Boards that are open already take these times, and this `rush`."""

    def command(self, command: Command, board: str, reason: str) -> None: ...
