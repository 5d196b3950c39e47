"""The rules between the tasks of a board, and between boards and stations."""

from collections import defaultdict

from ortools.sat.python.cp_model import CpModel

from hrc_scheduler.planning.budget import OverBudgetError
from hrc_scheduler.planning.exact.variables import Variables
from hrc_scheduler.planning.instance import NEVER, OpenBoard

PAIR_S = 5e-6
"""About what it takes to model a pair that keeps apart."""
MAX_CONSTRAINTS = 500_000
"""A crowded board has millions of such pairs. Past this many constraints, CP-SAT only fills the memory."""


def follow_predecessors(model: CpModel, variables: Variables, board: OpenBoard) -> None:
    """A task starts within its lags after each predecessor (equation 5)."""
    for operation in board.operations:
        start = variables.operations[operation.index].start
        if operation.latest < NEVER:
            model.add(start <= operation.latest)
        for arc in operation.after:
            model.add(start >= variables.end_of(arc.operation) + arc.lag)
            if arc.max_lag < NEVER:
                model.add(start <= variables.end_of(arc.operation) + arc.max_lag)


def follow_enough(model: CpModel, variables: Variables, board: OpenBoard) -> None:
    """Enough tasks of each `after_any` group end first (equations 6 and 7)."""
    for operation in board.operations:
        for arcs, needed in operation.after_any:
            counted = [model.new_bool_var("") for _ in arcs]
            model.add(sum(counted) >= needed)
            for arc, counts in zip(arcs, counted, strict=True):
                model.add(
                    variables.operations[operation.index].start >= variables.end_of(arc.operation) + arc.lag
                ).only_enforce_if(counts)


def keep_apart(model: CpModel, variables: Variables, board: OpenBoard) -> None:
    """Tasks within the safety distance of each other never overlap (equations 8 and 9)."""
    for operation in board.operations:
        earlier = [other for other in variables.instance.apart_from(operation) if other < operation.index]
        variables.deadline.require_time(PAIR_S * len(earlier))
        if len(model.proto.constraints) > MAX_CONSTRAINTS:
            raise OverBudgetError
        for other in earlier:
            model.add_no_overlap([variables.operations[operation.index].interval, variables.operations[other].interval])


def start_together(model: CpModel, variables: Variables, board: OpenBoard) -> None:
    """The halves of a collaborative task start at the same time (equation 13)."""
    for operation in board.operations:
        if operation.group[0] != operation.index:
            model.add(variables.operations[operation.index].start == variables.operations[operation.group[0]].start)


def fit_buffer(model: CpModel, variables: Variables, board: OpenBoard) -> None:
    """The parts put in, less those taken out, never exceed the buffer (equation 14)."""
    moves = [operation for operation in board.operations if operation.task.buffer]
    for station, lies_there in variables.boards[board.id].stations.items():
        capacity = variables.problem.station_by_id[station].buffer
        if capacity is None or board.fullest <= capacity:
            continue
        # The parts already there count from the first start on.
        times = [
            variables.boards[board.id].arrival,
            *(variables.operations[operation.index].start for operation in moves),
        ]
        changes = [board.level, *(operation.task.buffer for operation in moves)]
        lowest = min(0, board.level) - len(moves)
        model.add_reservoir_constraint_with_active(times, changes, [lies_there] * len(times), lowest, capacity)


def stay_at_station(model: CpModel, variables: Variables, board: OpenBoard) -> None:
    """A board lies at one station, and only agents who can be there work on it (equations 15 to 19)."""
    arrival, departure, stations = variables.boards[board.id]
    operations = [variables.operations[operation.index] for operation in board.operations]
    model.add_min_equality(
        arrival, [variables.operations[operation.index].start for operation in board.operations if not operation.after]
    )
    model.add_max_equality(departure, [board.busy_until, *(operation.end for operation in operations)])
    model.add(variables.makespan >= departure)
    for operation, decided in zip(board.operations, operations, strict=True):
        for mode, chosen in decided.modes.items():
            places = [lies_there for station, lies_there in stations.items() if mode in operation.modes[station]]
            if len(places) < len(stations):
                model.add_bool_or([~chosen, *places])


def share_stations(model: CpModel, variables: Variables) -> None:
    """A station holds one board at a time, and a board that has begun is there first (equations 20 to 22)."""
    instance, stays = variables.instance, defaultdict(list)
    holders = {board.stations[0]: board.id for board in instance.boards.values() if board.begun}
    for board in instance.boards.values():
        arrival, departure, stations = variables.boards[board.id]
        length = model.new_int_var(0, variables.horizon, "")
        for station, lies_there in () if board.begun else stations.items():
            stays[station].append(model.new_optional_interval_var(arrival, length, departure, lies_there, ""))
            model.add(arrival >= instance.station_free[station]).only_enforce_if(lies_there)
            if station in holders:
                model.add(arrival >= variables.boards[holders[station]].departure).only_enforce_if(lies_there)
    for intervals in stays.values():
        model.add_no_overlap(intervals)


BOARD_RULES = (follow_predecessors, follow_enough, keep_apart, start_together, fit_buffer, stay_at_station)
