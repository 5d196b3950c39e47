"""The fixtures and the boards in them, moved only by what agents do. It notes whatever would have done harm."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator

from hrc_scheduler.execution.state.records import Kind
from hrc_scheduler.model.cell import Cell
from hrc_scheduler.model.checker import Violation
from hrc_scheduler.model.product import Product, Task
from hrc_scheduler.simulation.truth.assembly import Assembly, Operation
from hrc_scheduler.simulation.truth.entries import Attempt, Collected, Defect, Entry, Ordered, RepeatAsked, Told
from hrc_scheduler.simulation.truth.workpiece import Workpiece


class ShopFloor:
    def __init__(self, cell: Cell, reaction_s: float = 0.0) -> None:
        """`reaction_s` is how long a goal or an instruction can be on its way."""
        self.boards: dict[str, Workpiece] = {}
        self.fixtures: dict[str, Workpiece] = {}
        """By station; an empty one is left out."""
        self.attempts: dict[str, Attempt] = {}
        """By dispatch id, in the order in which they began."""
        self.running: dict[str, Attempt] = {}
        """Where hands and arms are."""
        self.violations: list[Violation] = []
        self._cell, self._reaction_s = cell, reaction_s
        self._assemblies: dict[str, Assembly] = {}
        self._untold: dict[str, set[str]] = defaultdict(set)
        """By board, the tasks that the cell has been led to believe are done."""
        self._told_at: dict[str, float] = {}
        self._in_vain: set[str] = set()
        """The running attempts that can come to nothing: their board is not there, or lies the wrong way up."""
        self._halves: dict[tuple[str, str], set[str]] = defaultdict(set)
        """For a task in its joint mode, the agents who have done their half of the present try."""
        self._brought_by: dict[str, str] = {}
        """For a new board, the attempt that put it in its fixture, until anything else is begun on it."""
        self._forgotten: set[str] = set()
        """The boards whose last task was only tapped. Whoever needs the fixture next takes them out."""
        self._displaced: set[str] = set()
        """The boards that made way for the next one while the cell was misled. It is right to ask for their removal."""

    def note(self, entry: Entry) -> None:
        """Work on a board that somebody else has ordered is kept, and not judged."""
        if isinstance(entry, Ordered):
            self.boards[entry.board] = Workpiece(entry.board, self._assembly_of(entry.product))
        if entry.board in self.boards:
            self._apply(entry)
        if isinstance(entry, Attempt):
            self.attempts[entry.dispatch] = self.running[entry.dispatch] = entry
            if entry.end is not None or entry.mistaken:
                del self.running[entry.dispatch]

    def require_skill(self, attempt: Attempt, skills: Collection[str]) -> None:
        """`skills` are those of the person who begins it."""
        if attempt.kind is Kind.TASK and attempt.board in self.boards:
            needed = self.boards[attempt.board].assembly.product.task_by_id[attempt.task].skill
            if needed is not None and needed not in skills:
                self._blame("skill", attempt, f"is begun by somebody without the skill {needed}")

    def is_done(self, board: str, task: str, part: str = "") -> bool:
        """What somebody finds who looks at the board."""
        return self.boards[board].sound.issuperset(self._operations(board, task, part))

    def station_of(self, board: str) -> str | None:
        return next((station for station, piece in self.fixtures.items() if piece.name == board), None)

    def unfinished(self, scrapped: Collection[str]) -> Iterator[Violation]:
        """The final inspection."""
        for board in self.boards.values():
            if board.name not in scrapped and (lacking := board.first_lacking):
                yield Violation("complete", f"{board.name} has ended without {lacking}")

    def _apply(self, entry: Entry) -> None:
        match entry:
            case Attempt(end=None):
                self._begin(entry)
            case Attempt():
                self._end(entry)
            case Collected(_, board) if not self.boards[board].is_complete:
                self._forgotten.add(board)
            case Collected(_, board) if (station := self.station_of(board)) is not None:
                del self.fixtures[station]
            case Defect(_, board, task, part):
                self.boards[board].spoil(self._operations(board, task, part))
                self._untold[board].add(task)
            case Told(at, board, task):
                self._correct(board, task, at)
            case RepeatAsked(_, board, task, part):
                self.boards[board].allow_repeats(self.boards[board].assembly.affected_by(task, part))

    def _begin(self, attempt: Attempt) -> None:
        if attempt.dispatch in self.attempts:
            self._blame("once", attempt, "uses a dispatch id again")
        if attempt.mistaken:
            return
        for other in self.running.values():
            if other.station == attempt.station and self._collide(attempt, other):
                self._blame("apart", attempt, f"begins during {other}")
        board = self.boards[attempt.board]
        self._brought_by.pop(board.name, None)
        if attempt.kind is Kind.TASK:
            self._begin_task(attempt, board, board.assembly.product.task_by_id[attempt.task])
        elif attempt.kind is Kind.RETURN_BOARD:
            self._make_room(attempt, board)
        elif attempt.kind is Kind.REMOVE_BOARD and board.name in self._displaced:
            return
        elif (found := self.fixtures.get(attempt.station)) not in (board, None) and not self._is_misled(attempt):
            self._blame("fixture", attempt, f"finds {found and found.name} at {attempt.station}")

    def _begin_task(self, attempt: Attempt, board: Workpiece, task: Task) -> None:
        is_robot = self._is_robot(attempt)
        if is_robot:
            self._halves.pop((board.name, task.id), None)
        is_first = board.is_blank and not task.predecessors
        is_fetched = board.name in self._forgotten and task.id == board.assembly.unloading and not is_robot
        if (is_first or is_fetched) and self._make_room(attempt, board):
            self._put(board, attempt.station)
            self._brought_by[board.name] = attempt.dispatch if is_first else ""
        if mishap := self._why_in_vain(attempt, board, task):
            self._in_vain.add(attempt.dispatch)
        elif lacking := next(filter(None, map(board.lacks_for, self._worked_on(attempt))), None):
            mishap = ("part", f"begins without {lacking}")
        if mishap and not self._is_misled(attempt):
            self._blame(mishap[0], attempt, mishap[1])

    def _why_in_vain(self, attempt: Attempt, board: Workpiece, task: Task) -> tuple[str, str] | None:
        found = self.fixtures.get(attempt.station)
        if found is not board:
            return "fixture", f"finds {found.name if found else 'no board'} at {attempt.station}"
        # A product with no task that turns it is built in a fixture that turns by itself.
        is_turned_by_hand = bool(board.assembly.turns) and task.id != board.assembly.loading
        if is_turned_by_hand and task.face not in (None, board.face):
            return "face", f"needs the {task.face} face, and finds the {board.face} up"
        return None

    def _end(self, attempt: Attempt) -> None:
        board, in_vain = self.boards[attempt.board], attempt.dispatch in self._in_vain
        self._in_vain.discard(attempt.dispatch)
        if attempt.mistaken:
            self._tap_only(attempt, board)
        elif attempt.called_away and self._brought_by.get(board.name) == attempt.dispatch:
            self.fixtures.pop(attempt.station, None)
            board.is_blank = True
        elif attempt.done and attempt.kind is not Kind.TASK:
            self._handle(attempt, board)
        elif attempt.done and self._is_whole(attempt, board):
            for operation in () if in_vain else self._worked_on(attempt):
                if board.count(operation):
                    self._blame("once", attempt, f"does {operation} a second time")
                board.perform(operation)
            if self.fixtures.get(attempt.station) is board:
                self._move_by_task(attempt, board)

    def _tap_only(self, attempt: Attempt, board: Workpiece) -> None:
        self._untold[board.name].add(attempt.task)
        is_task = attempt.kind is Kind.TASK
        board.allow_repeats(board.assembly.affected_by(attempt.task) if is_task else board.assembly.operations)
        if board.assembly.moves_board(attempt.task):
            # If it is a repeat, the earlier time is of no use now.
            board.spoil([Operation(attempt.task)])
        if attempt.task == board.assembly.unloading:
            self._forgotten.add(board.name)

    def _handle(self, attempt: Attempt, board: Workpiece) -> None:
        """A removal, a return or a turn, which are none of the product's tasks."""
        found = self.fixtures.get(attempt.station)
        if attempt.kind is Kind.REMOVE_BOARD and found is board:
            del self.fixtures[attempt.station]
        elif attempt.kind is Kind.RETURN_BOARD and found in (board, None):
            self._put(board, attempt.station)
            board.was_returned = True
        if attempt.kind is not Kind.REMOVE_BOARD and self.fixtures.get(attempt.station) is board:
            board.face = attempt.face or board.face

    def _move_by_task(self, attempt: Attempt, board: Workpiece) -> None:
        assembly = board.assembly
        if attempt.task == assembly.loading:
            board.face = assembly.first_face
        board.face = assembly.turns.get(attempt.task) or board.face
        if attempt.task == assembly.unloading:
            del self.fixtures[attempt.station]
            self._forgotten.discard(board.name)

    def _make_room(self, attempt: Attempt, board: Workpiece) -> bool:
        """Whether the fixture is free for the board."""
        found = self.fixtures.get(attempt.station)
        if found is None or found is board:
            return True
        leaves_by_itself = found.assembly.unloading is None and found.is_complete
        if found.name in self._forgotten or self._is_misled(attempt):
            # Once it is told, the cell cannot know which of the two boards the work went to.
            board.allow_repeats(board.assembly.operations)
            self._displaced.add(found.name)
        elif not leaves_by_itself:
            self._blame("fixture", attempt, f"finds {found.name} still at {attempt.station}")
            return False
        del self.fixtures[attempt.station]
        return True

    def _put(self, board: Workpiece, station: str) -> None:
        if (before := self.station_of(board.name)) is not None:
            del self.fixtures[before]
        self.fixtures[station], board.is_blank = board, False
        self._displaced.discard(board.name)

    def _is_whole(self, attempt: Attempt, board: Workpiece) -> bool:
        """In its joint mode a task is done once both halves of one try are."""
        if not attempt.partner or len(board.assembly.product.partners[attempt.task]) > 1:
            return True
        halves = self._halves[board.name, attempt.task]
        halves.add(attempt.agent)
        if attempt.partner not in halves:
            return False
        halves.clear()
        return True

    def _collide(self, first: Attempt, second: Attempt) -> bool:
        """Of two attempts at one station."""
        if first.board != second.board or first.kind is not Kind.TASK or second.kind is not Kind.TASK:
            return True
        assembly = self.boards[first.board].assembly
        product = assembly.product
        if first.task == second.task:
            return first.partner != second.agent
        if (first.task, second.task) in product.apart or (second.task, first.task) in product.apart:
            return True
        if second.task in product.partners[first.task]:
            return False
        if assembly.moves_board(first.task) or assembly.moves_board(second.task):
            return True
        here, there = product.task_by_id[first.task].places, product.task_by_id[second.task].places
        return any(math.dist(one, other) < self._cell.min_distance_mm for one in here for other in there)

    def _correct(self, board: str, task: str, at: float) -> None:
        if task in self._untold[board]:
            self._untold[board].remove(task)
            self._told_at[board] = at

    def _is_misled(self, attempt: Attempt) -> bool:
        """The cell is not to blame for what it sent while it had been told something false about either board."""
        found = self.fixtures.get(attempt.station)
        return any(
            self._untold[board] or attempt.start <= self._told_at.get(board, -math.inf) + self._reaction_s
            for board in {attempt.board, found.name if found else attempt.board}
        )

    def _worked_on(self, attempt: Attempt) -> list[Operation]:
        assembly = self.boards[attempt.board].assembly
        return assembly.operations_of(assembly.product.task_by_id[attempt.task], attempt.parts)

    def _operations(self, board: str, task: str, part: str) -> list[Operation]:
        assembly = self.boards[board].assembly
        return assembly.operations_of(assembly.product.task_by_id[task], (part,) if part else None)

    def _assembly_of(self, product: Product) -> Assembly:
        if product.revision not in self._assemblies:
            self._assemblies[product.revision] = Assembly(product)
        return self._assemblies[product.revision]

    def _is_robot(self, attempt: Attempt) -> bool:
        agent = self._cell.agent_by_id.get(attempt.agent)
        return agent is not None and agent.is_robot

    def _blame(self, rule: str, attempt: Attempt, what: str) -> None:
        self.violations.append(Violation(rule, f"at {attempt.at:.2f} s {attempt} {what}"))
