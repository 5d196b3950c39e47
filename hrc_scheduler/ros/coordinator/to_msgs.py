"""Instructions, goals and the plan, as messages."""

from typing import Any

from geometry_msgs.msg import Point, Pose, PoseStamped, Quaternion
from std_msgs.msg import Header

from hrc_scheduler.action import ExecuteTask
from hrc_scheduler.execution.commands import Instruction, SendGoal, TaskRef
from hrc_scheduler.execution.journal.sqlite_file import JournalError
from hrc_scheduler.execution.refusals import (
    ConflictError,
    FullError,
    NotFoundError,
    UnavailableError,
    UnknownProductError,
)
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.records import Kind
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.geometry import PartTarget, Target
from hrc_scheduler.model.wording import Phrase
from hrc_scheduler.msg import (
    Crew,
    Person,
    Refusal,
    Schedule,
    ScheduledTask,
    WorkerInstruction,
)
from hrc_scheduler.msg import PartTarget as PartTargetMessage
from hrc_scheduler.msg import Phrase as PhraseMessage
from hrc_scheduler.msg import TaskRef as TaskRefMessage

_REFUSALS = {
    NotFoundError: Refusal.NOT_FOUND,
    ConflictError: Refusal.CONFLICT,
    UnknownProductError: Refusal.UNKNOWN_PRODUCT,
    FullError: Refusal.FULL,
    JournalError: Refusal.UNAVAILABLE,
    UnavailableError: Refusal.UNAVAILABLE,
}


def refusal_of(error: Exception) -> Refusal:
    otherwise = Refusal.INVALID if isinstance(error, InputError) else Refusal.UNAVAILABLE
    return Refusal(code=next((code for kind, code in _REFUSALS.items() if isinstance(error, kind)), otherwise))


def refuse(response: Any, error: Exception) -> Any:
    """The response of any service, with why it has failed."""
    is_expected = isinstance(error, InputError)
    response.message = str(error) if is_expected else f"an internal error has halted dispatch: {error!r}"
    if hasattr(response, "refusal"):  # std_srvs/Trigger has none.
        response.refusal = refusal_of(error)
    return response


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
        kind=kind_code(screen.kind),
        revision=screen.revision,
        face=screen.face,
        parts=list(screen.parts),
        fitted_parts=list(screen.fitted_parts),
        missing_parts=list(screen.missing_parts),
        undo_dispatch_id=screen.undo_dispatch,
        undo_task=task_ref_message(screen.undo_task) if screen.undo_task else TaskRefMessage(),
        serial=screen.serial,
        needs_serial=screen.needs_serial,
        lots=list(screen.lots),
        reason_phrase=phrase_message(screen.reason_phrase),
        warning_phrase=phrase_message(screen.warning_phrase),
        person_id=screen.person,
        person_name=screen.person_name,
        left_open_by=screen.left_open_by,
    )


def kind_code(kind: Kind) -> int:
    return int(getattr(WorkerInstruction, kind.name))


def phrase_message(phrase: Phrase) -> PhraseMessage:
    values = dict(phrase.values)
    return PhraseMessage(key=phrase.key, names=list(values), values=list(values.values()))


def task_ref_message(task: TaskRef) -> TaskRefMessage:
    return TaskRefMessage(board_id=task.board, task_id=task.task, text=task.text)


def crew_message(observed: ObservedCell, header: Header) -> Crew:
    crew = observed.crew
    people = [
        Person(
            person_id=person.id,
            name=person.label,
            skills=list(person.skills),
            has_badge=person.badge is not None,
            worker_id=crew.worker_of(person.id),
        )
        for person in crew.people.values()
    ]
    products = (*observed.products.values(), *observed.products.superseded.values())
    skills = sorted({skill for product in products for skill in product.skills})
    return Crew(header=header, people=people, skills=skills, named=crew.is_named)


def goal_message(goal: SendGoal, header: Header) -> ExecuteTask.Goal:
    return ExecuteTask.Goal(
        dispatch_id=goal.dispatch,
        board_id=goal.board,
        task_id=goal.task,
        station_id=goal.station,
        tool=goal.tool,
        target=PoseStamped(header=header, pose=pose_message(goal.target)),
        duration_s=float(goal.duration_s),
        partner_id=goal.partner,
        step=goal.step,
        face=goal.face,
        parts=list(map(_part_message, goal.parts)),
        points=list(map(pose_message, goal.points)),
    )


def schedule_message(observed: ObservedCell, method: str, header: Header) -> Schedule:
    plan = observed.planning.agenda.plan
    tasks = [
        ScheduledTask(
            board_id=entry.board,
            task_id=assignment.task,
            agent_id=agent,
            station_id=entry.station,
            state=ScheduledTask.PLANNED,
            start_s=float(entry.start),
            end_s=float(observed.planning.agenda.planned_end[entry.board, assignment.task]),
        )
        for entry in filter(None, map(observed.rest_of, plan.entries))
        for assignment in entry.assignments
        for agent in assignment.agents
    ]
    return Schedule(
        header=header,
        revision=observed.counters.revision,
        reason=observed.planning.agenda.reason,
        method=method,
        end_s=float(max(observed.planning.agenda.board_end.values(), default=observed.now)),
        objective=float(plan.objective),
        lower_bound=float(plan.lower_bound),
        tasks=tasks,
    )


def _part_message(target: PartTarget) -> PartTargetMessage:
    part = target.part
    return PartTargetMessage(
        reference=part.reference,
        value=part.value,
        package_name=part.package,
        bin=part.bin,
        has_pose=target.body is not None,
        pose=pose_message(target.body) if target.body else Pose(),
        rotation_deg=float(part.rotation_deg or 0),
        height_mm=float(part.height_mm or 0),
        pads=list(map(pose_message, target.pads)),
    )


def pose_message(target: Target) -> Pose:
    return Pose(
        position=Point(**dict(zip("xyz", target.xyz_m, strict=True))),
        orientation=Quaternion(**dict(zip("wxyz", target.quaternion_wxyz, strict=True))),
    )
