"""Follow an earlier plan's order and agents as far as the rules still allow."""

from collections import Counter, deque
from collections.abc import Mapping, Sequence

from hrc_scheduler.planning.heuristic.schedule_builder import Timeline
from hrc_scheduler.planning.instance import NEVER, Job, Plan


class Replay:
    """Appends boards to a timeline side by side. The hint may lack jobs, and its times and agents may be stale."""

    def __init__(self, timeline: Timeline, hint: Plan, stations: Mapping[str, str]) -> None:
        self.timeline, self.stations, backlog = timeline, stations, timeline.backlog
        self.agents = {placement.job: placement.mode.agents for placement in hint.placements}
        in_order = sorted(hint.placements, key=lambda placed: (placed.start, placed.mode.duration))
        rank = {placement.job: position for position, placement in enumerate(in_order)}
        jobs = [job for board in stations for job in backlog.boards[board].jobs if job.group[0] == job.index]
        jobs.sort(key=lambda job: max(rank.get(member, -1) for member in job.group))
        self.pending = deque(timeline.group_of(job) for job in jobs)
        self.left = Counter(job.board for job in jobs)
        self.waiting = sorted(self.left, key=lambda board: not backlog.boards[board].begun)

    def run(self) -> bool:
        """Place every job. At a dead end, leave the timeline as it was."""
        kept = len(self.timeline.steps)
        for station in dict.fromkeys(self.stations.values()):
            self._open_next(station)
        while self.pending:
            position = next((position for position, group in enumerate(self.pending) if self._place(group)), None)
            if position is None:
                self.timeline.withdraw([board for board in self.left if board not in self.waiting], kept)
                return False
            del self.pending[position]
        return True

    def _open_next(self, station: str) -> None:
        if board := next((board for board in self.waiting if self.stations[board] == station), None):
            self.waiting.remove(board)
            self.timeline.open(board, station)

    def _place(self, group: Sequence[Job]) -> bool:
        timeline, board = self.timeline, group[0].board
        if board not in timeline.stations or timeline.ready_at(group) >= NEVER or not timeline.has_room(group):
            return False
        wanted = [self.agents.get(job.index) for job in group]
        crews = sorted(timeline.crews(group), key=lambda crew: [mode.agents for mode in crew] != wanted)
        if not any(timeline.append(group, crew) for crew in crews):
            return False
        self.left[board] -= 1
        if not self.left[board]:
            self._open_next(self.stations[board])
        return True
