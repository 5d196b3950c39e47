"""Makes the cell's boards fit what the plant wants of one order.

The bridge may be killed between any two steps. The plant's message then comes again, so each step is safe to repeat.
"""

from collections.abc import Iterable
from contextlib import suppress

from hrc_scheduler.cfx.cell import Board, Cell, Command, Times
from hrc_scheduler.cfx.store import Order, Store
from hrc_scheduler.model.errors import InputError

MAX_QUANTITY = 1000


class OrderBoards:
    def __init__(self, order: Order, cell: Cell, store: Store) -> None:
        self._order, self._cell, self._store = order, cell, store

    def adjust(self, quantity: float, times: Times) -> None:
        """Raises `InputError` if the cell cannot do it. Nothing has changed then."""
        order = self._order
        if quantity % 1 or quantity > MAX_QUANTITY:
            raise InputError(f"{quantity:g} boards cannot be built; order a whole number up to {MAX_QUANTITY} a batch")
        if order.boards and not self._boards():
            raise InputError("the cell's journal no longer has its boards; order what is not built under a new id")
        lacking = int(quantity) - len(order.boards)
        if lacking > 0:
            self._add(lacking, times)
        elif lacking < 0:
            self._withdraw(-lacking)
        if times != order.board_times:
            self._retime(times)
        if order.on_hold:
            self._hold(self._boards(), "the plant holds its work order")
        else:
            self._release()
        self._store.save_order(order)

    def _add(self, count: int, times: Times) -> None:
        order = self._order
        new = [f"{order.id}-{order.last_number + number}" for number in range(1, count + 1)]
        self._cell.order_boards(order.id, order.product, new, times, hold=order.on_hold)
        if not order.boards:
            order.board_times = times
        order.boards += new
        order.last_number += count
        if order.on_hold:
            order.held += new

    def _withdraw(self, count: int) -> None:
        """A board that has begun is never given up."""
        unbegun = [board for board in reversed(self._boards()) if not board.started]
        chosen = sorted(unbegun, key=lambda board: board.state != "scrapped")[:count]
        # A held board cannot begin between our look at it and its scrapping. The oldest would begin first.
        self._hold(reversed(chosen), "the plant withdraws it")
        withdrawn = {board.id for board in chosen} - {board.id for board in self._boards() if board.started}
        for board_id in sorted(withdrawn):
            self._command("scrap", board_id, "the plant has withdrawn it")
        self._order.boards = [board_id for board_id in self._order.boards if board_id not in withdrawn]

    def _retime(self, times: Times) -> None:
        order = self._order
        open_boards = [board for board in self._boards() if board.state in ("active", "on_hold")]
        # The supervisor's choice of boards to rush stands.
        for rush in (False, True):
            if board_ids := [board.id for board in open_boards if board.rush == rush]:
                self._cell.order_boards(order.id, order.product, board_ids, times, rush=rush)
        order.board_times = times

    def _hold(self, boards: Iterable[Board], reason: str) -> None:
        active = [board.id for board in boards if board.state == "active"]
        if active:
            # Saved first: after a kill, these holds could not be told from a supervisor's.
            self._order.held = sorted({*self._order.held, *active})
            self._store.save_order(self._order)
        for board_id in active:
            self._command("hold", board_id, reason)

    def _release(self) -> None:
        if self._order.held:
            for board in self._boards():
                if board.state == "on_hold" and board.id in self._order.held:
                    self._command("release", board.id, "")
            self._order.held = []

    def _command(self, command: Command, board_id: str, reason: str) -> None:
        with suppress(InputError):  # It has ended meanwhile.
            self._cell.command(command, board_id, reason)

    def _boards(self) -> list[Board]:
        """As they are now, oldest first."""
        ours = set(self._order.boards)
        return [board for board in self._cell.boards_of(self._order.id) if board.id in ours] if ours else []
