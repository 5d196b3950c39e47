"""What a journal says of a shift: throughput, idle time and its causes, and planned against real durations.

Every length of time counts working time only.
"""

from collections import Counter, defaultdict
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, median
from typing import NamedTuple

from hrc_scheduler.execution.journal.sqlite_file import JournalError, connect_to_read, explained
from hrc_scheduler.execution.journal.store import JournalReader
from hrc_scheduler.execution.state.board_record import BoardRecord, Phase
from hrc_scheduler.execution.state.records import WHOLE_CELL, Dispatch, Idle, Stage
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Run, Schedule
from hrc_scheduler.model.working_time import TimeOff, WorkingTime

WORK = "work"
FAILED_TRIES = "failed tries"
LEFT_OPEN = "task left open"
# The coordinator was down, or the spell had not ended when the journal was last written.
UNRECORDED = "not recorded"


class Timing(NamedTuple):
    """One task of one product, as workers or as one robot did it."""

    product: str
    task: str
    who: str
    times_done: int
    planned_s: float
    real_s: float
    """The median."""


@dataclass(frozen=True)
class ShiftReport:
    cell: Problem
    span_s: float
    """From the first dispatch to the last end."""
    time_off_s: float
    """The breaks and nights in between, which that leaves out."""
    working_time: WorkingTime
    lateness_s: list[float]
    """Of each finished board that had a due time. Negative is time to spare."""
    boards: Counter[Phase]
    open_tasks: int
    time_spent: dict[str, dict[str, float]]
    """For each agent, seconds by use or cause."""
    timings: list[Timing]
    done: list[Dispatch]
    failed_tries: int

    @property
    def boards_per_hour(self) -> float:
        return 3600 * self.boards[Phase.DONE] / self.span_s if self.span_s else 0.0

    def schedule(self) -> Schedule:
        """The finished work, in time units from its start, for a chart."""
        first, unit_s = min((dispatch.start for dispatch in self.done), default=0.0), self.cell.time_unit_s

        def units_until(moment: float) -> float:
            return self.working_time.between(first, moment) / unit_s

        runs = [Run.by([d.agent], d.board, d.task, units_until(d.start), units_until(_end(d))) for d in self.done]
        stations = {dispatch.board: dispatch.station for dispatch in self.done}
        makespan = max((run.end for run in runs), default=0)
        return Schedule(status="executed", makespan=makespan, stations=stations, tasks=tuple(runs))


def read_report(path: Path) -> ShiftReport:
    with explained(path), closing(connect_to_read(path)) as database:
        database.execute("BEGIN")
        journal = JournalReader(database, path)
        cell, dispatches, idle = journal.cell(), list(journal.dispatches()), list(journal.idle())
        hours = WorkingTime(TimeOff(spell.start, spell.end) for spell in idle if spell.agent == WHOLE_CELL)
        outcomes = [(board.phase, _lateness_s(board, hours)) for board in journal.boards()]
    if cell is None:
        raise JournalError("no coordinator has used this journal yet; give another", file=str(path))
    ended = [dispatch for dispatch in dispatches if dispatch.ended_at is not None]
    done = [dispatch for dispatch in ended if dispatch.stage is Stage.DONE]
    first = min((dispatch.sent_at for dispatch in dispatches), default=0.0)
    last = max((dispatch.ended_at or 0.0 for dispatch in ended), default=first)
    return ShiftReport(
        cell=cell,
        span_s=hours.between(first, last),
        time_off_s=last - first - hours.between(first, last),
        working_time=hours,
        lateness_s=[late_s for _, late_s in outcomes if late_s is not None],
        boards=Counter(phase for phase, _ in outcomes),
        open_tasks=len(dispatches) - len(ended),
        time_spent=_time_spent(cell, ended, idle, hours, first, last),
        timings=_timings(cell, done, hours),
        done=done,
        failed_tries=len(ended) - len(done),
    )


def _end(dispatch: Dispatch) -> float:
    """Work on a task that was left open ended when its person left, however late somebody answered for it."""
    return max(dispatch.start, dispatch.left_open_at or dispatch.ended_at or dispatch.start)


def _lateness_s(board: BoardRecord, hours: WorkingTime) -> float | None:
    if board.phase is not Phase.DONE or board.due is None or board.ended_at is None:
        return None
    return hours.between(board.due, board.ended_at)


def _time_spent(
    cell: Problem, ended: list[Dispatch], idle: list[Idle], hours: WorkingTime, first: float, last: float
) -> dict[str, dict[str, float]]:
    spent: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for agent in cell.agent_by_id:
        spent[agent][WORK] = 0.0
    for dispatch in ended:
        use = WORK if dispatch.stage is Stage.DONE else FAILED_TRIES
        spent[dispatch.agent][use] += hours.between(dispatch.sent_at, _end(dispatch))
        if dispatch.left_open_at is not None:
            spent[dispatch.agent][LEFT_OPEN] += hours.between(_end(dispatch), dispatch.ended_at or last)
    for spell in idle:
        if spell.agent != WHOLE_CELL:
            spent[spell.agent][spell.cause] += max(0.0, hours.between(max(spell.start, first), min(spell.end, last)))
    for uses in spent.values():
        uses[UNRECORDED] = max(0.0, hours.between(first, last) - sum(uses.values()))
    return {agent: dict(uses) for agent, uses in spent.items()}


def _timings(cell: Problem, done: list[Dispatch], hours: WorkingTime) -> list[Timing]:
    """Workers are pooled: the report rates no person's pace."""
    robots, groups = {robot.id for robot in cell.robots}, defaultdict(list)
    for dispatch in done:
        groups[dispatch.product, dispatch.task, dispatch.agent if dispatch.agent in robots else "workers"].append(
            dispatch
        )

    def took_s(dispatch: Dispatch) -> float:
        """A cobot does not stop for time off."""
        start, end = dispatch.start, _end(dispatch)
        return end - start if dispatch.agent in robots else hours.between(start, end)

    return [
        Timing(*key, len(group), fmean(d.nominal_s for d in group), median(map(took_s, group)))
        for key, group in groups.items()
    ]
