"""What the coordinator shows of the cell in `cell_state`. The simulated supervisor and operator know no more of it."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from hrc_scheduler.execution.state.records import Kind


class BoardSight(NamedTuple):
    done_tasks: Collection[str]
    missing_parts: Sequence[str] = ()
    set_aside: str = ""


class QuestionSight(NamedTuple):
    id: str
    kind: Kind
    board: str
    task: str
    station: str
    face: str
    agent: str = ""


class Sight(NamedTuple):
    open_boards: Mapping[str, BoardSight]
    ended_boards: Mapping[str, bool]
    """The last ones, with whether they were scrapped."""
    questions: Sequence[QuestionSight]
