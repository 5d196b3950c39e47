"""What workers, cobots and the operator say of a dispatch. Whatever is repeated, late or unknown changes nothing."""

from hrc_scheduler.execution.commands import CancelGoal
from hrc_scheduler.execution.dispatch import lifecycle
from hrc_scheduler.execution.dispatch.eligibility import stations_for
from hrc_scheduler.execution.events import (
    Answer,
    GoalAccepted,
    GoalEnded,
    GoalOutcome,
    GoalProgressed,
    OperatorAnswered,
    WorkerReported,
)
from hrc_scheduler.execution.handlers.liveness import overrun_at
from hrc_scheduler.execution.replanning.triggers import note_end
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.records import Dispatch, Phase, Stage
from hrc_scheduler.model.errors import InputError


def worker_reported(observed: ObservedCell, event: WorkerReported) -> None:
    dispatch = _sent(observed, event.dispatch)
    if dispatch is None or dispatch.agent != event.worker:
        return
    detail = f": {event.detail}" if event.detail else ""
    match event.answer:
        case Answer.STARTED:
            lifecycle.confirm_start(observed, dispatch, observed.now)
        case Answer.DONE:
            observed.fixtures.scrap.pop(dispatch.station, None)
            _succeed(observed, dispatch)
        case Answer.FAILED:
            lifecycle.suspect_start(observed, dispatch)
            _fail(observed, dispatch, f"{event.worker} could not finish it{detail}")
        case Answer.REFUSED:
            _fail(observed, dispatch, f"{event.worker} refused it{detail}", refused=True)


def goal_accepted(observed: ObservedCell, event: GoalAccepted) -> None:
    if dispatch := _sign_of_life(observed, event.dispatch):
        lifecycle.accept(observed, dispatch)


def goal_progressed(observed: ObservedCell, event: GoalProgressed) -> None:
    if dispatch := _sign_of_life(observed, event.dispatch):
        lifecycle.accept(observed, dispatch)
        lifecycle.confirm_start(observed, dispatch, dispatch.sent_at)
        if not dispatch.overran and observed.now > overrun_at(observed, dispatch):
            dispatch.overran = True
            observed.outbox.save(dispatch)
            observed.alerts.add(f"{dispatch.agent} overruns {dispatch.task} on {dispatch.board}, and is still at it.")


def goal_ended(observed: ObservedCell, event: GoalEnded) -> None:
    dispatch = _sent(observed, event.dispatch)
    if dispatch is None:
        return
    robot, detail = dispatch.agent, f": {event.detail}" if event.detail else ""
    match event.outcome:
        case GoalOutcome.DONE:
            lifecycle.accept(observed, dispatch)
            _succeed(observed, dispatch)
        case GoalOutcome.REJECTED if not dispatch.accepted:
            _fail(observed, dispatch, f"{robot} rejected it")
        case GoalOutcome.NOT_DONE:
            lifecycle.suspect_start(observed, dispatch)
            _fail(observed, dispatch, f"{robot} gave it up{detail}")
        case GoalOutcome.UNKNOWN if observed.presence.goals_heard_at.pop(dispatch.id, None) is not None:
            lifecycle.ask(observed, dispatch, f"{robot} cannot say whether it was done{detail}")


def operator_answered(observed: ObservedCell, event: OperatorAnswered) -> None:
    dispatch = observed.dispatches.get(event.dispatch)
    if dispatch is None or not dispatch.question:
        raise InputError(f"no question is open for {event.dispatch!r}; cell_state lists the open ones")
    board, bundle = observed.boards[dispatch.board], observed.dispatches.bundle_of(dispatch)
    observed.alerts.add(
        f"The operator says that {dispatch.task} on {board.id} is {'done' if event.done else 'to be redone'}."
    )
    dispatch.answered = True
    if dispatch.active:
        observed.outbox.send(CancelGoal(dispatch.agent, dispatch.id))
        if not event.done:
            _count_failure(observed, dispatch, refused=False)
    elif not event.done:
        for other in bundle:
            board.failures.pop(other.task, None)
            board.barred.pop(other.task, None)
        lifecycle.restaff(observed, board)
    if event.done:
        lifecycle.confirm_start(observed, dispatch, dispatch.sent_at)
    else:
        lifecycle.suspect_start(observed, dispatch)
    lifecycle.end(observed, dispatch, event.done, "" if event.done else "the operator wants it redone")
    lifecycle.settle(observed, bundle)


def _sent(observed: ObservedCell, dispatch_id: str) -> Dispatch | None:
    dispatch = observed.dispatches.get(dispatch_id)
    return dispatch if dispatch is not None and dispatch.stage is Stage.SENT else None


def _sign_of_life(observed: ObservedCell, dispatch_id: str) -> Dispatch | None:
    """A cobot that speaks again ends the doubt that its silence raised."""
    if dispatch_id not in observed.presence.goals_heard_at:
        return None
    dispatch = observed.dispatches[dispatch_id]
    observed.presence.goals_heard_at[dispatch_id] = observed.now
    if dispatch.question:
        dispatch.question = ""
        observed.outbox.save(dispatch)
        observed.planning.want(f"{dispatch.agent} answers again")
    return dispatch


def _succeed(observed: ObservedCell, dispatch: Dispatch) -> None:
    lifecycle.confirm_start(observed, dispatch, dispatch.sent_at)
    lifecycle.end(observed, dispatch, done=True)
    lifecycle.settle(observed, observed.dispatches.bundle_of(dispatch))
    note_end(observed, dispatch)


def _fail(observed: ObservedCell, dispatch: Dispatch, note: str, refused: bool = False) -> None:
    """The task is known not to be done: it goes to someone else, is tried again, or goes to the operator."""
    board, bundle = observed.boards[dispatch.board], observed.dispatches.bundle_of(dispatch)
    called_off = board.phase is Phase.SCRAPPED or any(other.stage is Stage.NOT_DONE for other in bundle)
    lifecycle.end(observed, dispatch, done=False, note=note)
    if not called_off:
        observed.alerts.add(f"{dispatch.task} on {board.id}: {note}.")
        if not _count_failure(observed, dispatch, refused):
            lifecycle.ask(observed, dispatch, f"It failed too often, and nobody else can do it ({note}).")
    lifecycle.settle(observed, bundle)


def _count_failure(observed: ObservedCell, dispatch: Dispatch, refused: bool) -> bool:
    """Returns whether there is still a way to get the task done without the operator."""
    board = observed.boards[dispatch.board]
    failures = board.failures.setdefault(dispatch.task, {})
    failures[dispatch.agent] = failures.get(dispatch.agent, 0) + (not refused)
    exhausted = failures[dispatch.agent] > observed.settings.retry_limit
    observed.outbox.save(board)
    if (refused or exhausted) and _bar(observed, dispatch):
        return True
    board.retry_at[dispatch.task] = observed.now + observed.settings.retry_pause_s
    return not exhausted


def _bar(observed: ObservedCell, dispatch: Dispatch) -> bool:
    """Take the task from this agent for good, if someone else can do it."""
    board = observed.boards[dispatch.board]
    bars = board.barred.setdefault(dispatch.task, set())
    bars.add(dispatch.agent)
    stays = board.touched or len(observed.dispatches.on_board(board.id)) > 1
    stations = stations_for(observed.cell, board, may_move=not stays)
    if stations:
        board.stations = stations
        observed.planning.want(f"{dispatch.task} on {board.id} needs someone other than {dispatch.agent}")
    else:
        bars.remove(dispatch.agent)
    return bool(stations)
