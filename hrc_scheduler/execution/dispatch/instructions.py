"""What each worker's screen shows."""

from dataclasses import replace
from itertools import islice

from hrc_scheduler.execution.commands import Instruction, TaskRef
from hrc_scheduler.execution.dispatch.wait_reasons import Wait
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.plan import PlanEntry
from hrc_scheduler.execution.state.records import Dispatch, Phase, Stage
from hrc_scheduler.model.wording import task_text

ANNOUNCED_TASKS = 2


def task_ref(observed: ObservedCell, board: str, task: str) -> TaskRef:
    return TaskRef(board, task, task_text(observed.boards[board].product.task_by_id[task]))


def instruction_for(
    observed: ObservedCell, worker: str, station: str, wait: Wait | None, offers: list[PlanEntry]
) -> Instruction:
    work = observed.dispatches.work_of(worker)
    upcoming = islice(observed.entries_of(worker), ANNOUNCED_TASKS)
    screen = Instruction(
        worker=worker,
        station=station,
        reason=wait.text if wait else "",
        warning=_warning(observed, station, work),
        next_tasks=tuple(task_ref(observed, entry.board, entry.task_of(worker)) for entry in upcoming),
        other_tasks=tuple(task_ref(observed, entry.board, entry.tasks[0]) for entry in offers),
    )
    if board := observed.board_at(station):
        zones = (
            d.task
            for d in observed.dispatches.on_board(board.id)
            if d.active and observed.cell.agent_by_id[d.agent].is_robot
        )
        screen = replace(
            screen, board=board.id, product=board.product.id, done_tasks=tuple(board.done), robot_tasks=tuple(zones)
        )
    return _with_task(observed, screen, work) if work else screen


def _with_task(observed: ObservedCell, screen: Instruction, work: Dispatch) -> Instruction:
    partner = next((other.agent for other in observed.dispatches.bundle_of(work) if other is not work), "")
    if work.stage is not Stage.SENT:
        verb = "start" if work.stage is Stage.HELD else "finish"
        return replace(screen, partner=partner, reason=f"Waiting for {partner} to {verb} the joint task {work.task}")
    return replace(
        screen,
        dispatch=work.id,
        task=work.task,
        text=task_ref(observed, work.board, work.task).text,
        duration_s=work.nominal_s,
        started=work.started_at is not None,
        partner=partner,
    )


def _warning(observed: ObservedCell, station: str, work: Dispatch | None) -> str:
    if work and observed.boards[work.board].phase is Phase.SCRAPPED:
        return f"Board {work.board} is scrapped. Stop, take it away once the cobot is clear, and press Done."
    for other in observed.dispatches.bundle_of(work) if work else ():
        if other is not work and (other.question or other.stage is Stage.NOT_DONE):
            return f"{other.agent} has stopped. If you cannot finish alone, press Problem."
    if scrap := observed.fixtures.scrap.get(station):
        return f"Board {scrap} is scrapped. Take it away once the cobot is clear."
    return ""
