"""The paper's priority rules (section 5.1), with the care that buffers and `max_lag` need."""

from collections import Counter
from collections.abc import Mapping, Sequence
from random import Random

from hrc_scheduler.planning.heuristic.schedule_builder import Crew, Timeline
from hrc_scheduler.planning.instance import NEVER, ORIGIN, Job, OpenBoard

URGENT, NORMAL, PREMATURE = range(3)


def remaining_work(board: OpenBoard, station: str) -> dict[int, float]:
    """Each job's longest path of minimal durations to the end of the board.

    Of an `after_any` group, the members that stand in the most predecessor sets count as predecessors.
    """
    mentions = Counter({job.index: len(job.followers) for job in board.jobs})
    work = dict.fromkeys(mentions, 0.0)
    for job in reversed(board.jobs):
        work[job.index] += job.shortest[station]
        before = [arc.job for arc in job.after]
        for arcs, needed in job.after_any:
            members = sorted((arc.job for arc in arcs), key=lambda member: (member != ORIGIN, -mentions[member]))
            before += members[:needed]
        for member in before:
            if ORIGIN < member < job.index:
                work[member] = max(work[member], work[job.index])
    return work


class Dispatch:
    """One pass over the jobs of some open boards, highest priority first."""

    def __init__(self, timeline: Timeline, priorities: Mapping[int, float], chance: Random | None = None) -> None:
        """With `chance`, crews are tried in random order."""
        self.timeline, self.jobs = timeline, timeline.backlog.jobs
        self.priorities, self.chance = priorities, chance
        self.groups = {index: timeline.group_of(self.jobs[index]) for index in priorities if self._leads(index)}
        self.crews = {leader: timeline.crews(group) for leader, group in self.groups.items()}
        self.agents = {name for crews in self.crews.values() for crew in crews for mode in crew for name in mode.agents}
        self.timed = [self.jobs[index] for index in priorities if _is_timed(self.jobs[index])]
        self.buffered = any(self.jobs[index].task.buffer for index in priorities)
        self.ready: dict[int, int] = {}
        self._refresh(list(self.groups))

    def run(self) -> bool:
        """Place every job; False at a dead end."""
        return all(self._place_next() for _ in self.groups)

    def _leads(self, index: int) -> bool:
        return self.jobs[index].group[0] == index

    def _is_placed(self, index: int) -> bool:
        return self.timeline.end[index] < NEVER

    def _refresh(self, indices: Sequence[int]) -> None:
        for index in indices:
            leader = self.jobs[index].group[0]
            if not self._is_placed(leader) and (at := self.timeline.ready_at(self.groups[leader])) < NEVER:
                self.ready[leader] = at

    def _place_next(self) -> bool:
        if not self.ready or not self.agents:
            return False
        now = max(min(self.timeline.releases[name].at for name in self.agents), min(self.ready.values()))
        urgent = self._urgent()
        for leader in sorted(self.ready, key=lambda leader: self._rank(leader, now, urgent)):
            group = self.groups[leader]
            if not self.timeline.has_room(group):
                continue
            if any(self.timeline.append(group, crew) for crew in self._by_preference(leader, now)):
                self._note_placed(group)
                return True
            if leader in urgent and any(map(_is_timed, group)):
                return False
        return False

    def _note_placed(self, group: Sequence[Job]) -> None:
        del self.ready[group[0].index]
        for job in group:
            self._refresh(job.followers)
            for other in job.apart:
                if (leader := self.jobs[other].group[0]) in self.ready:
                    self.ready[leader] = max(self.ready[leader], self.timeline.end[job.index])

    def _rank(self, leader: int, now: float, urgent: Mapping[int, int]) -> tuple[float, ...]:
        if leader in urgent:
            return URGENT, urgent[leader], -self.priorities[leader]
        premature = (self.timed or self.buffered) and any(map(self._is_premature, self.groups[leader]))
        return PREMATURE if premature else NORMAL, max(self.ready[leader], now), -self.priorities[leader]

    def _urgent(self) -> dict[int, int]:
        """The deadline of each group whose `max_lag` is running, and of all that it still waits for."""
        end = self.timeline.end
        running = [
            (deadline, job.index)
            for job in self.timed
            if not self._is_placed(job.index)
            and (deadline := min([job.latest, *(end[arc.job] + arc.max_lag for arc in job.after)])) < NEVER
        ]
        urgent: dict[int, int] = {}
        for deadline, index in sorted(running):
            waiting = [index]
            while waiting:
                leader = self.jobs[waiting.pop()].group[0]
                if leader not in urgent:
                    urgent[leader] = deadline
                    waiting += (before for job in self.groups[leader] for before in self._awaited(job))
        return urgent

    def _awaited(self, job: Job) -> list[int]:
        awaited = [arc.job for arc in job.after if not self._is_placed(arc.job)]
        for arcs, needed in job.after_any:
            missing = [arc.job for arc in arcs if not self._is_placed(arc.job)]
            awaited += missing[: max(0, needed - len(arcs) + len(missing))]
        return awaited

    def _is_premature(self, job: Job) -> bool:
        """Whether it starts a `max_lag` or fills the buffer for a job that still waits for others."""
        bound, seen = [job], {job.index}
        for link in bound:
            for index in link.followers:
                follower = self.jobs[index]
                tied = any(arc.job == link.index and arc.max_lag < NEVER for arc in follower.after)
                if index not in seen and (tied or link.task.buffer > 0 > follower.task.buffer):
                    seen.update(follower.group)
                    bound += self.timeline.group_of(follower)
        return any(before not in seen for link in bound[1:] for before in self._awaited(link))

    def _by_preference(self, leader: int, now: float) -> list[Crew]:
        """The best free crew comes first, unless waiting for the fastest ends sooner."""
        crews = self.crews[leader]
        if len(crews) < 2:
            return crews
        if self.chance:
            return self.chance.sample(crews, len(crews))
        now, durations = max(now, self.ready[leader]), {crew: max([mode.duration for mode in crew]) for crew in crews}
        fastest = min(durations.values())

        def preference(crew: Crew) -> tuple[bool, float]:
            start = max(now, self.timeline.free_at(self.groups[leader], crew))
            return start > now and durations[crew] > fastest, start + durations[crew]

        return sorted(crews, key=preference)


def _is_timed(job: Job) -> bool:
    return job.latest < NEVER or any(arc.max_lag < NEVER for arc in job.after)
