"""A product's task as the motion planner gets it, for planning without a coordinator."""

import numpy as np
from transforms3d import quaternions

from hrc_scheduler.model.cell import Cell
from hrc_scheduler.model.geometry import Target, Transform, part_targets, point_targets, tool_target
from hrc_scheduler.model.product import Product, Task
from hrc_scheduler.motion.plan import PartRequest, TaskRequest


def request_for(cell: Cell, station: str, product: Product, task: Task, duration_s: float = 0) -> TaskRequest:
    """It has the poses that the coordinator would send."""
    parts = tuple(
        PartRequest(part.reference, body and _pose(body), tuple(map(_pose, pads)), part.bin, part.value, part.package)
        for part, body, pads in part_targets(cell, station, product, task)
    )
    target = _pose(tool_target(cell, station, product, task))
    points = tuple(map(_pose, point_targets(cell, station, product, task)))
    return TaskRequest(station, target, duration_s, task.tool or "", task.step or "", parts, points)


def _pose(target: Target) -> Transform:
    pose = np.eye(4)
    pose[:3, :3], pose[:3, 3] = quaternions.quat2mat(target.quaternion_wxyz), target.xyz_m
    return pose
