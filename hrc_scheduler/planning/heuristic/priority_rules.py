"""The paper's priority rules (section 5.1), with the care that buffers and `max_lag` need."""

from collections import Counter
from collections.abc import Mapping, Sequence
from random import Random

from hrc_scheduler.planning.heuristic.schedule_builder import Crew, ScheduleBuilder
from hrc_scheduler.planning.instance import NEVER, ORIGIN, OpenBoard, Operation

URGENT, NORMAL, PREMATURE = range(3)


def remaining_work(board: OpenBoard, station: str) -> dict[int, float]:
    """Each operation's longest path of minimal durations to the end of the board.

    Of an `after_any` group, the members that stand in the most predecessor sets count as predecessors.
    """
    mentions = Counter({operation.index: len(operation.followers) for operation in board.operations})
    work = dict.fromkeys(mentions, 0.0)
    for operation in reversed(board.operations):
        work[operation.index] += operation.shortest[station]
        before = [arc.operation for arc in operation.after]
        for arcs, needed in operation.after_any:
            members = sorted((arc.operation for arc in arcs), key=lambda member: (member != ORIGIN, -mentions[member]))
            before += members[:needed]
        for member in before:
            if ORIGIN < member < operation.index:
                work[member] = max(work[member], work[operation.index])
    return work


class PriorityRules:
    """One pass over the operations of some open boards, highest priority first."""

    def __init__(self, builder: ScheduleBuilder, priorities: Mapping[int, float], rng: Random | None = None) -> None:
        """With `rng`, crews are tried in random order."""
        self.builder, self.operations = builder, builder.instance.operations
        self.priorities, self.rng = priorities, rng
        self.groups = {index: builder.group_of(self.operations[index]) for index in priorities if self._leads(index)}
        self.crews = {leader: builder.crews(group) for leader, group in self.groups.items()}
        self.agents = {name for crews in self.crews.values() for crew in crews for mode in crew for name in mode.agents}
        self.timed = [self.operations[index] for index in priorities if _is_timed(self.operations[index])]
        self.buffered = any(self.operations[index].task.buffer for index in priorities)
        self.ready: dict[int, int] = {}
        self._refresh(list(self.groups))

    def run(self) -> bool:
        """Place every operation; False at a dead end."""
        return all(self._place_next() for _ in self.groups)

    def _leads(self, index: int) -> bool:
        return self.operations[index].group[0] == index

    def _is_placed(self, index: int) -> bool:
        return self.builder.end[index] < NEVER

    def _refresh(self, indices: Sequence[int]) -> None:
        for index in indices:
            leader = self.operations[index].group[0]
            if not self._is_placed(leader) and (at := self.builder.ready_at(self.groups[leader])) < NEVER:
                self.ready[leader] = at

    def _place_next(self) -> bool:
        if not self.ready or not self.agents:
            return False
        now = max(min(self.builder.releases[name].at for name in self.agents), min(self.ready.values()))
        urgent = self._urgent()
        for leader in sorted(self.ready, key=lambda leader: self._rank(leader, now, urgent)):
            group = self.groups[leader]
            if not self.builder.has_room(group):
                continue
            if any(self.builder.append(group, crew) for crew in self._by_preference(leader, now)):
                self._note_placed(group)
                return True
            if leader in urgent and any(map(_is_timed, group)):
                return False
        return False

    def _note_placed(self, group: Sequence[Operation]) -> None:
        del self.ready[group[0].index]
        for operation in group:
            self._refresh(operation.followers)
            for other in operation.apart:
                if (leader := self.operations[other].group[0]) in self.ready:
                    self.ready[leader] = max(self.ready[leader], self.builder.end[operation.index])

    def _rank(self, leader: int, now: float, urgent: Mapping[int, int]) -> tuple[float, ...]:
        if leader in urgent:
            return URGENT, urgent[leader], -self.priorities[leader]
        premature = (self.timed or self.buffered) and any(map(self._is_premature, self.groups[leader]))
        return PREMATURE if premature else NORMAL, max(self.ready[leader], now), -self.priorities[leader]

    def _urgent(self) -> dict[int, int]:
        """The deadline of each group whose `max_lag` is running, and of all that it still waits for."""
        end = self.builder.end
        running = [
            (deadline, operation.index)
            for operation in self.timed
            if not self._is_placed(operation.index)
            and (deadline := min([operation.latest, *(end[arc.operation] + arc.max_lag for arc in operation.after)]))
            < NEVER
        ]
        urgent: dict[int, int] = {}
        for deadline, index in sorted(running):
            waiting = [index]
            while waiting:
                leader = self.operations[waiting.pop()].group[0]
                if leader not in urgent:
                    urgent[leader] = deadline
                    waiting += (before for operation in self.groups[leader] for before in self._awaited(operation))
        return urgent

    def _awaited(self, operation: Operation) -> list[int]:
        awaited = [arc.operation for arc in operation.after if not self._is_placed(arc.operation)]
        for arcs, needed in operation.after_any:
            missing = [arc.operation for arc in arcs if not self._is_placed(arc.operation)]
            awaited += missing[: max(0, needed - len(arcs) + len(missing))]
        return awaited

    def _is_premature(self, operation: Operation) -> bool:
        """Whether it starts a `max_lag` or fills the buffer for an operation that still waits for others."""
        bound, seen = [operation], {operation.index}
        for link in bound:
            for index in link.followers:
                follower = self.operations[index]
                tied = any(arc.operation == link.index and arc.max_lag < NEVER for arc in follower.after)
                if index not in seen and (tied or link.task.buffer > 0 > follower.task.buffer):
                    seen.update(follower.group)
                    bound += self.builder.group_of(follower)
        return any(before not in seen for link in bound[1:] for before in self._awaited(link))

    def _by_preference(self, leader: int, now: float) -> list[Crew]:
        """The best free crew comes first, unless waiting for the fastest ends sooner."""
        crews = self.crews[leader]
        if len(crews) < 2:
            return crews
        if self.rng:
            return self.rng.sample(crews, len(crews))
        now, durations = max(now, self.ready[leader]), {crew: max([mode.duration for mode in crew]) for crew in crews}
        fastest = min(durations.values())

        def preference(crew: Crew) -> tuple[bool, float]:
            start = max(now, self.builder.free_at(self.groups[leader], crew))
            return start > now and durations[crew] > fastest, start + durations[crew]

        return sorted(crews, key=preference)


def _is_timed(operation: Operation) -> bool:
    return operation.latest < NEVER or any(arc.max_lag < NEVER for arc in operation.after)
