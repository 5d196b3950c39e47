"""When to ask for a plan, what to ask, and whether the answer still fits."""

import math
from collections.abc import Iterator

from hrc_scheduler.execution.commands import StopPlanning
from hrc_scheduler.execution.dispatch import lifecycle, preconditions
from hrc_scheduler.execution.events import PlanFound, PlanningFailed, ReplanAsked
from hrc_scheduler.execution.replanning.horizon import boards_to_plan, is_pressing, usable_stations
from hrc_scheduler.execution.replanning.request import BoardProgress, PlanRequest
from hrc_scheduler.execution.state.agenda import Agenda
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.plan import Assignment, LivePlan, PlanEntry
from hrc_scheduler.execution.state.planning import Solve
from hrc_scheduler.execution.state.records import BoardRecord, Dispatch
from hrc_scheduler.model.snapshot import AgentAvailability

# A task that is due to end is expected to take this share of its duration more, or half of its overrun so far.
RESIDUAL_SHARE = 0.15
UNPLANNABLE_RETRY_S = 300.0


def replan_asked(observed: ObservedCell, _: ReplanAsked) -> None:
    observed.planning.unplannable.clear()
    observed.planning.want("a replan was asked for")


def planning_failed(observed: ObservedCell, event: PlanningFailed) -> None:
    if observed.planning.solving and observed.planning.solving.request == event.request:
        observed.alerts.add(f"Planning failed, and will be tried again: {event.reason}")
        observed.planning.want(observed.planning.solving.reason, delay_s=20 * observed.settings.gather_s)
        observed.planning.solving = None


def plan_found(observed: ObservedCell, event: PlanFound) -> None:
    """Tasks that began during the solve drop out of the new order. A plan that this cannot repair is dropped."""
    plan, solve = event.plan, observed.planning.solving
    if solve is None or solve.request != plan.request:
        return
    observed.outbox.changed = True
    if plan.final:
        observed.planning.solving = None
    if plan.unplannable:
        _leave_out_unplannable(observed, plan)
        return
    agenda = Agenda(plan, solve.reason)
    if _fits(observed, agenda) and (
        plan.gain_s > observed.settings.change_threshold_s or _keeps_promises(observed, agenda)
    ):
        observed.planning.agenda = agenda
        observed.counters.revision += 1
    else:
        observed.planning.want(solve.reason)


def note_end(observed: ObservedCell, dispatch: Dispatch) -> None:
    planned = observed.planning.agenda.planned_end.get((dispatch.board, dispatch.task))
    if planned is not None and abs(observed.now - planned) > _tolerance_s(observed):
        _drift(observed, f"{dispatch.agent} is {'behind' if observed.now > planned else 'ahead of'} the plan")


def ask_for_plan(observed: ObservedCell) -> None:
    """One solve runs at a time. Whatever changes meanwhile is gathered into the next request."""
    _watch_clock(observed)
    if observed.planning.pending is None:
        return
    if not observed.reached(observed.planning.pending.at):
        observed.timer.set(observed.planning.pending.at)
        return
    if observed.planning.solving is None:
        observed.planning.requests += 1
        observed.planning.solving, observed.planning.pending = (
            Solve(observed.planning.requests, observed.planning.pending.reason),
            None,
        )
        observed.outbox.send(_request(observed))
    elif observed.planning.pending.urgent and not observed.planning.solving.stopping:
        observed.planning.solving.stopping = True
        observed.outbox.send(StopPlanning())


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
        (worker.id, next(observed.entries_of(worker.id, agenda), None)) for worker in observed.cell.worker_at.values()
    )
    return {worker: (entry.board, entry.task_of(worker)) for worker, entry in heads if entry}


def _tolerance_s(observed: ObservedCell) -> float:
    return (
        observed.settings.drift_tolerance * observed.planning.agenda.mean_task_s
        if observed.settings.replan_on_progress
        else math.inf
    )


def _drift(observed: ObservedCell, reason: str) -> None:
    """Once for each plan, and not while the next is being made."""
    if not observed.planning.agenda.drifted and observed.planning.solving is None:
        observed.planning.agenda.drifted = True
        observed.planning.want(reason, urgent=False)


def _watch_clock(observed: ObservedCell) -> None:
    for dispatch in observed.dispatches.values():
        planned = observed.planning.agenda.planned_end.get((dispatch.board, dispatch.task), math.inf)
        if not dispatch.active:
            continue
        observed.timer.set(planned + _tolerance_s(observed))
        if observed.reached(planned + _tolerance_s(observed)):
            _drift(observed, f"{dispatch.agent} is behind the plan")
    for board, (until, _) in list(observed.planning.unplannable.items()):
        observed.timer.set(until)
        if observed.reached(until):
            del observed.planning.unplannable[board]
            observed.planning.want(f"another try at board {board}", urgent=False)


def _leave_out_unplannable(observed: ObservedCell, plan: LivePlan) -> None:
    for board, reason in plan.unplannable.items():
        if board in observed.boards and board not in observed.planning.unplannable:
            observed.planning.unplannable[board] = (observed.now + UNPLANNABLE_RETRY_S, reason)
            observed.alerts.add(f"Board {board} has no valid plan, and waits: {reason}")
        observed.planning.want(f"board {board} has no valid plan", urgent=False)


def _fits(observed: ObservedCell, agenda: Agenda) -> bool:
    """Boards that have begun must be first at their stations, and their buffers must have room for the new order."""
    for name in observed.cell.station_by_id:
        board = observed.board_at(name)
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
        for worker, promise in announced(observed, observed.planning.agenda).items()
        if promise[0] in agenda.by_board
    )


def _request(observed: ObservedCell) -> PlanRequest:
    stations = usable_stations(observed)
    boards = boards_to_plan(observed, stations)
    return PlanRequest(
        number=observed.planning.requests,
        now=observed.now,
        cell=observed.cell,
        stations=tuple(stations),
        absent=frozenset(
            robot.id for robot in observed.cell.robots if preconditions.why_agent_absent(observed, robot.id)
        ),
        boards=tuple(_progress(observed, board) for board in boards),
        releases=dict(_releases(observed)),
        pace=observed.pace.excerpt({board.product.id for board in boards}),
        previous=tuple(filter(None, map(observed.rest_of, observed.planning.agenda.plan.entries))),
        announced=announced(observed, observed.planning.agenda),
        change_threshold_s=observed.settings.change_threshold_s,
    )


def _releases(observed: ObservedCell) -> Iterator[tuple[str, AgentAvailability]]:
    for agent in observed.cell.agent_by_id:
        if work := observed.dispatches.work_of(agent):
            end = max(
                expected_end(observed, other)
                for other in observed.dispatches.bundle_of(work)
                if other.task == work.task
            )
            yield agent, lifecycle.release_after(observed, work, end)
        elif trail := observed.counters.last_releases.get(agent):
            yield agent, trail[-1]


def _progress(observed: ObservedCell, board: BoardRecord) -> BoardProgress:
    dispatches = observed.dispatches.on_board(board.id)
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
            _as_entry(observed, observed.dispatches.bundle_of(dispatch))
            for dispatch in dispatches
            if dispatch.id == dispatch.bundle
        ),
        parts=board.parts + sum(map(board.buffer_change, running)),
        counted=frozenset(board.counted),
        barred={task: frozenset(agents) for task, agents in board.barred.items()},
    )


def _as_entry(observed: ObservedCell, bundle: list[Dispatch]) -> PlanEntry:
    start = min(dispatch.sent_at for dispatch in bundle)
    assignments = []
    for task in dict.fromkeys(dispatch.task for dispatch in bundle):
        team = [dispatch for dispatch in bundle if dispatch.task == task]
        end = max(observed.now, *(expected_end(observed, dispatch) for dispatch in team))
        assignments.append(Assignment(task, tuple(dispatch.agent for dispatch in team), end - start))
    return PlanEntry(bundle[0].board, bundle[0].station, start, tuple(assignments))
