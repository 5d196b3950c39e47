"""The simulated plant around the cell: it orders the boards, and plays the supervisor and the operator."""

from collections import deque
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from hrc_scheduler.execution.events import BoardCommanded, BoardHeard, OperatorAnswered, ProductsAdded, Verb
from hrc_scheduler.execution.state.records import BoardNews
from hrc_scheduler.model.problem import Board, Problem
from hrc_scheduler.simulation.faults import Fault, FaultInjector
from hrc_scheduler.simulation.log import Attempt

MAX_OPEN = 100
# Faults that make more work stop at this many for each ordered board, so that a run always ends.
EXTRAS_PER_BOARD = 2

Request = BoardCommanded | ProductsAdded | OperatorAnswered


class Sight(NamedTuple):
    """What the coordinator shows of the cell."""

    open_boards: Mapping[str, Collection[str]]
    """With their finished tasks."""
    ended_boards: Mapping[str, bool]
    """With whether they were scrapped."""
    questions: Collection[str]


class Plant:
    def __init__(self, problem: Problem, injector: FaultInjector, attempts: Mapping[str, Attempt]) -> None:
        """`attempts`, by dispatch id, is what the operator finds on looking at a board."""
        self.problem = problem
        self.reworked_at: dict[tuple[str, str], float] = {}
        self.scrapped: set[str] = set()
        self.requests: deque[Request] = deque()
        """To be made in this order. Whoever makes one takes it off once it is answered."""
        self._injector, self._attempts = injector, attempts
        self._unseen = {board.id: board for board in sorted(problem.boards, key=lambda board: board.release)}
        self._releases: dict[str, float] = {}
        self._asked_at: dict[str, float] = {}
        self._extras = 0
        self._last_seen = (Sight({}, {}, ()), 0.0)

    def observe(self, sight: Sight, now: float) -> None:
        """A person at the supervisor's page may scrap and rework too, so both are read off what the cell shows."""
        for board in (*sight.open_boards, *sight.ended_boards):
            self._unseen.pop(board, None)
        self.scrapped |= {board for board, is_scrapped in sight.ended_boards.items() if is_scrapped}
        before, seen_at = self._last_seen
        for board, done in sight.open_boards.items():
            if board in self.problem.board_by_id:
                was_done = (
                    self.problem.product_of(board).task_by_id
                    if board in before.ended_boards
                    else before.open_boards.get(board, ())
                )
                for task in set(was_done).difference(done):
                    self.reworked_at.setdefault((board, task), seen_at)
        self._last_seen = (sight, now)

    def is_finished(self, sight: Sight) -> bool:
        return not (self._unseen or self.requests or sight.open_boards)

    def orders(self, sight: Sight, origin: float, speed: float) -> list[BoardHeard]:
        """The boards that the coordinator does not show yet. `origin` is its clock at the order's time 0."""
        wanted = zip(range(MAX_OPEN - len(sight.open_boards)), self._unseen.values(), strict=False)
        return [self._order(board, origin, speed) for _, board in wanted]

    def supervise(self, sight: Sight, now: float) -> None:
        """Add to `requests`."""
        if not self.requests:
            self.requests += [*self._answers(sight, now), *self._releases_due(now), *self._whims(sight, now)]

    def _order(self, board: Board, origin: float, speed: float) -> BoardHeard:
        scale = self.problem.time_unit_s / speed
        release = origin + board.release * scale if board.release else None
        due = None if board.due is None else origin + board.due * scale
        return BoardHeard(board.id, BoardNews(board.product, release=release, due=due))

    def _answers(self, sight: Sight, now: float) -> Iterator[Request]:
        """The operator takes a while to come, and waits for an arm that still moves."""
        self._asked_at = {dispatch: self._asked_at.get(dispatch, now) for dispatch in sight.questions}
        for dispatch, asked_at in self._asked_at.items():
            attempt = self._attempts.get(dispatch)
            if now >= asked_at + self._injector.task_s and (attempt is None or attempt.end is not None):
                yield OperatorAnswered(dispatch, done=attempt is not None and attempt.done)

    def _releases_due(self, now: float) -> Iterator[Request]:
        for board in [board for board, at in self._releases.items() if now >= at]:
            del self._releases[board]
            yield BoardCommanded(board, Verb.RELEASE)

    def _whims(self, sight: Sight, now: float) -> Iterator[Request]:
        if not sight.open_boards:
            return
        injector = self._injector
        board = injector.random.choice(list(sight.open_boards))
        if injector.strikes_by(Fault.RUSH, now):
            yield BoardCommanded(board, Verb.RUSH)
        if injector.strikes_by(Fault.HOLD, now):
            self._releases[board] = now + injector.spell_s()
            yield BoardCommanded(board, Verb.HOLD)
        if injector.strikes_by(Fault.SCRAP, now):
            yield BoardCommanded(board, Verb.SCRAP)
        if self._extras < EXTRAS_PER_BOARD * len(self.problem.boards):
            yield from self._extra_work(sight, now)

    def _extra_work(self, sight: Sight, now: float) -> Iterator[Request]:
        injector = self._injector
        finished = [(board, task) for board, tasks in sight.open_boards.items() for task in tasks]
        finished = [key for key in finished if key[0] in self.problem.board_by_id and key not in self.reworked_at]
        if finished and injector.strikes_by(Fault.REWORK, now):
            self._extras += 1
            board, task = injector.random.choice(finished)
            self.reworked_at |= {(board, name): now for name in self.problem.product_of(board).partners[task]}
            yield BoardCommanded(board, Verb.REWORK, task=task, request=f"rework-{self._extras}")
        if injector.strikes_by(Fault.PRODUCT, now):
            self._extras += 1
            name = f"added-{self._extras}"
            yield ProductsAdded(
                (self.problem.product_of(injector.random.choice(self.problem.boards).id).replace(id=name),)
            )
            yield BoardCommanded(name, Verb.ADD, product=name)
