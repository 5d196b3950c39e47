"""What the simulated people read in the coordinator's messages."""

from hrc_scheduler.execution.state.records import Kind
from hrc_scheduler.msg import BoardStatus, CellState, WorkerInstruction
from hrc_scheduler.simulation.sight import BoardSight, QuestionSight, Sight

KINDS = {getattr(WorkerInstruction, kind.name): kind for kind in Kind}


def sight_of(state: CellState) -> Sight:
    ended = {
        board.board_id: board.state == BoardStatus.SCRAPPED
        for board in state.boards
        if board.state in (BoardStatus.DONE, BoardStatus.SCRAPPED)
    }
    open_boards = {
        board.board_id: BoardSight(board.done_tasks, board.missing_parts, board.set_aside)
        for board in state.boards
        if board.board_id not in ended
    }
    questions = [
        QuestionSight(
            asked.dispatch_id, KINDS[asked.kind], asked.task.board_id, asked.task.task_id, asked.station_id, asked.face
        )
        for asked in state.questions
    ]
    return Sight(open_boards, ended, questions)
