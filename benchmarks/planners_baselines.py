"""What a plan is set against: a rule of thumb with no search, and the best split of work."""

from collections.abc import Container
from functools import cache

from hrc_scheduler import Problem, Schedule, Snapshot
from hrc_scheduler.model.cell import Agent, Mode, Spot
from hrc_scheduler.model.snapshot import AgentAvailability
from hrc_scheduler.planning.instance import Instance, Operation, Placement, Plan

IRON, CUTTER = "iron", "cutter"


def rule_of_thumb(problem: Problem) -> Schedule:
    """The cobot solders, or solders and trims if that is better."""
    plans = (_RuleOfThumb(problem, tools).plan() for tools in ({IRON}, {IRON, CUTTER}))
    return min(plans, key=lambda plan: plan.makespan)


def without_robot(problem: Problem) -> Schedule:
    return _RuleOfThumb(problem, robot_tools=()).plan()


class _RuleOfThumb:
    """Each free agent keeps its board and tool while it can. Workers take up the iron if nothing else is ready.

    The largest boards come first, the cobot takes the longest task first, and a worker the shortest. It knows `after`
    with lags, and `apart`.
    """

    def __init__(self, problem: Problem, robot_tools: Container[str]) -> None:
        self.problem, self.robot_tools, self.instance = problem, robot_tools, Instance(problem, Snapshot())
        self.waiting = sorted(self.instance.boards.values(), key=lambda board: -len(board.operations))
        self.availability = dict.fromkeys(problem.agent_by_id, AgentAvailability())
        self.ready: dict[str, dict[Operation, int]] = {station: {} for station in problem.station_by_id}
        """At each station, the operations whose predecessors are planned, and when they may start."""
        self.running: dict[str, list[Operation]] = {station: [] for station in problem.station_by_id}
        self.ends: dict[int, int] = {}
        self.placements: list[Placement] = []
        self.stations: dict[str, str] = {}
        self.apart_from = cache(lambda operation: set(self.instance.apart_from(operation)))

    def plan(self) -> Schedule:
        now = 0
        while len(self.placements) < len(self.instance.operations):
            self._change_boards(now)
            for agent in (*self.problem.robots, *self.problem.workers):
                if self.availability[agent.id].at <= now:
                    self._start_next(agent, now)
            moments = [free.at for free in self.availability.values()]
            moments += (at for ready in self.ready.values() for at in ready.values())
            now = min((moment for moment in moments if moment > now), default=now + 1)
        return self.instance.schedule_of(Plan(self.placements, self.stations))

    def _change_boards(self, now: int) -> None:
        for station, running in self.running.items():
            running[:] = [operation for operation in running if self.ends[operation.index] > now]
            if self.waiting and not running and not self.ready[station]:
                board = self.waiting.pop(0)
                self.stations[board.id] = station
                self.ready[station] = {first: first.earliest for first in board.operations if not first.after}

    def _start_next(self, agent: Agent, now: int) -> None:
        last = self.availability[agent.id].spot or Spot("", "", None)

        def preference(operation: Operation) -> tuple[bool, bool, bool, int]:
            is_last_resort = operation.task.tool == IRON and not agent.is_robot
            changes = (operation.board != last.board, operation.task.tool != last.tool)
            duration = agent.look_up(operation.task.durations)
            return *changes, is_last_resort, -duration if agent.is_robot else duration

        options = [
            operation
            for station in self.problem.stations_of(agent)
            for operation, ready_at in self.ready[station].items()
            if ready_at <= now
            and self._may_do(agent, operation)
            and not any(operation.index in self.apart_from(other) for other in self.running[station])
        ]
        if options:
            self._start(agent, min(options, key=preference), now)

    def _may_do(self, agent: Agent, operation: Operation) -> bool:
        is_able = agent.look_up(operation.task.durations) is not None
        return is_able and (not agent.is_robot or operation.task.tool in self.robot_tools)

    def _start(self, agent: Agent, operation: Operation, now: int) -> None:
        station, duration = self.stations[operation.board], agent.look_up(operation.task.durations)
        spot = Spot(operation.board, station, operation.task.tool)
        start = max(now, self.availability[agent.id].earliest_start(self.problem, agent, spot))
        self.ends[operation.index] = start + duration
        self.availability[agent.id] = AgentAvailability.after(agent, operation.task, spot, start + duration)
        self.placements.append(Placement(operation.index, Mode((agent.id,), duration), start))
        self.running[station].append(operation)
        del self.ready[station][operation]
        for follower in (self.instance.operations[index] for index in operation.followers):
            if all(arc.operation in self.ends for arc in follower.after):
                self.ready[station][follower] = max(self.ends[arc.operation] + arc.lag for arc in follower.after)


def split_of_work(problem: Problem) -> float:
    """The makespan if humans and robots could share the tasks in any fractions, with no other rule."""
    tables = [task.durations for board in problem.boards for task in problem.product_of(board.id).tasks]

    def value(share: float) -> float:
        prices = {"human": share / len(problem.workers), "robot": (1 - share) / len(problem.robots)}
        return sum(min(prices[kind] * table[kind] for kind in prices if kind in table) for table in tables)

    low, high = 0.0, 1.0
    for _ in range(30):
        left, right = (2 * low + high) / 3, (low + 2 * high) / 3
        low, high = (left, high) if value(left) < value(right) else (low, right)
    return value(low)
