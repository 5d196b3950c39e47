"""The kernel's table of arcs: `after`, `after_any` and `apart`, from both ends, and the boards' gates."""

from collections import defaultdict
from collections.abc import Iterable

from hrc_scheduler.planning.instance import ORIGIN, Arc, Job, OpenBoard

Fields = dict[str, float]


class Links:
    """Rows for the tables of arcs and groups, and for each job the fields that point into them."""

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
        """For each job, the `after_any` arcs that name it: their numbers, and their mirror images."""

    def add_board(self, board: OpenBoard, gate: int) -> None:
        apart = _unordered_apart(board)
        for job in board.jobs:
            self._add_waits(job.index, job.after or [Arc(ORIGIN, 0)], apart[job.index])
            self._add_groups(job)
        self._add_waits(gate, [Arc(job.index, 0) for job in board.jobs if not self._followers[job.index]], [])
        for job in board.jobs:
            self._add_holds(job.index, apart[job.index])
        sources = [job.index for job in board.jobs if not job.after]
        self.entries.append([int(self.fields[source]["first_wait"]) for source in sources])
        self.entry_holds.append(self._add(Arc(source, 0) for source in sources))

    def _add(self, arcs: Iterable[Arc]) -> tuple[int, int]:
        first = len(self.arcs)
        self.arcs += [(lag, max_lag, self._origin if job == ORIGIN else job, 0) for job, lag, max_lag in arcs]
        return first, len(self.arcs)

    def _add_waits(self, job: int, after: list[Arc], apart: list[Arc]) -> None:
        first, stop = self._add(after + apart)
        self.fields[job].update(first_wait=first, stop_after=first + len(after), stop_wait=stop)
        for arc in after:
            self._followers[arc.job].append(Arc(job, arc.lag))

    def _add_groups(self, job: Job) -> None:
        self.fields[job.index].update(first_group=len(self.groups), stop_group=len(self.groups) + len(job.after_any))
        for arcs, needed in job.after_any:
            first, stop = self._add(arcs)
            self.groups.append({"first": first, "stop": stop, "needed": needed})
            for number, arc in enumerate(arcs, first):
                self._counted_by[arc.job].append((number, Arc(job.index, arc.lag)))

    def _add_holds(self, job: int, apart: list[Arc]) -> None:
        first, _ = self._add(self._followers[job])
        for number, image in self._counted_by[job]:
            mirror, _ = self._add([image])
            self.arcs[number] = (*self.arcs[number][:3], mirror)
        first_apart, stop = self._add(apart)
        self.fields[job].update(first_hold=first, first_apart_hold=first_apart, stop_hold=stop, apart_count=len(apart))


def _unordered_apart(board: OpenBoard) -> dict[int, list[Arc]]:
    """The `apart` pairs, less those that `after` keeps apart anyway."""
    first, ancestors = board.jobs[0].index, dict[int, int]()
    for job in board.jobs:
        ancestors[job.index] = 0
        for arc in job.after:
            ancestors[job.index] |= ancestors[arc.job] | 1 << (arc.job - first)
    arcs = {job.index: Arc(job.index, 0) for job in board.jobs}
    apart: dict[int, list[Arc]] = {job.index: [] for job in board.jobs}
    for job in board.jobs:
        for other in job.apart:
            if other < job.index and not ancestors[job.index] >> (other - first) & 1:
                apart[job.index].append(arcs[other])
                apart[other].append(arcs[job.index])
    return apart
