"""The paper's priority rules (section 5.1), with the care that buffers and `max_lag` need."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from random import Random

from hrc_scheduler.planning.heuristic.ready_queue import ReadyQueue
from hrc_scheduler.planning.heuristic.schedule_builder import Crew, ScheduleBuilder
from hrc_scheduler.planning.instance import NEVER, ORIGIN, OpenBoard, Operation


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
        """`priorities` covers whole boards. With `rng`, crews are tried in random order."""
        self.builder, self.instance, self.operations = builder, builder.instance, builder.instance.operations
        self.rng = rng
        own = [self.operations[index] for index in priorities]
        self.groups = {each.index: self.instance.group_of(each) for each in own if each.group[0] == each.index}
        self.crews = {leader: builder.crews(group) for leader, group in self.groups.items()}
        self.agents = {name for crews in self.crews.values() for crew in crews for mode in crew for name in mode.agents}
        self.needs_care = any(_is_timed(operation) or operation.task.buffer for operation in own)
        self.watched = {operation.index for operation in own if operation.latest < NEVER}
        """The operations to place whose `max_lag` may be running."""
        self.placed_predecessors: Counter[int] = Counter()
        self.ready = ReadyQueue(self.instance, priorities)
        for leader in self.groups:
            self._refresh(leader)

    def run(self) -> bool:
        """Place every operation; False at a dead end."""
        return all(self._place_next() for _ in self.groups)

    def _refresh(self, leader: int) -> None:
        if not self.builder.is_placed(leader) and self.builder.is_ready(self.groups[leader]):
            self.ready.put(leader, self.builder.ready_at(self.groups[leader]))

    def _place_next(self) -> bool:
        if (first_ready := self.ready.earliest()) >= NEVER or not self.agents:
            return False
        now = max(int(min(self.builder.releases[name].at for name in self.agents)), first_ready)
        urgent = self._urgent()
        for leader in self._in_turn(now, urgent):
            group = self.groups[leader]
            if not self.builder.has_room(group):
                continue
            if any(self.builder.append(group, crew) for crew in self._by_preference(leader, now)):
                self._note_placed(group)
                return True
            if leader in urgent and any(map(_is_timed, group)):
                return False
        return False

    def _in_turn(self, now: int, urgent: Mapping[int, int]) -> Iterator[int]:
        """The ready groups: the urgent ones by deadline, then the others by priority, and the premature ones last."""
        pressing = [leader for leader in urgent if self.ready.time_of(leader) < NEVER]
        yield from sorted(pressing, key=lambda leader: (urgent[leader], self.ready.rank_of(leader)))
        premature = []
        for leader in self.ready.in_order(now):
            if leader in urgent:
                continue
            if self.needs_care and any(map(self._is_premature, self.groups[leader])):
                premature.append(leader)
            else:
                yield leader
        yield from premature

    def _note_placed(self, group: Sequence[Operation]) -> None:
        self.ready.remove(group[0].index)
        for operation in group:
            self.watched.discard(operation.index)
            for index in operation.followers:
                follower = self.operations[index]
                if self.needs_care and not self.builder.is_placed(index) and _is_timed(follower):
                    self.watched.add(index)
                self.placed_predecessors[index] += 1
                if self.placed_predecessors[index] >= len(follower.after):
                    self._refresh(follower.group[0])
            self.ready.delay_neighbours(operation, self.builder.end[operation.index])

    def _urgent(self) -> dict[int, int]:
        """The deadline of each group whose `max_lag` is running, and of all that it still waits for."""
        urgent: dict[int, int] = {}
        for deadline, index in sorted((self._deadline(self.operations[index]), index) for index in self.watched):
            waiting = [index] if deadline < NEVER else []
            while waiting:
                leader = self.operations[waiting.pop()].group[0]
                if leader not in urgent:
                    urgent[leader] = deadline
                    waiting += (before for operation in self.groups[leader] for before in self._awaited(operation))
        return urgent

    def _deadline(self, operation: Operation) -> int:
        return min([operation.latest, *(self.builder.end[arc.operation] + arc.max_lag for arc in operation.after)])

    def _awaited(self, operation: Operation) -> list[int]:
        awaited = [arc.operation for arc in operation.after if not self.builder.is_placed(arc.operation)]
        for arcs, needed in operation.after_any:
            missing = [arc.operation for arc in arcs if not self.builder.is_placed(arc.operation)]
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
                    bound += self.instance.group_of(follower)
        return any(before not in seen for link in bound[1:] for before in self._awaited(link))

    def _by_preference(self, leader: int, now: int) -> list[Crew]:
        """The best free crew comes first, unless waiting for the fastest ends sooner."""
        crews = self.crews[leader]
        if len(crews) < 2:
            return crews
        if self.rng:
            return self.rng.sample(crews, len(crews))
        now, durations = (
            max(now, self.ready.time_of(leader)),
            {crew: max([mode.duration for mode in crew]) for crew in crews},
        )
        fastest = min(durations.values())

        def preference(crew: Crew) -> tuple[bool, float]:
            start = max(now, self.builder.free_at(self.groups[leader], crew))
            return start > now and durations[crew] > fastest, start + durations[crew]

        return sorted(crews, key=preference)


def _is_timed(operation: Operation) -> bool:
    return operation.latest < NEVER or any(arc.max_lag < NEVER for arc in operation.after)
