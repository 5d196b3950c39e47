"""A task leaves a worker's screen without their answer: they hand it back, it is withdrawn, or they have gone."""

from hrc_scheduler.execution.dispatch import lifecycle
from hrc_scheduler.execution.events import TaskWithdrawn
from hrc_scheduler.execution.handlers import failures
from hrc_scheduler.execution.refusals import ConflictError, NotFoundError
from hrc_scheduler.execution.state.board_record import BoardRecord
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.records import Dispatch, Stage
from hrc_scheduler.model.wording import Phrase


def task_withdrawn(observed: ObservedCell, event: TaskWithdrawn) -> None:
    """It goes to somebody else if anybody can do it, and otherwise comes again after the retry pause."""
    if observed.fixtures.handling_called(event.dispatch):
        raise ConflictError("the board must be handled before the station can go on; sign somebody else in there")
    dispatch = observed.dispatches.get(event.dispatch) or observed.dispatches.asked_about_as(event.dispatch)
    if dispatch is None:
        if event.dispatch in observed.dispatches.withdrawn:
            return
        raise NotFoundError("that task is no longer on any screen; cell_state has the present ones")
    if observed.is_robot(dispatch.agent) or not dispatch.active:
        raise ConflictError("only a task on a worker's screen can be withdrawn; hold the board to stop the rest")
    observed.dispatches.withdrawn.append(event.dispatch)
    observed.alerts.add(f"The supervisor has withdrawn {dispatch.task} on {dispatch.board} from {dispatch.agent}.")
    _tell_worker(observed, dispatch, "warning.withdrawn")
    if dispatch.left_open:
        answer(observed, dispatch, done=False)
        return
    bundle = observed.dispatches.bundle_of(dispatch)
    lifecycle.end(observed, dispatch, done=False, note="the supervisor withdrew it")
    if not dispatch.void:
        failures.count_failure(observed, dispatch, refused=True)
    lifecycle.settle(observed, bundle)


def withdraw_for_move(observed: ObservedCell, board: BoardRecord) -> None:
    """Nothing has been done on the board, so its first task need not be waited for. One left open may be done."""
    shown = observed.dispatches.on_board(board.id)
    if len(shown) == 1 and shown[0].active and not shown[0].left_open and not observed.is_robot(shown[0].agent):
        _tell_worker(observed, shown[0], "warning.moved", station=board.pinned)
        lifecycle.withdraw(observed, shown[0], f"the board goes to {board.pinned}")


def hand_back(observed: ObservedCell, worker: str, dispatch_id: str) -> None:
    """The worker is leaving, and has not begun the task."""
    dispatch = observed.dispatches.get(dispatch_id)
    if dispatch and dispatch.agent == worker and dispatch.stage is Stage.SENT and not dispatch.left_open:
        bundle = observed.dispatches.bundle_of(dispatch)
        lifecycle.end(observed, dispatch, done=False, note="the worker signed out before it")
        lifecycle.settle(observed, bundle)


def leave_open(observed: ObservedCell, dispatch: Dispatch) -> None:
    """Its person has gone. It keeps its zone until the next one, or the operator, says whether it is done."""
    bundle = observed.dispatches.bundle_of(dispatch)
    if dispatch.stage is Stage.HELD:
        lifecycle.give_up_held(observed, bundle)
    if dispatch.stage is not Stage.SENT:
        return
    dispatch.asked_as = ""
    observed.outbox.save(dispatch)
    if dispatch.left_open:
        return
    dispatch.left_open_at, dispatch.timed = observed.now, False
    dispatch.question = "It was left open when its worker signed out. Whoever signs in there is asked too."
    if dispatch.void:
        lifecycle.abandon(observed, bundle, "it was called off")


def ask_about_open_tasks(observed: ObservedCell, worker: str) -> None:
    """Each person is asked under an id of their own, so that no tap meant for another screen can answer."""
    for dispatch in observed.dispatches.of_agent(worker):
        if dispatch.left_open and not dispatch.asked_as:
            dispatch.asked_as = observed.dispatches.new_id()
            observed.outbox.save(dispatch)


def answer(observed: ObservedCell, dispatch: Dispatch, done: bool) -> None:
    """What is done counts as the work of the person who left it open."""
    board, bundle = observed.boards[dispatch.board], observed.dispatches.bundle_of(dispatch)
    if done:
        lifecycle.confirm_start(observed, dispatch, dispatch.sent_at)
    elif board.graph.step(dispatch.task) != "load":  # A board that is not loaded is free to go elsewhere.
        lifecycle.suspect_start(observed, dispatch)
    dispatch.answered = True
    lifecycle.end(observed, dispatch, done, "" if done else "it was left open, and is still to do")
    lifecycle.settle(observed, bundle)


def _tell_worker(observed: ObservedCell, dispatch: Dispatch, key: str, **values: object) -> None:
    if observed.crew.id_at(dispatch.agent):
        observed.crew.notices[dispatch.agent] = Phrase.of(key, task=dispatch.task, board=dispatch.board, **values)
