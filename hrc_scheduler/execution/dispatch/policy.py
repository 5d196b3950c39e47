"""Which entries go out now. Each agent follows its order in the plan, and works ahead when trouble blocks that."""

import math

from hrc_scheduler.execution.dispatch import lifecycle, preconditions
from hrc_scheduler.execution.dispatch.wait_reasons import Wait, WaitCause
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.plan import PlanEntry
from hrc_scheduler.execution.state.records import Phase


def follow_plan(observed: ObservedCell) -> dict[str, Wait]:
    """Start all that may start. Returns what each agent without a task waits for."""
    while True:
        heads = {
            agent.id: head for agent in observed.cell.agents if (head := next(observed.entries_of(agent.id), None))
        }
        trouble_from = _trouble_from(observed, heads)
        free = [agent.id for agent in observed.cell.agents if observed.dispatches.work_of(agent.id) is None]
        flexible = {agent for agent in free if agent in heads and heads[agent].start >= trouble_from}
        if not any(_start_one(observed, agent, heads, flexible) for agent in free):
            break
    waits = {agent: _wait(observed, agent, heads) for agent in free}
    obstacles = (preconditions.why_stuck(observed, entry) for entry in heads.values())
    for wait in (*waits.values(), *filter(None, obstacles)):
        observed.timer.set(wait.until)
    return waits


def _trouble_from(observed: ObservedCell, heads: dict[str, PlanEntry]) -> float:
    """The planned time from which the plan's order cannot be kept."""
    if any(dispatch.question for dispatch in observed.dispatches.values()):
        return -math.inf
    stuck = (
        entry for entry in heads.values() if preconditions.why_stuck(observed, entry) or _is_overtaken(observed, entry)
    )
    return min((entry.start for entry in stuck), default=math.inf)


def _is_overtaken(observed: ObservedCell, entry: PlanEntry) -> bool:
    """Its station holds a board that the plan does not have before it."""
    order = observed.planning.agenda.boards_at[entry.station]
    return observed.fixtures.board_at(entry.station) not in (None, *order[: order.index(entry.board) + 1])


def _start_one(observed: ObservedCell, agent: str, heads: dict[str, PlanEntry], flexible: set[str]) -> bool:
    """Start the agent's first entry that may start. Returns whether there was one."""
    if (
        agent not in heads
        or preconditions.why_cell_stopped(observed)
        or preconditions.why_agent_absent(observed, agent)
    ):
        return False
    for entry in observed.entries_of(agent) if agent in flexible else [heads[agent]]:
        wait = _why_not_now(observed, entry, heads, flexible)
        if wait is None:
            lifecycle.start(observed, entry)
            return True
        observed.timer.set(wait.until)
    return False


def _why_not_now(
    observed: ObservedCell, entry: PlanEntry, heads: dict[str, PlanEntry], flexible: set[str]
) -> Wait | None:
    if wait := preconditions.why_blocked(observed, entry):
        return wait
    for agent in entry.agents:
        if agent not in flexible and heads.get(agent) != entry:
            return Wait(WaitCause.PARTNER, f"Waiting for {agent} to be ready for {entry.task_of(agent)}")
    if entry.opens_max_lag and not flexible and not observed.reached(entry.start):
        return Wait(
            WaitCause.LAG, f"Holding {entry.tasks[0]} back, so that the next step can follow it in time", entry.start
        )
    return None


def _wait(observed: ObservedCell, agent: str, heads: dict[str, PlanEntry]) -> Wait:
    wait = preconditions.why_cell_stopped(observed) or preconditions.why_agent_absent(observed, agent)
    if wait is None and agent in heads:
        wait = _why_not_now(observed, heads[agent], heads, set())
    return wait or _lack_of_work(observed, agent)


def _lack_of_work(observed: ObservedCell, agent: str) -> Wait:
    station = observed.cell.agent_by_id[agent].station
    if station and (board := observed.board_at(station)):
        if board.phase is not Phase.ACTIVE:
            return Wait(WaitCause.HOLD, f"Board {board.id} is {board.phase.value}")
        if board.id in observed.planning.agenda.by_board:
            return Wait(WaitCause.STATION, f"Waiting for the cobots to finish board {board.id}")
    if observed.planning.unplannable:
        board_id, (_, reason) = next(iter(observed.planning.unplannable.items()))
        return Wait(WaitCause.PLANNING, f"Board {board_id} has no valid plan: {reason}")
    if not observed.boards:
        return Wait(WaitCause.NO_WORK, "Waiting for a board to be ordered")
    if observed.planning.pending or observed.planning.solving:
        return Wait(WaitCause.PLANNING, "Waiting for a plan")
    if not observed.planning.agenda.by_board.keys() & observed.boards.keys():
        first = next(iter(observed.boards.values()))
        closures = filter(None, (preconditions.why_station_closed(observed, name) for name in first.stations))
        return next(closures, Wait(WaitCause.HOLD, "The open boards are on hold, or wait behind one that is"))
    return Wait(WaitCause.NO_WORK, f"The plan has no task for {agent}")
