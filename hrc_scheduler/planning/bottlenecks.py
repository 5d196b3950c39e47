"""What limits a plan: how each agent's time is spent, and the chain of tasks that sets the makespan."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Run, Schedule, in_time_order
from hrc_scheduler.model.snapshot import EMPTY
from hrc_scheduler.planning.heuristic.schedule_builder import Crew, ScheduleBuilder
from hrc_scheduler.planning.heuristic.start_cause import OTHER, SAFETY, latest
from hrc_scheduler.planning.instance import ORIGIN, Instance, Operation, Plan

WORK = "work"


@dataclass(frozen=True)
class Bottlenecks:
    agents: dict[str, dict[str, float]]
    """Each agent's time by what it goes to: work, switching, walking, tool changes, rest, and the safety distance."""
    chain: list[Run]
    """Each run of the critical chain waits for the one before it, and the last sets the makespan."""
    chain_time: dict[str, float]
    """The makespan, by what it goes to along that chain."""

    @property
    def busiest(self) -> str:
        return max(self.agents, key=lambda agent: self.agents[agent][WORK])

    def lost_to(self, kind: str) -> float:
        return sum(times[kind] for times in self.agents.values())


class _Entry(NamedTuple):
    group: Sequence[Operation]
    crew: Crew
    start: int


def find_bottlenecks(problem: Problem, schedule: Schedule) -> Bottlenecks:
    """Lay the plan out again with the schedule builder, and ask it what each task had to wait for."""
    instance = Instance(problem, EMPTY)
    plan, builder = instance.plan_of(in_time_order(schedule.tasks), schedule.stations), ScheduleBuilder(instance)
    agents: dict[str, dict[str, float]] = {agent.id: defaultdict(int) for agent in problem.agents}
    for group, crew, start in _entries(instance, plan):
        if group[0].board not in builder.stations:
            builder.open(group[0].board, plan.stations[group[0].board])
        # A task that takes no time may share its instant with the start of one that the builder has placed already.
        causes = [cause for cause in builder.causes(group, crew) if cause.until <= start]
        kept_apart = latest(causes).until - latest(cause for cause in causes if cause.kind != SAFETY).until
        for operation, mode in zip(group, crew, strict=True):
            for agent in mode.agents:
                changeover = builder.agent_cause(agent, operation)
                agents[agent][changeover.kind] += changeover.until - builder.end[changeover.operation]
                agents[agent][WORK] += mode.duration
                agents[agent][SAFETY] += kept_apart
        builder.place(group, crew, start, latest(causes))
    return Bottlenecks(agents, *_critical_chain(builder, plan))


def _entries(instance: Instance, plan: Plan) -> Iterator[_Entry]:
    """Each group once, where its last member is listed."""
    mode_of = {}
    for index, mode, start in plan.placements:
        mode_of[index], members = mode, instance.operations[index].group
        if all(member in mode_of for member in members):
            crew = tuple(mode_of[member] for member in members)
            yield _Entry(instance.group_of(instance.operations[index]), crew, start)


def _critical_chain(builder: ScheduleBuilder, plan: Plan) -> tuple[list[Run], dict[str, float]]:
    placement_of = {placement.operation: placement for placement in plan.placements}
    chain: list[Run] = []
    times: dict[str, float] = defaultdict(int)
    index = max(placement_of, key=builder.end.__getitem__, default=ORIGIN)
    while index != ORIGIN:
        placement, cause = placement_of[index], builder.cause_of(index)
        chain.append(builder.instance.run_of(placement))
        times[WORK] += placement.mode.duration
        times[OTHER] += placement.start - cause.until
        times[cause.kind] += cause.until - builder.end[cause.operation]
        index = cause.operation
    return chain[::-1], {kind: time for kind, time in times.items() if time}
