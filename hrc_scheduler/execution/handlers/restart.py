"""Going on from the journal, in a cell whose file may have changed meanwhile."""

from hrc_scheduler.execution.dispatch import board_flow, handling, lifecycle
from hrc_scheduler.execution.handlers import called_off_goals, crew, shown_tasks
from hrc_scheduler.execution.state.board_record import Phase
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.records import Dispatch, Stage


def fit_to_cell(observed: ObservedCell) -> None:
    """Whatever no longer fits is handed over, held or set aside. The rest of the cell goes on."""
    _file_samples_by_revision(observed)
    newcomers = observed.crew.take_in_file()
    handed_over = _fit_dispatches(observed)
    _drop_what_is_gone(observed)
    for board in observed.boards.values():
        if board.station in observed.cell.station_by_id:
            observed.fixtures.occupy(board.station or "", board)
        elif board.station is not None:
            observed.alerts.add(f"Board {board.id} lay at {board.station}, which the cell file no longer has.")
            board.must_be_returned |= board.touched
            board.station, board.touched = None, False
            observed.outbox.save(board)
    for dispatch in handed_over:
        shown_tasks.leave_open(observed, dispatch)
    _fit_crew(observed, newcomers)
    for board in list(observed.boards.values()):
        observed.products.keep_revision(board.product)
        board_flow.restaff(observed, board)
        if board.station is not None:
            board_flow.review(observed, board)


def resume_work(observed: ObservedCell) -> None:
    """Workers see the same instruction again, and cobots are asked for their results once they are seen."""
    for dispatch in observed.dispatches.values():
        dispatch.timed = False
        if dispatch.active and observed.is_robot(dispatch.agent):
            observed.presence.goals_heard_at[dispatch.id] = observed.now
        bundle = observed.dispatches.bundle_of(dispatch)
        lifecycle.give_up_held(observed, bundle)
        is_workers_half = len(bundle) > 1 and not observed.is_robot(dispatch.agent)
        dispatch.maybe_unseen |= is_workers_half and dispatch.started_at is None
    for goal in observed.stray_goals():
        goal.heard_at = observed.now
    if observed.boards:
        observed.presence.note_loss(observed.now)
        observed.planning.want("the coordinator has restarted")


def _fit_dispatches(observed: ObservedCell) -> list[Dispatch]:
    """Returns those that another worker has taken over with their station."""
    handed_over = []
    for dispatch in list(observed.dispatches.values()):
        if dispatch.by_worker or (_fits(observed, dispatch) and not observed.is_robot(dispatch.agent)):
            dispatch.person = dispatch.person or dispatch.agent  # An older journal knows only workers.
        if dispatch.settled or _fits(observed, dispatch):
            continue
        if _hand_over(observed, dispatch):
            handed_over.append(dispatch)
        else:
            _give_up(observed, dispatch)
    return handed_over


def _fit_crew(observed: ObservedCell, newcomers: list[str]) -> None:
    """People stay signed in. In a cell file that names none, each new worker is there from the start."""
    workers, roster = [worker.id for worker in observed.cell.workers], observed.crew
    for worker, person in list(observed.counters.signed_in.items()):
        if worker not in workers or person not in roster.people:
            crew.leave(observed, worker)
    for worker in () if roster.file_names_people else newcomers:
        if not roster.id_at(worker) and not roster.worker_of(worker):
            crew.arrive(observed, worker, person=worker)
    for worker in workers:
        for dispatch in observed.dispatches.of_agent(worker):
            if dispatch.person != roster.id_at(worker) and not dispatch.left_open:
                shown_tasks.leave_open(observed, dispatch)
        if roster.id_at(worker):
            shown_tasks.ask_about_open_tasks(observed, worker)
        elif at_hand := observed.fixtures.handling_by(worker):
            handling.take_back(observed, at_hand)


def _file_samples_by_revision(observed: ObservedCell) -> None:
    """Times that an older journal has under a product's id go to the revision that is in force now."""
    if observed.counters.samples_by_revision or not observed.settings.learn_durations:
        return
    observed.counters.samples_by_revision = True
    for product in observed.products.values():
        for samples in observed.pace.rename(product.id, product.revision):
            observed.outbox.save(samples)


def _fits(observed: ObservedCell, dispatch: Dispatch) -> bool:
    return dispatch.agent in observed.cell.agent_by_id and dispatch.station in observed.stations_of(dispatch.agent)


def _hand_over(observed: ObservedCell, dispatch: Dispatch) -> bool:
    """A worker's task stays with its station. Whoever works there now is asked whether it was done."""
    worker = observed.cell.worker_at.get(dispatch.station)
    if worker is None or not dispatch.by_worker:
        return False
    dispatch.agent, dispatch.asked_as = worker.id, ""
    observed.outbox.save(dispatch)
    return True


def _give_up(observed: ObservedCell, misfit: Dispatch) -> None:
    """Nobody can say any more how the task ended, so its board waits until somebody has looked."""
    board = observed.boards[misfit.board]
    for dispatch in observed.dispatches.bundle_of(misfit):
        if dispatch.active and dispatch.agent in observed.cell.agent_by_id and observed.is_robot(dispatch.agent):
            called_off_goals.remember(observed, dispatch, counted_as_done=False)
        dispatch.stage, dispatch.ended_at = Stage.NOT_DONE, observed.now
        dispatch.note, dispatch.question = "the cell file has changed", ""
        observed.dispatches.settle(dispatch)
    board.touched = True
    if board.phase is Phase.ACTIVE:
        board.phase = Phase.ON_HOLD
    observed.outbox.save(board)
    observed.alerts.add(
        f"{misfit.agent} had {misfit.task} on {board.id} at {misfit.station}, and by the cell file no longer works "
        "there. The board is on hold. Release it to have the task done again, or first report it in done_tasks."
    )


def _drop_what_is_gone(observed: ObservedCell) -> None:
    cell, counters = observed.cell, observed.counters
    for pending in list(observed.fixtures.handlings.values()):
        worker = cell.worker_at.get(pending.station)
        if pending.station not in cell.station_by_id:
            handling.withdraw(observed, pending)
        elif pending.worker and (worker is None or worker.id != pending.worker):
            handling.take_back(observed, pending)
    robots = {robot.id for robot in cell.robots}
    counters.called_off = {name: goal for name, goal in counters.called_off.items() if goal.robot in robots}
    for agent in counters.last_releases.keys() - cell.agent_by_id.keys():
        del counters.last_releases[agent]
    counters.last_done = {
        worker.id: last
        for worker in cell.workers
        if (last := counters.last_done.get(worker.id)) and last.station in cell.stations_of(worker)
    }
