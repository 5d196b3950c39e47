"""What a Gantt chart shows: a lane of boards for each station, and a lane of tasks for each agent."""

from collections import Counter
from typing import NamedTuple

from hrc_scheduler.charts.text import clock
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Schedule, in_time_order, runs_by_agent


class Stay(NamedTuple):
    """A board's time at its station, in seconds."""

    board: str
    station: str
    start: float
    end: float
    tasks: int


class Bar(NamedTuple):
    start: float
    end: float
    board: str
    label: str
    tip: str


class Lane(NamedTuple):
    name: str
    is_station: bool
    bars: list[Bar]

    @property
    def busy_s(self) -> float:
        return sum(bar.end - bar.start for bar in self.bars)


def board_stays(problem: Problem, schedule: Schedule) -> list[Stay]:
    """In the order that the boards begin."""
    starts: dict[str, float] = {}
    ends: dict[str, float] = {}
    for run in in_time_order(schedule.tasks):
        starts.setdefault(run.board, run.start)
        ends[run.board] = max(ends.get(run.board, run.end), run.end)
    counts, unit = Counter(run.board for run in schedule.tasks), problem.time_unit_s
    return [
        Stay(board, schedule.stations.get(board, ""), start * unit, ends[board] * unit, counts[board])
        for board, start in starts.items()
    ]


def chart_lanes(problem: Problem, schedule: Schedule, stays: list[Stay]) -> list[Lane]:
    """Each station above its worker, then the robots."""
    unit, runs = problem.time_unit_s, runs_by_agent(schedule.tasks)

    def agent_lane(agent: str) -> Lane:
        bars = [
            _bar(run.start * unit, run.end * unit, run.board, run.task, f"{run.task} on {run.board}, by {agent}")
            for run in runs.get(agent, [])
        ]
        return Lane(agent, False, bars)

    lanes = []
    for station in dict.fromkeys([*problem.station_by_id, *(stay.station for stay in stays)]):
        here = [stay for stay in stays if stay.station == station]
        bars = [_bar(stay.start, stay.end, stay.board, stay.board, f"{stay.board} at {station}") for stay in here]
        lanes.append(Lane(station, True, bars))
        if worker := problem.worker_at.get(station):
            lanes.append(agent_lane(worker.id))
    strangers = [agent for agent in runs if agent not in problem.agent_by_id]
    return lanes + [agent_lane(agent) for agent in [*(robot.id for robot in problem.robots), *strangers]]


def _bar(start: float, end: float, board: str, label: str, what: str) -> Bar:
    return Bar(start, end, board, label, f"{what}: {clock(start)} to {clock(end)}")
