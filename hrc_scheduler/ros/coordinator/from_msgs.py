"""Messages and requests in, as the dispatcher's events. What makes no sense raises `InputError`."""

import math
from collections.abc import Mapping
from typing import TypeVar

from hrc_scheduler.execution import events
from hrc_scheduler.execution.events import Answer, ScanKind, ShownTask, StationState, Verb
from hrc_scheduler.execution.state.board_record import BoardNews, Phase
from hrc_scheduler.formats.document import validate
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.person import Person
from hrc_scheduler.msg import BoardState, TaskReport, WorkstationState
from hrc_scheduler.ros.running import seconds_of
from hrc_scheduler.srv import CommandBoard, CommandCrew, OrderBoards, ResolveDispatch, Scan

MAX_DETAIL_LENGTH = 500
MAX_ORDERED_BOARDS = 1000
MAX_CODE_LENGTH = 1000

STATION_STATES = {getattr(WorkstationState, state.name): state for state in StationState}
BOARD_PHASES = {getattr(BoardState, phase.name): phase for phase in (Phase.ACTIVE, Phase.ON_HOLD, Phase.SCRAPPED)}
ANSWERS = {getattr(TaskReport, answer.name): answer for answer in Answer}
VERBS = {getattr(CommandBoard.Request, verb.name): verb for verb in Verb}
SHOWN_TASKS = {getattr(CommandCrew.Request, outcome.name): outcome for outcome in ShownTask}
_SCAN_KINDS = {Scan.Request.AUTO: None, Scan.Request.SERIAL: ScanKind.SERIAL, Scan.Request.LOT: ScanKind.LOT}
_IS_DONE = {ResolveDispatch.Request.DONE: True, ResolveDispatch.Request.REDO: False}

_Meaning = TypeVar("_Meaning")


def station_heard(message: WorkstationState) -> events.Event:
    state = _meaning("state", message.state, STATION_STATES)
    detail = message.detail[:MAX_DETAIL_LENGTH]
    return events.StationHeard(message.station_id, state, detail, seconds_of(message.header.stamp))


def board_heard(message: BoardState) -> events.Event:
    news = BoardNews(
        product=message.product_id,
        phase=_meaning("state", message.state, BOARD_PHASES),
        station=message.station_id or None,
        done=tuple(message.done_tasks),
        rush=message.rush,
        release=seconds_of(message.release),
        due=seconds_of(message.due),
    )
    return events.BoardHeard(message.board_id, news, seconds_of(message.header.stamp))


def worker_reported(worker: str, message: TaskReport) -> events.Event:
    if message.event == TaskReport.PICKED:
        return events.WorkerPicked(worker, message.dispatch_id, message.board_id, message.task_id)
    if message.event == TaskReport.UNDO:
        return events.WorkerUndid(worker, message.dispatch_id)
    detail = message.detail[:MAX_DETAIL_LENGTH]
    if message.event in (TaskReport.PART_MISSING, TaskReport.PART_BAD):
        is_bad = message.event == TaskReport.PART_BAD
        return events.PartReported(worker, message.dispatch_id, message.part, is_bad, detail)
    answer = _meaning("event", message.event, ANSWERS)
    return events.WorkerReported(worker, message.dispatch_id, answer, detail)


def board_commanded(request: CommandBoard.Request, now: float) -> events.Event:
    verb = _meaning("command", request.command, VERBS)
    if not (math.isfinite(request.due_in_s) and request.due_in_s >= 0):
        raise InputError(f"{request.due_in_s} is no time from now; give 0 or more seconds", place=("due_in_s",))
    due = now + request.due_in_s if request.due_in_s else None
    return events.BoardCommanded(
        request.board_id,
        verb,
        request.product_id,
        due,
        request.task_id,
        request.request_id,
        request.part,
        station=request.station_id,
        reason=request.reason[:MAX_DETAIL_LENGTH],
    )


def boards_ordered(request: OrderBoards.Request) -> events.Event:
    if not 0 < len(request.board_ids) <= MAX_ORDERED_BOARDS:
        raise InputError(f"give 1 to {MAX_ORDERED_BOARDS} ids, and any more in another request", place=("board_ids",))
    for field in ("release_s", "due_s"):
        if not (math.isfinite(time_s := getattr(request, field)) and time_s >= 0):
            raise InputError(f"{time_s} is no ROS time; give seconds, or 0 for none", place=(field,))
    news = BoardNews(
        product=request.product_id,
        phase=Phase.ON_HOLD if request.hold else Phase.ACTIVE,
        station=request.station_id or None,
        rush=request.rush,
        release=request.release_s or None,
        due=request.due_s or None,
    )
    return events.BoardsOrdered(
        tuple(request.board_ids), news, request.order_id, tuple(request.serials), request.update
    )


def scanned(request: Scan.Request) -> events.Event:
    if len(request.code) > MAX_CODE_LENGTH:
        raise InputError(f"it has more than {MAX_CODE_LENGTH} characters; scan a shorter one", place=("code",))
    if request.kind not in _SCAN_KINDS:
        raise InputError(f"{request.kind} means nothing here; use AUTO, SERIAL or LOT", place=("kind",))
    kind, parts = _SCAN_KINDS[request.kind], tuple(request.parts)
    return events.Scanned(request.station_id, request.code.strip(), kind, request.board_id, parts, request.replace)


def crew_commanded(request: CommandCrew.Request) -> events.Event:
    match request.command:
        case CommandCrew.Request.SIGN_IN:
            return events.SignedIn(request.worker_id, request.person_id, request.badge)
        case CommandCrew.Request.SIGN_OUT:
            shown_task = _meaning("outcome", request.outcome, SHOWN_TASKS)
            return events.SignedOut(request.worker_id, request.person_id, request.dispatch_id, shown_task)
        case CommandCrew.Request.WITHDRAW:
            return events.TaskWithdrawn(request.dispatch_id)
        case CommandCrew.Request.SET_PERSON:
            badge = None if request.drop_badge else request.badge.strip() or None
            fields = {"id": request.person_id, "name": request.name, "badge": badge, "skills": list(request.skills)}
            return events.PersonSet(validate(Person, fields), keeps_badge=not (badge or request.drop_badge))
        case CommandCrew.Request.REMOVE_PERSON:
            return events.PersonRemoved(request.person_id)
    raise _meaningless("command", request.command)


def operator_answered(request: ResolveDispatch.Request) -> events.Event:
    return events.OperatorAnswered(request.dispatch_id, _meaning("outcome", request.outcome, _IS_DONE))


def code_of(meaning: object, meanings: Mapping[int, object]) -> int:
    """The other way round; UNKNOWN if there is no such constant."""
    return next((code for code, other in meanings.items() if other is meaning), 0)


def _meaning(field: str, code: int, meanings: Mapping[int, _Meaning]) -> _Meaning:
    if code not in meanings:
        raise _meaningless(field, code)
    return meanings[code]


def _meaningless(field: str, code: int) -> InputError:
    return InputError(f"{code} means nothing here; use one of the message's constants but UNKNOWN", place=(field,))
