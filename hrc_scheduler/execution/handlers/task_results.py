"""What workers, cobots and the operator say of a dispatch. Whatever is repeated, late or unknown changes nothing."""

from hrc_scheduler.execution.commands import CancelGoal
from hrc_scheduler.execution.dispatch import lifecycle
from hrc_scheduler.execution.dispatch.eligibility import stations_for
from hrc_scheduler.execution.events import (
    Answer,
    GoalAccepted,
    GoalEnded,
    GoalProgressed,
    OperatorAnswered,
    Outcome,
    WorkerReported,
)
from hrc_scheduler.execution.handlers.liveness import overrun_at
from hrc_scheduler.execution.replanning.triggers import note_end
from hrc_scheduler.execution.state.observed_cell import Floor
from hrc_scheduler.execution.state.records import Dispatch, Phase, Stage
from hrc_scheduler.model.errors import InputError


def worker_reported(floor: Floor, event: WorkerReported) -> None:
    dispatch = _sent(floor, event.dispatch)
    if dispatch is None or dispatch.agent != event.worker:
        return
    detail = f": {event.detail}" if event.detail else ""
    match event.answer:
        case Answer.STARTED:
            lifecycle.confirm_start(floor, dispatch, floor.now)
        case Answer.DONE:
            floor.stations[dispatch.station].scrap = None
            _succeed(floor, dispatch)
        case Answer.FAILED:
            lifecycle.suspect_start(floor, dispatch)
            _fail(floor, dispatch, f"{event.worker} could not finish it{detail}")
        case Answer.REFUSED:
            _fail(floor, dispatch, f"{event.worker} refused it{detail}", refused=True)


def goal_accepted(floor: Floor, event: GoalAccepted) -> None:
    if dispatch := _sign_of_life(floor, event.dispatch):
        lifecycle.accept(floor, dispatch)


def goal_progressed(floor: Floor, event: GoalProgressed) -> None:
    if dispatch := _sign_of_life(floor, event.dispatch):
        lifecycle.accept(floor, dispatch)
        lifecycle.confirm_start(floor, dispatch, dispatch.sent_at)
        if not dispatch.overran and floor.now > overrun_at(floor, dispatch):
            dispatch.overran = True
            floor.save(dispatch)
            floor.alert(f"{dispatch.agent} overruns {dispatch.task} on {dispatch.board}, and is still at it.")


def goal_ended(floor: Floor, event: GoalEnded) -> None:
    dispatch = _sent(floor, event.dispatch)
    if dispatch is None:
        return
    robot, detail = dispatch.agent, f": {event.detail}" if event.detail else ""
    match event.outcome:
        case Outcome.DONE:
            lifecycle.accept(floor, dispatch)
            _succeed(floor, dispatch)
        case Outcome.REJECTED if not dispatch.accepted:
            _fail(floor, dispatch, f"{robot} rejected it")
        case Outcome.NOT_DONE:
            lifecycle.suspect_start(floor, dispatch)
            _fail(floor, dispatch, f"{robot} gave it up{detail}")
        case Outcome.UNKNOWN if floor.heard_at.pop(dispatch.id, None) is not None:
            lifecycle.ask(floor, dispatch, f"{robot} cannot say whether it was done{detail}")


def operator_answered(floor: Floor, event: OperatorAnswered) -> None:
    dispatch = floor.dispatches.get(event.dispatch)
    if dispatch is None or not dispatch.question:
        raise InputError(f"no question is open for {event.dispatch!r}; cell_state lists the open ones")
    board, job = floor.boards[dispatch.board], floor.job_of(dispatch)
    floor.alert(f"The operator says that {dispatch.task} on {board.id} is {'done' if event.done else 'to be redone'}.")
    dispatch.answered = True
    if dispatch.active:
        floor.commands.append(CancelGoal(dispatch.agent, dispatch.id))
        if not event.done:
            _count_failure(floor, dispatch, refused=False)
    elif not event.done:
        for other in job:
            board.failures.pop(other.task, None)
            board.barred.pop(other.task, None)
        lifecycle.restaff(floor, board)
    if event.done:
        lifecycle.confirm_start(floor, dispatch, dispatch.sent_at)
    else:
        lifecycle.suspect_start(floor, dispatch)
    lifecycle.end(floor, dispatch, event.done, "" if event.done else "the operator wants it redone")
    lifecycle.settle(floor, job)


def _sent(floor: Floor, dispatch_id: str) -> Dispatch | None:
    dispatch = floor.dispatches.get(dispatch_id)
    return dispatch if dispatch is not None and dispatch.stage is Stage.SENT else None


def _sign_of_life(floor: Floor, dispatch_id: str) -> Dispatch | None:
    """A cobot that speaks again ends the doubt that its silence raised."""
    if dispatch_id not in floor.heard_at:
        return None
    dispatch = floor.dispatches[dispatch_id]
    floor.heard_at[dispatch_id] = floor.now
    if dispatch.question:
        dispatch.question = ""
        floor.save(dispatch)
        floor.want_plan(f"{dispatch.agent} answers again")
    return dispatch


def _succeed(floor: Floor, dispatch: Dispatch) -> None:
    lifecycle.confirm_start(floor, dispatch, dispatch.sent_at)
    lifecycle.end(floor, dispatch, done=True)
    lifecycle.settle(floor, floor.job_of(dispatch))
    note_end(floor, dispatch)


def _fail(floor: Floor, dispatch: Dispatch, note: str, refused: bool = False) -> None:
    """The task is known not to be done: it goes to someone else, is tried again, or goes to the operator."""
    board, job = floor.boards[dispatch.board], floor.job_of(dispatch)
    called_off = board.phase is Phase.SCRAPPED or any(other.stage is Stage.NOT_DONE for other in job)
    lifecycle.end(floor, dispatch, done=False, note=note)
    if not called_off:
        floor.alert(f"{dispatch.task} on {board.id}: {note}.")
        if not _count_failure(floor, dispatch, refused):
            lifecycle.ask(floor, dispatch, f"It failed too often, and nobody else can do it ({note}).")
    lifecycle.settle(floor, job)


def _count_failure(floor: Floor, dispatch: Dispatch, refused: bool) -> bool:
    """Returns whether there is still a way to get the task done without the operator."""
    board = floor.boards[dispatch.board]
    failures = board.failures.setdefault(dispatch.task, {})
    failures[dispatch.agent] = failures.get(dispatch.agent, 0) + (not refused)
    exhausted = failures[dispatch.agent] > floor.settings.retry_limit
    floor.save(board)
    if (refused or exhausted) and _bar(floor, dispatch):
        return True
    board.retry_at[dispatch.task] = floor.now + floor.settings.retry_pause_s
    return not exhausted


def _bar(floor: Floor, dispatch: Dispatch) -> bool:
    """Take the task from this agent for good, if someone else can do it."""
    board = floor.boards[dispatch.board]
    bars = board.barred.setdefault(dispatch.task, set())
    bars.add(dispatch.agent)
    stays = board.touched or len(floor.on_board(board.id)) > 1
    stations = stations_for(floor.cell, board, may_move=not stays)
    if stations:
        board.stations = stations
        floor.want_plan(f"{dispatch.task} on {board.id} needs someone other than {dispatch.agent}")
    else:
        bars.remove(dispatch.agent)
    return bool(stations)
