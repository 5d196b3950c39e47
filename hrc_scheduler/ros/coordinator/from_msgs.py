"""Messages and requests in, as the dispatcher's events. What makes no sense raises `InputError`."""

import math
from collections.abc import Mapping
from typing import TypeVar

from hrc_scheduler.execution import events
from hrc_scheduler.execution.events import Answer, ShownTask, StationState, Verb
from hrc_scheduler.execution.state.records import BoardNews, Phase
from hrc_scheduler.formats.document import validate
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.person import Person
from hrc_scheduler.msg import BoardState, TaskReport, WorkstationState
from hrc_scheduler.ros.running import seconds_of
from hrc_scheduler.srv import CommandBoard, CommandCrew, ResolveDispatch

MAX_DETAIL_LENGTH = 500

STATION_STATES = {getattr(WorkstationState, state.name): state for state in StationState}
BOARD_PHASES = {getattr(BoardState, phase.name): phase for phase in (Phase.ACTIVE, Phase.ON_HOLD, Phase.SCRAPPED)}
ANSWERS = {getattr(TaskReport, answer.name): answer for answer in Answer}
VERBS = {getattr(CommandBoard.Request, verb.name): verb for verb in Verb}
SHOWN_TASKS = {getattr(CommandCrew.Request, outcome.name): outcome for outcome in ShownTask}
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
    )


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
