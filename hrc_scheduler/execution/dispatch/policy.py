"""Which steps go out now. Each agent follows its order in the plan, and works ahead when trouble blocks that."""

import math

from hrc_scheduler.execution.dispatch import lifecycle, preconditions
from hrc_scheduler.execution.dispatch.wait_reasons import Wait, WaitCause
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.plan import Step
from hrc_scheduler.execution.state.records import Phase


def follow_plan(observed: ObservedCell) -> dict[str, Wait]:
    """Start all that may start. Returns what each agent without a task waits for."""
    while True:
        heads = {agent.id: head for agent in observed.cell.agents if (head := next(observed.steps_of(agent.id), None))}
        trouble_from = _trouble_from(observed, heads)
        free = [agent.id for agent in observed.cell.agents if observed.work_of(agent.id) is None]
        flexible = {agent for agent in free if agent in heads and heads[agent].start >= trouble_from}
        step = next(filter(None, (_choice(observed, agent, heads, flexible) for agent in free)), None)
        if step is None:
            return {agent: _wait(observed, agent, heads) for agent in free}
        lifecycle.start(observed, step)


def _trouble_from(observed: ObservedCell, heads: dict[str, Step]) -> float:
    """The planned time from which the plan's order cannot be kept."""
    if any(dispatch.question for dispatch in observed.dispatches.values()):
        return -math.inf
    stuck = (
        step for step in heads.values() if preconditions.why_stuck(observed, step) or _is_overtaken(observed, step)
    )
    return min((step.start for step in stuck), default=math.inf)


def _is_overtaken(observed: ObservedCell, step: Step) -> bool:
    """Its station holds a board that the plan does not have before it."""
    order = observed.agenda.boards_at[step.station]
    return observed.stations[step.station].board not in (None, *order[: order.index(step.board) + 1])


def _choice(observed: ObservedCell, agent: str, heads: dict[str, Step], flexible: set[str]) -> Step | None:
    if (
        agent not in heads
        or preconditions.why_cell_stopped(observed)
        or preconditions.why_agent_absent(observed, agent)
    ):
        return None
    steps = observed.steps_of(agent) if agent in flexible else [heads[agent]]
    return next((step for step in steps if _why_not_now(observed, step, heads, flexible) is None), None)


def _why_not_now(observed: ObservedCell, step: Step, heads: dict[str, Step], flexible: set[str]) -> Wait | None:
    if wait := preconditions.why_blocked(observed, step):
        return wait
    for agent in step.agents:
        if agent not in flexible and heads.get(agent) != step:
            return Wait(WaitCause.PARTNER, f"Waiting for {agent} to be ready for {step.task_of(agent)}")
    if step.opens_max_lag and not flexible and not observed.reached(step.start):
        return Wait(WaitCause.LAG, f"Holding {step.tasks[0]} back, so that the next step can follow it in time")
    return None


def _wait(observed: ObservedCell, agent: str, heads: dict[str, Step]) -> Wait:
    wait = preconditions.why_cell_stopped(observed) or preconditions.why_agent_absent(observed, agent)
    if wait is None and agent in heads:
        wait = _why_not_now(observed, heads[agent], heads, set())
    return wait or _lack_of_work(observed, agent)


def _lack_of_work(observed: ObservedCell, agent: str) -> Wait:
    station = observed.cell.agent_by_id[agent].station
    if station and (board := observed.boards.get(observed.stations[station].board or "")):
        if board.phase is not Phase.ACTIVE:
            return Wait(WaitCause.HOLD, f"Board {board.id} is {board.phase.value}")
        if board.id in observed.agenda.by_board:
            return Wait(WaitCause.STATION, f"Waiting for the cobots to finish board {board.id}")
    if observed.unplannable:
        board_id, (_, reason) = next(iter(observed.unplannable.items()))
        return Wait(WaitCause.PLANNING, f"Board {board_id} has no valid plan: {reason}")
    if not observed.boards:
        return Wait(WaitCause.NO_WORK, "Waiting for a board to be ordered")
    if observed.pending_replan or observed.solving:
        return Wait(WaitCause.PLANNING, "Waiting for a plan")
    if not observed.agenda.by_board.keys() & observed.boards.keys():
        first = next(iter(observed.boards.values()))
        closures = filter(None, (preconditions.why_station_closed(observed, name) for name in first.stations))
        return next(closures, Wait(WaitCause.HOLD, "The open boards are on hold, or wait behind one that is"))
    return Wait(WaitCause.NO_WORK, f"The plan has no task for {agent}")
