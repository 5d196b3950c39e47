"""The life of a job: its dispatches go out, start and end, and then it is settled as a whole."""

from hrc_scheduler.execution.commands import CancelGoal, SendGoal
from hrc_scheduler.execution.dispatch.eligibility import stations_for
from hrc_scheduler.execution.replanning.horizon import is_pressing
from hrc_scheduler.execution.state.observed_cell import Floor
from hrc_scheduler.execution.state.plan import Part, Step
from hrc_scheduler.execution.state.records import BoardRecord, Dispatch, Phase, Span, Stage
from hrc_scheduler.model.cell import Spot
from hrc_scheduler.model.geometry import tool_target
from hrc_scheduler.model.snapshot import Release


def start(floor: Floor, step: Step) -> None:
    """Send out a step that the rules allow. A worker's half is held back until the cobots have accepted theirs."""
    board = floor.boards[step.board]
    if board.station is None:
        _lay_down(floor, board, step.station)
    team = sorted(step.agents, key=lambda agent: floor.cell.agent_by_id[agent].is_robot)
    has_robot = floor.cell.agent_by_id[team[-1]].is_robot
    job = f"{floor.ledger.name}-{floor.ledger.dispatches + 1}"
    for part in step.parts:
        for agent in part.agents:
            dispatch = _record(floor, job, board, step.station, part, agent)
            if floor.cell.agent_by_id[agent].is_robot:
                _send_goal(floor, board, dispatch, next((other for other in team if other != agent), ""))
            elif has_robot:
                dispatch.stage = Stage.HELD


def accept(floor: Floor, dispatch: Dispatch) -> None:
    if dispatch.accepted:
        return
    dispatch.accepted = True
    floor.save(dispatch)
    job = floor.job_of(dispatch)
    if all(other.accepted for other in job if floor.cell.agent_by_id[other.agent].is_robot):
        for other in job:
            if other.stage is Stage.HELD:
                other.stage, other.sent_at = Stage.SENT, floor.now
                floor.save(other)


def confirm_start(floor: Floor, dispatch: Dispatch, at: float) -> None:
    """The agent is known to have begun: the board is touched, and the task's part has moved."""
    _note_start(floor, dispatch, at)
    _move_part(floor, dispatch)


def suspect_start(floor: Floor, dispatch: Dispatch) -> None:
    """A try that came to nothing may have put its part into the buffer, and need not have taken one out."""
    _note_start(floor, dispatch, dispatch.sent_at)
    if floor.boards[dispatch.board].buffer_change(dispatch.task) > 0:
        _move_part(floor, dispatch)


def end(floor: Floor, dispatch: Dispatch, done: bool, note: str = "") -> None:
    """One agent has ended its part. If it is not done, partners who can still be stopped are."""
    _close(floor, dispatch, done, note)
    if not done:
        call_off(floor, floor.job_of(dispatch), f"{dispatch.agent} did not do {dispatch.task}")


def call_off(floor: Floor, dispatches: list[Dispatch], note: str) -> None:
    """Cobots are asked to stop. An instruction that has been shown stays, since the worker may be at it."""
    for dispatch in dispatches:
        if dispatch.stage is Stage.HELD:
            _close(floor, dispatch, False, note)
        elif dispatch.active and floor.cell.agent_by_id[dispatch.agent].is_robot:
            dispatch.note = note
            floor.save(dispatch)
            floor.commands.append(CancelGoal(dispatch.agent, dispatch.id))


def give_up_held(floor: Floor, job: list[Dispatch]) -> None:
    """If it is unknown when the cobot began, the worker can no longer start with it."""
    if any(dispatch.stage is Stage.HELD for dispatch in job):
        call_off(floor, job, "the partners could not start together")


def settle(floor: Floor, job: list[Dispatch]) -> None:
    """Close a job whose dispatches have all ended. One that is only half done goes to the operator first."""
    if any(dispatch.active or dispatch.question for dispatch in job):
        return
    board = floor.boards[job[0].board]
    failed = [dispatch for dispatch in job if dispatch.stage is Stage.NOT_DONE]
    half_done = 0 < len(failed) < len(job)
    if half_done and board.phase is not Phase.SCRAPPED and not any(dispatch.answered for dispatch in failed):
        ask(floor, failed[0], f"Only half of a joint task was done ({failed[0].note}). Redo means both halves.")
        return
    for dispatch in job:
        if not failed:
            _credit(floor, board, dispatch)
        elif dispatch.stage is Stage.DONE:
            dispatch.stage, dispatch.note = Stage.NOT_DONE, "the other half of the joint task was not done"
        dispatch.settled = True
        floor.save(floor.dispatches.pop(dispatch.id))
    review_board(floor, board)


def ask(floor: Floor, dispatch: Dispatch, question: str) -> None:
    """Block the task's zone until the operator has looked."""
    if not dispatch.question:
        floor.alert(f"{dispatch.task} on {dispatch.board} needs the operator. {question}")
        floor.want_plan(f"{dispatch.task} on {dispatch.board} waits for the operator")
    dispatch.question, dispatch.timed = question, False
    floor.save(dispatch)
    give_up_held(floor, floor.job_of(dispatch))


def review_board(floor: Floor, board: BoardRecord) -> None:
    """Once nothing runs on it, a board that has ended leaves its station, and so does one that nobody has touched."""
    floor.save(board)
    if board.ended_at is not None or floor.on_board(board.id):
        return
    finished = len(board.done) == len(board.product.tasks)
    has_ended = finished or board.phase is Phase.SCRAPPED
    if board.station is not None and (has_ended or not board.touched):
        floor.stations[board.station].board = None
    if has_ended:
        if board.phase is not Phase.SCRAPPED:
            board.phase = Phase.DONE
            floor.ledger.boards_done += 1
        board.ended_at = floor.now
        floor.ended[board.id] = floor.boards.pop(board.id)
        floor.shelved.pop(board.id, None)
        if floor.settings.replan_on_progress or any(name not in floor.agenda.by_board for name in floor.boards):
            floor.want_plan(f"board {board.id} is {board.phase.value}", urgent=False)
    elif not board.touched:
        board.station = None
        restaff(floor, board)


def restaff(floor: Floor, board: BoardRecord) -> None:
    """Work out where the board can be built. Bars that would leave it nowhere are lifted."""
    board.stations = stations_for(floor.cell, board)
    if not board.stations and board.barred:
        board.barred.clear()
        board.stations = stations_for(floor.cell, board)
    floor.save(board)


def _lay_down(floor: Floor, board: BoardRecord, station: str) -> None:
    board.station, floor.stations[station].board = station, board.id
    floor.save(board)
    for other in filter(None, map(floor.boards.get, floor.agenda.by_board)):
        other.overtaken += other.station is None and other.number < board.number
    if is_pressing(floor, board):
        floor.want_plan(f"board {board.id}, which is urgent, has begun")


def _note_start(floor: Floor, dispatch: Dispatch, at: float) -> None:
    if dispatch.started_at is None:
        board = floor.boards[dispatch.board]
        dispatch.started_at, board.touched = at, True
        floor.save(dispatch)
        floor.save(board)


def _move_part(floor: Floor, dispatch: Dispatch) -> None:
    board = floor.boards[dispatch.board]
    if change := board.buffer_change(dispatch.task):
        board.parts += change
        board.counted.add(dispatch.task)
        floor.save(board)


def _record(floor: Floor, job: str, board: BoardRecord, station: str, part: Part, agent: str) -> Dispatch:
    floor.ledger.dispatches += 1
    task, alone = board.product.task_by_id[part.task], len(part.agents) == 1
    nominal_s = dict(floor.cell.modes(task, station))[part.agents] * floor.unit_s
    factor = floor.pace.factor(floor.cell.agent_by_id[agent], board.product.id, task.id) if alone else 1.0
    dispatch = Dispatch(
        id=f"{floor.ledger.name}-{floor.ledger.dispatches}",
        job=job,
        board=board.id,
        product=board.product.id,
        task=task.id,
        agent=agent,
        station=station,
        stage=Stage.SENT,
        sent_at=floor.now,
        nominal_s=nominal_s,
        expected_s=nominal_s * factor,
        timed=alone,
    )
    floor.dispatches[dispatch.id] = dispatch
    floor.save(dispatch)
    return dispatch


def _send_goal(floor: Floor, board: BoardRecord, dispatch: Dispatch, partner: str) -> None:
    task = board.product.task_by_id[dispatch.task]
    floor.heard_at[dispatch.id] = floor.now
    floor.commands.append(
        SendGoal(
            robot=dispatch.agent,
            dispatch=dispatch.id,
            board=board.id,
            task=task.id,
            station=dispatch.station,
            tool=task.tool or "",
            target=tool_target(floor.cell, dispatch.station, board.product, task),
            duration_s=dispatch.nominal_s,
            partner=partner,
        )
    )


def _close(floor: Floor, dispatch: Dispatch, done: bool, note: str) -> None:
    if dispatch.question:
        floor.want_plan(f"{dispatch.task} on {dispatch.board} is settled")
    dispatch.stage = Stage.DONE if done else Stage.NOT_DONE
    dispatch.ended_at, dispatch.note, dispatch.question = floor.now, note, ""
    floor.heard_at.pop(dispatch.id, None)
    floor.save(dispatch)
    for other in floor.job_of(dispatch):
        if other.task == dispatch.task and other.started_at is not None and not other.active:
            trail = floor.ledger.trails.setdefault(other.agent, [])
            trail[1:] = [release_after(floor, other, floor.now)]


def release_after(floor: Floor, dispatch: Dispatch, end_s: float) -> Release:
    """In time units, as the cell file's changeovers are."""
    agent, task = floor.cell.agent_by_id[dispatch.agent], floor.boards[dispatch.board].product.task_by_id[dispatch.task]
    return Release.after(agent, task, Spot(dispatch.board, dispatch.station, task.tool), end_s / floor.unit_s)


def _credit(floor: Floor, board: BoardRecord, dispatch: Dispatch) -> None:
    span = Span(dispatch.start, floor.now if dispatch.ended_at is None else dispatch.ended_at)
    other_half = board.done.get(dispatch.task, span)
    board.done[dispatch.task] = Span(min(span.start, other_half.start), max(span.end, other_half.end))
    floor.recent_work.append(dispatch)
    del floor.ledger.trails.get(dispatch.agent, [])[:-1]
    if dispatch.timed and dispatch.nominal_s > 0 and floor.settings.learn_durations:
        ratio = (span.end - span.start) / dispatch.nominal_s
        for samples in floor.pace.observe(
            floor.cell.agent_by_id[dispatch.agent], dispatch.product, dispatch.task, ratio
        ):
            floor.save(samples)
