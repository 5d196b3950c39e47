"""The simulated order system, which repeats each order until the cell shows it."""

from itertools import islice

from hrc_scheduler.execution.events import BoardHeard
from hrc_scheduler.execution.state.board_record import BoardNews
from hrc_scheduler.model.problem import Board, Problem
from hrc_scheduler.simulation.sight import Sight

MAX_OPEN = 100
# In time units: about a day, if they are seconds.
TOMORROW = 100_000


class OrderDesk:
    def __init__(self, problem: Problem) -> None:
        self._unit_s = problem.time_unit_s
        self._unseen = {board.id: board for board in sorted(problem.boards, key=lambda board: board.release)}
        self.for_tomorrow: dict[str, Board] = {}
        """They are brought forward once all other work is done, so that the run ends."""

    @property
    def all_seen(self) -> bool:
        return not self._unseen

    def order_for_tomorrow(self, name: str, product: str) -> None:
        """It is sent before the orders that are still to go out."""
        self.for_tomorrow[name] = Board(id=name, product=product)
        self._unseen = {name: Board(id=name, product=product, release=TOMORROW), **self._unseen}

    def observe(self, sight: Sight) -> None:
        for board in (*sight.open_boards, *sight.ended_boards):
            self._unseen.pop(board, None)
        for board in sight.ended_boards:
            self.for_tomorrow.pop(board, None)

    def orders(self, sight: Sight, origin: float, speed: float) -> list[BoardHeard]:
        """`origin` is the coordinator's clock at the order's time 0."""
        if self.all_seen and sight.open_boards.keys() <= self.for_tomorrow.keys():
            boards = list(self.for_tomorrow.values())
        else:
            boards = list(islice(self._unseen.values(), max(0, MAX_OPEN - len(sight.open_boards))))
        return [self._order(board, origin, speed) for board in boards]

    def _order(self, board: Board, origin: float, speed: float) -> BoardHeard:
        scale = self._unit_s / speed
        release = origin + board.release * scale if board.release else None
        due = None if board.due is None else origin + board.due * scale
        return BoardHeard(board.id, BoardNews(board.product, release=release, due=due))
