"""What a Gantt chart shows: a lane of boards for each station, and a lane of tasks for each agent."""

from collections import Counter
from typing import NamedTuple

from hrc_scheduler.charts.text import clock
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Run, Schedule, in_time_order, runs_by_agent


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
    labels: tuple[str, ...]
    """The first that fits is shown."""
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
    """Each worker below all of that worker's stations, then the robots."""
    runs = runs_by_agent(schedule.tasks)

    def agent_lane(agent: str) -> Lane:
        return Lane(agent, False, [_task_bar(run, agent, problem.time_unit_s) for run in runs.get(agent, [])])

    def station_lane(station: str) -> Lane:
        return Lane(station, True, [_board_bar(stay) for stay in stays if stay.station == station])

    lanes = []
    for station in dict.fromkeys([*problem.station_by_id, *(stay.station for stay in stays)]):
        worker = problem.worker_at.get(station)
        if worker is None:
            lanes.append(station_lane(station))
        elif station == problem.stations_of(worker)[0]:
            lanes += [*map(station_lane, problem.stations_of(worker)), agent_lane(worker.id)]
    strangers = [agent for agent in runs if agent not in problem.agent_by_id]
    return lanes + [agent_lane(agent) for agent in [*(robot.id for robot in problem.robots), *strangers]]


def _task_bar(run: Run, agent: str, time_unit_s: float) -> Bar:
    start, end, part = run.start * time_unit_s, run.end * time_unit_s, run.task.rpartition(".")[0]
    tip = f"{run.task} on {run.board}, by {agent}: {clock(start)} to {clock(end)}"
    return Bar(start, end, run.board, (run.task, part), tip)


def _board_bar(stay: Stay) -> Bar:
    tip = f"{stay.board} at {stay.station}: {clock(stay.start)} to {clock(stay.end)}"
    return Bar(stay.start, stay.end, stay.board, (stay.board,), tip)
