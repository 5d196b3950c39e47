"""The life of a bundle: its dispatches go out, start and end, and then it is settled as a whole."""

from hrc_scheduler.execution.commands import CancelGoal, SendGoal
from hrc_scheduler.execution.dispatch.eligibility import stations_for
from hrc_scheduler.execution.replanning.horizon import is_pressing
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.plan import Assignment, PlanEntry
from hrc_scheduler.execution.state.records import BoardRecord, Dispatch, Phase, Span, Stage
from hrc_scheduler.model.cell import Spot
from hrc_scheduler.model.geometry import part_targets, point_targets, tool_target
from hrc_scheduler.model.snapshot import AgentAvailability


def start(observed: ObservedCell, entry: PlanEntry) -> None:
    """Send out an entry that the rules allow. A worker's half is held back until the cobots have accepted theirs."""
    board = observed.boards[entry.board]
    if board.station is None:
        _lay_down(observed, board, entry.station)
    team = sorted(entry.agents, key=lambda agent: observed.cell.agent_by_id[agent].is_robot)
    has_robot = observed.cell.agent_by_id[team[-1]].is_robot
    bundle = f"{observed.counters.name}-{observed.counters.dispatches + 1}"
    for assignment in entry.assignments:
        for agent in assignment.agents:
            dispatch = _record(observed, bundle, board, entry.station, assignment, agent)
            if observed.cell.agent_by_id[agent].is_robot:
                _send_goal(observed, board, dispatch, next((other for other in team if other != agent), ""))
            elif has_robot:
                dispatch.stage = Stage.HELD


def accept(observed: ObservedCell, dispatch: Dispatch) -> None:
    if dispatch.accepted:
        return
    dispatch.accepted = True
    observed.outbox.save(dispatch)
    bundle = observed.dispatches.bundle_of(dispatch)
    if all(other.accepted for other in bundle if observed.cell.agent_by_id[other.agent].is_robot):
        for other in bundle:
            if other.stage is Stage.HELD:
                other.stage, other.sent_at = Stage.SENT, observed.now
                observed.outbox.save(other)


def confirm_start(observed: ObservedCell, dispatch: Dispatch, at: float) -> None:
    """The agent is known to have begun: the board is touched, and the task's part has moved."""
    _note_start(observed, dispatch, at)
    _move_part(observed, dispatch)


def suspect_start(observed: ObservedCell, dispatch: Dispatch) -> None:
    """A try that came to nothing may have put its part into the buffer, and need not have taken one out."""
    _note_start(observed, dispatch, dispatch.sent_at)
    if observed.boards[dispatch.board].buffer_change(dispatch.task) > 0:
        _move_part(observed, dispatch)


def end(observed: ObservedCell, dispatch: Dispatch, done: bool, note: str = "") -> None:
    """One agent has ended its part. If it is not done, partners who can still be stopped are."""
    _close(observed, dispatch, done, note)
    if not done:
        call_off(observed, observed.dispatches.bundle_of(dispatch), f"{dispatch.agent} did not do {dispatch.task}")


def call_off(observed: ObservedCell, dispatches: list[Dispatch], note: str) -> None:
    """Cobots are asked to stop. An instruction that has been shown stays, since the worker may be at it."""
    for dispatch in dispatches:
        if dispatch.stage is Stage.HELD:
            _close(observed, dispatch, False, note)
        elif dispatch.active and observed.cell.agent_by_id[dispatch.agent].is_robot:
            dispatch.note = note
            observed.outbox.save(dispatch)
            observed.outbox.send(CancelGoal(dispatch.agent, dispatch.id))


def give_up_held(observed: ObservedCell, bundle: list[Dispatch]) -> None:
    """If it is unknown when the cobot began, the worker can no longer start with it."""
    if any(dispatch.stage is Stage.HELD for dispatch in bundle):
        call_off(observed, bundle, "the partners could not start together")


def settle(observed: ObservedCell, bundle: list[Dispatch]) -> None:
    """Close a bundle whose dispatches have all ended. One that is only half done goes to the operator first."""
    if any(dispatch.active or dispatch.question for dispatch in bundle):
        return
    board = observed.boards[bundle[0].board]
    failed = [dispatch for dispatch in bundle if dispatch.stage is Stage.NOT_DONE]
    half_done = 0 < len(failed) < len(bundle)
    if half_done and board.phase is not Phase.SCRAPPED and not any(dispatch.answered for dispatch in failed):
        ask(observed, failed[0], f"Only half of a joint task was done ({failed[0].note}). Redo means both halves.")
        return
    for dispatch in bundle:
        if not failed:
            _credit(observed, board, dispatch)
        elif dispatch.stage is Stage.DONE:
            dispatch.stage, dispatch.note = Stage.NOT_DONE, "the other half of the joint task was not done"
        observed.dispatches.settle(dispatch)
    review_board(observed, board)


def ask(observed: ObservedCell, dispatch: Dispatch, question: str) -> None:
    """Block the task's zone until the operator has looked."""
    if not dispatch.question:
        observed.alerts.add(f"{dispatch.task} on {dispatch.board} needs the operator. {question}")
        observed.planning.want(f"{dispatch.task} on {dispatch.board} waits for the operator")
    dispatch.question, dispatch.timed = question, False
    observed.outbox.save(dispatch)
    give_up_held(observed, observed.dispatches.bundle_of(dispatch))


def review_board(observed: ObservedCell, board: BoardRecord) -> None:
    """Once nothing runs on it, a board that has ended leaves its station, and so does one that nobody has touched."""
    observed.outbox.save(board)
    if board.ended_at is not None or observed.dispatches.on_board(board.id):
        return
    finished = len(board.done) == len(board.product.tasks)
    has_ended = finished or board.phase is Phase.SCRAPPED
    if board.station is not None and (has_ended or not board.touched):
        observed.fixtures.vacate(board.station)
    if has_ended:
        observed.boards.end(board)
        observed.planning.unplannable.pop(board.id, None)
        if observed.settings.replan_on_progress or any(
            name not in observed.planning.agenda.by_board for name in observed.boards
        ):
            observed.planning.want(f"board {board.id} is {board.phase.value}", urgent=False)
    elif not board.touched:
        board.station = None
        restaff(observed, board)


def restaff(observed: ObservedCell, board: BoardRecord) -> None:
    """Work out where the board can be built. Bars that would leave it nowhere are lifted."""
    board.stations = stations_for(observed.cell, board)
    if not board.stations and board.barred:
        board.barred.clear()
        board.stations = stations_for(observed.cell, board)
    observed.outbox.save(board)


def _lay_down(observed: ObservedCell, board: BoardRecord, station: str) -> None:
    observed.fixtures.occupy(station, board)
    observed.outbox.save(board)
    for other in filter(None, map(observed.boards.get, observed.planning.agenda.by_board)):
        other.overtaken += other.station is None and other.number < board.number
    if is_pressing(observed, board):
        observed.planning.want(f"board {board.id}, which is urgent, has begun")


def _note_start(observed: ObservedCell, dispatch: Dispatch, at: float) -> None:
    if dispatch.started_at is None:
        board = observed.boards[dispatch.board]
        dispatch.started_at, board.touched = at, True
        observed.outbox.save(dispatch)
        observed.outbox.save(board)


def _move_part(observed: ObservedCell, dispatch: Dispatch) -> None:
    board = observed.boards[dispatch.board]
    if change := board.buffer_change(dispatch.task):
        board.parts += change
        board.counted.add(dispatch.task)
        observed.outbox.save(board)


def _record(
    observed: ObservedCell, bundle: str, board: BoardRecord, station: str, assignment: Assignment, agent: str
) -> Dispatch:
    observed.counters.dispatches += 1
    task, alone = board.product.task_by_id[assignment.task], len(assignment.agents) == 1
    nominal_s = dict(observed.cell.modes(task, station))[assignment.agents] * observed.unit_s
    factor = observed.pace.factor(observed.cell.agent_by_id[agent], board.product.id, task.id) if alone else 1.0
    dispatch = Dispatch(
        id=f"{observed.counters.name}-{observed.counters.dispatches}",
        bundle=bundle,
        board=board.id,
        product=board.product.id,
        task=task.id,
        agent=agent,
        station=station,
        stage=Stage.SENT,
        sent_at=observed.now,
        nominal_s=nominal_s,
        expected_s=nominal_s * factor,
        timed=alone,
    )
    observed.dispatches.add(dispatch)
    return dispatch


def _send_goal(observed: ObservedCell, board: BoardRecord, dispatch: Dispatch, partner: str) -> None:
    task = board.product.task_by_id[dispatch.task]
    observed.presence.goals_heard_at[dispatch.id] = observed.now
    observed.outbox.send(
        SendGoal(
            robot=dispatch.agent,
            dispatch=dispatch.id,
            board=board.id,
            task=task.id,
            station=dispatch.station,
            tool=task.tool or "",
            target=tool_target(observed.cell, dispatch.station, board.product, task),
            duration_s=dispatch.nominal_s,
            partner=partner,
            step=task.step or "",
            face=task.face or "",
            parts=part_targets(observed.cell, dispatch.station, board.product, task),
            points=point_targets(observed.cell, dispatch.station, board.product, task),
        )
    )


def _close(observed: ObservedCell, dispatch: Dispatch, done: bool, note: str) -> None:
    if dispatch.question:
        observed.planning.want(f"{dispatch.task} on {dispatch.board} is settled")
    dispatch.stage = Stage.DONE if done else Stage.NOT_DONE
    dispatch.ended_at, dispatch.note, dispatch.question = observed.now, note, ""
    observed.presence.goals_heard_at.pop(dispatch.id, None)
    observed.outbox.save(dispatch)
    for other in observed.dispatches.bundle_of(dispatch):
        if other.task == dispatch.task and other.started_at is not None and not other.active:
            trail = observed.counters.last_releases.setdefault(other.agent, [])
            trail[1:] = [release_after(observed, other, observed.now)]


def release_after(observed: ObservedCell, dispatch: Dispatch, end_s: float) -> AgentAvailability:
    """In time units, as the cell file's changeovers are."""
    agent, task = (
        observed.cell.agent_by_id[dispatch.agent],
        observed.boards[dispatch.board].product.task_by_id[dispatch.task],
    )
    return AgentAvailability.after(
        agent, task, Spot(dispatch.board, dispatch.station, task.tool), end_s / observed.unit_s
    )


def _credit(observed: ObservedCell, board: BoardRecord, dispatch: Dispatch) -> None:
    span = Span(dispatch.start, observed.now if dispatch.ended_at is None else dispatch.ended_at)
    other_half = board.done.get(dispatch.task, span)
    board.done[dispatch.task] = Span(min(span.start, other_half.start), max(span.end, other_half.end))
    observed.dispatches.recent.append(dispatch)
    del observed.counters.last_releases.get(dispatch.agent, [])[:-1]
    if dispatch.timed and dispatch.nominal_s > 0 and observed.settings.learn_durations:
        ratio = (span.end - span.start) / dispatch.nominal_s
        for samples in observed.pace.observe(
            observed.cell.agent_by_id[dispatch.agent], dispatch.product, dispatch.task, ratio
        ):
            observed.outbox.save(samples)
