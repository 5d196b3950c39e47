"""When running tasks and open boards are expected to end."""

from hrc_scheduler.execution.replanning.horizon import is_wanted
from hrc_scheduler.execution.state.board_record import BoardRecord, Phase
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.records import Dispatch
from hrc_scheduler.model.working_time import ALWAYS

# A task that is due to end is expected to take this share of its duration more, or half of its overrun so far.
RESIDUAL_SHARE = 0.15


def expected_end(observed: ObservedCell, dispatch: Dispatch) -> float:
    """A cobot finishes its task in time off. A worker is expected to go on with theirs after it."""
    if dispatch.ended_at is not None:
        return dispatch.ended_at
    hours = ALWAYS if observed.is_robot(dispatch.agent) else observed.working_time
    due = hours.after(dispatch.start, dispatch.expected_s)
    if due >= observed.now:
        return due
    return hours.after(observed.now, max(RESIDUAL_SHARE * dispatch.expected_s, hours.between(due, observed.now) / 2))


def expected_board_ends(observed: ObservedCell, boards: list[BoardRecord]) -> dict[str, float]:
    """By the plan, and beyond it by the time for each task so far. `boards` is the head of the queue."""
    agenda, hours = observed.planning.agenda, observed.working_time
    ends = {board.id: agenda.board_end[board.id] for board in boards if board.id in agenda.board_end}
    moment = max(ends.values(), default=observed.now)
    planned_task_s = hours.between(agenda.plan.entries[0].start, moment) / len(agenda.by_task) if ends else None
    for board in boards:
        if board.id in ends or board.station is not None or not is_wanted(observed, board):
            continue
        if planned_task_s is not None:
            work_s = planned_task_s * (len(board.product.tasks) - len(board.done))
        elif observed.reached(board.release):
            continue  # It waits for a plan or a station, for nobody knows how long.
        else:
            work_s = sum(min(task.durations.values(), default=0) for task in board.product.tasks) * observed.unit_s
        moment = ends[board.id] = hours.after(max(moment, board.release), work_s)
    return {board: max(observed.now, end) for board, end in ends.items()}


def lateness_s(observed: ObservedCell, board: BoardRecord, end: float | None) -> float:
    """The working time from its due time to its end, or to now if no end is expected. Negative is time to spare."""
    if board.due is None or board.phase is Phase.SCRAPPED:
        return 0.0
    return observed.working_time.between(board.due, observed.now if end is None else end)
