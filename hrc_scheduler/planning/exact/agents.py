"""The rules for an agent's sequence of tasks."""

from collections.abc import Iterator
from itertools import permutations, product

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from hrc_scheduler.model.cell import Agent, Changeover, Spot
from hrc_scheduler.planning.budget import Deadline, OverBudgetError
from hrc_scheduler.planning.exact.variables import Duty, Variables
from hrc_scheduler.planning.instance import Operation

ARC_S = 20e-6
MAX_SEQUENCE = 320
"""A sequence takes a variable for each pair of duties. Past this many duties, CP-SAT only fills the memory."""

Charge = tuple[IntVar, float]


def one_at_a_time(model: CpModel, variables: Variables, agent: Agent) -> None:
    """An agent does one task at a time, from its release on, and rests after it (equation 4)."""
    release, intervals, loads = variables.instance.snapshot.release_of(agent.id), [], []
    duties = variables.duties[agent.id]
    for operation, duration, chosen in duties:
        start, load = variables.operations[operation.index].start, duration + (agent.look_up(operation.task.rest) or 0)
        if release.at > variables.relaxation.heads[operation.index]:
            model.add(start >= int(release.at)).only_enforce_if(chosen)
        intervals.append(model.new_optional_fixed_size_interval_var(start, load, chosen, ""))
        loads.append(load)
    model.add_no_overlap(intervals)
    # This follows from the rest, but it is what lets CP-SAT prove a split of work the best.
    idle = min(variables.relaxation.forced_idle[agent.id], variables.relaxation.least_makespan)
    model.add(variables.makespan >= idle + LinearExpr.weighted_sum([duty.chosen for duty in duties], loads))


def change_over(model: CpModel, variables: Variables, agent: Agent, deadline: Deadline) -> list[Charge]:
    """Switches and tool changes take their time (equations 23 and 25 to 29). Returns what they cost."""
    problem, duties = variables.problem, variables.duties[agent.id]
    spot = variables.instance.snapshot.release_of(agent.id).spot
    boards = {duty.operation.board for duty in duties} | ({spot.board} if spot else set())
    tools = {duty.operation.task.tool for duty in duties} | ({spot.tool} if spot else set())
    changes_tools = any(problem.setup_between(agent, *pair) for pair in product(tools, tools))
    switches = agent.is_robot and len(boards) > 1 and bool(problem.switch_time or problem.objective.switches)
    instants = [duty for duty in duties if not duty.duration]
    order_matters = changes_tools or (len(instants) > 1 and any(duty.operation.task.rest for duty in instants))
    if not (order_matters or switches):
        return []
    if order_matters or instants or problem.objective.switches or not isinstance(problem.switch_time, int):
        return _Sequence(model, variables, agent).build(deadline)
    _leave_time_to_switch(model, variables, agent, problem.switch_time, deadline)
    return []


def _leave_time_to_switch(
    model: CpModel, variables: Variables, robot: Agent, switch_time: int, deadline: Deadline
) -> None:
    """Where all switches are alike, no sequence is needed: a task and the switch after it shut out other boards."""
    duties, release = variables.duties[robot.id], variables.instance.snapshot.release_of(robot.id)
    working, leaving = [], []
    for operation, duration, chosen in duties:
        start = variables.operations[operation.index].start
        working.append(model.new_optional_fixed_size_interval_var(start, duration, chosen, ""))
        leaving.append(model.new_optional_fixed_size_interval_var(start, duration + switch_time, chosen, ""))
        if release.spot and release.spot.board != operation.board:
            model.add(start >= int(release.since) + switch_time).only_enforce_if(chosen)
    for board in variables.boards:
        deadline.require_time()
        own = [duty.operation.board == board for duty in duties]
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

    def build(self, deadline: Deadline) -> list[Charge]:
        if len(self.duties) > MAX_SEQUENCE:
            raise OverBudgetError
        skips = [(node, node, ~duty.chosen) for node, duty in enumerate(self.duties, 1)]
        for node, duty in enumerate(self.duties, 1):
            self._begin_with(duty, self._arc(0, node))
            self._arc(node, 0)
            self.model.add_implication(duty.chosen, ~self.arcs[0][2])
        for (here, first), (there, second) in permutations(enumerate(self.duties, 1), 2):
            deadline.require_time(ARC_S)
            if self.variables.may_follow(self.agent.id, first.operation.index, second.operation.index):
                self._follow(first, second, self._arc(here, there))
        self.model.add_circuit([*self.arcs, *skips])
        return self.charges

    def _arc(self, here: int, there: int) -> IntVar:
        self.arcs.append((here, there, self.model.new_bool_var("")))
        return self.arcs[-1][2]

    def _begin_with(self, duty: Duty, taken: IntVar) -> None:
        release = self.variables.instance.snapshot.release_of(self.agent.id)
        if release.spot is not None:
            self._leave([(release.spot, [])], int(release.since), duty.operation, taken)

    def _follow(self, first: Duty, second: Duty, taken: IntVar) -> None:
        variables = self.variables
        self._leave(
            list(self._spots(first.operation)), variables.operations[first.operation.index].end, second.operation, taken
        )
        if not first.duration and not second.duration:
            earlier, later = first.operation.index, second.operation.index
            rested = variables.operations[earlier].end + (self.agent.look_up(first.operation.task.rest) or 0)
            self.model.add(variables.operations[later].start >= rested).only_enforce_if(taken)
            self.model.add(variables.rank_of(earlier) < variables.rank_of(later)).only_enforce_if(taken)

    def _leave(
        self, origins: list[tuple[Spot, list[IntVar]]], since: IntVar | int, operation: Operation, taken: IntVar
    ) -> None:
        ways = [
            (self.problem.changeover(self.agent, origin, goal), [*here, *there])
            for origin, here in origins
            for goal, there in self._spots(operation)
        ]
        least: Changeover = min(changeover for changeover, _ in ways)
        start = self.variables.operations[operation.index].start
        self.model.add(start >= since + least.time).only_enforce_if(taken)
        for changeover, conditions in ways:
            if changeover.time > least.time:
                self.model.add(start >= since + changeover.time).only_enforce_if([taken, *conditions])
        weights = self.problem.objective
        if cost := weights.setup_cost * least.cost + weights.switches * least.switches:
            self.charges.append((taken, cost))

    def _spots(self, operation: Operation) -> Iterator[tuple[Spot, list[IntVar]]]:
        """Where the operation may be, and on what condition. The station matters only with a table of switch times."""
        for station, lies_there in self.variables.boards[operation.board].stations.items():
            yield Spot(operation.board, station, operation.task.tool), [lies_there]
            if isinstance(self.problem.switch_time, int):
                break
