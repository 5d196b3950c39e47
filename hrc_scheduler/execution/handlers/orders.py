"""An order of several boards, which is taken whole or not at all."""

from collections import Counter
from collections.abc import Callable
from copy import deepcopy
from dataclasses import replace

from hrc_scheduler.execution.events import BoardsOrdered
from hrc_scheduler.execution.handlers import boards
from hrc_scheduler.execution.refusals import ConflictError
from hrc_scheduler.execution.state.board_record import BoardNews, BoardRecord
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.model.base import MAX_ID_LENGTH
from hrc_scheduler.model.errors import InputError, quoted


def boards_ordered(observed: ObservedCell, event: BoardsOrdered, cell_time: Callable[[float], float]) -> None:
    _require_distinct_names(event)
    serials = dict(zip(event.boards, event.serials or [""] * len(event.boards), strict=True))
    known = [board for name in event.boards if (board := observed.boards.open_or_ended(name))]
    for board in known:
        _require_repeat(board, event)
        del serials[board.id]
    boards.require_room(observed, len(serials))
    drafts = [_draft(observed, event, name, serial) for name, serial in serials.items()]
    if drafts:
        first, *others = drafts
        boards.require_valid(observed, first, event.news)
        boards.take_news(observed, first, event.news, cell_time)
        for board in others:
            _admit_like(observed, first, board)
    for board in known:
        if event.update and board.ended_at is None:
            _update(observed, board, event.news, cell_time)


def _require_distinct_names(event: BoardsOrdered) -> None:
    if len(event.order) > MAX_ID_LENGTH:
        raise InputError(f"an order's id has {MAX_ID_LENGTH} characters at most; shorten it")
    if event.serials and len(event.serials) != len(event.boards):
        raise InputError(f"{len(event.boards)} boards have {len(event.serials)} serial numbers; give each one, or none")
    if not all(0 < len(serial) <= MAX_ID_LENGTH and serial == serial.strip() for serial in event.serials):
        raise InputError(f"a serial number has 1 to {MAX_ID_LENGTH} characters, and no space at either end")
    other_serials = [serial for name, serial in zip(event.boards, event.serials, strict=False) if serial != name]
    for name, count in Counter([*event.boards, *other_serials]).items():
        if count > 1:
            raise InputError(
                f"{quoted(name)} names {count} boards of the order; give each its own id and serial number"
            )


def _require_repeat(known: BoardRecord, event: BoardsOrdered) -> None:
    if known.product.id != event.news.product:
        raise boards.id_taken(known)
    if event.order not in ("", known.order):
        its_order = f"the order {known.order!r}" if known.order else "no order"
        raise ConflictError(f"the id {known.id!r} is taken by a board of {its_order}; use a new id")


def _draft(observed: ObservedCell, event: BoardsOrdered, name: str, serial: str) -> BoardRecord:
    board = boards.draft(observed, name, event.news.product)
    if serial and (holder := observed.boards.named(serial)):
        raise ConflictError(f"the serial number {serial!r} belongs to board {holder.id!r}; use a new one")
    board.order, board.serial, board.serial_is_ordered = event.order, serial, bool(serial)
    return board


def _admit_like(observed: ObservedCell, first: BoardRecord, draft: BoardRecord) -> None:
    """New boards of one order all fare alike, and working out where each can be built would hold dispatch up."""
    shared = {id(first.product): first.product, id(first.news): first.news}
    board = deepcopy(replace(first, id=draft.id, serial=draft.serial), shared)
    observed.boards.admit(board)
    observed.outbox.save(board)
    observed.planning.want_for(board, f"board {board.id} has arrived")


def _update(observed: ObservedCell, board: BoardRecord, news: BoardNews, cell_time: Callable[[float], float]) -> None:
    changed = replace(board.news or BoardNews(news.product), rush=news.rush, release=news.release, due=news.due)
    if changed != board.news:
        boards.take_news(observed, board, changed, cell_time)
