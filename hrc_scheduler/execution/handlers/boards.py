"""Boards and products come, and the plant and the supervisor change their minds about them."""

from collections.abc import Callable

from hrc_scheduler.execution.dispatch import lifecycle
from hrc_scheduler.execution.dispatch.eligibility import stations_for
from hrc_scheduler.execution.events import BoardCommanded, BoardHeard, ProductsAdded, Verb
from hrc_scheduler.execution.handlers.rework import reopen
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.records import BoardNews, BoardRecord, Phase, Span
from hrc_scheduler.model.base import MAX_ID_LENGTH
from hrc_scheduler.model.errors import InputError, unknown

MAX_OPEN_BOARDS = 10_000


def products_added(observed: ObservedCell, event: ProductsAdded) -> None:
    for product in event.products:
        observed.cell.require_buildable(product)
        if observed.products.get(product.id, product) != product:
            raise InputError(f"another product is called {product.id!r}; give the new one its own id")
    for product in event.products:
        observed.products.add(product)


def board_heard(observed: ObservedCell, event: BoardHeard, cell_time: Callable[[float], float]) -> None:
    """Only what differs from the last message counts, so a plant's repeats never undo a supervisor's command."""
    news = event.news
    board = observed.boards.open_or_ended(event.board) or _draft(observed, event.board, news.product)
    if board.ended_at is not None or (event.stamp and board.stamp and event.stamp < board.stamp):
        return
    _require_valid(observed, board, news)
    board.stamp = event.stamp or board.stamp
    if news == board.news:
        return
    before, board.news = board.news or BoardNews(news.product), news
    _admit(observed, board)
    observed.planning.want(f"board {board.id} has changed")
    if news.rush != before.rush:
        board.rush = news.rush
    if news.release != before.release:
        board.release = 0.0 if news.release is None else cell_time(news.release)
    if news.due != before.due:
        board.due = None if news.due is None else cell_time(news.due)
    board.pinned = news.station
    _take_done_tasks(observed, board, news)
    lifecycle.restaff(observed, board)
    if news.phase is not before.phase and board.phase is not Phase.SCRAPPED:
        _set_phase(observed, board, news.phase)
    lifecycle.review_board(observed, board)


def board_commanded(observed: ObservedCell, event: BoardCommanded) -> None:
    board = observed.boards.open_or_ended(event.board)
    if event.verb is Verb.ADD:
        _add(observed, board, event)
    elif board is None:
        raise unknown("board", event.board, observed.boards)
    elif event.verb is Verb.SCRAP and board.phase is Phase.SCRAPPED:
        return
    elif event.verb is Verb.REWORK and board.phase is not Phase.SCRAPPED:
        reopen(observed, board, event.task, event.request)
    elif board.phase in (Phase.SCRAPPED, Phase.DONE):
        raise InputError(f"board {board.id!r} is {board.phase.value}; order a new one")
    else:
        if event.verb in (Verb.RUSH, Verb.UNRUSH):
            board.rush = event.verb is Verb.RUSH
        else:
            _set_phase(
                observed, board, {Verb.HOLD: Phase.ON_HOLD, Verb.SCRAP: Phase.SCRAPPED}.get(event.verb, Phase.ACTIVE)
            )
        observed.planning.want(f"board {board.id}: {event.verb.value}")
        lifecycle.review_board(observed, board)


def _add(observed: ObservedCell, known: BoardRecord | None, event: BoardCommanded) -> None:
    if known is None:
        board = _draft(observed, event.board, event.product)
        _require_valid(observed, board, BoardNews(event.product))
        board.due = event.due
        _admit(observed, board)
        lifecycle.restaff(observed, board)
    elif known.product.id != event.product or known.ended_at is not None:
        raise InputError(
            f"the id {known.id!r} belongs to a {known.product.id} that is {known.phase.value}; use a new id"
        )


def _draft(observed: ObservedCell, board_id: str, product: str) -> BoardRecord:
    if not 0 < len(board_id) <= MAX_ID_LENGTH:
        raise InputError(f"a board needs an id of 1 to {MAX_ID_LENGTH} characters")
    if product not in observed.products:
        raise unknown("product", product, observed.products)
    if len(observed.boards) >= MAX_OPEN_BOARDS:
        raise InputError(f"{MAX_OPEN_BOARDS} boards are open, which is the limit; order {board_id!r} again later")
    return BoardRecord(board_id, observed.products[product], observed.counters.boards + 1)


def _require_valid(observed: ObservedCell, board: BoardRecord, news: BoardNews) -> None:
    if news == board.news:
        return
    if news.product != board.product.id:
        raise InputError(f"board {board.id!r} is a {board.product.id}, not a {news.product}; use a new id")
    for task in news.done:
        if task not in board.product.task_by_id:
            raise unknown("task", task, board.product.task_by_id)
    if news.station is not None and news.station not in observed.cell.station_by_id:
        raise unknown("station", news.station, observed.cell.station_by_id)
    rest = BoardRecord(board.id, board.product, 0, pinned=news.station)
    rest.done = board.done | dict.fromkeys(news.done, Span(0, 0))
    if board.station is None and not stations_for(observed.cell, rest):
        raise InputError(
            f"{news.station or 'this cell'} lacks the agents to build a {news.product}; order it elsewhere"
        )


def _admit(observed: ObservedCell, board: BoardRecord) -> None:
    if board.id not in observed.boards:
        observed.boards.admit(board)
        observed.planning.want(f"board {board.id} has arrived")


def _take_done_tasks(observed: ObservedCell, board: BoardRecord, news: BoardNews) -> None:
    """A task that has gone out ends by its agent's report, and one that was reopened ends by its rework."""
    tasks = [task for task in dict.fromkeys(news.done) if observed.is_to_do(board, task) and task not in board.reworked]
    if tasks and board.station is None and news.station and observed.fixtures.board_at(news.station) is None:
        observed.fixtures.occupy(news.station, board)
    for task in tasks:
        board.done[task] = Span(observed.now, observed.now)
        if board.station is not None:
            board.touched = True
            board.parts += board.buffer_change(task)
        board.counted.add(task)


def _set_phase(observed: ObservedCell, board: BoardRecord, phase: Phase) -> None:
    board.phase = phase
    if phase is not Phase.SCRAPPED:
        return
    observed.alerts.add(f"Board {board.id} is scrapped.")
    if board.station is not None:
        observed.fixtures.scrap[board.station] = board.id
    running = observed.dispatches.on_board(board.id)
    lifecycle.call_off(observed, running, "the board is scrapped")
    # Only a cobot that may still be at the board is worth the operator's time.
    for dispatch in running:
        if dispatch.question and not dispatch.active:
            dispatch.question = ""
            lifecycle.settle(observed, observed.dispatches.bundle_of(dispatch))
