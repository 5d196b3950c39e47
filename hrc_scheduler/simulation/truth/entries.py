"""What happens in the simulated cell, as told by those who do it. Times are by their own clock."""

from dataclasses import dataclass

from hrc_scheduler.execution.state.records import Kind
from hrc_scheduler.model.product import Product


@dataclass(frozen=True)
class Attempt:
    """One agent at one instruction or goal. It is logged when it begins, and again when it ends."""

    dispatch: str
    board: str
    task: str
    agent: str
    station: str
    start: float
    end: float | None = None
    done: bool = False
    kind: Kind = Kind.TASK
    face: str = ""
    """The face that the instruction or goal says is up, or must be."""
    parts: tuple[str, ...] = ()
    """Those that are worked on."""
    partner: str = ""
    mistaken: bool = False
    """The worker tapped Done, and did nothing."""
    called_away: bool = False
    """The worker was told to stop, or went. If they had only just brought the board, they take it out again."""

    @property
    def at(self) -> float:
        return self.start if self.end is None else self.end

    @property
    def seems_done(self) -> bool:
        return self.done or self.mistaken

    def __str__(self) -> str:
        return f"{self.agent}'s {self.task} on {self.board}"


@dataclass(frozen=True)
class Ordered:
    """A board is to be built as this product."""

    at: float
    board: str
    product: Product


@dataclass(frozen=True)
class Collected:
    """The plant has taken a finished board out of its fixture, since none of its tasks does."""

    at: float
    board: str


@dataclass(frozen=True)
class Defect:
    """A finished task, or one part of it, turns out to be bad. The cell does not know that yet."""

    at: float
    board: str
    task: str
    part: str = ""


@dataclass(frozen=True)
class Told:
    """The cell has been told that the task is not done after all, and must act on that from now on."""

    at: float
    board: str
    task: str


@dataclass(frozen=True)
class RepeatAsked:
    """Somebody has asked for the task, or one part of it, to be done again, with all that depends on it."""

    at: float
    board: str
    task: str
    part: str = ""


AgentEntry = Attempt | Told | RepeatAsked
Entry = AgentEntry | Ordered | Collected | Defect
