"""The simulated operator, who does what a question asks and answers by what is on the board."""

from collections.abc import Callable, Iterator

from hrc_scheduler.execution.events import OperatorAnswered
from hrc_scheduler.execution.state.records import Kind
from hrc_scheduler.simulation.sight import QuestionSight, Sight
from hrc_scheduler.simulation.truth.entries import Attempt, Entry, RepeatAsked
from hrc_scheduler.simulation.truth.shop_floor import ShopFloor

OPERATOR = "the operator"


class Operator:
    def __init__(self, floor: ShopFloor, log: Callable[[Entry], None], delay_s: float) -> None:
        """`delay_s` is how long it takes to come."""
        self._floor, self._log, self._delay_s = floor, log, delay_s
        self._asked_at: dict[str, float] = {}

    def answers(self, sight: Sight, now: float) -> Iterator[OperatorAnswered]:
        self._asked_at = {question.id: self._asked_at.get(question.id, now) for question in sight.questions}
        for question in sight.questions:
            arm_still_moves = question.id in self._floor.running
            if now >= self._asked_at[question.id] + self._delay_s and not arm_still_moves:
                answer = self.inspect if question.kind is Kind.TASK else self._handle_board
                yield OperatorAnswered(question.id, done=answer(question, now))

    def inspect(self, question: QuestionSight, now: float) -> bool:
        """Whether the task is done."""
        attempt = self._floor.attempts.get(question.id)
        if attempt is not None and attempt.done:
            return True
        board = self._floor.boards.get(question.board)
        if board is not None and len(board.assembly.product.partners[question.task]) > 1:
            self._log(RepeatAsked(now, question.board, question.task))
        return False

    def _handle_board(self, question: QuestionSight, now: float) -> bool:
        place = (f"{question.id} at {now}", question.board, question.kind.value, OPERATOR, question.station)
        for end in (None, now):
            self._log(Attempt(*place, now, end, done=end is not None, kind=question.kind, face=question.face))
        return True
