"""A finished task is to be done again."""

from hrc_scheduler.execution.dispatch import lifecycle
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.records import BoardRecord
from hrc_scheduler.model.errors import InputError, unknown
from hrc_scheduler.model.product import Link, Product


def reopen(observed: ObservedCell, board: BoardRecord, task: str, request: str) -> None:
    """Only this task and its joint partners are redone. A board that had ended queues for a station again."""
    if request and request in board.requests:
        return
    if task not in board.product.task_by_id:
        raise unknown("task", task, board.product.task_by_id)
    if task not in board.done:
        raise InputError(f"{task} on {board.id} is not finished; ask for its rework once it is")
    tasks = [name for name in board.product.partners[task] if name in board.done]
    for name in tasks:
        del board.done[name]
        for history in (board.failures, board.barred):
            history.pop(name, None)
    board.reworked.update(tasks)
    board.requests.add(request)
    board.product = _waiting_for(board.product, tasks)
    if board.ended_at is not None:
        observed.boards.reopen(board)
        board.release = 0.0
        board.station, board.touched, board.parts = None, False, 0
    lifecycle.restaff(observed, board)
    observed.alerts.add(f"{' and '.join(tasks)} on {board.id} will be reworked.")
    observed.planning.want(f"rework on board {board.id}")


def _waiting_for(product: Product, redone: list[str]) -> Product:
    """The board's own product, in which all that follows the redone tasks waits for them directly.

    Without that, a finished task between the two would hide the dependence. The redone tasks' deadlines have passed.
    """
    awaits: dict[str, set[str]] = {}
    changed = {}
    for task in product.in_order:
        direct = {link.task for link in task.after}
        awaits[task.id] = direct.intersection(redone).union(*(awaits[name] for name in direct))
        links = [link.replace(max_lag=None) if task.id in redone else link for link in task.after]
        links += [Link(task=name) for name in sorted(awaits[task.id] - direct)]
        changed[task.id] = task.replace(after=tuple(links))
    return product.replace(tasks=tuple(changed[task.id] for task in product.tasks))
