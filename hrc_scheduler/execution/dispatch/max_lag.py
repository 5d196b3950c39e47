"""A max_lag that is about to be missed goes ahead of the plan, and a miss is reported."""

from collections.abc import Iterator
from itertools import takewhile

from hrc_scheduler.execution.dispatch import lifecycle, preconditions
from hrc_scheduler.execution.dispatch.eligibility import open_modes
from hrc_scheduler.execution.replanning.triggers import expected_end
from hrc_scheduler.execution.state.observed_cell import Floor
from hrc_scheduler.execution.state.plan import Part, Step
from hrc_scheduler.execution.state.records import BoardRecord, Phase

# In time units. Messages take time, so a start within this counts as on time, even for a max_lag of 0.
GRACE = 0.5


def meet_deadlines(floor: Floor) -> None:
    for deadline, board, task in sorted(_deadlines(floor), key=lambda entry: entry[0]):
        planned = floor.agenda.by_task.get((board.id, task))
        if planned and (step := floor.rest_of(planned)) and _is_at_risk(floor, step, deadline):
            options = (
                option
                for option in (step, *_stand_ins(floor, board, step))
                if not preconditions.obstacle(floor, option)
            )
            if chosen := next(options, None):
                lifecycle.start(floor, chosen)
        if (
            task not in board.missed
            and floor.reached(deadline + GRACE * floor.unit_s)
            and _was_late(floor, board, task)
        ):
            board.missed.add(task)
            floor.save(board)
            floor.alert(f"{task} on {board.id} has missed its max_lag.")


def _deadlines(floor: Floor) -> Iterator[tuple[float, BoardRecord, str]]:
    """The latest start of each task that waits with its clock running."""
    for station in floor.stations.values():
        board = floor.boards.get(station.board or "")
        if board is None or board.phase is Phase.SCRAPPED:
            continue
        for task, link in board.product.deadline_links:
            if link.task in board.done and floor.is_to_do(board, task):
                yield board.done[link.task].end + (link.max_lag or 0) * floor.unit_s, board, task


def _was_late(floor: Floor, board: BoardRecord, task: str) -> bool:
    """It still waits, or went out only just now."""
    return task not in board.done and all(d.sent_at == floor.now for d in floor.on_board(board.id) if d.task == task)


def _is_at_risk(floor: Floor, step: Step, deadline: float) -> bool:
    """Whether following the plan would start it too late."""
    latest = deadline + GRACE * floor.unit_s / 2
    for agent in step.agents:
        work = floor.work_of(agent)
        ahead = takewhile(lambda other: other != step, floor.steps_of(agent))
        queued_s = sum(part.duration_s for other in ahead for part in other.parts if agent in part.agents)
        if (
            preconditions.absence(floor, agent)
            or (expected_end(floor, work) if work else floor.now) + queued_s > latest
        ):
            return True
    return floor.reached(latest)


def _stand_ins(floor: Floor, board: BoardRecord, step: Step) -> list[Step]:
    """The same task by other agents, the fastest first. They step in only if the planned ones are not there."""
    if len(step.parts) > 1 or not any(
        floor.work_of(agent) or preconditions.absence(floor, agent) for agent in step.agents
    ):
        return []
    task = board.product.task_by_id[step.tasks[0]]
    modes = sorted(open_modes(floor.cell, task, step.station, board.barred), key=lambda mode: mode.duration)
    return [step._replace(parts=(Part(task.id, mode.agents, mode.duration * floor.unit_s),)) for mode in modes]
