"""The kernel's table of arcs: `after`, `after_any` and `apart`, from both ends, and the boards' gates."""

from collections import defaultdict
from collections.abc import Iterable

from hrc_scheduler.planning.instance import ORIGIN, Arc, OpenBoard, Operation

Fields = dict[str, float]


class Links:
    """Rows for the tables of arcs and groups, and for each operation the fields that point into them."""

    def __init__(self, origin: int) -> None:
        self.arcs: list[tuple[int, int, int, int]] = []
        self.groups: list[Fields] = []
        self.fields: dict[int, Fields] = defaultdict(dict)
        self.entries: list[list[int]] = []
        """For each board, the arcs by which it waits for the gate of the board before it."""
        self.entry_holds: list[tuple[int, int]] = []
        """For each board, the range of the same arcs as that gate sees them."""
        self._origin = origin
        self._followers: dict[int, list[Arc]] = defaultdict(list)
        self._counted_by: dict[int, list[tuple[int, Arc]]] = defaultdict(list)
        """For each operation, the `after_any` arcs that name it: their numbers, and their mirror images."""

    def add_board(self, board: OpenBoard, gate: int) -> None:
        apart = _unordered_apart(board)
        for operation in board.operations:
            self._add_waits(operation.index, operation.after or [Arc(ORIGIN, 0)], apart[operation.index])
            self._add_groups(operation)
        self._add_waits(
            gate,
            [Arc(operation.index, 0) for operation in board.operations if not self._followers[operation.index]],
            [],
        )
        for operation in board.operations:
            self._add_holds(operation.index, apart[operation.index])
        sources = [operation.index for operation in board.operations if not operation.after]
        self.entries.append([int(self.fields[source]["first_wait"]) for source in sources])
        self.entry_holds.append(self._add(Arc(source, 0) for source in sources))

    def _add(self, arcs: Iterable[Arc]) -> tuple[int, int]:
        first = len(self.arcs)
        self.arcs += [
            (lag, max_lag, self._origin if operation == ORIGIN else operation, 0) for operation, lag, max_lag in arcs
        ]
        return first, len(self.arcs)

    def _add_waits(self, operation: int, after: list[Arc], apart: list[Arc]) -> None:
        first, stop = self._add(after + apart)
        self.fields[operation].update(first_wait=first, stop_after=first + len(after), stop_wait=stop)
        for arc in after:
            self._followers[arc.operation].append(Arc(operation, arc.lag))

    def _add_groups(self, operation: Operation) -> None:
        self.fields[operation.index].update(
            first_group=len(self.groups), stop_group=len(self.groups) + len(operation.after_any)
        )
        for arcs, needed in operation.after_any:
            first, stop = self._add(arcs)
            self.groups.append({"first": first, "stop": stop, "needed": needed})
            for number, arc in enumerate(arcs, first):
                self._counted_by[arc.operation].append((number, Arc(operation.index, arc.lag)))

    def _add_holds(self, operation: int, apart: list[Arc]) -> None:
        first, _ = self._add(self._followers[operation])
        for number, image in self._counted_by[operation]:
            mirror, _ = self._add([image])
            self.arcs[number] = (*self.arcs[number][:3], mirror)
        first_apart, stop = self._add(apart)
        self.fields[operation].update(
            first_hold=first, first_apart_hold=first_apart, stop_hold=stop, apart_count=len(apart)
        )


def _unordered_apart(board: OpenBoard) -> dict[int, list[Arc]]:
    """The `apart` pairs, less those that `after` keeps apart anyway."""
    first, ancestors = board.operations[0].index, dict[int, int]()
    for operation in board.operations:
        ancestors[operation.index] = 0
        for arc in operation.after:
            ancestors[operation.index] |= ancestors[arc.operation] | 1 << (arc.operation - first)
    arcs = {operation.index: Arc(operation.index, 0) for operation in board.operations}
    apart: dict[int, list[Arc]] = {operation.index: [] for operation in board.operations}
    for operation in board.operations:
        for other in (board.apart_row(operation.number).nonzero()[0] + first).tolist():
            if other < operation.index and not ancestors[operation.index] >> (other - first) & 1:
                apart[operation.index].append(arcs[other])
                apart[other].append(arcs[operation.index])
    return apart
