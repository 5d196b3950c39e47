"""The cell file's times beside those of the planned motions, and the changes that would make them agree."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hrc_scheduler.model.errors import Place
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.motion.layout import as_pose
from hrc_scheduler.motion.survey import Survey, TaskKey


class Timing(NamedTuple):
    """One time of one robot."""

    kind: str
    """Such as a step, for a summary."""
    name: str
    file_s: float
    motion_s: float
    is_whole: bool
    """Otherwise `motion_s` is only the least that it can take."""
    place: Place
    """Where the file says it; empty if there is no place for it."""

    @property
    def corrected_s(self) -> float:
        return self.motion_s if self.is_whole else max(self.motion_s, self.file_s)


def served_stations(cell: Problem, survey: Survey) -> list[str]:
    """The robot's own stations that it reaches."""
    own = cell.stations_of(cell.agent_by_id[survey.robot.id])
    return [station for station in own if station not in survey.unreachable]


def timings(cell: Problem, survey: Survey) -> list[Timing]:
    return [*_task_timings(cell, survey), *_switch_timings(cell, survey), *_tool_change_timings(cell, survey)]


def corrections(cell: Problem, surveys: Sequence[Survey]) -> dict[Place, object]:
    """Times are rounded up. Where one figure holds for several stations or robots, the longest counts."""
    times: dict[Place, int] = {}
    for survey in surveys:
        for timing in timings(cell, survey):
            if timing.place:
                units = math.ceil(round(timing.corrected_s / cell.time_unit_s, 6))
                times[timing.place] = max(times.get(timing.place, 0), units)
    changes: dict[Place, object] = dict(times)
    for survey in surveys:
        agent = cell.agent_by_id[survey.robot.id]
        place = ("agents", cell.agents.index(agent))
        if stations := served_stations(cell, survey):
            changes[(*place, "stations")] = stations
            if agent.pose is None and len(stations) < len(cell.stations_of(agent)):
                # An assumed base follows the robot's stations, and would move away from where it was checked.
                changes[(*place, "pose")] = as_pose(survey.robot.base).to_data()
    return changes


def _task_timings(cell: Problem, survey: Survey) -> Iterator[Timing]:
    agent, stations = cell.agent_by_id[survey.robot.id], served_stations(cell, survey)
    for product_index, product in enumerate(cell.products if stations else ()):
        for index, task in enumerate(product.tasks):
            if (units := agent.look_up(task.durations)) is None:
                continue
            outcomes = [survey.outcomes[station][TaskKey(product.id, task.id)] for station in stations]
            key = agent.id if agent.id in task.durations or len(cell.robots) > 1 else agent.kind
            yield Timing(
                kind=task.step or task.tool or "task",
                name=f"{task.id} of {product.id}",
                file_s=units * cell.time_unit_s,
                motion_s=max(outcome.seconds for outcome in outcomes),
                is_whole=all(outcome.is_whole_task for outcome in outcomes),
                place=("products", product_index, "tasks", index, "durations", key),
            )


def _switch_timings(cell: Problem, survey: Survey) -> Iterator[Timing]:
    for (origin, goal), seconds in survey.switch_s.items():
        place = ("switch_time",) if isinstance(cell.switch_time, int) else ("switch_time", origin, goal)
        file_s = cell.switch_between(origin, goal) * cell.time_unit_s
        yield Timing("switch", f"switch from {origin} to {goal}", file_s, seconds, True, place)


def _tool_change_timings(cell: Problem, survey: Survey) -> Iterator[Timing]:
    for (old, new), seconds in survey.tool_change_s.items():
        setup = cell.setup_between(cell.agent_by_id[survey.robot.id], old, new)
        place = ("setups", cell.setups.index(setup), "time") if setup else ()
        file_s = setup.time * cell.time_unit_s if setup else 0
        yield Timing("tool change", f"change from {old} to {new}", file_s, seconds, True, place)
