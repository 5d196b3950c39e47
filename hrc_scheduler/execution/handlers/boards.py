"""Boards and products come, and the plant and the supervisor change their minds about them."""

from collections.abc import Callable

from hrc_scheduler.execution.dispatch import board_flow, handling, lifecycle, preconditions
from hrc_scheduler.execution.dispatch.eligibility import stations_for
from hrc_scheduler.execution.events import BoardCommanded, BoardHeard, ProductsAdded, Verb
from hrc_scheduler.execution.handlers import rework, shown_tasks
from hrc_scheduler.execution.refusals import ConflictError, FullError, UnknownProductError
from hrc_scheduler.execution.state.board_record import BoardNews, BoardRecord, Phase, Span
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.records import Kind
from hrc_scheduler.model.base import MAX_ID_LENGTH
from hrc_scheduler.model.errors import InputError, unknown
from hrc_scheduler.model.wording import english

MAX_OPEN_BOARDS = 10_000
# Order systems say "no due time" with a huge number. This is about thirty years.
NEVER_S = 1e9

_PHASE_AFTER = {Verb.HOLD: Phase.ON_HOLD, Verb.RELEASE: Phase.ACTIVE, Verb.SCRAP: Phase.SCRAPPED}


def products_added(observed: ObservedCell, event: ProductsAdded) -> None:
    for product in event.products:
        observed.crew.cell_trained_for(product.skills).require_buildable(product)
        if observed.products.get(product.id, product) != product:
            raise ConflictError(
                f"another product is called {product.id!r}; give the new one its own id, "
                "or put the revision in the cell file and restart"
            )
    for product in event.products:
        observed.products.add(product)


def board_heard(observed: ObservedCell, event: BoardHeard, cell_time: Callable[[float], float]) -> None:
    """Only what differs from the last message counts, so a plant's repeats never undo a supervisor's command."""
    news = event.news
    board = observed.boards.open_or_ended(event.board) or draft(observed, event.board, news.product)
    if news.product != board.product.id:
        raise id_taken(board)
    if board.ended_at is not None:
        _require_no_new_order(board, news)
        if news.phase is Phase.SCRAPPED and board.phase is Phase.DONE:
            _scrap_finished(observed, board)
        return
    if event.stamp and board.stamp and event.stamp < board.stamp:
        if news != board.news:
            observed.alerts.add_once(
                f"A message on board {board.id} is ignored, since it is stamped before the last one. "
                "If that was no late message, check the senders' clocks."
            )
        return
    if news != board.news or observed.counters.catching_up:
        require_valid(observed, board, news)
        take_news(observed, board, news, cell_time)
    board.stamp = event.stamp or board.stamp


def board_commanded(observed: ObservedCell, event: BoardCommanded) -> None:
    if event.verb is Verb.ADD:
        _add(observed, observed.boards.open_or_ended(event.board), event)
        return
    board = observed.boards.require(event.board)
    if event.verb is Verb.SCRAP and board.phase is Phase.SCRAPPED:
        return
    board.require_unarchived()
    if event.verb is Verb.SCRAP and board.phase is Phase.DONE:
        _scrap_finished(observed, board)
    elif event.verb is Verb.REWORK and board.phase is not Phase.SCRAPPED:
        rework.rework_requested(observed, board, event)
    elif board.phase in (Phase.SCRAPPED, Phase.DONE):
        raise ConflictError(f"board {board.id!r} is {board.phase.value}; order a new one")
    elif event.verb is Verb.MOVE:
        _require_movable(observed, board, event.station)
        _move(observed, board, event.station)
    else:
        _steer(observed, board, event.verb)


def follow_stepped_clock(observed: ObservedCell, cell_time: Callable[[float], float]) -> None:
    """The plant's release and due times are times of day, so they move with the clock. A release is for good."""
    for board in observed.boards.values():
        if board.news and board.news.release is not None and not observed.reached(board.release):
            board.release = cell_time(board.news.release)
        if board.news and board.news.due is not None and board.due is not None:
            board.due = cell_time(board.news.due)
        observed.outbox.save(board)
    if observed.boards:
        observed.planning.want("the clock has jumped")


def _steer(observed: ObservedCell, board: BoardRecord, verb: Verb) -> None:
    if verb in _PHASE_AFTER:
        _set_phase(observed, board, _PHASE_AFTER[verb])
    else:
        board.rush = verb is Verb.RUSH
    if verb is Verb.RELEASE and board.missing and not board.has_work:
        rework.fit_missing_parts(observed, board, set(board.missing))
    observed.planning.want_for(board, f"board {board.id}: {verb.value}")
    board_flow.review(observed, board)


def _add(observed: ObservedCell, known: BoardRecord | None, event: BoardCommanded) -> None:
    if known is None:
        board = draft(observed, event.board, event.product)
        require_valid(observed, board, BoardNews(event.product))
        _set_due(observed, board, event.due)
        _admit(observed, board)
        board_flow.restaff(observed, board)
    elif known.product.id != event.product or known.ended_at is not None:
        raise id_taken(known)


def draft(observed: ObservedCell, board_id: str, product: str) -> BoardRecord:
    if not 0 < len(board_id) <= MAX_ID_LENGTH:
        raise InputError(f"a board needs an id of 1 to {MAX_ID_LENGTH} characters")
    if product not in observed.products:
        raise UnknownProductError(unknown("product", product, observed.products).message, place=(f"board {board_id}",))
    if holder := observed.boards.named(board_id):
        raise ConflictError(f"{board_id!r} is the serial number of board {holder.id!r}; use a new id")
    require_room(observed, 1)
    return BoardRecord(board_id, observed.products[product], number=0)


def require_room(observed: ObservedCell, new_boards: int) -> None:
    if new_boards and len(observed.boards) + new_boards > MAX_OPEN_BOARDS:
        raise FullError(
            f"{len(observed.boards)} boards are open, and the limit is {MAX_OPEN_BOARDS}; order again later"
        )


def id_taken(board: BoardRecord) -> InputError:
    return ConflictError(
        f"the id {board.id!r} belongs to a {board.product.id} that is {board.phase.value}; use a new id"
    )


def _require_no_new_order(ended: BoardRecord, news: BoardNews) -> None:
    """A plant may go on repeating an order that has ended. With other times, it is another order."""
    last = ended.news
    if last and news.phase is Phase.ACTIVE and (news.release, news.due) != (last.release, last.due):
        raise id_taken(ended)


def require_valid(observed: ObservedCell, board: BoardRecord, news: BoardNews) -> None:
    cell, place = observed.crew.cell_trained_for(board.product.skills), (f"board {board.id}",)
    for task in news.done:
        if task not in board.product.task_by_id:
            raise unknown("task", task, board.product.task_by_id, place)
    names_another_station = news.station is not None and (board.news is None or news.station != board.news.station)
    if names_another_station and news.station not in cell.station_by_id:
        raise unknown("station", news.station or "", cell.station_by_id, place)
    # For a begun board the station is where it lies. Refusing that would lose its done tasks, so it is moved on.
    ordered_at = None if news.done else news.station
    if board.id not in observed.boards or (ordered_at and names_another_station and _has_nothing_done(board)):
        rest = BoardRecord(board.id, board.product, 0, done=board.done | dict.fromkeys(news.done, Span(0, 0)))
        if not stations_for(cell, rest, ordered_at):
            message = f"{ordered_at or 'this cell'} lacks the agents to build a {news.product}; order it elsewhere"
            raise InputError(message, place=place)


def _admit(observed: ObservedCell, board: BoardRecord) -> None:
    if board.id not in observed.boards:
        observed.boards.admit(board)
        observed.outbox.save(board)
        observed.planning.want_for(board, f"board {board.id} has arrived")


def take_news(observed: ObservedCell, board: BoardRecord, news: BoardNews, cell_time: Callable[[float], float]) -> None:
    before, board.news = board.news or BoardNews(news.product), news
    _admit(observed, board)
    observed.planning.want_for(board, f"board {board.id} has changed")
    if news.rush != before.rush:
        board.rush = news.rush
    if news.release != before.release:
        board.release = 0.0 if news.release is None else cell_time(news.release)
    if news.due != before.due:
        _set_due(observed, board, None if news.due is None else cell_time(news.due))
    if news.station != before.station:
        _pin(observed, board, news.station)
    _take_done_tasks(observed, board, _believed_done(observed, board, news, before))
    board_flow.restaff(observed, board)
    if news.phase is not before.phase and board.phase is not Phase.SCRAPPED:
        _set_phase(observed, board, news.phase)
    board_flow.review(observed, board)


def _set_due(observed: ObservedCell, board: BoardRecord, due: float | None) -> None:
    board.due = None if due is None or due > observed.now + NEVER_S else due
    if board.due is not None and not observed.cell.objective.tardiness:
        observed.alerts.add_once(
            "Orders have due times, and the plans ignore them. Give `tardiness` a weight in the cell file's objective."
        )


def _pin(observed: ObservedCell, board: BoardRecord, station: str | None) -> None:
    board.pinned = station
    if station is None or board.station in (None, station):
        return
    if _has_nothing_done(board):
        _move(observed, board, station)
    elif not board.moving:
        observed.alerts.add(
            f"The plant has board {board.id} at {station}, but it has begun at {board.station} and stays there. "
            "If it has been moved, put it back, or have the supervisor move it."
        )


def _has_nothing_done(board: BoardRecord) -> bool:
    """A rework of its first task leaves no task done, and yet the parts are on it."""
    return board.station is None or not (board.done or board.disturbed)


def _require_movable(observed: ObservedCell, board: BoardRecord, station: str) -> None:
    cell = observed.crew.cell_trained_for(board.product.skills)
    if station not in cell.station_by_id:
        raise unknown("station", station, cell.station_by_id)
    if not stations_for(cell, BoardRecord(board.id, board.product, 0, done=board.done), station):
        raise ConflictError(f"{station} lacks the agents to finish board {board.id!r}; choose another station")


def _move(observed: ObservedCell, board: BoardRecord, station: str) -> None:
    """Work that is under way ends first. Then a board that has been touched is taken out, and put in over there."""
    board.pinned, board.moving = station, board.station not in (None, station)
    pending = board_flow.handling_of(observed, board)
    if board.moving and pending and pending.kind is not Kind.REMOVE_BOARD:
        board.touched |= bool(pending.id)  # Somebody may have put it in already.
        handling.withdraw(observed, pending)
    is_deserted = preconditions.why_station_closed(observed, board.station or station) is not None
    if board.moving and ((is_deserted and _has_nothing_done(board)) or not board.touched):
        shown_tasks.withdraw_for_move(observed, board)
    observed.planning.want(f"board {board.id} goes to {station}")
    board_flow.restaff(observed, board)
    board_flow.review(observed, board)


def _believed_done(observed: ObservedCell, board: BoardRecord, news: BoardNews, before: BoardNews) -> list[str]:
    """A task that has gone out ends by its agent's report. For a reopened one, the plant may mean the first time."""
    board.defer(())  # Whatever waits only for a skill may well have been done elsewhere.
    to_do = [task for task in dict.fromkeys(news.done) if observed.is_to_do(board, task)]
    reopened = [] if observed.counters.catching_up else [task for task in to_do if task in board.reworked]
    postponed = [task for task in news.done if task in board.postponed]
    if ignored := [task for task in (*reopened, *postponed) if task not in before.done]:
        observed.alerts.add_once(
            f"The plant reports {english().listed(ignored)} on {board.id} as done. "
            "That is ignored, because of a rework or a missing part."
        )
    return [task for task in to_do if task not in reopened]


def _take_done_tasks(observed: ObservedCell, board: BoardRecord, tasks: list[str]) -> None:
    if not tasks:
        return
    if board.station is None and not board.must_be_returned:
        if board.pinned and _is_free(observed, board.pinned):
            observed.fixtures.occupy(board.pinned, board)
        else:
            # No task is left that would put it into a fixture.
            board.must_be_returned = any(board.graph.step(task) == "load" for task in tasks)
    for task in tasks:
        board.finish(task, Span(observed.now, observed.now), left_out=board.missing)
        if board.station is not None:
            board.touched = True
            board.parts += board.buffer_change(task)
        board.counted.add(task)
    if board.disturbed or any(task in board.graph.face_changes for task in tasks):
        board.face = None
    if observed.counters.catching_up and board.is_complete:
        # It was finished and left after the backup, and another board may lie in its place.
        board.must_be_removed = False
        if pending := board_flow.handling_of(observed, board):
            handling.withdraw(observed, pending)


def _is_free(observed: ObservedCell, station: str) -> bool:
    return observed.fixtures.board_at(station) is None and station not in observed.fixtures.handlings


def _scrap_finished(observed: ObservedCell, board: BoardRecord) -> None:
    """It has failed its test. If it is still to be taken out of its fixture, that goes on."""
    board.require_unarchived()
    observed.boards.scrap_finished(board)
    handling.forget_last_done(observed, board.id)
    observed.alerts.add(f"Board {board.id}, which was done, is scrapped.")
    observed.outbox.save(board)


def _set_phase(observed: ObservedCell, board: BoardRecord, phase: Phase) -> None:
    board.phase = phase
    if phase is not Phase.SCRAPPED:
        return
    if board.station is not None or board.done:  # A cancelled order must not push all else off the list.
        observed.alerts.add(f"Board {board.id} is scrapped.")
    handling.forget_last_done(observed, board.id)
    pending = board_flow.handling_of(observed, board)
    if pending and not pending.worker and pending.kind is not Kind.REMOVE_BOARD:
        board.touched |= pending.is_question  # The operator may have put it in already.
        handling.withdraw(observed, pending)
    for dispatch in observed.dispatches.on_board(board.id):
        if dispatch.id == dispatch.bundle:
            lifecycle.abandon(observed, observed.dispatches.bundle_of(dispatch), "the board is scrapped")
