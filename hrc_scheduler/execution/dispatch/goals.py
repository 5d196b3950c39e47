"""What a cobot is told of a task."""

from hrc_scheduler.execution.commands import SendGoal
from hrc_scheduler.execution.state.board_record import BoardRecord
from hrc_scheduler.execution.state.records import Dispatch
from hrc_scheduler.model.cell import Cell
from hrc_scheduler.model.geometry import part_targets, point_targets, tool_target
from hrc_scheduler.model.product import Product, Task


def goal_for(cell: Cell, board: BoardRecord, dispatch: Dispatch, partner: str) -> SendGoal:
    product, station = board.product, dispatch.station
    task = product.task_by_id[dispatch.task]
    if dispatch.left_out:
        task = _aimed_at(product, task, [part for part in task.parts if part not in dispatch.left_out])
    return SendGoal(
        robot=dispatch.agent,
        dispatch=dispatch.id,
        board=board.id,
        task=task.id,
        station=station,
        tool=task.tool or "",
        target=tool_target(cell, station, product, task),
        duration_s=dispatch.nominal_s,
        partner=partner,
        step=task.step or "",
        face=task.face or "",
        parts=part_targets(cell, station, product, task),
        points=point_targets(cell, station, product, task),
    )


def _aimed_at(product: Product, task: Task, references: list[str]) -> Task:
    """The task with only the places that are known to belong to these parts."""
    parts = [product.part_by_reference[name] for name in references if name in product.part_by_reference]
    positions = [part.position for part in parts if part.position]
    places = {*positions, *(pad.position for part in parts for pad in part.pads)}
    points = tuple(point for point in task.points if point in places)
    position = positions[0] if positions else None if points else task.position
    return task.replace(parts=tuple(references), points=points, position=position)
