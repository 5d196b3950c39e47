"""Which steps go out now. Each agent follows its order in the plan, and works ahead when trouble blocks that."""

import math

from hrc_scheduler.execution.dispatch import lifecycle, preconditions
from hrc_scheduler.execution.dispatch.wait_reasons import Cause, Wait
from hrc_scheduler.execution.state.observed_cell import Floor
from hrc_scheduler.execution.state.plan import Step
from hrc_scheduler.execution.state.records import Phase


def follow_plan(floor: Floor) -> dict[str, Wait]:
    """Start all that may start. Returns what each agent without a task waits for."""
    while True:
        heads = {agent.id: head for agent in floor.cell.agents if (head := next(floor.steps_of(agent.id), None))}
        trouble_from = _trouble_from(floor, heads)
        free = [agent.id for agent in floor.cell.agents if floor.work_of(agent.id) is None]
        flexible = {agent for agent in free if agent in heads and heads[agent].start >= trouble_from}
        step = next(filter(None, (_choice(floor, agent, heads, flexible) for agent in free)), None)
        if step is None:
            return {agent: _wait(floor, agent, heads) for agent in free}
        lifecycle.start(floor, step)


def _trouble_from(floor: Floor, heads: dict[str, Step]) -> float:
    """The planned time from which the plan's order cannot be kept."""
    if any(dispatch.question for dispatch in floor.dispatches.values()):
        return -math.inf
    stuck = (step for step in heads.values() if preconditions.standstill(floor, step) or _is_overtaken(floor, step))
    return min((step.start for step in stuck), default=math.inf)


def _is_overtaken(floor: Floor, step: Step) -> bool:
    """Its station holds a board that the plan does not have before it."""
    order = floor.agenda.boards_at[step.station]
    return floor.stations[step.station].board not in (None, *order[: order.index(step.board) + 1])


def _choice(floor: Floor, agent: str, heads: dict[str, Step], flexible: set[str]) -> Step | None:
    if agent not in heads or preconditions.stoppage(floor) or preconditions.absence(floor, agent):
        return None
    steps = floor.steps_of(agent) if agent in flexible else [heads[agent]]
    return next((step for step in steps if _hindrance(floor, step, heads, flexible) is None), None)


def _hindrance(floor: Floor, step: Step, heads: dict[str, Step], flexible: set[str]) -> Wait | None:
    if wait := preconditions.obstacle(floor, step):
        return wait
    for agent in step.agents:
        if agent not in flexible and heads.get(agent) != step:
            return Wait(Cause.PARTNER, f"Waiting for {agent} to be ready for {step.task_of(agent)}")
    if step.opens_deadline and not flexible and not floor.reached(step.start):
        return Wait(Cause.LAG, f"Holding {step.tasks[0]} back, so that the next step can follow it in time")
    return None


def _wait(floor: Floor, agent: str, heads: dict[str, Step]) -> Wait:
    wait = preconditions.stoppage(floor) or preconditions.absence(floor, agent)
    if wait is None and agent in heads:
        wait = _hindrance(floor, heads[agent], heads, set())
    return wait or _lack_of_work(floor, agent)


def _lack_of_work(floor: Floor, agent: str) -> Wait:
    station = floor.cell.agent_by_id[agent].station
    if station and (board := floor.boards.get(floor.stations[station].board or "")):
        if board.phase is not Phase.ACTIVE:
            return Wait(Cause.HOLD, f"Board {board.id} is {board.phase.value}")
        if board.id in floor.agenda.by_board:
            return Wait(Cause.STATION, f"Waiting for the cobots to finish board {board.id}")
    if floor.shelved:
        board_id, (_, reason) = next(iter(floor.shelved.items()))
        return Wait(Cause.PLANNING, f"Board {board_id} has no valid plan: {reason}")
    if not floor.boards:
        return Wait(Cause.NO_WORK, "Waiting for a board to be ordered")
    if floor.wish or floor.solving:
        return Wait(Cause.PLANNING, "Waiting for a plan")
    if not floor.agenda.by_board.keys() & floor.boards.keys():
        first = next(iter(floor.boards.values()))
        closures = filter(None, (preconditions.closure(floor, name) for name in first.stations))
        return next(closures, Wait(Cause.HOLD, "The open boards are on hold, or wait behind one that is"))
    return Wait(Cause.NO_WORK, f"The plan has no task for {agent}")
