"""What is happening in the cell, as a `CellState` message."""

from std_msgs.msg import Header

from hrc_scheduler.execution.dispatch import preconditions
from hrc_scheduler.execution.dispatch.instructions import fitted_parts, handling_ref, task_ref
from hrc_scheduler.execution.dispatcher import Dispatcher
from hrc_scheduler.execution.handlers.liveness import overdue_text
from hrc_scheduler.execution.replanning.estimates import expected_board_ends, expected_end, lateness_s
from hrc_scheduler.execution.replanning.horizon import is_wanted, queue
from hrc_scheduler.execution.state.board_record import BoardRecord
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.questions import Question
from hrc_scheduler.execution.state.records import Dispatch, Kind
from hrc_scheduler.model.geometry import CELL_FRAME
from hrc_scheduler.msg import AgentStatus, Alert, BoardStatus, CellState, ScheduledTask, StationStatus
from hrc_scheduler.msg import Question as QuestionMessage
from hrc_scheduler.ros.coordinator.calendar import calendar_fields
from hrc_scheduler.ros.coordinator.from_msgs import STATION_STATES, code_of
from hrc_scheduler.ros.coordinator.to_msgs import kind_code, task_ref_message
from hrc_scheduler.ros.running import stamp_of

MAX_BOARDS = 200


def cell_state_message(dispatcher: Dispatcher, halted: str, last: CellState) -> CellState:
    """Finished work is taken over from the last message, since a report waits while this one is built."""
    observed = dispatcher.observed
    finished = {work.dispatch_id: work for work in last.work if work.state == ScheduledTask.DONE}
    return CellState(
        header=Header(stamp=stamp_of(observed.counters.outside_time), frame_id=CELL_FRAME),
        now_s=float(observed.now),
        speed=float(dispatcher.clock.speed),
        paused=observed.counters.paused,
        halted=halted or observed.fault,
        agents=[_agent(dispatcher, agent) for agent in observed.cell.agent_by_id],
        stations=[_station(observed, name) for name in observed.cell.station_by_id],
        boards=_boards(observed),
        boards_open=len(observed.boards),
        boards_done=observed.counters.boards_done,
        work=[
            finished.get(dispatch.id) or _work(observed, dispatch)
            for dispatch in (*observed.dispatches.recent, *observed.dispatches.values())
        ],
        questions=[_question(observed, question) for question in observed.questions()],
        alerts=[Alert(at_s=float(alert.at), text=alert.text) for alert in observed.alerts],
        **calendar_fields(observed),
    )


def _station(observed: ObservedCell, name: str) -> StationStatus:
    heartbeat, board = observed.presence.stations[name], observed.board_at(name)
    board_id = board.id if board else ""
    if (handling := observed.fixtures.handlings.get(name)) and handling.kind is Kind.REMOVE_BOARD:
        board_id, board = handling.board, observed.boards.open_or_ended(handling.board)
    return StationStatus(
        station_id=name,
        state=code_of(heartbeat.state, STATION_STATES),
        detail=heartbeat.detail,
        board_id=board_id,
        face=(board.face or "") if board else "",
        fitted_parts=list(fitted_parts(board)) if board else [],
    )


def _agent(dispatcher: Dispatcher, agent: str) -> AgentStatus:
    status = _agent_activity(dispatcher, agent)
    status.person_id = dispatcher.observed.crew.id_at(agent)
    return status


def _agent_activity(dispatcher: Dispatcher, agent: str) -> AgentStatus:
    observed = dispatcher.observed
    work, absent = observed.dispatches.work_of(agent), preconditions.why_agent_absent(observed, agent)
    if handling := observed.fixtures.handling_by(agent):
        task = handling_ref(handling)
        reason = overdue_text(observed, agent, task.task, task.board, handling.sent_at) if handling.overran else ""
        return AgentStatus(
            agent_id=agent,
            state=AgentStatus.WORKING,
            dispatch_id=handling.id,
            task=task_ref_message(task),
            reason=reason,
        )
    if work is None:
        wait = dispatcher.waits.get(agent)
        state = AgentStatus.AWAY if absent else AgentStatus.WAITING
        return AgentStatus(agent_id=agent, state=state, reason=wait.text if wait else "")
    overdue = overdue_text(observed, agent, work.task, work.board, work.sent_at) if work.overran else ""
    return AgentStatus(
        agent_id=agent,
        state=AgentStatus.IN_DOUBT if work.question else AgentStatus.WORKING,
        dispatch_id=work.id,
        task=task_ref_message(task_ref(observed, work.board, work.task)),
        reason=absent.text if absent else overdue,
    )


def _boards(observed: ObservedCell) -> list[BoardStatus]:
    ended = sorted(observed.boards.ended.values(), key=lambda board: board.ended_at or 0.0)
    waiting = queue(observed)[: MAX_BOARDS - len(ended)]
    ends = expected_board_ends(observed, waiting) | {board.id: board.ended_at or 0.0 for board in ended}
    return [with_outlook(observed, board, board_status(board), ends.get(board.id)) for board in (*ended, *waiting)]


def with_outlook(observed: ObservedCell, board: BoardRecord, status: BoardStatus, end_s: float | None) -> BoardStatus:
    """Fills in its planned station, its expected end and its lateness."""
    planned = observed.planning.agenda.by_board.get(board.id)
    # A board that has just been held is in the plan until the next one comes.
    if planned and not status.station_id and is_wanted(observed, board):
        status.station_id = planned[0].station
    status.expected_end_s = -1.0 if end_s is None else float(end_s)
    status.late_s = float(lateness_s(observed, board, end_s))
    return status


def board_status(board: BoardRecord) -> BoardStatus:
    """All that its record says. The plan and the calendar add the rest."""
    return BoardStatus(
        board_id=board.id,
        product_id=board.product.id,
        state=getattr(BoardStatus, board.state.name),
        station_id=board.station or board.pinned or "",
        rush=board.rush,
        task_count=len(board.product.tasks),
        done_tasks=list(board.done) if board.ended_at is None else [],
        has_due=board.due is not None,
        due_s=float(board.due or 0),
        expected_end_s=-1.0 if board.ended_at is None else float(board.ended_at),
        revision=board.product.revision,
        missing_parts=sorted(board.missing),
        set_aside=board.set_aside,
        serial=board.serial or board.id,
        order_id=board.order,
        number=board.number,
        release_s=float(board.release),
        started=bool(board.touched or board.done or board.started_at is not None),
        archived=bool(board.archive),
    )


def _work(observed: ObservedCell, dispatch: Dispatch) -> ScheduledTask:
    open_state = ScheduledTask.IN_DOUBT if dispatch.question else ScheduledTask.RUNNING
    return ScheduledTask(
        board_id=dispatch.board,
        task_id=dispatch.task,
        agent_id=dispatch.agent,
        station_id=dispatch.station,
        dispatch_id=dispatch.id,
        person_id=dispatch.person,
        state=ScheduledTask.DONE if dispatch.settled else open_state,
        start_s=float(dispatch.start),
        end_s=float(expected_end(observed, dispatch)),
    )


def _question(observed: ObservedCell, question: Question) -> QuestionMessage:
    is_task = question.kind is Kind.TASK
    handling = None if is_task else observed.fixtures.handlings[question.station]
    return QuestionMessage(
        dispatch_id=question.id,
        agent_id=question.agent,
        station_id=question.station,
        task=task_ref_message(
            handling_ref(handling) if handling else task_ref(observed, question.board, question.task)
        ),
        text=question.text,
        kind=kind_code(question.kind),
        face=question.face,
    )
