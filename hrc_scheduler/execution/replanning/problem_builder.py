"""Turns what the live cell knows into a problem and a snapshot, and schedules back into entries.

Planners count in whole numbers. Here these are ticks, a tenth of a time unit each, and now is 0.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from enum import Enum

from hrc_scheduler.execution.dispatch.eligibility import open_modes
from hrc_scheduler.execution.replanning.request import BoardProgress, PlanRequest
from hrc_scheduler.execution.state.plan import PlanEntry, entries_of
from hrc_scheduler.model.base import MAX_TIME
from hrc_scheduler.model.cell import Objective
from hrc_scheduler.model.problem import Board, Problem
from hrc_scheduler.model.product import AnyGroup, Link, Product, Task
from hrc_scheduler.model.schedule import Run, Schedule
from hrc_scheduler.model.snapshot import AgentAvailability, Snapshot

TICKS = 10
# How much more a pressing board's end counts than the makespan.
RUSH_WEIGHT = 2.0
_ANYONE = {"human": 1, "robot": 1}


class MaxLagScope(Enum):
    """Which `max_lag`s to plan for. The past may have made some impossible, and the cell must go on."""

    ALL = "all"
    FUTURE = "those whose clock is not running yet"
    NONE = "none, since slower agents or a refusal have put some out of reach"


class LiveProblem:
    def __init__(self, request: PlanRequest, boards: Iterable[BoardProgress], max_lag_scope: MaxLagScope) -> None:
        self.request = request
        self.boards = {board.id: board for board in boards}
        self.tick_s = request.cell.time_unit_s / TICKS
        self._max_lag_scope = max_lag_scope
        self._agents = [agent for agent in request.cell.agents if agent.station in (None, *request.stations)]
        self._general_pace = {agent.id: request.pace.general(agent) for agent in self._agents}
        started = {board.id: self._started(board) for board in self.boards.values()}
        self.problem = self._problem([self._product(board, started[board.id]) for board in self.boards.values()])
        self.snapshot = Snapshot(
            runs=tuple(run for runs in started.values() for run in runs.values()),
            stations={board.id: board.station for board in self.boards.values() if board.station},
            releases={agent.id: self._release(agent.id) for agent in self._agents},
        )

    def entries(self, schedule: Schedule) -> tuple[PlanEntry, ...]:
        """The order of the tasks that have not started."""
        return entries_of(schedule, self.problem.product_of, self.tick_s, self.request.now, self.snapshot.started)

    def hint(self) -> Schedule | None:
        """The plan in force as it stands, for the planner to start from."""
        entries = [entry for entry in self.request.previous if entry.board in self.boards]
        runs = tuple(
            Run.by(
                assignment.agents,
                entry.board,
                assignment.task,
                self._ticks(entry.start),
                self._ticks(entry.start + assignment.duration_s),
            )
            for entry in entries
            for assignment in entry.assignments
        )
        stations = {entry.board: entry.station for entry in entries}
        return Schedule(makespan=max(run.end for run in runs), stations=stations, tasks=runs) if runs else None

    def _ticks(self, moment_s: float) -> int:
        return min(math.ceil((moment_s - self.request.now) / self.tick_s - 1e-6), MAX_TIME)

    def _started(self, board: BoardProgress) -> dict[str, Run]:
        """The facts that still matter: running tasks, lags and deadlines, the buffer, and that the board lies there."""
        if not board.begun:
            return {}
        anyone = self._agents[0].id
        ends = {task: min(0, self._ticks(span.end)) for task, span in board.done.items()}
        waits = defaultdict(list)
        for task in (task for task in board.product.tasks if task.id not in board.done):
            for link in task.after:
                waits[link.task].append(math.inf if link.max_lag is not None else link.lag)
            for group in task.after_any:
                for name in group.tasks:
                    waits[name].append(group.lag)
        ends = {task: end for task, end in ends.items() if end + max(waits[task], default=0) * TICKS > 0}
        ends |= {_stand_in(number): 0 for number in range(max(1, abs(board.parts)))}
        runs = [Run(board=board.id, task=task, agent=anyone, start=end - 1, end=end) for task, end in ends.items()]
        for entry in board.running:
            for assignment in entry.assignments:
                end = max(1, self._ticks(entry.start + assignment.duration_s))
                runs.append(Run(board=board.id, task=assignment.task, agent=assignment.agents[0], start=-1, end=end))
        return {run.task: run for run in runs}

    def _product(self, board: BoardProgress, started: dict[str, Run]) -> Product:
        source = board.product
        to_do = {task.id for task in source.tasks if task.id not in board.done and task.id not in started}
        tasks = [self._open_task(board, task, started) for task in source.tasks if task.id in to_do]
        for name in started:
            original = source.task_by_id.get(name)
            part = 0 if original or not board.parts else int(math.copysign(1, board.parts))
            tasks.append(Task(id=name, durations=_ANYONE, position=original and original.position, buffer=part))
        present = to_do | started.keys()
        return Product(
            id=board.id,
            tasks=tuple(tasks),
            apart=tuple(pair for pair in source.apart if present.issuperset(pair)),
            together=tuple(pair for pair in source.together if to_do.issuperset(pair)),
        )

    def _open_task(self, board: BoardProgress, task: Task, started: dict[str, Run]) -> Task:
        gone = {name for name in task.predecessors if name in board.done and name not in started}
        modes = [
            mode for name in self.request.stations for mode in open_modes(self.request.cell, task, name, board.barred)
        ]
        solo = {mode.agents[0]: mode.duration for mode in modes if len(mode.agents) == 1}
        joint = next((mode.duration for mode in modes if len(mode.agents) > 1), None)
        return Task(
            id=task.id,
            durations={agent: self._duration(board, task, agent, nominal) for agent, nominal in solo.items()},
            joint_duration=None if joint is None else max(1, _scaled(joint)),
            after=tuple(self._link(link, started.get(link.task)) for link in task.after if link.task not in gone),
            after_any=tuple(filter(None, (_open_group(group, gone) for group in task.after_any))),
            position=task.position,
            tool=task.tool,
            rest={agent.id: _scaled(rest) for agent in self._agents if (rest := agent.look_up(task.rest))},
            strenuous=task.strenuous,
            buffer=0 if task.id in board.counted else task.buffer,
        )

    def _duration(self, board: BoardProgress, task: Task, agent_id: str, nominal: int) -> int:
        """At least one tick, so that the order of starts is an order that can be followed."""
        agent = self.request.cell.agent_by_id[agent_id]
        factor = self.request.pace.factor(agent, board.product.id, task.id, self._general_pace[agent_id])
        return max(1, _scaled(nominal * factor))

    def _link(self, link: Link, before: Run | None) -> Link:
        max_lag = None if link.max_lag is None or self._max_lag_scope is MaxLagScope.NONE else _scaled(link.max_lag)
        if before and max_lag is not None and (self._max_lag_scope is MaxLagScope.FUTURE or before.end + max_lag < 0):
            max_lag = None
        return Link(task=link.task, lag=_scaled(link.lag), max_lag=max_lag)

    def _problem(self, products: list[Product]) -> Problem:
        cell, stations = self.request.cell, self.request.stations
        known = {"human", "robot", *(agent.id for agent in self._agents)}
        switch = cell.switch_time
        return Problem(
            time_unit_s=self.tick_s,
            stations=tuple(cell.station_by_id[name] for name in stations),
            agents=tuple(self._agents),
            switch_time=_scaled(switch)
            if isinstance(switch, int)
            else {
                first: {second: _scaled(cell.switch_between(first, second)) for second in stations}
                for first in stations
            },
            min_distance_mm=cell.min_distance_mm,
            setups=tuple(setup.replace(time=_scaled(setup.time)) for setup in cell.setups if setup.agent in known),
            objective=self._objective(),
            products=tuple(products),
            boards=tuple(map(self._board, self.boards.values())),
        )

    def _objective(self) -> Objective:
        """Ticks make the time terms ten times larger, so the counts follow."""
        weights = self.request.cell.objective
        counts = ("robot_tasks", "strenuous_tasks", "switches", "setup_cost")
        scaled = {term: min(getattr(weights, term) * TICKS, MAX_TIME) for term in counts}
        if not weights.tardiness and any(board.pressing for board in self.boards.values()):
            scaled["tardiness"] = min(RUSH_WEIGHT * (weights.makespan or 1), MAX_TIME)
        return weights.replace(**scaled)

    def _board(self, board: BoardProgress) -> Board:
        due = None if board.due is None or not self.request.cell.objective.tardiness else max(0, self._ticks(board.due))
        release = max(0, self._ticks(board.release))
        return Board(id=board.id, product=board.id, release=release, due=0 if board.pressing else due)

    def _release(self, agent: str) -> AgentAvailability:
        cell = self.request.cell
        at, spot, since = self.request.releases.get(agent, AgentAvailability())
        at, since = self._ticks(at * cell.time_unit_s), self._ticks(since * cell.time_unit_s)
        if spot is not None and spot.station not in self.request.stations:
            at = max(at, since + max(_scaled(cell.switch_between(spot.station, s)) for s in self.request.stations))
            spot = None
        if agent in self.request.absent:
            # After all that the others can do, so that it gets only what nobody else can.
            tasks = (task for product in self.problem.products for task in product.tasks)
            at = max(0, at) + sum(max(task.durations.values(), default=task.joint_duration or 0) for task in tasks)
        return AgentAvailability(max(0, at), spot, since)


def _scaled(units: float) -> int:
    return min(round(units * TICKS), MAX_TIME)


def _stand_in(number: int) -> str:
    """A made-up finished task. It holds the board's station, and one part of its buffer."""
    return f"\0{number}"


def _open_group(group: AnyGroup, gone: set[str]) -> AnyGroup | None:
    left = tuple(name for name in group.tasks if name not in gone)
    count = group.count - (len(group.tasks) - len(left))
    return AnyGroup(tasks=left, count=count, lag=_scaled(group.lag)) if count > 0 else None
