"""When to ask for a plan, what to ask, and whether the answer still fits."""

import math
from collections.abc import Iterator

from hrc_scheduler.execution.commands import StopPlanning
from hrc_scheduler.execution.dispatch import lifecycle, preconditions
from hrc_scheduler.execution.events import PlanFound, PlanningFailed, ReplanAsked
from hrc_scheduler.execution.replanning.horizon import boards_to_plan, is_pressing, usable_stations
from hrc_scheduler.execution.replanning.request import BoardOutlook, PlanRequest
from hrc_scheduler.execution.state.agenda import Agenda
from hrc_scheduler.execution.state.observed_cell import Floor, Solve
from hrc_scheduler.execution.state.plan import Part, Plan, Step
from hrc_scheduler.execution.state.records import BoardRecord, Dispatch
from hrc_scheduler.model.snapshot import Release

# A task that is due to end is expected to take this share of its duration more, or half of its overrun so far.
RESIDUAL_SHARE = 0.15
SHELF_TIME_S = 300.0


def replan_asked(floor: Floor, _: ReplanAsked) -> None:
    floor.shelved.clear()
    floor.want_plan("a replan was asked for")


def planning_failed(floor: Floor, event: PlanningFailed) -> None:
    if floor.solving and floor.solving.request == event.request:
        floor.alert(f"Planning failed, and will be tried again: {event.reason}")
        floor.want_plan(floor.solving.reason, delay_s=20 * floor.settings.gather_s)
        floor.solving = None


def plan_found(floor: Floor, event: PlanFound) -> None:
    """Tasks that began during the solve drop out of the new order. A plan that this cannot repair is dropped."""
    plan, solve = event.plan, floor.solving
    if solve is None or solve.request != plan.request:
        return
    floor.changed = True
    if plan.final:
        floor.solving = None
    if plan.unplannable:
        _shelve(floor, plan)
        return
    agenda = Agenda(plan, solve.reason)
    if _fits(floor, agenda) and (plan.gain_s > floor.settings.change_threshold_s or _keeps_promises(floor, agenda)):
        floor.agenda = agenda
        floor.ledger.revision += 1
    else:
        floor.want_plan(solve.reason)


def note_end(floor: Floor, dispatch: Dispatch) -> None:
    planned = floor.agenda.planned_end.get((dispatch.board, dispatch.task))
    if planned is not None and abs(floor.now - planned) > _tolerance_s(floor):
        _drift(floor, f"{dispatch.agent} is {'behind' if floor.now > planned else 'ahead of'} the plan")


def ask_for_plan(floor: Floor) -> None:
    """One solve runs at a time. Whatever changes meanwhile is gathered into the next request."""
    _watch_clock(floor)
    if floor.wish is None or not floor.reached(floor.wish.at):
        return
    if floor.solving is None:
        floor.requests += 1
        floor.solving, floor.wish = Solve(floor.requests, floor.wish.reason), None
        floor.commands.append(_request(floor))
    elif floor.wish.urgent and not floor.solving.stopping:
        floor.solving.stopping = True
        floor.commands.append(StopPlanning())


def expected_end(floor: Floor, dispatch: Dispatch) -> float:
    if dispatch.ended_at is not None:
        return dispatch.ended_at
    due = dispatch.start + dispatch.expected_s
    if due >= floor.now:
        return due
    return floor.now + max(RESIDUAL_SHARE * dispatch.expected_s, (floor.now - due) / 2)


def announced(floor: Floor, agenda: Agenda) -> dict[str, tuple[str, str]]:
    """Each worker's next task under this plan."""
    heads = ((worker.id, next(floor.steps_of(worker.id, agenda), None)) for worker in floor.cell.worker_at.values())
    return {worker: (step.board, step.task_of(worker)) for worker, step in heads if step}


def _tolerance_s(floor: Floor) -> float:
    return floor.settings.drift_tolerance * floor.agenda.mean_task_s if floor.settings.replan_on_progress else math.inf


def _drift(floor: Floor, reason: str) -> None:
    """Once for each plan, and not while the next is being made."""
    if not floor.agenda.drifted and floor.solving is None:
        floor.agenda.drifted = True
        floor.want_plan(reason, urgent=False)


def _watch_clock(floor: Floor) -> None:
    for dispatch in floor.dispatches.values():
        planned = floor.agenda.planned_end.get((dispatch.board, dispatch.task), math.inf)
        if dispatch.active and floor.reached(planned + _tolerance_s(floor)):
            _drift(floor, f"{dispatch.agent} is behind the plan")
    for board, (until, _) in list(floor.shelved.items()):
        if floor.reached(until):
            del floor.shelved[board]
            floor.want_plan(f"another try at board {board}", urgent=False)


def _shelve(floor: Floor, plan: Plan) -> None:
    for board, reason in plan.unplannable.items():
        if board in floor.boards and board not in floor.shelved:
            floor.shelved[board] = (floor.now + SHELF_TIME_S, reason)
            floor.alert(f"Board {board} has no valid plan, and waits: {reason}")
        floor.want_plan(f"board {board} has no valid plan", urgent=False)


def _fits(floor: Floor, agenda: Agenda) -> bool:
    """Boards that have begun must be first at their stations, and their buffers must have room for the new order."""
    for name, station in floor.stations.items():
        board = floor.boards.get(station.board or "")
        if board is None or board.id not in agenda.by_board:
            continue
        first = next((other for other in agenda.boards_at.get(name, ()) if other in floor.boards), None)
        if first != board.id or not preconditions.buffer_holds(floor, board, name, agenda.by_board[board.id]):
            return False
    return True


def _keeps_promises(floor: Floor, agenda: Agenda) -> bool:
    """Every announced task that can still be done as announced is next in the new plan too."""
    new = announced(floor, agenda)
    return all(
        new.get(worker) == promise
        for worker, promise in announced(floor, floor.agenda).items()
        if promise[0] in agenda.by_board
    )


def _request(floor: Floor) -> PlanRequest:
    stations = usable_stations(floor)
    boards = boards_to_plan(floor, stations)
    return PlanRequest(
        number=floor.requests,
        now=floor.now,
        cell=floor.cell,
        stations=tuple(stations),
        absent=frozenset(robot.id for robot in floor.cell.robots if preconditions.absence(floor, robot.id)),
        boards=tuple(_outlook(floor, board) for board in boards),
        releases=dict(_releases(floor)),
        pace=floor.pace.excerpt({board.product.id for board in boards}),
        previous=tuple(filter(None, map(floor.rest_of, floor.agenda.plan.steps))),
        announced=announced(floor, floor.agenda),
        change_threshold_s=floor.settings.change_threshold_s,
    )


def _releases(floor: Floor) -> Iterator[tuple[str, Release]]:
    for agent in floor.cell.agent_by_id:
        if work := floor.work_of(agent):
            end = max(expected_end(floor, other) for other in floor.job_of(work) if other.task == work.task)
            yield agent, lifecycle.release_after(floor, work, end)
        elif trail := floor.ledger.trails.get(agent):
            yield agent, trail[-1]


def _outlook(floor: Floor, board: BoardRecord) -> BoardOutlook:
    dispatches = floor.on_board(board.id)
    running = {dispatch.task for dispatch in dispatches}
    return BoardOutlook(
        id=board.id,
        product=board.product,
        station=board.station or board.pinned,
        begun=board.station is not None,
        release=board.release,
        due=board.due,
        pressing=is_pressing(floor, board),
        done=dict(board.done),
        running=tuple(
            _as_step(floor, floor.job_of(dispatch)) for dispatch in dispatches if dispatch.id == dispatch.job
        ),
        parts=board.parts + sum(map(board.buffer_change, running)),
        counted=frozenset(board.counted),
        barred={task: frozenset(agents) for task, agents in board.barred.items()},
    )


def _as_step(floor: Floor, job: list[Dispatch]) -> Step:
    start = min(dispatch.sent_at for dispatch in job)
    parts = []
    for task in dict.fromkeys(dispatch.task for dispatch in job):
        team = [dispatch for dispatch in job if dispatch.task == task]
        end = max(floor.now, *(expected_end(floor, dispatch) for dispatch in team))
        parts.append(Part(task, tuple(dispatch.agent for dispatch in team), end - start))
    return Step(job[0].board, job[0].station, start, tuple(parts))
