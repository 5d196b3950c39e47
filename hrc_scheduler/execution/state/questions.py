"""What the operator is asked, whichever record it comes from."""

from typing import NamedTuple

from hrc_scheduler.execution.state.records import CalledOffGoal, Dispatch, Handling, Kind
from hrc_scheduler.model.wording import Phrase


def handling_text(kind: Kind, board: str, face: str | None) -> str:
    """It names the face that is wanted, so that it is right whichever is up."""
    return Phrase.of(f"task.{kind.value}_{face}" if face else f"task.{kind.value}", board=board).text


class Question(NamedTuple):
    """msg/Question.msg explains the fields."""

    id: str
    kind: Kind
    board: str
    task: str
    station: str
    agent: str
    face: str
    text: str

    @classmethod
    def of_task(cls, work: Dispatch | CalledOffGoal, agent: str) -> "Question":
        return cls(work.id, Kind.TASK, work.board, work.task, work.station, agent, "", work.question)

    @classmethod
    def of_handling(cls, handling: Handling) -> "Question":
        kind, board, station = handling.kind, handling.board, handling.station
        text = f"{handling_text(kind, board, handling.face)} at {station}, and answer Done. {handling.note}".strip()
        return cls(handling.id, kind, board, kind.value, station, "", handling.face or "", text)
