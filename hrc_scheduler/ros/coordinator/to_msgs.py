"""Instructions, goals, the plan and the cell's layout, as messages."""

from geometry_msgs.msg import Point, Pose, PoseStamped, Quaternion
from std_msgs.msg import Header

from hrc_scheduler.action import ExecuteTask
from hrc_scheduler.execution.commands import Instruction, SendGoal, TaskRef
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.model.geometry import Target, as_target, as_transform, board_size_mm, station_pose
from hrc_scheduler.model.product import Product
from hrc_scheduler.model.wording import task_text
from hrc_scheduler.msg import (
    CellLayout,
    ProductLayout,
    Schedule,
    ScheduledTask,
    StationLayout,
    TaskLayout,
    WorkerInstruction,
)
from hrc_scheduler.msg import TaskRef as TaskRefMessage


def instruction_message(screen: Instruction, header: Header) -> WorkerInstruction:
    return WorkerInstruction(
        header=header,
        worker_id=screen.worker,
        station_id=screen.station,
        dispatch_id=screen.dispatch,
        board_id=screen.board,
        product_id=screen.product,
        task_id=screen.task,
        text=screen.text,
        duration_s=float(screen.duration_s),
        started=screen.started,
        partner_id=screen.partner,
        reason=screen.reason,
        warning=screen.warning,
        next_tasks=list(map(task_ref_message, screen.next_tasks)),
        other_tasks=list(map(task_ref_message, screen.other_tasks)),
        done_tasks=list(screen.done_tasks),
        robot_tasks=list(screen.robot_tasks),
    )


def task_ref_message(task: TaskRef) -> TaskRefMessage:
    return TaskRefMessage(board_id=task.board, task_id=task.task, text=task.text)


def goal_message(goal: SendGoal, header: Header) -> ExecuteTask.Goal:
    return ExecuteTask.Goal(
        dispatch_id=goal.dispatch,
        board_id=goal.board,
        task_id=goal.task,
        station_id=goal.station,
        tool=goal.tool,
        target=PoseStamped(header=header, pose=_pose(goal.target)),
        duration_s=float(goal.duration_s),
        partner_id=goal.partner,
    )


def schedule_message(observed: ObservedCell, method: str, header: Header) -> Schedule:
    plan = observed.agenda.plan
    tasks = [
        ScheduledTask(
            board_id=step.board,
            task_id=assignment.task,
            agent_id=agent,
            station_id=step.station,
            state=ScheduledTask.PLANNED,
            start_s=float(step.start),
            end_s=float(step.start + assignment.duration_s),
        )
        for step in filter(None, map(observed.rest_of, plan.steps))
        for assignment in step.assignments
        for agent in assignment.agents
    ]
    return Schedule(
        header=header,
        revision=observed.counters.revision,
        reason=observed.agenda.reason,
        method=method,
        end_s=float(max(observed.agenda.board_end.values(), default=observed.now)),
        objective=float(plan.objective),
        lower_bound=float(plan.lower_bound),
        tasks=tasks,
    )


def layout_message(observed: ObservedCell, header: Header) -> CellLayout:
    cell = observed.cell
    stations = [
        StationLayout(
            station_id=name,
            worker_id=cell.worker_at[name].id if name in cell.worker_at else "",
            pose=_pose(as_target(as_transform(station_pose(cell, name)))),
        )
        for name in cell.station_by_id
    ]
    return CellLayout(
        header=header,
        time_unit_s=float(cell.time_unit_s),
        min_distance_mm=float(cell.min_distance_mm),
        stations=stations,
        robot_ids=[robot.id for robot in cell.robots],
        products=list(map(_product_layout, observed.products.values())),
    )


def _product_layout(product: Product) -> ProductLayout:
    width, height = board_size_mm(product)
    tasks = [
        TaskLayout(
            task_id=task.id,
            text=task_text(task),
            has_position=task.position is not None,
            x_mm=float(task.position[0]) if task.position else 0.0,
            y_mm=float(task.position[1]) if task.position else 0.0,
            bottom=task.side == "bottom",
        )
        for task in product.tasks
    ]
    return ProductLayout(product_id=product.id, width_mm=float(width), height_mm=float(height), tasks=tasks)


def _pose(target: Target) -> Pose:
    return Pose(
        position=Point(**dict(zip("xyz", target.xyz_m, strict=True))),
        orientation=Quaternion(**dict(zip("wxyz", target.quaternion_wxyz, strict=True))),
    )
