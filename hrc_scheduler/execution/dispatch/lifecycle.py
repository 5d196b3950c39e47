"""The life of a bundle: its dispatches go out, start and end, and then it is settled as a whole."""

from hrc_scheduler.execution.commands import CancelGoal
from hrc_scheduler.execution.dispatch import board_flow
from hrc_scheduler.execution.dispatch.goals import goal_for
from hrc_scheduler.execution.state.board_record import BoardRecord, Phase, Span
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.plan import Assignment, PlanEntry
from hrc_scheduler.execution.state.records import Dispatch, Kind, LastDone, Stage
from hrc_scheduler.model.cell import Spot
from hrc_scheduler.model.snapshot import AgentAvailability


def start(observed: ObservedCell, entry: PlanEntry) -> None:
    """Send out an entry that the rules allow. A worker's half is held back until the cobots have accepted theirs."""
    board = observed.boards[entry.board]
    if board.station is None:
        board_flow.lay_down(observed, board, entry.station)
    if _is_needless_turn(board, entry):
        board.finish(entry.tasks[0], Span(observed.now, observed.now))
        board_flow.review(observed, board)
        return
    _note_face(observed, board, entry)
    team = sorted(entry.agents, key=observed.is_robot)
    bundle = ""
    for assignment in entry.assignments:
        for agent in assignment.agents:
            dispatch = _new_dispatch(observed, board, entry.station, assignment, agent)
            bundle = dispatch.bundle = bundle or dispatch.id
            observed.dispatches.add(dispatch)
            if observed.is_robot(agent):
                partner = next((other for other in team if other != agent), "")
                observed.presence.goals_heard_at[dispatch.id] = observed.now
                observed.outbox.send(goal_for(observed.cell, board, dispatch, partner))
            elif any(map(observed.is_robot, team)):
                dispatch.stage = Stage.HELD


def accept(observed: ObservedCell, dispatch: Dispatch) -> None:
    if dispatch.accepted:
        return
    dispatch.accepted = True
    observed.outbox.save(dispatch)
    bundle = observed.dispatches.bundle_of(dispatch)
    if all(other.accepted for other in bundle if observed.is_robot(other.agent)):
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


def withdraw(observed: ObservedCell, dispatch: Dispatch, note: str) -> None:
    """Take an instruction off the screen of a worker who has no partner, and is known not to be at it."""
    _close(observed, dispatch, False, note)
    settle(observed, [dispatch])


def call_off(observed: ObservedCell, dispatches: list[Dispatch], note: str) -> None:
    """Cobots are asked to stop. An instruction that has been shown stays, since the worker may be at it."""
    for dispatch in dispatches:
        if dispatch.stage is Stage.HELD:
            _close(observed, dispatch, False, note)
        elif dispatch.active and observed.is_robot(dispatch.agent):
            dispatch.note = note
            observed.outbox.save(dispatch)
            observed.outbox.send(CancelGoal(dispatch.agent, dispatch.id))


def abandon(observed: ObservedCell, bundle: list[Dispatch], note: str) -> None:
    """Call the bundle off, and count nothing that comes of it."""
    for dispatch in bundle:
        dispatch.void = True
        if dispatch.left_open:  # Nobody is at it, and it no longer matters whether it was done.
            suspect_start(observed, dispatch)
            dispatch.answered = True
            _close(observed, dispatch, False, note)
        if not dispatch.active:
            dispatch.question = ""  # Only a cobot that may still be at the board is worth the operator's time.
        observed.outbox.save(dispatch)
    call_off(observed, bundle, note)
    settle(observed, bundle)


def give_up_held(observed: ObservedCell, bundle: list[Dispatch]) -> None:
    """If it is unknown when the cobot began, the worker can no longer start with it."""
    if any(dispatch.stage is Stage.HELD for dispatch in bundle):
        call_off(observed, bundle, "the partners could not start together")


def settle(observed: ObservedCell, bundle: list[Dispatch]) -> None:
    """Close a bundle whose dispatches have all ended. One that is only half done goes to the operator first."""
    if any(dispatch.active or dispatch.question for dispatch in bundle):
        return
    board = observed.boards[bundle[0].board]
    is_void = bundle[0].void or board.phase is Phase.SCRAPPED
    failed = [dispatch for dispatch in bundle if dispatch.stage is Stage.NOT_DONE]
    half_done = 0 < len(failed) < len(bundle)
    if half_done and not is_void and not any(dispatch.answered for dispatch in failed):
        ask(observed, failed[0], f"Only half of a joint task was done ({failed[0].note}). Redo means both halves.")
        return
    routing = board.routing
    for dispatch in bundle:
        if failed or is_void:
            _discount(board, dispatch, "it was called off" if is_void else "the other half was not done")
        else:
            _credit(observed, board, dispatch)
        observed.dispatches.settle(dispatch)
    if board.disturbed and (failed or is_void or board.routing is not routing):
        # The plan in force took it for running, and so may have it, or what follows, ahead of the rework.
        observed.planning.want(f"rework on board {board.id}")
    elif failed and len(bundle) > 1:
        # A plan that was made while one half still ran could not give the task to others.
        observed.planning.want(f"{failed[0].task} on {board.id} was not done")
    if board.product.skills and (failed or is_void):
        board_flow.restaff(observed, board)  # Whoever is there now may lack the skill for another try.
    board_flow.review(observed, board)


def ask(observed: ObservedCell, dispatch: Dispatch, question: str) -> None:
    """Block the task's zone until the operator has looked."""
    if not dispatch.question:
        observed.alerts.add(f"{dispatch.task} on {dispatch.board} needs the operator. {question}")
        observed.planning.want(f"{dispatch.task} on {dispatch.board} waits for the operator")
    dispatch.question, dispatch.timed = question, False
    observed.outbox.save(dispatch)
    give_up_held(observed, observed.dispatches.bundle_of(dispatch))


def release_after(observed: ObservedCell, dispatch: Dispatch, end_s: float) -> AgentAvailability:
    """In time units, as the cell file's changeovers are."""
    agent = observed.cell.agent_by_id[dispatch.agent]
    task = observed.boards[dispatch.board].product.task_by_id[dispatch.task]
    spot = Spot(dispatch.board, dispatch.station, task.tool)
    return AgentAvailability.after(agent, task, spot, end_s / observed.unit_s)


def _is_needless_turn(board: BoardRecord, entry: PlanEntry) -> bool:
    """After a rework, the face that a turn would put up may be up already."""
    task, *partners = entry.tasks
    is_turn = board.disturbed and not partners and board.graph.is_turn(task)
    return is_turn and board.graph.face_changes[task].after == board.face


def _note_face(observed: ObservedCell, board: BoardRecord, entry: PlanEntry) -> None:
    """The face that a task needs is up when it starts: by the product's own tasks, or by a confirmed handling."""
    task = entry.tasks[0]
    face = board.graph.face_needed(task) if board.touched else board.graph.face_for(task)
    if face not in (None, board.face):
        board.face = face
        observed.outbox.save(board)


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


def _new_dispatch(
    observed: ObservedCell, board: BoardRecord, station: str, assignment: Assignment, agent: str
) -> Dispatch:
    task, alone = board.routing.task_by_id[assignment.task], len(assignment.agents) == 1
    nominal_s = dict(observed.cell.modes(task, station))[assignment.agents] * observed.unit_s
    factor = observed.pace.factor(observed.cell.agent_by_id[agent], board.product.revision, task.id) if alone else 1.0
    left_out = set(board.graph.parts(task.id)).difference(board.parts_to_do(task.id))
    return Dispatch(
        id=observed.dispatches.new_id(),
        bundle="",
        board=board.id,
        product=board.product.id,
        task=task.id,
        agent=agent,
        station=station,
        stage=Stage.SENT,
        sent_at=observed.now,
        nominal_s=nominal_s,
        expected_s=nominal_s * factor,
        timed=alone and task.id not in board.reworked,
        by_worker=not observed.is_robot(agent),
        left_out=left_out,
        person=observed.crew.id_at(agent),
    )


def _close(observed: ObservedCell, dispatch: Dispatch, done: bool, note: str) -> None:
    if dispatch.question:
        observed.planning.want(f"{dispatch.task} on {dispatch.board} is settled")
    was_active = dispatch.active
    dispatch.stage = Stage.DONE if done else Stage.NOT_DONE
    dispatch.ended_at, dispatch.note, dispatch.question = observed.now, note, ""
    observed.presence.goals_heard_at.pop(dispatch.id, None)
    observed.outbox.save(dispatch)
    if was_active:  # If not, the operator has only answered for it, and its agents may be elsewhere by now.
        _release_agents(observed, dispatch)


def _release_agents(observed: ObservedCell, dispatch: Dispatch) -> None:
    """Rest and changeovers count from now, for those of its task who began and have ended."""
    for other in observed.dispatches.bundle_of(dispatch):
        if other.task == dispatch.task and other.started_at is not None and not other.active:
            releases = observed.counters.last_releases.setdefault(other.agent, [])
            from_last_finished = releases[:1]
            releases[:] = [*from_last_finished, release_after(observed, other, observed.now)]


def _discount(board: BoardRecord, dispatch: Dispatch, why: str) -> None:
    may_have_happened = dispatch.stage is Stage.DONE or dispatch.answered
    if dispatch.void and may_have_happened and dispatch.task in board.graph.closing_tasks:
        board.must_be_returned = True
    if dispatch.stage is Stage.DONE:
        dispatch.stage, dispatch.note = Stage.NOT_DONE, why
    if dispatch.started_at is not None and dispatch.task in board.graph.face_changes:
        board.face = None


def _credit(observed: ObservedCell, board: BoardRecord, dispatch: Dispatch) -> None:
    task, agent = dispatch.task, dispatch.agent
    span = Span(dispatch.start, observed.now if dispatch.ended_at is None else dispatch.ended_at)
    other_half = board.done.get(task, span)
    board.finish(task, Span(min(span.start, other_half.start), max(span.end, other_half.end)), dispatch.left_out)
    _note_effect(board, dispatch)
    observed.dispatches.recent.append(dispatch)
    counters = observed.counters
    counters.last_releases[agent] = counters.last_releases.get(agent, [])[-1:]
    is_at_the_screen = dispatch.asked_as or (
        dispatch.left_open_at is None and dispatch.person == observed.crew.id_at(agent)
    )
    if not observed.is_robot(agent) and is_at_the_screen:
        left_out = frozenset(dispatch.left_out)
        counters.last_done[agent] = LastDone(
            dispatch.id, Kind.TASK, board.id, task, dispatch.station, span.end, left_out
        )
    # Nobody knows for how much of a break a worker went on, whereas a cobot never stops for one.
    met_time_off = not observed.is_robot(agent) and any(observed.working_time.off_within(*span))
    if dispatch.timed and not met_time_off and dispatch.nominal_s > 0 and observed.settings.learn_durations:
        ratio = (span.end - span.start) / dispatch.nominal_s
        for samples in observed.pace.observe(observed.cell.agent_by_id[agent], board.product.revision, task, ratio):
            observed.outbox.save(samples)


def _note_effect(board: BoardRecord, dispatch: Dispatch) -> None:
    """What the finished task has done to the board itself."""
    graph, task = board.graph, dispatch.task
    if task in graph.face_changes:
        board.face = graph.face_changes[task].after if graph.is_turn(task) or not board.disturbed else None
    if graph.step(task) == "unload":
        board.must_be_removed = False
    elif graph.step(task) == "place":
        board.to_unsolder -= set(graph.parts(task)) - dispatch.left_out
