"""The cell as the dispatcher has observed it, in parts that each have one owner."""

import copy
from collections.abc import Iterator

from hrc_scheduler.execution.settings import DispatchSettings
from hrc_scheduler.execution.state.agenda import Agenda
from hrc_scheduler.execution.state.alerts import AlertLog
from hrc_scheduler.execution.state.board_record import BoardRecord, Phase
from hrc_scheduler.execution.state.boards import Boards
from hrc_scheduler.execution.state.catalog import Catalog
from hrc_scheduler.execution.state.cell_calendar import CellCalendar
from hrc_scheduler.execution.state.crew import Crew
from hrc_scheduler.execution.state.dispatches import Dispatches
from hrc_scheduler.execution.state.fixtures import Fixtures
from hrc_scheduler.execution.state.lots import Lots
from hrc_scheduler.execution.state.outbox import Outbox
from hrc_scheduler.execution.state.pace import Pace
from hrc_scheduler.execution.state.plan import PlanEntry
from hrc_scheduler.execution.state.planning import Planning
from hrc_scheduler.execution.state.presence import Presence
from hrc_scheduler.execution.state.questions import Question
from hrc_scheduler.execution.state.records import CalledOffGoal, Dispatch, RestoredState
from hrc_scheduler.execution.state.timer import ROUNDING_S, Timer
from hrc_scheduler.model.cell import Cell
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.working_time import WorkingTime


class ObservedCell:
    """Its own methods are the queries that span several parts, and change nothing."""

    def __init__(self, cell: Problem, settings: DispatchSettings, restored: RestoredState) -> None:
        self.settings = settings
        self.unit_s = cell.time_unit_s

        # Owned by the dispatcher. Anybody may add to the outbox and the alerts, and set the timer.
        self.counters = restored.counters
        self.halted = ""
        self.fault = ""
        """An error in the dispatcher itself, which halts it until the cell is resumed."""
        self.outbox = Outbox()
        self.timer = Timer(self.counters)
        self.alerts = AlertLog(restored.alerts, self.counters, self.outbox)

        # Owned by handlers/crew.py.
        self.crew = Crew(cell, restored.roster, self.counters, self.outbox)

        # Owned by handlers/boards.py.
        self.products = Catalog((*restored.products, *cell.products), self.outbox)
        self.boards = Boards(restored.boards, self.counters)

        # Owned by handlers/scanning.py.
        self.lots = Lots(restored.lots, self.outbox)

        # Owned by dispatch/board_flow.py and dispatch/handling.py.
        self.fixtures = Fixtures(self.counters, self.outbox)

        # Owned by dispatch/lifecycle.py.
        self.dispatches = Dispatches(restored.dispatches, self.counters, self.outbox)
        samples = restored.samples if settings.learn_durations else ()
        self.pace = Pace(samples, settings.learn_per_person, self.counters.signed_in)

        # Owned by handlers/liveness.py, and its failure streaks by handlers/failures.py.
        self.presence = Presence(cell.station_by_id)

        # Owned by handlers/working_hours.py.
        self.calendar = CellCalendar(cell.calendar, self.counters)

        # Owned by replanning/triggers.py.
        self.planning = Planning(settings.gather_s, self.counters, self.outbox)

    @property
    def cell(self) -> Cell:
        """With the skills of those who are signed in."""
        return self.crew.cell

    @property
    def now(self) -> float:
        return self.counters.now

    @property
    def working_time(self) -> WorkingTime:
        return self.calendar.working_time

    @property
    def is_between_crews(self) -> bool:
        """Between two shifts, those who are still signed in say nothing of the skills that the next will have."""
        time_off = self.calendar.time_off
        return time_off is not None and not time_off.is_break and self.crew.is_named

    def reached(self, moment: float) -> bool:
        return self.now >= moment - ROUNDING_S

    def board_at(self, station: str) -> BoardRecord | None:
        return self.boards.get(self.fixtures.board_at(station) or "")

    def is_to_do(self, board: BoardRecord, task: str) -> bool:
        """It is neither done, nor postponed, nor under way."""
        if task in board.done or task in board.postponed:
            return False
        return not any(dispatch.task == task and dispatch.board == board.id for dispatch in self.dispatches.values())

    def needs_serial(self, board: BoardRecord) -> bool:
        """A worker's Done does not count until it has been scanned."""
        return self.settings.require_serial_scan and not board.scanned and board.phase is not Phase.SCRAPPED

    def is_over(self, entry: PlanEntry) -> bool:
        board = self.boards.get(entry.board)
        return board is None or all(task in board.done or task in board.postponed for task in entry.tasks)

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

    def is_robot(self, agent: str) -> bool:
        return self.cell.agent_by_id[agent].is_robot

    def stations_of(self, agent: str) -> tuple[str, ...]:
        return self.cell.stations_of(self.cell.agent_by_id[agent])

    def stray_goals(self) -> list[CalledOffGoal]:
        """The called-off goals that turned out to be running."""
        return [goal for goal in self.counters.called_off.values() if goal.heard_at is not None]

    def awaited_goals(self) -> set[str]:
        """The ids under which a cobot may still answer."""
        return {*self.dispatches, *self.counters.called_off}

    def questions(self) -> list[Question]:
        """All that waits for the operator."""
        return [
            *(Question.of_task(work, work.agent) for work in self.dispatches.values() if work.question),
            *(Question.of_task(goal, goal.robot) for goal in self.stray_goals() if goal.question),
            *(Question.of_handling(handling) for handling in self.fixtures.handlings.values() if handling.is_question),
        ]

    def without(self, dispatch: Dispatch | None) -> "ObservedCell":
        """The cell as it would be if this dispatch had not gone out, for queries only."""
        view = copy.copy(self)
        view.dispatches = self.dispatches.without(dispatch)
        return view
