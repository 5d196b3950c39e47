"""When to ask for a plan, and what to do with the answer."""

import math

from hrc_scheduler.execution.commands import StopPlanning
from hrc_scheduler.execution.events import PlanFound, PlanningFailed, ReplanAsked
from hrc_scheduler.execution.replanning.adoption import fits_the_cell, keeps_announcements
from hrc_scheduler.execution.replanning.horizon import boards_to_plan, next_release, usable_stations
from hrc_scheduler.execution.replanning.request_builder import build_request
from hrc_scheduler.execution.state.agenda import Agenda
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.plan import LivePlan
from hrc_scheduler.execution.state.planning import PendingReplan, Solve
from hrc_scheduler.execution.state.records import Dispatch, Stage

UNPLANNABLE_RETRY_S = 300.0
DRIFT_SHARE_OF_PLAN = 0.005
TASKS_ON_A_SCREEN = 2
# Each improvement that finds nothing doubles the pause before the next, at most so many times.
MAX_DOUBLINGS = 6


def replan_asked(observed: ObservedCell, _: ReplanAsked) -> None:
    observed.planning.unplannable.clear()
    observed.planning.waived.clear()
    observed.planning.want("a replan was asked for")


def planning_failed(observed: ObservedCell, event: PlanningFailed) -> None:
    planning = observed.planning
    solve = planning.solving or planning.improving
    if solve and solve.request == event.request:
        observed.alerts.add(f"Planning failed, and will be tried again: {event.reason}")
        planning.want(solve.reason, delay_s=20 * observed.settings.gather_s)
        planning.solving = planning.improving = None


def plan_found(observed: ObservedCell, event: PlanFound) -> None:
    planning, plan = observed.planning, event.plan
    solve = planning.solving or planning.improving
    if solve is None or solve.request != plan.request:
        return
    observed.outbox.changed = True
    if solve is planning.improving:
        if plan.improves:
            _adopt(observed, plan, solve.reason, kept_tasks=TASKS_ON_A_SCREEN)
        planning.fruitless_improvements = 0 if plan.improves else planning.fruitless_improvements + 1
    elif plan.unplannable:
        _leave_out_unplannable(observed, plan)
    else:
        planning.fruitless_improvements = 0
        is_worth_a_change = plan.gain_s > observed.settings.change_threshold_s
        if not _adopt(observed, plan, solve.reason, kept_tasks=0 if is_worth_a_change else 1):
            planning.want(solve.reason)
    if plan.final:
        planning.solving = planning.improving = None
        planning.improve_at = _next_improvement(observed, solve, plan)
        _catch_up(observed, solve)


def note_end(observed: ObservedCell, dispatch: Dispatch) -> None:
    planned = observed.planning.agenda.planned_end.get((dispatch.board, dispatch.task))
    if planned is None or dispatch.ended_at is None:
        return
    behind_s = observed.working_time.between(planned, dispatch.ended_at)
    if abs(behind_s) > _tolerance_s(observed):
        drift(observed, f"{dispatch.agent} is {'behind' if behind_s > 0 else 'ahead of'} the plan")


def drift(observed: ObservedCell, reason: str) -> None:
    """Ask for a new plan at leisure: once for each plan, and not while the next is being made."""
    planning = observed.planning
    if not planning.agenda.drifted and planning.solving is None:
        planning.agenda.drifted = True
        planning.want(reason, urgent=False)


def ask_for_plan(observed: ObservedCell) -> None:
    """One solve runs at a time. Whatever changes meanwhile is gathered into the next request."""
    _watch_clock(observed)
    _watch_queue(observed)
    planning = observed.planning
    pending, running = planning.pending, planning.solving or planning.improving
    if pending is None:
        if running is None and _has_come(observed, planning.improve_at):
            planning.improving = _send_request(observed, "a better plan was found", improving=True)
    elif running is None:
        if _has_come(observed, pending.at):
            planning.solving, planning.pending = _send_request(observed, pending.reason), None
    elif running is planning.improving or (pending.urgent and _has_come(observed, pending.at)):
        if not running.stopping:
            observed.outbox.send(StopPlanning())
        running.stopping = True


def _has_come(observed: ObservedCell, moment: float) -> bool:
    """If it has not, the dispatcher is woken then."""
    observed.timer.set(moment)
    return observed.reached(moment)


def _send_request(observed: ObservedCell, reason: str, improving: bool = False) -> Solve:
    planning = observed.planning
    planning.requests += 1
    planning.improve_at, planning.next_release = math.inf, next_release(observed)
    request = build_request(observed, planning.requests, improving)
    has_backlog = len(request.boards) < len(observed.boards)
    planning.horizon = frozenset(board.id for board in request.boards if has_backlog)
    if not improving:
        planning.changes_beyond_horizon.clear()
    observed.outbox.send(request)
    return Solve(planning.requests, reason, observed.now)


def _adopt(observed: ObservedCell, plan: LivePlan, reason: str, kept_tasks: int) -> bool:
    """Tasks that began during the solve drop out of the new order. A plan that this cannot repair is not adopted."""
    agenda = Agenda(plan, reason, observed.working_time)
    if not (fits_the_cell(observed, agenda) and keeps_announcements(observed, agenda, kept_tasks)):
        return False
    observed.planning.agenda = agenda
    observed.counters.revision += 1
    _report_waivers(observed, plan)
    return True


def _report_waivers(observed: ObservedCell, plan: LivePlan) -> None:
    known = {board: waived for board, waived in observed.planning.waived.items() if board in observed.boards}
    for board, waived in plan.waived.items():
        if new := sorted(waived - known.get(board, frozenset())):
            links = ", ".join(f"{max_lag.task} after {max_lag.after}" for max_lag in new)
            observed.alerts.add(
                f"On board {board}, no plan can keep the max_lag of {links}. The board is planned without it. "
                "Check the product's times, and inspect the board."
            )
            known[board] = waived.union(known.get(board, ()))
    observed.planning.waived = known


def _next_improvement(observed: ObservedCell, solve: Solve, plan: LivePlan) -> float:
    """After a pause that is long enough to keep the planner within its share of the processor."""
    share = observed.settings.idle_cpu_share
    if not share or plan.objective <= plan.lower_bound:
        return math.inf
    busy_s = max(observed.now - solve.asked_at, observed.settings.gather_s)
    period_s = busy_s / share * 2.0 ** min(observed.planning.fruitless_improvements, MAX_DOUBLINGS)
    return observed.now + period_s - busy_s


def _catch_up(observed: ObservedCell, solve: Solve) -> None:
    """A task that ended during the solve, far from when the plan expected, has left all later times stale."""
    for dispatch in observed.dispatches.recent:
        if dispatch.stage is Stage.DONE and (dispatch.ended_at or 0.0) > solve.asked_at:
            note_end(observed, dispatch)


def _tolerance_s(observed: ObservedCell) -> float:
    """On a long plan a few seconds change nothing, so the yardstick grows with the plan's length."""
    if not observed.settings.replan_on_progress:
        return math.inf
    agenda = observed.planning.agenda
    entries = agenda.plan.entries
    length_s = observed.working_time.between(entries[0].start, max(agenda.board_end.values())) if entries else 0.0
    return observed.settings.drift_tolerance * max(agenda.mean_task_s, DRIFT_SHARE_OF_PLAN * length_s, observed.unit_s)


def _watch_clock(observed: ObservedCell) -> None:
    planning = observed.planning
    for dispatch in observed.dispatches.values():
        planned = planning.agenda.planned_end.get((dispatch.board, dispatch.task), math.inf)
        if dispatch.active and _has_come(observed, observed.working_time.after(planned, _tolerance_s(observed))):
            drift(observed, f"{dispatch.agent} is behind the plan")
    for board, (until, _) in list(planning.unplannable.items()):
        if _has_come(observed, until):
            del planning.unplannable[board]
            planning.want(f"another try at board {board}", urgent=False)
    if _has_come(observed, planning.next_release):
        planning.next_release = math.inf
        planning.want("a board has been released")


def _watch_queue(observed: ObservedCell) -> None:
    """Whether a changed board has come into the horizon. That sorts the queue, so changes are gathered first."""
    planning, changes = observed.planning, observed.planning.changes_beyond_horizon
    oldest = next(iter(changes.values()), None)
    if oldest is None or not _has_come(observed, oldest.at):
        return
    horizon = boards_to_plan(observed, usable_stations(observed))
    entered = next((changes[board.id] for board in horizon if board.id in changes), None)
    if entered and not (planning.pending and planning.pending.urgent):
        planning.pending = PendingReplan(entered.reason, observed.now, urgent=True)
    planning.next_release = min(planning.next_release, next_release(observed))
    observed.timer.set(planning.next_release)
    changes.clear()


def _leave_out_unplannable(observed: ObservedCell, plan: LivePlan) -> None:
    for board, reason in plan.unplannable.items():
        if board in observed.boards and board not in observed.planning.unplannable:
            retry_at = observed.working_time.after(observed.now, UNPLANNABLE_RETRY_S)
            observed.planning.unplannable[board] = (retry_at, reason)
            observed.alerts.add_once(f"Board {board} has no valid plan, and waits: {reason}")
        observed.planning.want(f"board {board} has no valid plan", urgent=False)
