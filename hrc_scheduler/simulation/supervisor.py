"""The simulated supervisor, who rushes, holds and scraps boards, finds defects, and fetches missing parts."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from hrc_scheduler.execution.events import BoardCommanded, Verb
from hrc_scheduler.execution.state.records import Kind
from hrc_scheduler.simulation.faults import Fault, FaultInjector
from hrc_scheduler.simulation.sight import Sight
from hrc_scheduler.simulation.truth.entries import Attempt, Defect, Entry, RepeatAsked, Told
from hrc_scheduler.simulation.truth.shop_floor import ShopFloor


class Flaw(NamedTuple):
    """A task, or one part of it, that the cell takes for done and that is not."""

    board: str
    task: str
    part: str = ""


class Supervisor:
    def __init__(self, floor: ShopFloor, log: Callable[[Entry], None], injector: FaultInjector) -> None:
        self.flaws: dict[Flaw, float] = {}
        """With the time at which each is noticed. It stays until the cell has been told of it."""
        self.scrapped: set[str] = set()
        self._floor, self._log, self._injector = floor, log, injector
        self._releases: dict[str, float] = {}
        self._parts_due: dict[str, float] = {}
        self._reworks = 0

    def note(self, entry: Entry) -> None:
        if entry.board not in self._floor.boards:
            return  # Somebody else has ordered it, so the supervisor cannot tell what it should look like.
        if isinstance(entry, Attempt) and entry.mistaken and entry.end is not None and entry.kind is Kind.TASK:
            self.flaws[Flaw(entry.board, entry.task)] = entry.end + self._injector.spell_s() / 2
        elif isinstance(entry, Told):
            self.flaws = {flaw: at for flaw, at in self.flaws.items() if flaw[:2] != (entry.board, entry.task)}

    def commands(self, sight: Sight, now: float) -> Iterator[BoardCommanded]:
        yield from self._reworks_due(sight, now)
        yield from self._fetch_parts(sight, now)
        for board in [board for board, at in self._releases.items() if now >= at]:
            del self._releases[board]
            yield BoardCommanded(board, Verb.RELEASE)
        if sight.open_boards:
            yield from self._whims(self._injector.random.choice(list(sight.open_boards)), now)

    def answered(self, command: BoardCommanded, taken: bool, now: float) -> None:
        if taken and command.verb is Verb.SCRAP:
            self.scrapped.add(command.board)
        if taken and command.verb is Verb.REWORK and Flaw(command.board, command.task, command.part) in self.flaws:
            self._log(Told(now, command.board, command.task))

    def inspect(self, sight: Sight, now: float) -> bool:
        """Look for a defect, on a board in the cell or on one that has just left. Returns whether there is one."""
        in_doubt = {flaw.board for flaw in self.flaws}
        boards = [name for name in (*sight.open_boards, *list(sight.ended_boards)[-2:]) if name not in in_doubt]
        boards = [name for name in boards if name in self._floor.boards and self._floor.boards[name].sound]
        if not boards or not self._injector.strikes_by(Fault.REWORK, now):
            return False
        rng = self._injector.random
        board = self._floor.boards[rng.choice(boards)]
        task, part = rng.choice(sorted(board.sound))
        flaw = Flaw(board.name, task, rng.choice((part, "")))
        if board.name in self.scrapped or task in board.assembly.turns or not self._seems_done(sight, flaw):
            return False
        self.find(flaw, now)
        return True

    def find(self, flaw: Flaw, now: float) -> None:
        self.flaws[flaw] = now
        self._log(Defect(now, *flaw))

    def _reworks_due(self, sight: Sight, now: float) -> Iterator[BoardCommanded]:
        for flaw, noticed_at in list(self.flaws.items()):
            if flaw.board in self.scrapped:
                del self.flaws[flaw]
            elif self._floor.is_done(*flaw):
                self._log(Told(now, flaw.board, flaw.task))
            elif now >= noticed_at and self._seems_done(sight, flaw):
                self._log(RepeatAsked(now, *flaw))
                yield self._rework(*flaw)

    def _fetch_parts(self, sight: Sight, now: float) -> Iterator[BoardCommanded]:
        """They come after a while: one at a time, or all at once for a board that has been set aside."""
        waiting = {name: board for name, board in sight.open_boards.items() if board.missing_parts or board.set_aside}
        self._parts_due = {name: self._parts_due.get(name) or now + self._injector.spell_s() for name in waiting}
        for name, board in waiting.items():
            if now >= self._parts_due[name]:
                del self._parts_due[name]
                if board.set_aside:
                    yield BoardCommanded(name, Verb.RELEASE)
                elif self._injector.random.random() < 0.5:
                    yield self._rework(name, "", board.missing_parts[0])

    def _whims(self, board: str, now: float) -> Iterator[BoardCommanded]:
        injector = self._injector
        if injector.strikes_by(Fault.RUSH, now):
            yield BoardCommanded(board, Verb.RUSH)
        if injector.strikes_by(Fault.HOLD, now):
            self._releases[board] = now + injector.spell_s()
            yield BoardCommanded(board, Verb.HOLD)
        if injector.strikes_by(Fault.SCRAP, now):
            yield BoardCommanded(board, Verb.SCRAP)

    def _rework(self, board: str, task: str, part: str) -> BoardCommanded:
        self._reworks += 1
        return BoardCommanded(board, Verb.REWORK, task=task, part=part, request=f"rework-{self._reworks}")

    @staticmethod
    def _seems_done(sight: Sight, flaw: Flaw) -> bool:
        return flaw.board not in sight.open_boards or flaw.task in sight.open_boards[flaw.board].done_tasks
