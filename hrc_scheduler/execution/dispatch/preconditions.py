"""The rules of a valid schedule, asked of what has really happened: may this step start now?"""

import math
from collections.abc import Callable, Iterable

from hrc_scheduler.execution.dispatch.wait_reasons import Cause, Wait
from hrc_scheduler.execution.events import StationState
from hrc_scheduler.execution.state.observed_cell import Floor
from hrc_scheduler.execution.state.plan import Step
from hrc_scheduler.execution.state.records import BoardRecord, Phase
from hrc_scheduler.model.cell import Spot
from hrc_scheduler.model.product import Task


def obstacle(floor: Floor, step: Step) -> Wait | None:
    """The first thing that keeps the step from starting now, if there is one."""
    if wait := stoppage(floor) or standstill(floor, step):
        return wait
    board = floor.boards[step.board]
    return next((wait for rule in _RULES if (wait := rule(floor, board, step))), None)


def stoppage(floor: Floor) -> Wait | None:
    if floor.halted:
        return Wait(Cause.STOPPED, f"Dispatch has stopped: {floor.halted}")
    return Wait(Cause.STOPPED, "The cell is paused") if floor.ledger.paused else None


def closure(floor: Floor, station_id: str) -> Wait | None:
    station = floor.stations[station_id]
    match station.state:
        case StationState.READY:
            return None
        case StationState.BREAK:
            return Wait(Cause.BREAK, f"Station {station_id} is on a break")
        case StationState.FAULT:
            return Wait(Cause.FAULT, f"Station {station_id} has a fault{station.detail and ': '}{station.detail}")
    return Wait(Cause.OFFLINE, f"Station {station_id} sends no heartbeat")


def absence(floor: Floor, agent_id: str) -> Wait | None:
    agent = floor.cell.agent_by_id[agent_id]
    if agent.station is not None:
        return closure(floor, agent.station)
    if (work := floor.work_of(agent_id)) and work.question:
        return Wait(Cause.OPERATOR, f"The operator must check {agent_id}'s {work.task} on {work.board}")
    return None if agent_id in floor.online else Wait(Cause.OFFLINE, f"{agent_id} is not connected")


def standstill(floor: Floor, step: Step) -> Wait | None:
    """An obstacle that the plan did not foresee, and that other work will not clear."""
    board = floor.boards[step.board]
    if board.phase is not Phase.ACTIVE:
        return Wait(Cause.HOLD, f"Board {board.id} is {board.phase.value}")
    if step.station not in board.stations or board.station not in (None, step.station):
        return Wait(Cause.PLANNING, f"Waiting for a plan for board {board.id} at another station")
    if wait := closure(floor, step.station) or next(filter(None, (absence(floor, a) for a in step.agents)), None):
        return wait
    for part in step.parts:
        if not board.barred.get(part.task, set()).isdisjoint(part.agents):
            return Wait(Cause.PLANNING, f"Waiting for a plan that gives {part.task} to someone else")
        if not floor.reached(board.retry_at.get(part.task, 0.0)):
            return Wait(Cause.RETRY, f"Waiting to try {part.task} again")
    return None


def next_board_at(floor: Floor, station: str) -> str | None:
    """The board that lies there, else the one that the plan brings next."""
    waiting = (floor.boards.get(name) for name in floor.agenda.boards_at.get(station, ()))
    return floor.stations[station].board or next(
        (b.id for b in waiting if b and b.phase is Phase.ACTIVE and b.station is None and station in b.stations), None
    )


def buffer_holds(floor: Floor, board: BoardRecord, station: str, steps: Iterable[Step]) -> bool:
    """Whether the buffer always has room if, after the running tasks, the board's open ones start in this order."""
    capacity = floor.cell.station_by_id[station].buffer
    if capacity is None:
        return True
    seen = {dispatch.task for dispatch in floor.on_board(board.id)}
    level = board.parts + sum(map(board.buffer_change, seen))
    for step in steps:
        change = sum(board.buffer_change(task) for task in step.tasks if task not in seen and task not in board.done)
        seen.update(step.tasks)
        level += change
        if change > 0 and level > capacity:
            return False
    return True


def _tasks(board: BoardRecord, step: Step) -> list[Task]:
    return [board.product.task_by_id[part.task] for part in step.parts]


def _station(floor: Floor, board: BoardRecord, step: Step) -> Wait | None:
    first = next_board_at(floor, step.station)
    if first != board.id:
        return Wait(Cause.STATION, f"Waiting for board {first} to be finished at {step.station}")
    if not floor.reached(board.release):
        return Wait(Cause.RELEASE, f"Waiting for board {board.id} to be released")
    return None


def _after(floor: Floor, board: BoardRecord, step: Step) -> Wait | None:
    links = [link for task in _tasks(board, step) for link in task.after]
    for link in links:
        if link.task not in board.done:
            return Wait(Cause.PREDECESSOR, f"Waiting for {_doing(floor, board, link.task)}")
    for link in links:
        if not floor.reached(board.done[link.task].end + link.lag * floor.unit_s):
            return Wait(Cause.LAG, f"Waiting {link.lag * floor.unit_s:g} s after {link.task}")
    return None


def _after_any(floor: Floor, board: BoardRecord, step: Step) -> Wait | None:
    for group in (group for task in _tasks(board, step) for group in task.after_any if group.count):
        ends = sorted(board.done[name].end for name in group.tasks if name in board.done)
        if len(ends) < group.count:
            return Wait(Cause.PREDECESSOR, f"Waiting for {group.count} of {', '.join(group.tasks)}")
        if not floor.reached(ends[group.count - 1] + group.lag * floor.unit_s):
            return Wait(Cause.LAG, f"Waiting {group.lag * floor.unit_s:g} s after {' or '.join(group.tasks)}")
    return None


def _apart(floor: Floor, board: BoardRecord, step: Step) -> Wait | None:
    """A task keeps its zone until its whole job has ended, and for as long as its outcome is in doubt."""
    product = board.product
    for running in floor.on_board(board.id):
        other = product.task_by_id[running.task]
        for task in _tasks(board, step):
            listed = (task.id, other.id) in product.apart or (other.id, task.id) in product.apart
            distance = math.dist(task.position, other.position) if task.position and other.position else math.inf
            if listed or distance < floor.cell.min_distance_mm:
                return Wait(Cause.DISTANCE, f"Keeping clear of {_doing(floor, board, other.id)}")
    return None


def _buffer(floor: Floor, board: BoardRecord, step: Step) -> Wait | None:
    """There must be room now, and taking it out of turn must not leave the rest of the board without any."""
    capacity = floor.cell.station_by_id[step.station].buffer
    change = sum(map(board.buffer_change, step.tasks))
    if capacity is None or change <= 0:
        return None
    # A part counts as put in from its dispatch, but as taken out only once the start is confirmed.
    promised = sum(max(0, board.buffer_change(task)) for task in {d.task for d in floor.on_board(board.id)})
    if board.parts + promised + change > capacity or not buffer_holds(
        floor, board, step.station, [step, *floor.agenda.by_board.get(board.id, ())]
    ):
        return Wait(Cause.BUFFER, f"Waiting for room in the buffer of {step.station}")
    return None


def _agents(floor: Floor, board: BoardRecord, step: Step) -> Wait | None:
    for name in step.agents:
        if work := floor.work_of(name):
            return Wait(Cause.PARTNER, f"Waiting for {name} to finish {work.task}")
    for name in step.agents:
        agent = floor.cell.agent_by_id[name]
        spot = Spot(board.id, step.station, board.product.task_by_id[step.task_of(name)].tool)
        for release in floor.ledger.trails.get(name, ()):
            if not floor.reached(release.earliest_start(floor.cell, agent, spot) * floor.unit_s):
                return Wait(Cause.CHANGEOVER, f"Waiting for {name} to rest or change over")
    return None


def _doing(floor: Floor, board: BoardRecord, task: str) -> str:
    """The task, and who has it."""
    running = [dispatch for dispatch in floor.on_board(board.id) if dispatch.task == task]
    if any(other.question for dispatch in running for other in floor.job_of(dispatch)):
        return f"{task}, which the operator must check"
    planned = floor.agenda.by_task.get((board.id, task))
    agents = [d.agent for d in running] or [
        a for p in (planned.parts if planned else ()) if p.task == task for a in p.agents
    ]
    return f"{task} by {' and '.join(agents)}" if agents else task


_RULES: tuple[Callable[[Floor, BoardRecord, Step], Wait | None], ...] = (
    _station,
    _after,
    _after_any,
    _apart,
    _buffer,
    _agents,
)
