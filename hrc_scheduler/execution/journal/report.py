"""What a journal says of a shift: throughput, idle time and its causes, and planned against real durations."""

from collections import Counter, defaultdict
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, median
from typing import NamedTuple

from hrc_scheduler.execution.journal.sqlite_file import JournalError, connect_to_read, explained
from hrc_scheduler.execution.journal.store import JournalReader
from hrc_scheduler.execution.state.records import Dispatch, Idle, Phase, Stage
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Run, Schedule

WORK = "work"
FAILED_TRIES = "failed tries"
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
        runs = [
            Run.by([d.agent], d.board, d.task, (d.start - first) / unit_s, (d.start + _took_s(d) - first) / unit_s)
            for d in self.done
        ]
        stations = {dispatch.board: dispatch.station for dispatch in self.done}
        makespan = max((run.end for run in runs), default=0)
        return Schedule(status="executed", makespan=makespan, stations=stations, tasks=tuple(runs))


def read_report(path: Path) -> ShiftReport:
    with explained(path), closing(connect_to_read(path)) as database:
        database.execute("BEGIN")
        journal = JournalReader(database, path)
        cell, dispatches, idle = journal.cell(), list(journal.dispatches()), list(journal.idle())
        boards = Counter(board.phase for board in journal.boards())
    if cell is None:
        raise JournalError("no coordinator has used this journal yet; give another", file=str(path))
    ended = [dispatch for dispatch in dispatches if dispatch.ended_at is not None]
    done = [dispatch for dispatch in ended if dispatch.stage is Stage.DONE]
    first = min((dispatch.sent_at for dispatch in dispatches), default=0.0)
    last = max((dispatch.ended_at or 0.0 for dispatch in ended), default=first)
    return ShiftReport(
        cell=cell,
        span_s=last - first,
        boards=boards,
        open_tasks=len(dispatches) - len(ended),
        time_spent=_time_spent(cell, ended, idle, first, last),
        timings=_timings(cell, done),
        done=done,
        failed_tries=len(ended) - len(done),
    )


def _took_s(dispatch: Dispatch) -> float:
    return (dispatch.ended_at or dispatch.start) - dispatch.start


def _time_spent(
    cell: Problem, ended: list[Dispatch], idle: list[Idle], first: float, last: float
) -> dict[str, dict[str, float]]:
    spent: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for agent in cell.agent_by_id:
        spent[agent][WORK] = 0.0
    for dispatch in ended:
        use = WORK if dispatch.stage is Stage.DONE else FAILED_TRIES
        spent[dispatch.agent][use] += (dispatch.ended_at or dispatch.sent_at) - dispatch.sent_at
    for spell in idle:
        spent[spell.agent][spell.cause] += max(0.0, min(spell.end, last) - max(spell.start, first))
    for uses in spent.values():
        uses[UNRECORDED] = max(0.0, last - first - sum(uses.values()))
    return {agent: dict(uses) for agent, uses in spent.items()}


def _timings(cell: Problem, done: list[Dispatch]) -> list[Timing]:
    """Workers are pooled: the report rates no person's pace."""
    robots, groups = {robot.id for robot in cell.robots}, defaultdict(list)
    for dispatch in done:
        groups[dispatch.product, dispatch.task, dispatch.agent if dispatch.agent in robots else "workers"].append(
            dispatch
        )
    return [
        Timing(*key, len(group), fmean(d.nominal_s for d in group), median(map(_took_s, group)))
        for key, group in groups.items()
    ]
