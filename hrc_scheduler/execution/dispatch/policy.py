"""Which entries go out now. Each agent follows its order in the plan, and works ahead when trouble blocks that."""

import math

from hrc_scheduler.execution.dispatch import handling, lifecycle, preconditions, working_ahead
from hrc_scheduler.execution.dispatch.wait_reasons import Wait, WaitCause
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.plan import PlanEntry

# A plan's times are stale once a task ends this much earlier than planned. A new plan then has a while to come.
STALE_S = 60.0
NEW_PLAN_WITHIN_S = 5.0

_Heads = dict[str, PlanEntry]
"""Each agent's next entry."""


def follow_plan(observed: ObservedCell) -> dict[str, Wait]:
    """Start all that may start. Returns what each agent without a task waits for."""
    agents = observed.cell.agent_by_id
    while True:
        handling.hand_out(observed)
        heads = {agent: head for agent in agents if (head := next(observed.entries_of(agent), None))}
        trouble_from = _trouble_from(observed, heads)
        free = [agent for agent in agents if observed.dispatches.work_of(agent) is None]
        flexible = {agent for agent in free if agent in heads and heads[agent].start >= trouble_from}
        if any(_start_one(observed, agent, heads, flexible) for agent in free):
            continue
        if not any(_work_ahead(observed, agent, heads[agent]) for agent in free if agent in heads):
            break
    waits = {agent: _wait(observed, agent, heads) for agent in free}
    obstacles = (preconditions.why_stuck(observed, entry) for entry in heads.values())
    for wait in (*waits.values(), *filter(None, obstacles)):
        observed.timer.set(wait.until)
    return waits


def _trouble_from(observed: ObservedCell, heads: _Heads) -> float:
    """The planned time from which the plan's order cannot be kept."""
    if any(dispatch.question and not dispatch.left_open for dispatch in observed.dispatches.values()):
        return -math.inf
    stuck = (
        entry for entry in heads.values() if preconditions.why_stuck(observed, entry) or _is_overtaken(observed, entry)
    )
    return min((entry.start for entry in stuck), default=math.inf)


def _is_overtaken(observed: ObservedCell, entry: PlanEntry) -> bool:
    """Its station holds a board that the plan does not have before it."""
    order = observed.planning.agenda.boards_at[entry.station]
    return observed.fixtures.board_at(entry.station) not in (None, *order[: order.index(entry.board) + 1])


def _start_one(observed: ObservedCell, agent: str, heads: _Heads, flexible: set[str]) -> bool:
    """Start the agent's first entry that may start, or have its board made ready. Returns whether there was one."""
    is_idled = preconditions.why_cell_stopped(observed) or preconditions.why_agent_absent(observed, agent)
    if is_idled or agent not in heads or observed.fixtures.handling_by(agent):
        return False
    for entry in observed.entries_of(agent) if agent in flexible else [heads[agent]]:
        wait = _why_not_now(observed, entry, heads, flexible)
        if wait is None:
            lifecycle.start(observed, entry)
            return True
        if wait.cause is WaitCause.HANDLING and handling.prepare(observed, entry):
            return True
        observed.timer.set(wait.until)
    return False


def _work_ahead(observed: ObservedCell, agent: str, head: PlanEntry) -> bool:
    """Start a later entry in place of one that is held up. Returns whether there was one."""
    wait = preconditions.why_blocked(observed, head)
    if wait is None or observed.fixtures.handling_by(agent):
        return False
    moment = working_ahead.works_ahead_from(observed, agent, head, wait)
    observed.timer.set(moment)
    for entry in working_ahead.later_entries(observed, agent) if observed.reached(moment) else ():
        if (wait := preconditions.why_blocked(observed, entry)) is None:
            lifecycle.start(observed, entry)
            return True
        observed.timer.set(wait.until)
    return False


def _why_not_now(observed: ObservedCell, entry: PlanEntry, heads: _Heads, flexible: set[str]) -> Wait | None:
    if wait := preconditions.why_blocked(observed, entry):
        return wait
    for agent in entry.agents:
        if agent not in flexible and heads.get(agent) != entry:
            task = entry.task_of(agent)
            return Wait.of(WaitCause.PARTNER, "partner_not_ready", agent=agent, task=task, board=entry.board)
    if entry.opens_max_lag and not flexible and not observed.reached(until := _held_back_until(observed, entry)):
        return Wait.of(WaitCause.LAG, "held_back", until, task=entry.tasks[0], board=entry.board)
    return None


def _held_back_until(observed: ObservedCell, entry: PlanEntry) -> float:
    """The planned start, brought forward if the work before it ended far earlier than the plan has it."""
    before = (
        work for work in reversed(observed.dispatches.recent) if work.board == entry.board or work.agent in entry.agents
    )
    last, agenda = next(before, None), observed.planning.agenda
    planned = agenda.by_task.get((last.board, last.task)) if last else None
    if last is None or last.ended_at is None or planned is None or not observed.is_over(planned):
        return entry.start
    early_s = observed.working_time.between(last.ended_at, agenda.end_of(planned))
    if early_s < STALE_S:
        return entry.start
    lead_s = observed.working_time.between(last.ended_at, entry.start) - early_s
    return min(entry.start, observed.working_time.after(last.ended_at, max(lead_s, NEW_PLAN_WITHIN_S)))


def _wait(observed: ObservedCell, agent: str, heads: _Heads) -> Wait:
    if at_hand := observed.fixtures.handling_by(agent):
        return preconditions.waiting_for(at_hand)
    wait = preconditions.why_cell_stopped(observed) or preconditions.why_agent_absent(observed, agent)
    if wait is None and agent in heads:
        wait = _why_not_now(observed, heads[agent], heads, set())
    return wait or _lack_of_work(observed, agent)


def _lack_of_work(observed: ObservedCell, agent: str) -> Wait:
    planning = observed.planning
    own_stations = () if observed.is_robot(agent) else observed.stations_of(agent)
    for board in filter(None, map(observed.board_at, own_stations)):
        if wait := preconditions.why_board_waits(observed, board):
            return wait
        if board.id in planning.agenda.by_board:
            return Wait.of(WaitCause.STATION, "cobots", board=board.id)
    for board_id, (_, reason) in planning.unplannable.items():
        return Wait.of(WaitCause.PLANNING, "no_valid_plan", board=board_id, detail=reason)
    if not observed.boards:
        return Wait.of(WaitCause.NO_WORK, "no_board")
    if planning.pending or planning.solving:
        return Wait.of(WaitCause.PLANNING, "plan")
    if not any(board in observed.boards for board in planning.agenda.by_board):
        return _why_nothing_is_planned(observed)
    return Wait.of(WaitCause.NO_WORK, "no_task", agent=agent)


def _why_nothing_is_planned(observed: ObservedCell) -> Wait:
    """What the board that could go on soonest waits for."""
    board = min(observed.boards.values(), key=lambda board: (not board.workable, board.release))
    closures = (preconditions.why_station_closed(observed, name) for name in board.stations)
    wait = preconditions.why_board_waits(observed, board) or next(filter(None, closures), None)
    return wait or Wait.of(WaitCause.HOLD, "all_on_hold")
