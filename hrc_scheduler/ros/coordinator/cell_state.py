"""What is happening in the cell, as a `CellState` message."""

from std_msgs.msg import Header

from hrc_scheduler.execution.dispatch import preconditions
from hrc_scheduler.execution.dispatch.instructions import task_ref
from hrc_scheduler.execution.dispatcher import Dispatcher
from hrc_scheduler.execution.replanning.horizon import expected_ends, queue
from hrc_scheduler.execution.replanning.triggers import expected_end
from hrc_scheduler.execution.state.observed_cell import Floor
from hrc_scheduler.execution.state.records import BoardRecord, Dispatch, Phase
from hrc_scheduler.model.geometry import CELL_FRAME
from hrc_scheduler.msg import AgentStatus, Alert, BoardStatus, CellState, Question, ScheduledTask, StationStatus
from hrc_scheduler.ros.coordinator.from_msgs import STATION_STATES, code_of
from hrc_scheduler.ros.coordinator.to_msgs import task_ref_message
from hrc_scheduler.ros.running import stamp_of

MAX_BOARDS = 200


def cell_state_message(dispatcher: Dispatcher, halted: str) -> CellState:
    floor = dispatcher.floor
    return CellState(
        header=Header(stamp=stamp_of(floor.ledger.outside_time), frame_id=CELL_FRAME),
        now_s=float(floor.now),
        speed=float(dispatcher.clock.speed),
        paused=floor.ledger.paused,
        halted=halted,
        agents=[_agent(dispatcher, agent) for agent in floor.cell.agent_by_id],
        stations=[
            StationStatus(
                station_id=name,
                state=code_of(station.state, STATION_STATES),
                detail=station.detail,
                board_id=station.board or "",
            )
            for name, station in floor.stations.items()
        ],
        boards=_boards(floor),
        boards_open=len(floor.boards),
        boards_done=floor.ledger.boards_done,
        work=[_work(floor, d) for d in (*floor.recent_work, *floor.dispatches.values())],
        questions=[_question(floor, dispatch) for dispatch in floor.dispatches.values() if dispatch.question],
        alerts=[Alert(at_s=float(alert.at), text=alert.text) for alert in floor.alerts],
    )


def _agent(dispatcher: Dispatcher, agent: str) -> AgentStatus:
    floor = dispatcher.floor
    work, absence = floor.work_of(agent), preconditions.absence(floor, agent)
    if work is None:
        wait = dispatcher.waits.get(agent)
        state = AgentStatus.AWAY if absence else AgentStatus.WAITING
        return AgentStatus(agent_id=agent, state=state, reason=wait.text if wait else "")
    return AgentStatus(
        agent_id=agent,
        state=AgentStatus.IN_DOUBT if work.question else AgentStatus.WORKING,
        dispatch_id=work.id,
        task=task_ref_message(task_ref(floor, work.board, work.task)),
        reason=absence.text if absence else "",
    )


def _boards(floor: Floor) -> list[BoardStatus]:
    ended = sorted(floor.ended.values(), key=lambda board: board.ended_at or 0.0)
    waiting = queue(floor)[: MAX_BOARDS - len(ended)]
    ends = expected_ends(floor, waiting) | {board.id: board.ended_at or 0.0 for board in ended}
    return [_board(floor, board, ends.get(board.id, -1.0)) for board in (*ended, *waiting)]


def _board(floor: Floor, board: BoardRecord, end: float) -> BoardStatus:
    active_state = BoardStatus.QUEUED if board.station is None else BoardStatus.IN_PROGRESS
    planned = floor.agenda.by_board.get(board.id)
    return BoardStatus(
        board_id=board.id,
        product_id=board.product.id,
        state=active_state if board.phase is Phase.ACTIVE else getattr(BoardStatus, board.phase.name),
        station_id=board.station or (planned[0].station if planned else board.pinned or ""),
        rush=board.rush,
        task_count=len(board.product.tasks),
        done_tasks=list(board.done) if board.ended_at is None else [],
        has_due=board.due is not None,
        due_s=float(board.due or 0),
        expected_end_s=float(end),
    )


def _work(floor: Floor, dispatch: Dispatch) -> ScheduledTask:
    open_state = ScheduledTask.IN_DOUBT if dispatch.question else ScheduledTask.RUNNING
    return ScheduledTask(
        board_id=dispatch.board,
        task_id=dispatch.task,
        agent_id=dispatch.agent,
        station_id=dispatch.station,
        dispatch_id=dispatch.id,
        state=ScheduledTask.DONE if dispatch.settled else open_state,
        start_s=float(dispatch.start),
        end_s=float(expected_end(floor, dispatch)),
    )


def _question(floor: Floor, dispatch: Dispatch) -> Question:
    return Question(
        dispatch_id=dispatch.id,
        agent_id=dispatch.agent,
        station_id=dispatch.station,
        task=task_ref_message(task_ref(floor, dispatch.board, dispatch.task)),
        text=dispatch.question,
    )
