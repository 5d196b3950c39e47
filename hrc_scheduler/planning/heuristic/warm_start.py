"""Follow a given order and its agents: to the letter, or as far as the rules still allow."""

from collections import Counter, deque
from collections.abc import Iterable, Mapping, Sequence

from hrc_scheduler.planning.heuristic.schedule_builder import Crew, ScheduleBuilder
from hrc_scheduler.planning.instance import Instance, Operation, Plan


def follow(
    instance: Instance, stations: Mapping[str, str], entries: Iterable[tuple[Sequence[Operation], Crew]]
) -> ScheduleBuilder | None:
    """Each group as early as those before it allow; None if this order breaks a rule, whatever the times.

    A board that has not begun is laid down at its first entry.
    """
    builder = ScheduleBuilder(instance)
    for board in instance.boards.values():
        if board.begun:
            builder.open(board.id, stations[board.id])
    for group, crew in entries:
        name = group[0].board
        if name not in builder.stations:
            if not builder.is_vacant(stations[name]):
                return None
            builder.open(name, stations[name])
        if not (builder.is_ready(group) and builder.has_room(group) and builder.append(group, crew)):
            return None
    return builder


class WarmStart:
    """Appends boards side by side. The hint may lack operations, and its times and agents may be stale."""

    def __init__(self, builder: ScheduleBuilder, hint: Plan, stations: Mapping[str, str]) -> None:
        self.builder, self.stations, instance = builder, stations, builder.instance
        self.agents = {placement.operation: placement.mode.agents for placement in hint.placements}
        in_order = sorted(hint.placements, key=lambda placed: (placed.start, placed.mode.duration))
        rank = {placement.operation: position for position, placement in enumerate(in_order)}
        operations = [
            operation
            for board in stations
            for operation in instance.boards[board].operations
            if operation.group[0] == operation.index
        ]
        operations.sort(key=lambda operation: max(rank.get(member, -1) for member in operation.group))
        self.pending = deque(instance.group_of(operation) for operation in operations)
        self.left = Counter(operation.board for operation in operations)
        self.waiting = sorted(self.left, key=lambda board: not instance.boards[board].begun)

    def run(self) -> bool:
        """Place every operation. At a dead end, leave the builder as it was."""
        kept = len(self.builder.entries)
        for station in dict.fromkeys(self.stations.values()):
            self._open_next(station)
        while self.pending:
            position = next((position for position, group in enumerate(self.pending) if self._place(group)), None)
            if position is None:
                self.builder.withdraw([board for board in self.left if board not in self.waiting], kept)
                return False
            del self.pending[position]
        return True

    def _open_next(self, station: str) -> None:
        if board := next((board for board in self.waiting if self.stations[board] == station), None):
            self.waiting.remove(board)
            self.builder.open(board, station)

    def _place(self, group: Sequence[Operation]) -> bool:
        builder, board = self.builder, group[0].board
        if board not in builder.stations or not builder.is_ready(group) or not builder.has_room(group):
            return False
        wanted = [self.agents.get(operation.index) for operation in group]
        crews = sorted(builder.crews(group), key=lambda crew: [mode.agents for mode in crew] != wanted)
        if not any(builder.append(group, crew) for crew in crews):
            return False
        self.left[board] -= 1
        if not self.left[board]:
            self._open_next(self.stations[board])
        return True
