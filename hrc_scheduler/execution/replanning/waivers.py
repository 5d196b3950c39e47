"""Finds the few `max_lag`s that no plan can keep, so that all the others stay in the plan.

A slower pace, a refusal or a late task can put one out of reach, and the cell must go on.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from hrc_scheduler.execution.replanning.request import BoardProgress
from hrc_scheduler.execution.state.plan import MaxLag

# Each try is a short solve. After so many, the max_lags that are still in doubt are waived.
MAX_TRIES = 24

HasPlan = Callable[[Sequence[BoardProgress]], bool]
_BoardsMaxLag = tuple[str, MaxLag]


def with_waivers(boards: Sequence[BoardProgress], has_plan: HasPlan) -> tuple[BoardProgress, ...]:
    """First each board alone. Then all together, since max_lags that are running may need one cobot at once."""
    waived: dict[object, frozenset[MaxLag]] = {}
    for board in boards:
        if board.work_key not in waived:
            running_last = sorted(_open_max_lags(board), key=lambda found: is_running(board, found[1]))
            waived[board.work_key] = _keep_most([board], running_last, has_plan)[0].waived
    boards = [replace(board, waived=waived[board.work_key]) for board in boards]
    running = [found for board in boards for found in _open_max_lags(board) if is_running(board, found[1])]
    return _keep_most(boards, running, has_plan)


def without_max_lags(board: BoardProgress) -> BoardProgress:
    return _waiving([board], _open_max_lags(board))[0]


def is_running(board: BoardProgress, max_lag: MaxLag) -> bool:
    return max_lag.after in board.started


def _open_max_lags(board: BoardProgress) -> list[_BoardsMaxLag]:
    max_lags = (MaxLag(task, link.task) for task, link in board.product.max_lag_links if task not in board.started)
    return [(board.id, max_lag) for max_lag in max_lags if max_lag not in board.waived]


def _keep_most(
    boards: Sequence[BoardProgress], in_doubt: Sequence[_BoardsMaxLag], has_plan: HasPlan
) -> tuple[BoardProgress, ...]:
    """Try to keep a whole batch, and halve a batch that fails. Earlier ones are kept first."""
    waived = list(in_doubt)
    batches = [in_doubt] if in_doubt else []
    for _ in range(MAX_TRIES):
        if not batches:
            break
        batch = batches.pop()
        others = [found for found in waived if found not in batch]
        if has_plan(_waiving(boards, others)):
            waived = others
        elif half := len(batch) // 2:
            batches += [batch[half:], batch[:half]]
    return _waiving(boards, waived)


def _waiving(boards: Sequence[BoardProgress], max_lags: Sequence[_BoardsMaxLag]) -> tuple[BoardProgress, ...]:
    return tuple(
        replace(board, waived=board.waived | {max_lag for name, max_lag in max_lags if name == board.id})
        for board in boards
    )
