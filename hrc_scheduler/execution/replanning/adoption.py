"""Whether a plan still fits when it arrives. The cell has gone on while it was made."""

from itertools import islice

from hrc_scheduler.execution.dispatch import preconditions
from hrc_scheduler.execution.replanning.request import Announcements
from hrc_scheduler.execution.state.agenda import Agenda
from hrc_scheduler.execution.state.observed_cell import ObservedCell


def announced(observed: ObservedCell, agenda: Agenda, count: int) -> Announcements:
    """Each worker's next tasks under this plan."""
    return {
        worker.id: tuple(
            (entry.board, entry.task_of(worker.id)) for entry in islice(observed.entries_of(worker.id, agenda), count)
        )
        for worker in observed.cell.workers
    }


def keeps_announcements(observed: ObservedCell, agenda: Agenda, count: int) -> bool:
    """Every announced task whose board is in the new plan comes next in that too."""
    new = announced(observed, agenda, count)
    for worker, tasks in announced(observed, observed.planning.agenda, count).items():
        still_planned = tuple((board, task) for board, task in tasks if board in agenda.by_board)
        if new[worker][: len(still_planned)] != still_planned:
            return False
    return True


def fits_the_cell(observed: ObservedCell, agenda: Agenda) -> bool:
    """Boards that have begun must be first at their stations, and their buffers must have room for the new order."""
    for name in observed.cell.station_by_id:
        board = observed.board_at(name)
        if board is None or board.id not in agenda.by_board:
            continue
        first = next((other for other in agenda.boards_at.get(name, ()) if other in observed.boards), None)
        if first != board.id or not preconditions.buffer_holds(observed, board, name, agenda.by_board[board.id]):
            return False
    return True
