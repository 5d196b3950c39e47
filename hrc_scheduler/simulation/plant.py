"""The simulated plant around the cell: its shop floor, order system, supervisor and operator."""

from collections import deque
from collections.abc import Callable, Iterator

from hrc_scheduler.execution.events import BoardCommanded, OperatorAnswered, ProductsAdded, Verb
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.product import Product
from hrc_scheduler.simulation.faults import Fault, FaultInjector
from hrc_scheduler.simulation.operator import Operator
from hrc_scheduler.simulation.order_desk import OrderDesk
from hrc_scheduler.simulation.sight import Sight
from hrc_scheduler.simulation.supervisor import Supervisor
from hrc_scheduler.simulation.truth.entries import Collected, Entry, Ordered
from hrc_scheduler.simulation.truth.shop_floor import ShopFloor

# Faults that make more work stop at this many for each ordered board, so that a run always ends.
EXTRAS_PER_BOARD = 2
# An order for tomorrow does most harm if it comes before today's, so the start counts as this many tasks' time.
CHANCES_AT_START = 20

Request = BoardCommanded | ProductsAdded | OperatorAnswered


class Plant:
    def __init__(
        self, problem: Problem, injector: FaultInjector, floor: ShopFloor, keep: Callable[[Entry], None] | None = None
    ) -> None:
        """`keep` is called with all that is logged."""
        self.problem, self.floor = problem, floor
        self.products = dict(problem.product_by_id)
        """As they are now."""
        self.requests: deque[Request] = deque()
        """To be made in this order. Whoever makes one calls `answered`."""
        self.order_desk = OrderDesk(problem)
        self.supervisor = Supervisor(floor, self.log, injector)
        self.operator = Operator(floor, self.log, injector.task_s)
        self._injector, self._keep = injector, keep
        self._extras = 0
        self.requests_made = 0
        for board in problem.boards:
            self.log(Ordered(0.0, board.id, problem.product_of(board.id)))
        if problem.boards and injector.strikes(Fault.FUTURE, CHANCES_AT_START):
            for _ in problem.stations:
                self.order_for_tomorrow(0.0)

    @property
    def scrapped(self) -> set[str]:
        return self.supervisor.scrapped

    @property
    def has_room_for_more(self) -> bool:
        return self._extras < EXTRAS_PER_BOARD * len(self.problem.boards)

    def log(self, entry: Entry) -> None:
        self.floor.note(entry)
        self.supervisor.note(entry)
        if self._keep:
            self._keep(entry)

    def observe(self, sight: Sight, now: float) -> None:
        self.order_desk.observe(sight)
        self.scrapped.update(board for board, is_scrapped in sight.ended_boards.items() if is_scrapped)
        for board in list(self.floor.fixtures.values()):
            is_plants_to_take = board.assembly.unloading is None and not board.was_returned
            has_ended = board.name in sight.ended_boards and board.name not in self.scrapped
            if is_plants_to_take and has_ended:
                self.log(Collected(now, board.name))

    def is_finished(self, sight: Sight) -> bool:
        is_busy = self.requests or self.supervisor.flaws or self.floor.running
        return self.order_desk.all_seen and not (is_busy or sight.open_boards or sight.questions)

    def supervise(self, sight: Sight, now: float) -> None:
        """Add to `requests`."""
        if not self.requests:
            self.requests += self.operator.answers(sight, now)
            self.requests += self._more_work(sight, now)
            self.requests += self.supervisor.commands(sight, now)

    def answer_questions(self, sight: Sight, now: float) -> None:
        """Add to `requests`, while the supervisor is busy with something else."""
        if not self.requests:
            self.requests += self.operator.answers(sight, now)

    def answered(self, taken: bool, now: float) -> None:
        """The cell has taken the first of `requests`, or has refused it."""
        self.requests_made += 1
        if isinstance(request := self.requests.popleft(), BoardCommanded):
            self.supervisor.answered(request, taken, now)

    def any_product(self) -> Product:
        return self.products[self._injector.random.choice(self.problem.boards).product]

    def add_board(self, product: Product, now: float) -> BoardCommanded:
        name = self._new_board(product, now)
        return BoardCommanded(name, Verb.ADD, product=product.id)

    def _more_work(self, sight: Sight, now: float) -> Iterator[Request]:
        if not (self.has_room_for_more and sight.open_boards):
            return
        self._extras += self.supervisor.inspect(sight, now)
        if self._injector.strikes_by(Fault.PRODUCT, now):
            product = self.any_product().replace(id=f"new-product-{self._extras}")
            yield ProductsAdded((product,))
            yield self.add_board(product, now)
        if self._injector.strikes_by(Fault.FUTURE, now):
            self.order_for_tomorrow(now)

    def order_for_tomorrow(self, now: float) -> None:
        product = self.any_product()
        self.order_desk.order_for_tomorrow(self._new_board(product, now), product.id)

    def _new_board(self, product: Product, now: float) -> str:
        self._extras += 1
        name = f"added-{self._extras}"
        self.log(Ordered(now, name, product))
        return name
