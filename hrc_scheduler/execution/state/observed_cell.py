"""The cell as the dispatcher has observed it, in parts that each have one owner."""

import copy
from collections.abc import Iterator

from hrc_scheduler.execution.settings import DispatchSettings
from hrc_scheduler.execution.state.agenda import Agenda
from hrc_scheduler.execution.state.alerts import AlertLog
from hrc_scheduler.execution.state.boards import Boards
from hrc_scheduler.execution.state.catalog import Catalog
from hrc_scheduler.execution.state.dispatches import Dispatches
from hrc_scheduler.execution.state.fixtures import Fixtures
from hrc_scheduler.execution.state.outbox import Outbox
from hrc_scheduler.execution.state.pace import Pace
from hrc_scheduler.execution.state.plan import PlanEntry
from hrc_scheduler.execution.state.planning import Planning
from hrc_scheduler.execution.state.presence import Presence
from hrc_scheduler.execution.state.records import BoardRecord, Dispatch, RestoredState
from hrc_scheduler.execution.state.timer import ROUNDING_S, Timer
from hrc_scheduler.model.cell import Cell
from hrc_scheduler.model.problem import Problem


class ObservedCell:
    """Its own methods are the queries that span several parts, and change nothing."""

    def __init__(self, cell: Problem, settings: DispatchSettings, restored: RestoredState) -> None:
        self.cell: Cell = cell.replace(products=(), boards=())
        self.settings = settings
        self.unit_s = cell.time_unit_s

        # Owned by the dispatcher. Anybody may add to the outbox and the alerts, and set the timer.
        self.counters = restored.counters
        self.halted = ""
        self.outbox = Outbox()
        self.timer = Timer(self.counters)
        self.alerts = AlertLog(restored.alerts, self.counters, self.outbox)

        # Owned by handlers/boards.py.
        self.products = Catalog((*restored.products, *cell.products), self.outbox)
        self.boards = Boards(restored.boards, self.counters)

        # Owned by dispatch/lifecycle.py.
        self.dispatches = Dispatches(restored.dispatches, self.outbox)
        self.fixtures = Fixtures()
        self.pace = Pace(restored.samples if settings.learn_durations else (), settings.learn_per_person)

        # Owned by handlers/liveness.py.
        self.presence = Presence(cell.station_by_id)

        # Owned by replanning/triggers.py.
        self.planning = Planning(settings.gather_s, self.counters, self.outbox)

    @property
    def now(self) -> float:
        return self.counters.now

    def reached(self, moment: float) -> bool:
        return self.now >= moment - ROUNDING_S

    def board_at(self, station: str) -> BoardRecord | None:
        return self.boards.get(self.fixtures.board_at(station) or "")

    def is_to_do(self, board: BoardRecord, task: str) -> bool:
        """It is neither done nor under way."""
        return task not in board.done and not any(
            dispatch.task == task and dispatch.board == board.id for dispatch in self.dispatches.values()
        )

    def is_over(self, entry: PlanEntry) -> bool:
        board = self.boards.get(entry.board)
        return board is None or all(assignment.task in board.done for assignment in entry.assignments)

    def rest_of(self, entry: PlanEntry) -> PlanEntry | None:
        """The entry without its tasks that are done or under way; None if that leaves none."""
        board = self.boards.get(entry.board)
        left = tuple(assignment for assignment in entry.assignments if board and self.is_to_do(board, assignment.task))
        if not left:
            return None
        return entry if len(left) == len(entry.assignments) else entry._replace(assignments=left)

    def entries_of(self, agent: str, agenda: Agenda | None = None) -> Iterator[PlanEntry]:
        """What the plan still has for the agent, in order."""
        for planned in (agenda or self.planning.agenda).queue(agent):
            if (entry := self.rest_of(planned)) and agent in entry.agents:
                yield entry

    def without(self, dispatch: Dispatch | None) -> "ObservedCell":
        """The cell as it would be if this dispatch had not gone out, for queries only."""
        view = copy.copy(self)
        view.dispatches = self.dispatches.without(dispatch)
        return view
