"""What workers, cobots and the operator say of a dispatch. Whatever is repeated, late or unknown changes nothing."""

from hrc_scheduler.execution.commands import CancelGoal
from hrc_scheduler.execution.dispatch import board_flow, handling, lifecycle
from hrc_scheduler.execution.events import (
    Answer,
    GoalAccepted,
    GoalEnded,
    GoalOutcome,
    GoalProgressed,
    OperatorAnswered,
    WorkerReported,
)
from hrc_scheduler.execution.handlers import called_off_goals, failures, shown_tasks
from hrc_scheduler.execution.handlers.liveness import overrun_at
from hrc_scheduler.execution.refusals import NotFoundError
from hrc_scheduler.execution.replanning.triggers import note_end
from hrc_scheduler.execution.state.board_record import Phase
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.records import Dispatch, Handling, Kind, Stage


def worker_reported(observed: ObservedCell, event: WorkerReported) -> None:
    detail = f": {event.detail}" if event.detail else ""
    if (at_hand := observed.fixtures.handling_by(event.worker)) and at_hand.id == event.dispatch:
        observed.crew.notices.pop(event.worker, None)
        if event.answer is Answer.DONE:
            handling.confirm(observed, at_hand)
        elif event.answer is not Answer.STARTED:
            handling.ask_operator(observed, at_hand, f"{event.worker} did not do it{detail}.")
        return
    if (left_open := observed.dispatches.asked_about_as(event.dispatch)) and left_open.agent == event.worker:
        if event.answer in (Answer.FAILED, Answer.REFUSED):
            shown_tasks.answer(observed, left_open, done=False)
        elif event.answer is Answer.DONE and not observed.needs_serial(observed.boards[left_open.board]):
            shown_tasks.answer(observed, left_open, done=True)
        return
    dispatch = _sent(observed, event.dispatch)
    if dispatch is None or dispatch.agent != event.worker:
        return
    observed.crew.notices.pop(event.worker, None)
    match event.answer:
        case Answer.STARTED:
            lifecycle.confirm_start(observed, dispatch, observed.now)
        case Answer.DONE if observed.needs_serial(observed.boards[dispatch.board]) and not dispatch.void:
            return
        case Answer.DONE:
            observed.counters.last_done.pop(event.worker, None)
            _succeed(observed, dispatch)
        case Answer.FAILED:
            lifecycle.suspect_start(observed, dispatch)
            _fail(observed, dispatch, f"{event.worker} could not finish it{detail}")
        case Answer.REFUSED if dispatch.maybe_unseen:
            dispatch.note = f"{event.worker} saw it too late to start with the cobot"
            _fail(observed, dispatch, dispatch.note)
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
    if goal := observed.counters.called_off.get(event.dispatch):
        called_off_goals.ended(observed, goal, event.outcome)
    dispatch = _sent(observed, event.dispatch)
    if dispatch is None:
        return
    robot, detail = dispatch.agent, f": {event.detail}" if event.detail else ""
    match event.outcome:
        case GoalOutcome.DONE:
            failures.trust_again(observed, robot)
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
    if (dispatch := observed.dispatches.get(event.dispatch)) and dispatch.left_open:
        shown_tasks.answer(observed, dispatch, event.done)
    elif dispatch and dispatch.question:
        _settle_doubt(observed, dispatch, event.done)
    elif (goal := observed.counters.called_off.get(event.dispatch)) and goal.question:
        called_off_goals.operator_answered(observed, goal)
    elif (asked := observed.fixtures.handling_called(event.dispatch)) and asked.is_question:
        _settle_handling(observed, asked, event.done)
    else:
        raise NotFoundError(f"no question is open for {event.dispatch!r}; cell_state lists the open ones")


def _settle_handling(observed: ObservedCell, asked: Handling, done: bool) -> None:
    """A board that was not put back gives up its station, and is asked for again unless it is on hold."""
    if done:
        handling.confirm(observed, asked)
    elif asked.kind is Kind.REMOVE_BOARD:
        handling.take_back(observed, asked)
    else:
        handling.withdraw(observed, asked)
        board_flow.review(observed, observed.boards[asked.board])


def _settle_doubt(observed: ObservedCell, dispatch: Dispatch, done: bool) -> None:
    board, bundle = observed.boards[dispatch.board], observed.dispatches.bundle_of(dispatch)
    observed.alerts.add(
        f"The operator says that {dispatch.task} on {board.id} is {'done' if done else 'to be redone'}."
    )
    dispatch.answered = True
    failures.trust_again(observed, dispatch.agent)
    if done:
        lifecycle.confirm_start(observed, dispatch, dispatch.sent_at)
    else:
        lifecycle.suspect_start(observed, dispatch)
    if dispatch.active:
        observed.outbox.send(CancelGoal(dispatch.agent, dispatch.id))
        called_off_goals.remember(observed, dispatch, counted_as_done=done)
        if not done and not dispatch.void:
            failures.count_failure(observed, dispatch, refused=False)
    elif not done:
        for other in bundle:
            board.failures.pop(other.task, None)
            board.barred.pop(other.task, None)
        board_flow.restaff(observed, board)
    lifecycle.end(observed, dispatch, done, "" if done else "the operator wants it redone")
    lifecycle.settle(observed, bundle)


def _sent(observed: ObservedCell, dispatch_id: str) -> Dispatch | None:
    """A task that was left open is no longer sent: a report under its id would come from a stale screen."""
    dispatch = observed.dispatches.get(dispatch_id)
    return dispatch if dispatch is not None and dispatch.stage is Stage.SENT and not dispatch.left_open else None


def _sign_of_life(observed: ObservedCell, dispatch_id: str) -> Dispatch | None:
    """A goal that was called off is cancelled again. A cobot that speaks ends the doubt that its silence raised."""
    if goal := observed.counters.called_off.get(dispatch_id):
        called_off_goals.showed_life(observed, goal)
    dispatch = _sent(observed, dispatch_id)
    if dispatch is None or not observed.is_robot(dispatch.agent):
        return None
    if dispatch.note:
        observed.outbox.send(CancelGoal(dispatch.agent, dispatch.id))
        if not dispatch.accepted:
            observed.alerts.add_once(
                f"{dispatch.agent} took {dispatch.task} of {dispatch.board} after it was called off, "
                "and is told to stop again."
            )
    # "Unknown" from a server that had not accepted the goal yet was no ending.
    if dispatch_id not in observed.presence.goals_heard_at and dispatch.accepted:
        return None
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
    partner_failed = any(other.stage is Stage.NOT_DONE for other in bundle)
    was_called_off = dispatch.void or dispatch.note or partner_failed or board.phase is Phase.SCRAPPED
    lifecycle.end(observed, dispatch, done=False, note=note)
    if not was_called_off:
        observed.alerts.add(f"{dispatch.task} on {board.id}: {note}.")
        if observed.is_robot(dispatch.agent):
            failures.note_failed_goal(observed, dispatch)
        if not failures.count_failure(observed, dispatch, refused):
            lifecycle.ask(observed, dispatch, f"It failed too often, and nobody else can do it ({note}).")
    lifecycle.settle(observed, bundle)
