"""The simulated integrator, who revises products and restores older journals. Both take a restart."""

import sqlite3
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

from hrc_scheduler.execution.events import BoardHeard, Event, Paused
from hrc_scheduler.execution.state.board_record import BoardNews
from hrc_scheduler.execution.state.records import Kind
from hrc_scheduler.model.part import Point
from hrc_scheduler.model.product import Product
from hrc_scheduler.simulation.faults import Fault, FaultInjector
from hrc_scheduler.simulation.plant import Plant
from hrc_scheduler.simulation.truth.entries import RepeatAsked
from hrc_scheduler.simulation.truth.workpiece import Workpiece
from hrc_scheduler.simulation.virtual_coordinator import VirtualCoordinator

REVISION_SHIFT_MM = 7
# In beats, of which there is one in a mean task's time.
BACKUP_AGES = (2, 12)
LONGEST_WAIT_FOR_REST = 10
SHORTEST_OUTAGE = 4
TIME_TO_SETTLE = 3


class Integrator:
    def __init__(
        self, coordinator: VirtualCoordinator, plant: Plant, injector: FaultInjector, is_at_rest: Callable[[], bool]
    ) -> None:
        self.is_restoring = False
        self.restores = 0
        self._coordinator, self._plant, self._injector, self._is_at_rest = coordinator, plant, injector, is_at_rest
        self._restore: Iterator[None] | None = None
        self._now = 0.0

    def beat(self, now: float) -> None:
        plant, self._now = self._plant, now
        if self._restore is not None:
            next(self._restore, None)
        elif self._coordinator.is_listening and plant.order_desk.all_seen and not plant.requests:
            if plant.has_room_for_more and self._injector.strikes_by(Fault.REVISION, now):
                self._revise()
            elif self._injector.strikes_by(Fault.RESTORE, now) and self._is_routine():
                self._restore = self._back_up_and_restore()
                next(self._restore)

    def _revise(self) -> None:
        """The open boards stay as they were ordered, and one more is ordered in the new revision."""
        plant = self._plant
        revised = _moved(plant.any_product())
        plant.products[revised.id] = revised
        self._coordinator.revise(revised)
        plant.requests.append(plant.add_board(revised, self._now))

    def _back_up_and_restore(self) -> Iterator[None]:
        """Goes on by one step at each beat. If more than routine work happens meanwhile, it is only a restart."""
        coordinator, plant = self._coordinator, self._plant
        backup, changes = sqlite3.connect(":memory:"), self._changes()
        coordinator.journal.database.backup(backup)
        yield from _beats(self._injector.random.randint(*BACKUP_AGES))
        yield from _until(lambda: coordinator.is_listening)
        self.is_restoring = True
        coordinator.stop()
        yield from islice(_until(self._is_at_rest), LONGEST_WAIT_FOR_REST)
        yield from _beats(SHORTEST_OUTAGE)
        are_all_begun = all(board.sound for board in plant.floor.fixtures.values())
        if self._is_at_rest() and self._is_routine() and self._changes() == changes and are_all_begun:
            yield from self._go_on_from(backup)
        else:
            coordinator.restart()
        backup.close()
        self.is_restoring, self._restore = False, None

    def _go_on_from(self, backup: sqlite3.Connection) -> Iterator[None]:
        coordinator, floor = self._coordinator, self._plant.floor
        self.restores += 1
        coordinator.restore(backup)
        yield from _beats(TIME_TO_SETTLE)
        yield from _until(self._is_settled)
        # The finished boards first, since the journal may have them in fixtures that others have taken since.
        for board in sorted(floor.boards.values(), key=lambda board: not board.is_complete):
            if board.sound and board.name not in self._plant.scrapped:
                yield from _until(partial(self._is_heard, self._news_of(board)))
        yield from _until(partial(self._is_heard, Paused(False)))

    def _is_heard(self, event: Event) -> bool:
        return self._coordinator.hear(event) is not None

    def _is_settled(self) -> bool:
        """The work that was open in the backup has been answered for."""
        return self._coordinator.is_listening and not self._coordinator.observed.dispatches

    def _news_of(self, board: Workpiece) -> BoardHeard:
        floor, product = self._plant.floor, board.assembly.product
        done = []
        for task in product.in_order:
            partners_done = [floor.is_done(board.name, partner) for partner in product.partners[task.id]]
            if all(partners_done):
                done.append(task.id)
            elif any(partners_done):
                self._plant.log(RepeatAsked(self._now, board.name, task.id))
        return BoardHeard(board.name, BoardNews(product.id, station=floor.station_of(board.name), done=tuple(done)))

    def _is_routine(self) -> bool:
        """`done_tasks` can tell of plain work only: not of rework, missing parts or removals."""
        plant = self._plant
        unfinished = (board for board in plant.floor.boards.values() if not board.is_complete)
        in_work = (*unfinished, *plant.floor.fixtures.values())
        is_disturbed = any(board.is_disturbed and board.name not in plant.scrapped for board in in_work)
        holds_scrap = any(board.name in plant.scrapped for board in plant.floor.fixtures.values())
        return not (is_disturbed or holds_scrap or plant.supervisor.flaws or plant.requests)

    def _changes(self) -> tuple[int, ...]:
        """Counts of what a restored journal could not be told."""
        floor = self._plant.floor
        unusual = sum(attempt.kind is not Kind.TASK or attempt.mistaken for attempt in floor.attempts.values())
        disturbed = sum(board.is_disturbed for board in floor.boards.values())
        return self._plant.requests_made, len(floor.boards), unusual, disturbed


def _beats(count: int) -> Iterator[None]:
    for _ in range(count):
        yield


def _until(condition: Callable[[], bool]) -> Iterator[None]:
    while not condition():
        yield


def _moved(product: Product) -> Product:
    """A revision in which everything lies a little further to the right."""

    def shifted(point: Point) -> Point:
        return point[0] + REVISION_SHIFT_MM, point[1]

    tasks = tuple(
        task.replace(position=task.position and shifted(task.position), points=tuple(map(shifted, task.points)))
        for task in product.tasks
    )
    return product.replace(tasks=tasks)
