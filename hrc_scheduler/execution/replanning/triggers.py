"""When to ask for a plan, what to ask, and whether the answer still fits."""

import math
from collections.abc import Iterator

from hrc_scheduler.execution.commands import StopPlanning
from hrc_scheduler.execution.dispatch import lifecycle, preconditions
from hrc_scheduler.execution.events import PlanFound, PlanningFailed, ReplanAsked
from hrc_scheduler.execution.replanning.horizon import boards_to_plan, is_pressing, usable_stations
from hrc_scheduler.execution.replanning.request import BoardProgress, PlanRequest
from hrc_scheduler.execution.state.agenda import Agenda
from hrc_scheduler.execution.state.observed_cell import ObservedCell, Solve
from hrc_scheduler.execution.state.plan import Assignment, LivePlan, Step
from hrc_scheduler.execution.state.records import BoardRecord, Dispatch
from hrc_scheduler.model.snapshot import AgentAvailability

# A task that is due to end is expected to take this share of its duration more, or half of its overrun so far.
RESIDUAL_SHARE = 0.15
UNPLANNABLE_RETRY_S = 300.0


def replan_asked(observed: ObservedCell, _: ReplanAsked) -> None:
    observed.unplannable.clear()
    observed.want_plan("a replan was asked for")


def planning_failed(observed: ObservedCell, event: PlanningFailed) -> None:
    if observed.solving and observed.solving.request == event.request:
        observed.alert(f"Planning failed, and will be tried again: {event.reason}")
        observed.want_plan(observed.solving.reason, delay_s=20 * observed.settings.gather_s)
        observed.solving = None


def plan_found(observed: ObservedCell, event: PlanFound) -> None:
    """Tasks that began during the solve drop out of the new order. A plan that this cannot repair is dropped."""
    plan, solve = event.plan, observed.solving
    if solve is None or solve.request != plan.request:
        return
    observed.changed = True
    if plan.final:
        observed.solving = None
    if plan.unplannable:
        _leave_out_unplannable(observed, plan)
        return
    agenda = Agenda(plan, solve.reason)
    if _fits(observed, agenda) and (
        plan.gain_s > observed.settings.change_threshold_s or _keeps_promises(observed, agenda)
    ):
        observed.agenda = agenda
        observed.counters.revision += 1
    else:
        observed.want_plan(solve.reason)


def note_end(observed: ObservedCell, dispatch: Dispatch) -> None:
    planned = observed.agenda.planned_end.get((dispatch.board, dispatch.task))
    if planned is not None and abs(observed.now - planned) > _tolerance_s(observed):
        _drift(observed, f"{dispatch.agent} is {'behind' if observed.now > planned else 'ahead of'} the plan")


def ask_for_plan(observed: ObservedCell) -> None:
    """One solve runs at a time. Whatever changes meanwhile is gathered into the next request."""
    _watch_clock(observed)
    if observed.pending_replan is None or not observed.reached(observed.pending_replan.at):
        return
    if observed.solving is None:
        observed.requests += 1
        observed.solving, observed.pending_replan = Solve(observed.requests, observed.pending_replan.reason), None
        observed.commands.append(_request(observed))
    elif observed.pending_replan.urgent and not observed.solving.stopping:
        observed.solving.stopping = True
        observed.commands.append(StopPlanning())


def expected_end(observed: ObservedCell, dispatch: Dispatch) -> float:
    if dispatch.ended_at is not None:
        return dispatch.ended_at
    due = dispatch.start + dispatch.expected_s
    if due >= observed.now:
        return due
    return observed.now + max(RESIDUAL_SHARE * dispatch.expected_s, (observed.now - due) / 2)


def announced(observed: ObservedCell, agenda: Agenda) -> dict[str, tuple[str, str]]:
    """Each worker's next task under this plan."""
    heads = (
        (worker.id, next(observed.steps_of(worker.id, agenda), None)) for worker in observed.cell.worker_at.values()
    )
    return {worker: (step.board, step.task_of(worker)) for worker, step in heads if step}


def _tolerance_s(observed: ObservedCell) -> float:
    return (
        observed.settings.drift_tolerance * observed.agenda.mean_task_s
        if observed.settings.replan_on_progress
        else math.inf
    )


def _drift(observed: ObservedCell, reason: str) -> None:
    """Once for each plan, and not while the next is being made."""
    if not observed.agenda.drifted and observed.solving is None:
        observed.agenda.drifted = True
        observed.want_plan(reason, urgent=False)


def _watch_clock(observed: ObservedCell) -> None:
    for dispatch in observed.dispatches.values():
        planned = observed.agenda.planned_end.get((dispatch.board, dispatch.task), math.inf)
        if dispatch.active and observed.reached(planned + _tolerance_s(observed)):
            _drift(observed, f"{dispatch.agent} is behind the plan")
    for board, (until, _) in list(observed.unplannable.items()):
        if observed.reached(until):
            del observed.unplannable[board]
            observed.want_plan(f"another try at board {board}", urgent=False)


def _leave_out_unplannable(observed: ObservedCell, plan: LivePlan) -> None:
    for board, reason in plan.unplannable.items():
        if board in observed.boards and board not in observed.unplannable:
            observed.unplannable[board] = (observed.now + UNPLANNABLE_RETRY_S, reason)
            observed.alert(f"Board {board} has no valid plan, and waits: {reason}")
        observed.want_plan(f"board {board} has no valid plan", urgent=False)


def _fits(observed: ObservedCell, agenda: Agenda) -> bool:
    """Boards that have begun must be first at their stations, and their buffers must have room for the new order."""
    for name, station in observed.stations.items():
        board = observed.boards.get(station.board or "")
        if board is None or board.id not in agenda.by_board:
            continue
        first = next((other for other in agenda.boards_at.get(name, ()) if other in observed.boards), None)
        if first != board.id or not preconditions.buffer_holds(observed, board, name, agenda.by_board[board.id]):
            return False
    return True


def _keeps_promises(observed: ObservedCell, agenda: Agenda) -> bool:
    """Every announced task that can still be done as announced is next in the new plan too."""
    new = announced(observed, agenda)
    return all(
        new.get(worker) == promise
        for worker, promise in announced(observed, observed.agenda).items()
        if promise[0] in agenda.by_board
    )


def _request(observed: ObservedCell) -> PlanRequest:
    stations = usable_stations(observed)
    boards = boards_to_plan(observed, stations)
    return PlanRequest(
        number=observed.requests,
        now=observed.now,
        cell=observed.cell,
        stations=tuple(stations),
        absent=frozenset(
            robot.id for robot in observed.cell.robots if preconditions.why_agent_absent(observed, robot.id)
        ),
        boards=tuple(_progress(observed, board) for board in boards),
        releases=dict(_releases(observed)),
        pace=observed.pace.excerpt({board.product.id for board in boards}),
        previous=tuple(filter(None, map(observed.rest_of, observed.agenda.plan.steps))),
        announced=announced(observed, observed.agenda),
        change_threshold_s=observed.settings.change_threshold_s,
    )


def _releases(observed: ObservedCell) -> Iterator[tuple[str, AgentAvailability]]:
    for agent in observed.cell.agent_by_id:
        if work := observed.work_of(agent):
            end = max(expected_end(observed, other) for other in observed.job_of(work) if other.task == work.task)
            yield agent, lifecycle.release_after(observed, work, end)
        elif trail := observed.counters.last_releases.get(agent):
            yield agent, trail[-1]


def _progress(observed: ObservedCell, board: BoardRecord) -> BoardProgress:
    dispatches = observed.on_board(board.id)
    running = {dispatch.task for dispatch in dispatches}
    return BoardProgress(
        id=board.id,
        product=board.product,
        station=board.station or board.pinned,
        begun=board.station is not None,
        release=board.release,
        due=board.due,
        pressing=is_pressing(observed, board),
        done=dict(board.done),
        running=tuple(
            _as_step(observed, observed.job_of(dispatch)) for dispatch in dispatches if dispatch.id == dispatch.job
        ),
        parts=board.parts + sum(map(board.buffer_change, running)),
        counted=frozenset(board.counted),
        barred={task: frozenset(agents) for task, agents in board.barred.items()},
    )


def _as_step(observed: ObservedCell, job: list[Dispatch]) -> Step:
    start = min(dispatch.sent_at for dispatch in job)
    assignments = []
    for task in dict.fromkeys(dispatch.task for dispatch in job):
        team = [dispatch for dispatch in job if dispatch.task == task]
        end = max(observed.now, *(expected_end(observed, dispatch) for dispatch in team))
        assignments.append(Assignment(task, tuple(dispatch.agent for dispatch in team), end - start))
    return Step(job[0].board, job[0].station, start, tuple(assignments))
