"""The rules for an agent's sequence of tasks."""

from itertools import permutations, product

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from hrc_scheduler.model.cell import Agent, Changeover, Spot
from hrc_scheduler.planning.budget import OverBudgetError
from hrc_scheduler.planning.exact.variables import Duty, Variables
from hrc_scheduler.planning.instance import Operation

ARC_S = 20e-6
MAX_SEQUENCE = 320
"""A sequence takes a variable for each pair of duties. Past this many duties, CP-SAT only fills the memory."""

Charge = tuple[IntVar, float]
_Whereabouts = tuple[Spot, list[IntVar]]
"""A spot, and the conditions on which an operation is there."""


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


def change_over(model: CpModel, variables: Variables, agent: Agent) -> list[Charge]:
    """Switches, walks and tool changes take their time (equations 23 and 25 to 29). Returns what they cost."""
    problem, duties = variables.problem, variables.duties[agent.id]
    spot = variables.instance.snapshot.release_of(agent.id).spot
    tools = {duty.operation.task.tool for duty in duties} | ({spot.tool} if spot else set())
    changes_tools = any(problem.setup_between(agent, *pair) for pair in product(tools, tools))
    instants = [duty for duty in duties if not duty.duration]
    order_matters = changes_tools or (len(instants) > 1 and any(duty.operation.task.rest for duty in instants))
    travel_time, pays_to_switch = problem.travel_time_of(agent), agent.is_robot and problem.objective.switches
    places = {agent.place_of(at) for duty in duties for at, _ in _spots(variables, agent, duty.operation)}
    places |= {agent.place_of(spot)} if spot else set()
    travels = bool(travel_time or pays_to_switch) and len(places) > 1
    if not (order_matters or travels):
        return []
    if order_matters or instants or pays_to_switch or not isinstance(travel_time, int):
        return _Sequence(model, variables, agent).build()
    _leave_time_to_travel(model, variables, agent, travel_time)
    return []


def _spots(variables: Variables, agent: Agent, operation: Operation) -> list[_Whereabouts]:
    """Where the agent may do the operation, and on what condition. One spot stands for all if it makes no odds."""
    problem, stations = variables.problem, variables.boards[operation.board].stations
    within_reach = [station for station in problem.stations_of(agent) if station in stations]
    travel_time = problem.travel_time_of(agent)
    is_alike_everywhere = isinstance(travel_time, int) and (agent.is_robot or not travel_time)
    if is_alike_everywhere or len(within_reach) == 1:
        return [(Spot(operation.board, within_reach[0], operation.task.tool), [])]
    return [(Spot(operation.board, station, operation.task.tool), [stations[station]]) for station in within_reach]


def _leave_time_to_travel(model: CpModel, variables: Variables, agent: Agent, travel_time: int) -> None:
    """Where all ways take as long, no sequence is needed: a task and the way after it shut out other places."""
    release = variables.instance.snapshot.release_of(agent.id)
    places, working, leaving = [], [], []
    for operation, duration, chosen in variables.duties[agent.id]:
        start = variables.operations[operation.index].start
        for spot, conditions in _spots(variables, agent, operation):
            happens = _all_of(model, [chosen, *conditions])
            places.append(agent.place_of(spot))
            working.append(model.new_optional_fixed_size_interval_var(start, duration, happens, ""))
            leaving.append(model.new_optional_fixed_size_interval_var(start, duration + travel_time, happens, ""))
            if release.spot and agent.place_of(release.spot) != agent.place_of(spot):
                model.add(start >= int(release.since) + travel_time).only_enforce_if(happens)
    for place in dict.fromkeys(places):
        variables.deadline.require_time()
        own = [other == place for other in places]
        intervals = [(leaving if is_own else working)[index] for index, is_own in enumerate(own)]
        capacity = min(sum(own), travel_time + 1)
        model.add_cumulative(intervals, [1 if is_own else capacity for is_own in own], capacity)


def _all_of(model: CpModel, conditions: list[IntVar]) -> IntVar:
    if len(conditions) == 1:
        return conditions[0]
    all_hold = model.new_bool_var("")
    model.add_min_equality(all_hold, conditions)
    return all_hold


class _Sequence:
    """An agent's duties as a round trip from its release, which is node 0."""

    def __init__(self, model: CpModel, variables: Variables, agent: Agent) -> None:
        self.model, self.variables, self.agent = model, variables, agent
        self.problem, self.duties = variables.problem, variables.duties[agent.id]
        self.spots = {duty.operation.index: _spots(variables, agent, duty.operation) for duty in self.duties}
        self.arcs = [(0, 0, model.new_bool_var(""))]
        self.charges: list[Charge] = []

    def build(self) -> list[Charge]:
        if len(self.duties) > MAX_SEQUENCE:
            raise OverBudgetError
        skips = [(node, node, ~duty.chosen) for node, duty in enumerate(self.duties, 1)]
        for node, duty in enumerate(self.duties, 1):
            self._begin_with(duty, self._arc(0, node))
            self._arc(node, 0)
            self.model.add_implication(duty.chosen, ~self.arcs[0][2])
        for (here, first), (there, second) in permutations(enumerate(self.duties, 1), 2):
            self.variables.deadline.require_time(ARC_S)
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
            self.spots[first.operation.index], variables.operations[first.operation.index].end, second.operation, taken
        )
        if not first.duration and not second.duration:
            earlier, later = first.operation.index, second.operation.index
            rested = variables.operations[earlier].end + (self.agent.look_up(first.operation.task.rest) or 0)
            self.model.add(variables.operations[later].start >= rested).only_enforce_if(taken)
            self.model.add(variables.rank_of(earlier) < variables.rank_of(later)).only_enforce_if(taken)

    def _leave(self, origins: list[_Whereabouts], since: IntVar | int, operation: Operation, taken: IntVar) -> None:
        ways = [
            (self.problem.changeover(self.agent, origin, goal), [*here, *there])
            for origin, here in origins
            for goal, there in self.spots[operation.index]
            if origin.board != goal.board or origin.station == goal.station or not here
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
