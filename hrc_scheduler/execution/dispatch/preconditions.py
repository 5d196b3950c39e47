"""The rules of a valid schedule, asked of what has really happened: may this entry start now?"""

import math
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

from hrc_scheduler.execution.dispatch.time_off import why_max_lag_would_be_cut, why_not_working
from hrc_scheduler.execution.dispatch.wait_reasons import Wait, WaitCause
from hrc_scheduler.execution.events import StationState
from hrc_scheduler.execution.state.board_record import BoardRecord, Phase
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.plan import PlanEntry
from hrc_scheduler.execution.state.records import Dispatch, Handling, Kind
from hrc_scheduler.model.cell import Spot
from hrc_scheduler.model.part import Point, Side
from hrc_scheduler.model.product import Task
from hrc_scheduler.model.wording import english


class NeededHandling(NamedTuple):
    kind: Kind
    face: Side


def why_blocked(observed: ObservedCell, entry: PlanEntry, volunteered: bool = False) -> Wait | None:
    """The first thing that keeps the entry from starting now. A volunteer may take a task that they once refused."""
    if wait := why_cell_stopped(observed) or why_stuck(observed, entry, volunteered):
        return wait
    board = observed.boards[entry.board]
    return next((wait for rule in _RULES if (wait := rule(observed, board, entry))), None)


def why_cell_stopped(observed: ObservedCell) -> Wait | None:
    if reason := observed.fault or observed.halted:
        return Wait.of(WaitCause.STOPPED, "halted", detail=reason)
    return Wait.of(WaitCause.STOPPED, "paused") if observed.counters.paused else why_not_working(observed)


def why_station_closed(observed: ObservedCell, station: str) -> Wait | None:
    for goal in observed.stray_goals():
        if goal.station == station:
            return Wait.of(WaitCause.DISTANCE, "called_off", agent=goal.robot, station=station)
    if (handling := observed.fixtures.handlings.get(station)) and handling.is_question:
        return Wait.of(WaitCause.OPERATOR, "operator_at_station", station=station)
    if observed.crew.is_vacant(station):
        return Wait.of(WaitCause.UNSTAFFED, "nobody_signed_in", station=station)
    heartbeat = observed.presence.stations[station]
    match heartbeat.state:
        case StationState.READY:
            return None
        case StationState.BREAK:
            return Wait.of(WaitCause.BREAK, "break", station=station)
        case StationState.FAULT if heartbeat.detail:
            return Wait.of(WaitCause.FAULT, "fault_with_detail", station=station, detail=heartbeat.detail)
        case StationState.FAULT:
            return Wait.of(WaitCause.FAULT, "fault", station=station)
    return Wait.of(WaitCause.OFFLINE, "no_heartbeat", station=station)


def why_agent_absent(observed: ObservedCell, agent: str) -> Wait | None:
    """A worker is absent only if all their stations are closed."""
    if not observed.is_robot(agent):
        closures = [why_station_closed(observed, station) for station in observed.stations_of(agent)]
        return closures[0] if all(closures) else None
    if (work := observed.dispatches.work_of(agent)) and work.question:
        return Wait.of(WaitCause.OPERATOR, "operator", agent=agent, task=work.task, board=work.board)
    for goal in observed.stray_goals():
        if goal.robot == agent:
            return Wait.of(WaitCause.OPERATOR, "called_off", agent=agent, station=goal.station)
    if agent not in observed.presence.robots:
        return Wait.of(WaitCause.OFFLINE, "not_connected", agent=agent)
    return None if observed.presence.can_take_goals(agent) else Wait.of(WaitCause.RETRY, "robot_failing", agent=agent)


def why_board_waits(observed: ObservedCell, board: BoardRecord) -> Wait | None:
    """What keeps all its tasks from starting, wherever it is."""
    if board.phase is not Phase.ACTIVE:
        return Wait.of(WaitCause.HOLD, f"board_{board.phase.name.lower()}", board=board.id)
    if board.missing and not board.has_work:
        return Wait.of(WaitCause.HOLD, "parts_missing", board=board.id, parts=english().listed(sorted(board.missing)))
    if board.waits_for_skill:
        return Wait.of(WaitCause.SKILL, "no_skill", board=board.id, skill=board.lacking_skill)
    if board.set_aside:
        return Wait.of(WaitCause.HOLD, "set_aside", board=board.id, detail=board.set_aside)
    for handling in observed.fixtures.handlings.values():
        if handling.board == board.id and handling.kind is Kind.REMOVE_BOARD:
            return waiting_for(handling)
    if not observed.reached(board.release):
        return Wait.of(WaitCause.RELEASE, "release", board.release, board=board.id)
    return None


def why_stuck(observed: ObservedCell, entry: PlanEntry, volunteered: bool = False) -> Wait | None:
    """An obstacle that the plan did not foresee, and that other work will not clear."""
    board = observed.boards[entry.board]
    if wait := why_board_waits(observed, board):
        return wait
    if entry.station not in board.stations or board.station not in (None, entry.station):
        return Wait.of(WaitCause.PLANNING, "plan_for_station", board=board.id)
    absences = (why_agent_absent(observed, agent) for agent in entry.agents)
    if wait := why_station_closed(observed, entry.station) or next(filter(None, absences), None):
        return wait
    for work in observed.dispatches.on_board(board.id):
        if work.void or (work.active and work.left_out and work.note):
            return Wait.of(WaitCause.DISTANCE, "called_off", agent=work.agent, station=work.station)
    for task, agents, _ in entry.assignments:
        if not all(observed.cell.agent_by_id[name].is_trained_for(board.product.task_by_id[task]) for name in agents):
            return Wait.of(WaitCause.PLANNING, "plan_for_agent", task=task, board=board.id)
    for task, agents, _ in () if volunteered else entry.assignments:
        if not board.barred.get(task, set()).isdisjoint(agents):
            return Wait.of(WaitCause.PLANNING, "plan_for_agent", task=task, board=board.id)
        if not observed.reached(retry_at := board.retry_at.get(task, 0.0)):
            return Wait.of(WaitCause.RETRY, "retry", retry_at, task=task, board=board.id)
    return None


def waiting_for(handling: Handling) -> Wait:
    return Wait.of(WaitCause.HANDLING, handling.kind.value, board=handling.board, station=handling.station)


def handling_needed(board: BoardRecord, entry: PlanEntry) -> NeededHandling | None:
    """What a person must do with the board before the entry can start."""
    faces = map(board.graph.face_needed, entry.tasks) if board.disturbed or board.must_be_returned else ()
    face = next(filter(None, faces), None)
    if board.must_be_returned:
        return NeededHandling(Kind.RETURN_BOARD, face or board.graph.face_for(entry.tasks[0]))
    is_in_fixture = board.touched
    return NeededHandling(Kind.TURN_BOARD, face) if is_in_fixture and face and face != board.face else None


def next_board_at(observed: ObservedCell, station: str) -> str | None:
    """The board that lies there, else the first that the plan brings and that may come."""
    if present := observed.fixtures.board_at(station):
        return present
    for board in filter(None, map(observed.boards.get, observed.planning.agenda.boards_at.get(station, ()))):
        if board.station is None and station in board.stations and not why_board_waits(observed, board):
            return board.id
    return None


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
    return [board.routing.task_by_id[task] for task in entry.tasks]


def _station(observed: ObservedCell, board: BoardRecord, entry: PlanEntry) -> Wait | None:
    if handling := observed.fixtures.handlings.get(entry.station):
        return waiting_for(handling)
    first = next_board_at(observed, entry.station)
    return (
        None if first == board.id else Wait.of(WaitCause.STATION, "station_in_use", board=first, station=entry.station)
    )


def _after(observed: ObservedCell, board: BoardRecord, entry: PlanEntry) -> Wait | None:
    links = [link for task in _tasks(board, entry) for link in task.after]
    for link in links:
        if link.task not in board.done:
            return _waiting_for_task(observed, board, link.task)
    for link in links:
        lag_s = link.lag * observed.unit_s
        if not observed.reached(until := board.done[link.task].end + lag_s):
            return Wait.of(WaitCause.LAG, "lag", until, seconds=f"{lag_s:g}", task=link.task, board=board.id)
    return None


def _after_any(observed: ObservedCell, board: BoardRecord, entry: PlanEntry) -> Wait | None:
    for group in (group for task in _tasks(board, entry) for group in task.after_any if group.count):
        ends = sorted((board.done[name].end, name) for name in group.tasks if name in board.done)
        if len(ends) < group.count:
            return Wait.of(WaitCause.PREDECESSOR, "some_tasks", count=group.count, tasks=", ".join(group.tasks))
        (end, task), lag_s = ends[group.count - 1], group.lag * observed.unit_s
        if not observed.reached(end + lag_s):
            return Wait.of(WaitCause.LAG, "lag", end + lag_s, seconds=f"{lag_s:g}", task=task, board=board.id)
    return None


def _apart(observed: ObservedCell, board: BoardRecord, entry: PlanEntry) -> Wait | None:
    """A task keeps its zone until its whole bundle has ended, and for as long as its outcome is in doubt."""
    product, limit_mm = board.product, observed.cell.min_distance_mm
    for running in observed.dispatches.on_board(board.id):
        other = product.task_by_id[running.task]
        for task in _tasks(board, entry):
            listed = (task.id, other.id) in product.apart or (other.id, task.id) in product.apart
            if listed or (limit_mm > 0 and _are_closer(task.places, other.places, limit_mm)):
                return _keeping_clear(observed, running)
    return None


@lru_cache(maxsize=4096)
def _are_closer(first: tuple[Point, ...], second: tuple[Point, ...], limit_mm: float) -> bool:
    return any(math.dist(here, there) < limit_mm for here in first for there in second)


def _buffer(observed: ObservedCell, board: BoardRecord, entry: PlanEntry) -> Wait | None:
    """There must be room now, and taking it out of turn must not leave the rest of the board without any."""
    capacity = observed.cell.station_by_id[entry.station].buffer
    change = sum(map(board.buffer_change, entry.tasks))
    if capacity is None or change <= 0:
        return None
    # A part counts as put in from its dispatch, but as taken out only once the start is confirmed.
    running = {dispatch.task for dispatch in observed.dispatches.on_board(board.id)}
    promised = sum(max(0, board.buffer_change(task)) for task in running)
    order = [entry, *observed.planning.agenda.by_board.get(board.id, ())]
    if board.parts + promised + change > capacity or not buffer_holds(observed, board, entry.station, order):
        return Wait.of(WaitCause.BUFFER, "buffer", station=entry.station)
    return None


def _agents(observed: ObservedCell, board: BoardRecord, entry: PlanEntry) -> Wait | None:
    for name in entry.agents:
        if work := observed.dispatches.work_of(name):
            return Wait.of(WaitCause.PARTNER, "partner_busy", agent=name, task=work.task, board=work.board)
        if handling := observed.fixtures.handling_by(name):
            return waiting_for(handling)
    for name in entry.agents:
        agent = observed.cell.agent_by_id[name]
        spot = Spot(board.id, entry.station, board.product.task_by_id[entry.task_of(name)].tool)
        for release in observed.counters.last_releases.get(name, ()):
            if observed.reached(until := release.earliest_start(observed.cell, agent, spot) * observed.unit_s):
                continue
            if entry.agents == [name] and not agent.is_robot and release.spot and release.spot.station != spot.station:
                return Wait.of(WaitCause.CHANGEOVER, "walk", until, station=spot.station)
            return Wait.of(WaitCause.CHANGEOVER, "changeover", until, agent=name)
    return None


def _face(observed: ObservedCell, board: BoardRecord, entry: PlanEntry) -> Wait | None:
    """The board lies in the fixture with the right face up, and nobody works on it while it is turned."""
    needed = handling_needed(board, entry)
    if needed is None and not board.disturbed:
        return None
    may_turn = board.graph.face_changes
    is_about_to_turn = needed is not None or any(task in may_turn for task in entry.tasks)
    for running in observed.dispatches.on_board(board.id):
        if is_about_to_turn or running.task in may_turn:
            return _keeping_clear(observed, running)
    return Wait.of(WaitCause.HANDLING, needed.kind.value, board=board.id, station=entry.station) if needed else None


def _keeping_clear(observed: ObservedCell, running: Dispatch) -> Wait:
    team = [other for other in observed.dispatches.bundle_of(running) if other.task == running.task]
    key = "keep_clear_in_doubt" if _is_in_doubt(observed, running) else "keep_clear"
    agents = " and ".join(other.agent for other in team)
    return Wait.of(WaitCause.DISTANCE, key, task=running.task, board=running.board, agent=agents)


def _waiting_for_task(observed: ObservedCell, board: BoardRecord, task: str) -> Wait:
    running = [dispatch for dispatch in observed.dispatches.on_board(board.id) if dispatch.task == task]
    agents = [dispatch.agent for dispatch in running]
    if not agents and (planned := observed.planning.agenda.by_task.get((board.id, task))):
        agents = [agent for agent in planned.agents if planned.task_of(agent) == task]
    key = "task_in_doubt" if running and _is_in_doubt(observed, running[0]) else "task_by" if agents else "task"
    return Wait.of(WaitCause.PREDECESSOR, key, task=task, board=board.id, agent=" and ".join(agents))


def _is_in_doubt(observed: ObservedCell, dispatch: Dispatch) -> bool:
    return any(other.question for other in observed.dispatches.bundle_of(dispatch))


# `_face` is the last, so that a board is put back or turned only for a task that can then start.
_RULES: tuple[Callable[[ObservedCell, BoardRecord, PlanEntry], Wait | None], ...] = (
    _station,
    _after,
    _after_any,
    why_max_lag_would_be_cut,
    _apart,
    _buffer,
    _agents,
    _face,
)
