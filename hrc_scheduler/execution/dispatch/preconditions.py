"""The rules of a valid schedule, asked of what has really happened: may this entry start now?"""

import math
from collections.abc import Callable, Iterable

from hrc_scheduler.execution.dispatch.wait_reasons import Wait, WaitCause
from hrc_scheduler.execution.events import StationState
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.plan import PlanEntry
from hrc_scheduler.execution.state.records import BoardRecord, Phase
from hrc_scheduler.model.cell import Spot
from hrc_scheduler.model.product import Task


def why_blocked(observed: ObservedCell, entry: PlanEntry) -> Wait | None:
    """The first thing that keeps the entry from starting now, if there is one."""
    if wait := why_cell_stopped(observed) or why_stuck(observed, entry):
        return wait
    board = observed.boards[entry.board]
    return next((wait for rule in _RULES if (wait := rule(observed, board, entry))), None)


def why_cell_stopped(observed: ObservedCell) -> Wait | None:
    if observed.halted:
        return Wait(WaitCause.STOPPED, f"Dispatch has stopped: {observed.halted}")
    return Wait(WaitCause.STOPPED, "The cell is paused") if observed.counters.paused else None


def why_station_closed(observed: ObservedCell, station_id: str) -> Wait | None:
    station = observed.presence.stations[station_id]
    match station.state:
        case StationState.READY:
            return None
        case StationState.BREAK:
            return Wait(WaitCause.BREAK, f"Station {station_id} is on a break")
        case StationState.FAULT:
            return Wait(WaitCause.FAULT, f"Station {station_id} has a fault{station.detail and ': '}{station.detail}")
    return Wait(WaitCause.OFFLINE, f"Station {station_id} sends no heartbeat")


def why_agent_absent(observed: ObservedCell, agent_id: str) -> Wait | None:
    agent = observed.cell.agent_by_id[agent_id]
    if agent.station is not None:
        return why_station_closed(observed, agent.station)
    if (work := observed.dispatches.work_of(agent_id)) and work.question:
        return Wait(WaitCause.OPERATOR, f"The operator must check {agent_id}'s {work.task} on {work.board}")
    return None if agent_id in observed.presence.robots else Wait(WaitCause.OFFLINE, f"{agent_id} is not connected")


def why_stuck(observed: ObservedCell, entry: PlanEntry) -> Wait | None:
    """An obstacle that the plan did not foresee, and that other work will not clear."""
    board = observed.boards[entry.board]
    if board.phase is not Phase.ACTIVE:
        return Wait(WaitCause.HOLD, f"Board {board.id} is {board.phase.value}")
    if entry.station not in board.stations or board.station not in (None, entry.station):
        return Wait(WaitCause.PLANNING, f"Waiting for a plan for board {board.id} at another station")
    if wait := why_station_closed(observed, entry.station) or next(
        filter(None, (why_agent_absent(observed, a) for a in entry.agents)), None
    ):
        return wait
    for assignment in entry.assignments:
        if not board.barred.get(assignment.task, set()).isdisjoint(assignment.agents):
            return Wait(WaitCause.PLANNING, f"Waiting for a plan that gives {assignment.task} to someone else")
        if not observed.reached(retry_at := board.retry_at.get(assignment.task, 0.0)):
            return Wait(WaitCause.RETRY, f"Waiting to try {assignment.task} again", retry_at)
    return None


def next_board_at(observed: ObservedCell, station: str) -> str | None:
    """The board that lies there, else the one that the plan brings next."""
    waiting = (observed.boards.get(name) for name in observed.planning.agenda.boards_at.get(station, ()))
    return observed.fixtures.board_at(station) or next(
        (b.id for b in waiting if b and b.phase is Phase.ACTIVE and b.station is None and station in b.stations), None
    )


def buffer_holds(observed: ObservedCell, board: BoardRecord, station: str, entries: Iterable[PlanEntry]) -> bool:
    """Whether the buffer always has room if, after the running tasks, the board's open ones start in this order."""
    capacity = observed.cell.station_by_id[station].buffer
    if capacity is None:
        return True
    seen = {dispatch.task for dispatch in observed.dispatches.on_board(board.id)}
    level = board.parts + sum(map(board.buffer_change, seen))
    for entry in entries:
        change = sum(board.buffer_change(task) for task in entry.tasks if task not in seen and task not in board.done)
        seen.update(entry.tasks)
        level += change
        if change > 0 and level > capacity:
            return False
    return True


def _tasks(board: BoardRecord, entry: PlanEntry) -> list[Task]:
    return [board.product.task_by_id[assignment.task] for assignment in entry.assignments]


def _station(observed: ObservedCell, board: BoardRecord, entry: PlanEntry) -> Wait | None:
    first = next_board_at(observed, entry.station)
    if first != board.id:
        return Wait(WaitCause.STATION, f"Waiting for board {first} to be finished at {entry.station}")
    if not observed.reached(board.release):
        return Wait(WaitCause.RELEASE, f"Waiting for board {board.id} to be released", board.release)
    return None


def _after(observed: ObservedCell, board: BoardRecord, entry: PlanEntry) -> Wait | None:
    links = [link for task in _tasks(board, entry) for link in task.after]
    for link in links:
        if link.task not in board.done:
            return Wait(WaitCause.PREDECESSOR, f"Waiting for {_doing(observed, board, link.task)}")
    for link in links:
        if not observed.reached(until := board.done[link.task].end + link.lag * observed.unit_s):
            return Wait(WaitCause.LAG, f"Waiting {link.lag * observed.unit_s:g} s after {link.task}", until)
    return None


def _after_any(observed: ObservedCell, board: BoardRecord, entry: PlanEntry) -> Wait | None:
    for group in (group for task in _tasks(board, entry) for group in task.after_any if group.count):
        ends = sorted(board.done[name].end for name in group.tasks if name in board.done)
        if len(ends) < group.count:
            return Wait(WaitCause.PREDECESSOR, f"Waiting for {group.count} of {', '.join(group.tasks)}")
        if not observed.reached(until := ends[group.count - 1] + group.lag * observed.unit_s):
            return Wait(
                WaitCause.LAG, f"Waiting {group.lag * observed.unit_s:g} s after {' or '.join(group.tasks)}", until
            )
    return None


def _apart(observed: ObservedCell, board: BoardRecord, entry: PlanEntry) -> Wait | None:
    """A task keeps its zone until its whole bundle has ended, and for as long as its outcome is in doubt."""
    product = board.product
    for running in observed.dispatches.on_board(board.id):
        other = product.task_by_id[running.task]
        for task in _tasks(board, entry):
            listed = (task.id, other.id) in product.apart or (other.id, task.id) in product.apart
            distance = math.dist(task.position, other.position) if task.position and other.position else math.inf
            if listed or distance < observed.cell.min_distance_mm:
                return Wait(WaitCause.DISTANCE, f"Keeping clear of {_doing(observed, board, other.id)}")
    return None


def _buffer(observed: ObservedCell, board: BoardRecord, entry: PlanEntry) -> Wait | None:
    """There must be room now, and taking it out of turn must not leave the rest of the board without any."""
    capacity = observed.cell.station_by_id[entry.station].buffer
    change = sum(map(board.buffer_change, entry.tasks))
    if capacity is None or change <= 0:
        return None
    # A part counts as put in from its dispatch, but as taken out only once the start is confirmed.
    promised = sum(
        max(0, board.buffer_change(task)) for task in {d.task for d in observed.dispatches.on_board(board.id)}
    )
    if board.parts + promised + change > capacity or not buffer_holds(
        observed, board, entry.station, [entry, *observed.planning.agenda.by_board.get(board.id, ())]
    ):
        return Wait(WaitCause.BUFFER, f"Waiting for room in the buffer of {entry.station}")
    return None


def _agents(observed: ObservedCell, board: BoardRecord, entry: PlanEntry) -> Wait | None:
    for name in entry.agents:
        if work := observed.dispatches.work_of(name):
            return Wait(WaitCause.PARTNER, f"Waiting for {name} to finish {work.task}")
    for name in entry.agents:
        agent = observed.cell.agent_by_id[name]
        spot = Spot(board.id, entry.station, board.product.task_by_id[entry.task_of(name)].tool)
        for release in observed.counters.last_releases.get(name, ()):
            if not observed.reached(until := release.earliest_start(observed.cell, agent, spot) * observed.unit_s):
                return Wait(WaitCause.CHANGEOVER, f"Waiting for {name} to rest or change over", until)
    return None


def _doing(observed: ObservedCell, board: BoardRecord, task: str) -> str:
    """The task, and who has it."""
    running = [dispatch for dispatch in observed.dispatches.on_board(board.id) if dispatch.task == task]
    if any(other.question for dispatch in running for other in observed.dispatches.bundle_of(dispatch)):
        return f"{task}, which the operator must check"
    planned = observed.planning.agenda.by_task.get((board.id, task))
    agents = [d.agent for d in running] or [
        a for p in (planned.assignments if planned else ()) if p.task == task for a in p.agents
    ]
    return f"{task} by {' and '.join(agents)}" if agents else task


_RULES: tuple[Callable[[ObservedCell, BoardRecord, PlanEntry], Wait | None], ...] = (
    _station,
    _after,
    _after_any,
    _apart,
    _buffer,
    _agents,
)
