"""The rules for an agent's sequence of tasks."""

from collections.abc import Iterator
from itertools import permutations, product

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from hrc_scheduler.model.cell import Agent, Changeover, Spot
from hrc_scheduler.planning.budget import Clock, OverBudgetError
from hrc_scheduler.planning.exact.variables import Duty, Variables
from hrc_scheduler.planning.instance import Job

ARC_S = 20e-6
MAX_SEQUENCE = 320
"""A sequence takes a variable for each pair of duties. Past this many duties, CP-SAT only fills the memory."""

Charge = tuple[IntVar, float]


def one_at_a_time(model: CpModel, variables: Variables, agent: Agent) -> None:
    """An agent does one task at a time, from its release on, and rests after it (equation 4)."""
    release, intervals, loads = variables.backlog.snapshot.release_of(agent.id), [], []
    duties = variables.duties[agent.id]
    for job, duration, chosen in duties:
        start, load = variables.jobs[job.index].start, duration + (agent.look_up(job.task.rest) or 0)
        if release.at > variables.relaxation.heads[job.index]:
            model.add(start >= int(release.at)).only_enforce_if(chosen)
        intervals.append(model.new_optional_fixed_size_interval_var(start, load, chosen, ""))
        loads.append(load)
    model.add_no_overlap(intervals)
    # This follows from the rest, but it is what lets CP-SAT prove a split of work the best.
    idle = min(variables.relaxation.forced_idle[agent.id], variables.relaxation.least_makespan)
    model.add(variables.makespan >= idle + LinearExpr.weighted_sum([duty.chosen for duty in duties], loads))


def change_over(model: CpModel, variables: Variables, agent: Agent, clock: Clock) -> list[Charge]:
    """Switches and tool changes take their time (equations 23 and 25 to 29). Returns what they cost."""
    problem, duties = variables.problem, variables.duties[agent.id]
    spot = variables.backlog.snapshot.release_of(agent.id).spot
    boards = {duty.job.board for duty in duties} | ({spot.board} if spot else set())
    tools = {duty.job.task.tool for duty in duties} | ({spot.tool} if spot else set())
    changes_tools = any(problem.setup_between(agent, *pair) for pair in product(tools, tools))
    switches = agent.is_robot and len(boards) > 1 and bool(problem.switch_time or problem.objective.switches)
    instants = [duty for duty in duties if not duty.duration]
    order_matters = changes_tools or (len(instants) > 1 and any(duty.job.task.rest for duty in instants))
    if not (order_matters or switches):
        return []
    if order_matters or instants or problem.objective.switches or not isinstance(problem.switch_time, int):
        return _Sequence(model, variables, agent).build(clock)
    _leave_time_to_switch(model, variables, agent, problem.switch_time, clock)
    return []


def _leave_time_to_switch(model: CpModel, variables: Variables, robot: Agent, switch_time: int, clock: Clock) -> None:
    """Where all switches are alike, no sequence is needed: a task and the switch after it shut out other boards."""
    duties, release = variables.duties[robot.id], variables.backlog.snapshot.release_of(robot.id)
    working, leaving = [], []
    for job, duration, chosen in duties:
        start = variables.jobs[job.index].start
        working.append(model.new_optional_fixed_size_interval_var(start, duration, chosen, ""))
        leaving.append(model.new_optional_fixed_size_interval_var(start, duration + switch_time, chosen, ""))
        if release.spot and release.spot.board != job.board:
            model.add(start >= int(release.since) + switch_time).only_enforce_if(chosen)
    for board in variables.boards:
        clock.require_time()
        own = [duty.job.board == board for duty in duties]
        intervals = [(leaving if is_own else working)[index] for index, is_own in enumerate(own)]
        capacity = min(sum(own), switch_time + 1)
        model.add_cumulative(intervals, [1 if is_own else capacity for is_own in own], capacity)


class _Sequence:
    """An agent's duties as a round trip from its release, which is node 0."""

    def __init__(self, model: CpModel, variables: Variables, agent: Agent) -> None:
        self.model, self.variables, self.agent = model, variables, agent
        self.problem, self.duties = variables.problem, variables.duties[agent.id]
        self.arcs = [(0, 0, model.new_bool_var(""))]
        self.charges: list[Charge] = []

    def build(self, clock: Clock) -> list[Charge]:
        if len(self.duties) > MAX_SEQUENCE:
            raise OverBudgetError
        skips = [(node, node, ~duty.chosen) for node, duty in enumerate(self.duties, 1)]
        for node, duty in enumerate(self.duties, 1):
            self._begin_with(duty, self._arc(0, node))
            self._arc(node, 0)
            self.model.add_implication(duty.chosen, ~self.arcs[0][2])
        for (here, first), (there, second) in permutations(enumerate(self.duties, 1), 2):
            clock.require_time(ARC_S)
            if self.variables.may_follow(self.agent.id, first.job.index, second.job.index):
                self._follow(first, second, self._arc(here, there))
        self.model.add_circuit([*self.arcs, *skips])
        return self.charges

    def _arc(self, here: int, there: int) -> IntVar:
        self.arcs.append((here, there, self.model.new_bool_var("")))
        return self.arcs[-1][2]

    def _begin_with(self, duty: Duty, taken: IntVar) -> None:
        release = self.variables.backlog.snapshot.release_of(self.agent.id)
        if release.spot is not None:
            self._leave([(release.spot, [])], int(release.since), duty.job, taken)

    def _follow(self, first: Duty, second: Duty, taken: IntVar) -> None:
        variables = self.variables
        self._leave(list(self._spots(first.job)), variables.jobs[first.job.index].end, second.job, taken)
        if not first.duration and not second.duration:
            earlier, later = first.job.index, second.job.index
            rested = variables.jobs[earlier].end + (self.agent.look_up(first.job.task.rest) or 0)
            self.model.add(variables.jobs[later].start >= rested).only_enforce_if(taken)
            self.model.add(variables.rank_of(earlier) < variables.rank_of(later)).only_enforce_if(taken)

    def _leave(self, origins: list[tuple[Spot, list[IntVar]]], since: IntVar | int, job: Job, taken: IntVar) -> None:
        ways = [
            (self.problem.changeover(self.agent, origin, goal), [*here, *there])
            for origin, here in origins
            for goal, there in self._spots(job)
        ]
        least: Changeover = min(changeover for changeover, _ in ways)
        start = self.variables.jobs[job.index].start
        self.model.add(start >= since + least.time).only_enforce_if(taken)
        for changeover, conditions in ways:
            if changeover.time > least.time:
                self.model.add(start >= since + changeover.time).only_enforce_if([taken, *conditions])
        weights = self.problem.objective
        if cost := weights.setup_cost * least.cost + weights.switches * least.switches:
            self.charges.append((taken, cost))

    def _spots(self, job: Job) -> Iterator[tuple[Spot, list[IntVar]]]:
        """Where the job may be, and on what condition. The station matters only with a table of switch times."""
        for station, lies_there in self.variables.boards[job.board].stations.items():
            yield Spot(job.board, station, job.task.tool), [lies_there]
            if isinstance(self.problem.switch_time, int):
                break
