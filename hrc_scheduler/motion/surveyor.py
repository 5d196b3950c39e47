"""Plans a robot's tasks at every station, to see which it can do and how long they take."""

import math
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace
from functools import cache
from itertools import permutations, product

import numpy as np

from hrc_scheduler.model.geometry import as_transform, board_size_mm, station_pose
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.product import Product, Task
from hrc_scheduler.motion.layout import board_area_m, shift
from hrc_scheduler.motion.paths import FOR_ESTIMATES, FOR_MOVING
from hrc_scheduler.motion.plan import EquipmentError, MotionError, TaskRequest
from hrc_scheduler.motion.planner import MotionPlanner
from hrc_scheduler.motion.requests import request_for
from hrc_scheduler.motion.robot import Robot
from hrc_scheduler.motion.survey import Outcome, Survey, TaskKey

ALIKE_WITHIN_MM = 60
ALIKE_WITHIN_DEG = 45
_POINTING_DOWN = np.diag([1.0, -1.0, -1.0, 1.0])

_ProductTask = tuple[Product, Task]


class Surveyor:
    """Unless it is `exact`, it checks moves at wider steps, and plans only the outermost of tasks that are alike."""

    def __init__(self, cell: Problem, robot: Robot, *, speed: float, exact: bool, assumed_tools: bool) -> None:
        self._cell, self._robot, self._speed, self._exact = cell, robot, speed, exact
        spacing = FOR_MOVING if exact else FOR_ESTIMATES
        self._changeover_planner = self._planner = MotionPlanner(cell, robot, spacing)
        if assumed_tools:  # their rack is not really there, so it must not block a station
            unparked = robot.tools.replace(tools=[tool.replace(parked=None) for tool in robot.tools.tools])
            self._planner = MotionPlanner(cell, replace(robot, tools=unparked), spacing)
        self._agent = cell.agent_by_id[robot.id]
        self._sizes_mm = {made.id: board_size_mm(made) for made in cell.products}
        self._groups: dict[Hashable, list[_ProductTask]] = defaultdict(list)
        self._tasks: list[TaskKey] = []
        for made in cell.products:
            for task in made.tasks:
                if self._agent.look_up(task.durations) is not None or task.joint_duration is not None:
                    self._groups[self._likeness(made, task)].append((made, task))
                    self._tasks.append(TaskKey(made.id, task.id))

    def survey(self) -> Survey:
        survey = Survey(self._robot)
        for station in self._cell.station_by_id:
            outcomes = survey.outcomes[station] = dict.fromkeys(self._tasks, Outcome())
            for group in self._groups.values():
                outcomes |= self._try_group(station, group)
            if any(outcome.out_of_reach for outcome in outcomes.values()):
                survey.unreachable[station] = "some of its tasks are out of reach"
            elif not outcomes and (reason := self._try_bare_board(station)):
                survey.unreachable[station] = reason
        own = [station for station in self._cell.stations_of(self._agent) if station not in survey.unreachable]
        self._time_changeovers(survey, own)
        return survey

    def _likeness(self, made: Product, task: Task) -> Hashable:
        """Equal for tasks that do the same to one part, at about the same place."""
        if self._exact or len(task.parts) > 1:
            return made.id, task.id
        board = self._sizes_mm[made.id] if task.face == "bottom" or not task.places else ()  # the place depends on it
        square = tuple(mm // ALIKE_WITHIN_MM for mm in task.places[0]) if task.places else ()
        kind: Hashable = (task.tool, task.step, task.face, task.from_below, len(task.points), board, square)
        if not (part := made.part_by_reference.get("".join(task.parts))):
            return kind
        tool = self._robot.tools.tool_by_id.get(task.tool or "")
        if tool and tool.work_for(task.step or "").follows_part:
            feeder = self._robot.tools.feeder_for(part.bin, part.value, part.package)
            kind = kind, feeder and feeder.id, (part.rotation_deg or 0) // ALIKE_WITHIN_DEG
        return kind, len(part.pads)

    def _try_group(self, station: str, group: list[_ProductTask]) -> dict[TaskKey, Outcome]:
        to_base = np.linalg.inv(as_transform(station_pose(self._cell, station))) @ self._robot.base
        base_mm = (1000 * to_base[:2, 3]).tolist()
        ordered = sorted(group, key=lambda each: math.dist(base_mm, self._place_in_fixture(station, each)))

        @cache
        def outcome(index: int) -> Outcome:
            return self._try(station, *ordered[index])

        def outcomes(first: int, last: int) -> list[Outcome]:
            """The nearest and the farthest stand for those between, unless only one of them is in reach."""
            ends = outcome(first), outcome(last)
            if bool(ends[0].out_of_reach) != bool(ends[1].out_of_reach):
                middle = (first + last) // 2
                return outcomes(first, middle) + outcomes(middle + 1, last)
            between = max(ends, key=lambda end: end.seconds)
            if between.out_of_reach:
                between = Outcome(out_of_reach=f"as {ordered[first][1].id} beside it: {ends[0].out_of_reach}")
            return [ends[0]] if first == last else [ends[0], *[between] * (last - first - 1), ends[1]]

        keys = [TaskKey(made.id, task.id) for made, task in ordered]
        return dict(zip(keys, outcomes(0, len(ordered) - 1), strict=True))

    def _place_in_fixture(self, station: str, each: _ProductTask) -> tuple[float, float]:
        """In mm from the station's pose, which does not turn with the board."""
        made, task = each
        x_mm, y_mm = task.places[0] if task.places else (0, 0)
        if task.face != "bottom":
            return x_mm, y_mm
        width_mm, height_mm = self._sizes_mm[made.id]
        turns_about_y = self._cell.station_by_id[station].turn_axis == "y"
        return (width_mm - x_mm, y_mm) if turns_about_y else (x_mm, height_mm - y_mm)

    def _try(self, station: str, made: Product, task: Task) -> Outcome:
        request = request_for(self._cell, station, made, task)
        try:
            try:
                return Outcome(self._seconds(request), self._is_timed_whole(request))
            except EquipmentError as error:
                return Outcome(self._seconds(request._replace(tool="")), unequipped=str(error))
        except MotionError as error:
            return Outcome(out_of_reach=str(error))

    def _seconds(self, request: TaskRequest) -> float:
        """From waiting at the station to waiting there again, with the tool mounted already."""
        mounted = request.tool or self._robot.tools.tools[0].id
        start = self._planner.waiting_at(request.station)
        return self._planner.plan(request, start, mounted, speed=self._speed).duration_s

    def _is_timed_whole(self, request: TaskRequest) -> bool:
        if not request.tool:
            return False
        work = self._robot.tools.tool_by_id[request.tool].work_for(request.step)
        has_pads = request.points or (request.parts and all(part.pads for part in request.parts))
        knows_places = {"pads": has_pads, "parts": request.parts, "feeders": request.parts, "target": True}[work.visits]
        return bool(knows_places and work.dwell_s is not None and not work.hand_over)

    def _try_bare_board(self, station: str) -> str:
        """For a robot with no task yet, the corners of the board stand for them."""
        width, depth = board_area_m(self._cell)
        board = as_transform(station_pose(self._cell, station))
        for x, y in product((0, width), (0, depth)):
            try:
                self._seconds(TaskRequest(station, board @ shift((x, y, 0)) @ _POINTING_DOWN))
            except MotionError as error:
                return f"the board's corner at [{x * 1000:g}, {y * 1000:g}]: {error}"
        return ""

    def _time_changeovers(self, survey: Survey, stations: list[str]) -> None:
        needed = {task.tool for group in self._groups.values() for _, task in group}
        tools = [tool.id for tool in self._robot.tools.tools if tool.id in needed]
        for origin, goal in permutations(stations, 2):
            for tool in tools or [self._robot.tools.tools[0].id]:
                self._time_changeover(survey, survey.switch_s, (origin, goal), (origin, tool), (goal, tool))
        for (old, new), station in product(permutations(tools, 2), stations):
            self._time_changeover(survey, survey.tool_change_s, (old, new), (station, old), (station, new))

    def _time_changeover(
        self,
        survey: Survey,
        times: dict[tuple[str, str], float],
        key: tuple[str, str],
        before: tuple[str, str],
        after: tuple[str, str],
    ) -> None:
        """`before` and `after` are a station and a tool."""
        planner = self._changeover_planner
        try:
            plan = planner.prepare(*after, planner.waiting_at(before[0]), before[1], speed=self._speed)
        except MotionError as error:
            if str(error) not in survey.blocked:
                survey.blocked.append(str(error))
        else:
            times[key] = max(times.get(key, 0), plan.duration_s)
