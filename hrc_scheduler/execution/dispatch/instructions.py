"""What each worker's screen shows."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from hrc_scheduler.execution.commands import Instruction, TaskRef
from hrc_scheduler.execution.dispatch.time_off import why_not_working
from hrc_scheduler.execution.dispatch.wait_reasons import Wait
from hrc_scheduler.execution.routing.remaining import narrowed
from hrc_scheduler.execution.state.board_record import BoardRecord, Phase
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.plan import PlanEntry
from hrc_scheduler.execution.state.questions import handling_text
from hrc_scheduler.execution.state.records import Dispatch, Handling, Kind, LastDone, Stage
from hrc_scheduler.model.wording import Phrase, english, task_text

ANNOUNCED_TASKS = 2


def task_ref(observed: ObservedCell, board_id: str, task_id: str) -> TaskRef:
    """In words for the parts that are still to be done. Of a board that is long gone, only the ids are known."""
    board = observed.boards.open_or_ended(board_id)
    task = board and (board.routing.task_by_id.get(task_id) or board.product.task_by_id.get(task_id))
    return TaskRef(board_id, task_id, task_text(task, board.product) if board and task else task_id)


def handling_ref(handling: Handling) -> TaskRef:
    return TaskRef(handling.board, handling.kind.value, handling_text(handling.kind, handling.board, handling.face))


def instruction_for(observed: ObservedCell, worker: str, wait: Wait | None, offers: list[PlanEntry]) -> Instruction:
    work, handling = observed.dispatches.work_of(worker), observed.fixtures.handling_by(worker)
    upcoming = list(islice(observed.entries_of(worker), ANNOUNCED_TASKS))
    at_hand = handling or work
    station = at_hand.station if at_hand else _station_to_wait_at(observed, worker, upcoming)
    warning = next(_warnings(observed, worker, work, handling), Phrase())
    person = observed.crew.id_at(worker)
    screen = Instruction(
        worker=worker,
        station=station,
        warning=warning.text,
        warning_phrase=warning,
        person=person,
        person_name=observed.crew.label_of(person),
        next_tasks=tuple(task_ref(observed, entry.board, entry.task_of(worker)) for entry in upcoming),
        other_tasks=tuple(task_ref(observed, entry.board, entry.tasks[0]) for entry in offers),
    )
    if (last := observed.counters.last_done.get(worker)) and observed.boards.open_or_ended(last.board):
        screen = replace(screen, undo_dispatch=last.id, undo_task=_undo_ref(observed, last))
    if board := observed.boards.open_or_ended(handling.board) if handling else observed.board_at(station):
        screen = _with_board(observed, screen, board)
    if handling:
        return _with_handling(observed, screen, handling)
    if work and not person:
        return _waiting(screen, Phrase.of("wait.nobody_signed_in", station=station))
    if work and work.left_open:
        screen = _with_task(observed, screen, work)
        return replace(screen, dispatch=work.asked_as, left_open_by=observed.crew.label_of(work.person), started=False)
    if work:
        return _with_task(observed, screen, work)
    return _waiting(screen, wait.phrase) if wait else screen


def _station_to_wait_at(observed: ObservedCell, worker: str, upcoming: list[PlanEntry]) -> str:
    """That of the next task, so that the worker can walk there meanwhile; else one that holds a board."""
    if upcoming:
        return upcoming[0].station
    stations = observed.stations_of(worker)
    return next(filter(observed.fixtures.board_at, stations), stations[0])


def _undo_ref(observed: ObservedCell, last: LastDone) -> TaskRef:
    if last.kind is Kind.TASK:
        return task_ref(observed, last.board, last.task)
    key = "task.turn" if last.kind is Kind.TURN_BOARD else f"task.{last.kind.value}"
    return TaskRef(last.board, last.task, english().say(key, board=last.board))


def _waiting(screen: Instruction, reason: Phrase) -> Instruction:
    return replace(screen, reason=reason.text, reason_phrase=reason)


def _with_board(observed: ObservedCell, screen: Instruction, board: BoardRecord) -> Instruction:
    running = observed.dispatches.on_board(board.id)
    robot_tasks = [dispatch.task for dispatch in running if dispatch.active and observed.is_robot(dispatch.agent)]
    robot_tasks += [goal.task for goal in observed.stray_goals() if goal.station == screen.station]
    return replace(
        screen,
        board=board.id,
        product=observed.products.layout_id(board.product.id, board.product.revision),
        revision=board.product.revision,
        face=board.face or "top",
        done_tasks=tuple(board.done),
        robot_tasks=tuple(robot_tasks),
        fitted_parts=tuple(fitted_parts(board)),
        missing_parts=tuple(sorted(board.missing)),
        serial=board.serial if board.scanned else "",
    )


def fitted_parts(board: BoardRecord) -> Iterator[str]:
    for part, task in board.graph.fitting_task.items():
        if part not in board.owed[task] if task in board.owed else task in board.done:
            yield part


def _with_handling(observed: ObservedCell, screen: Instruction, handling: Handling) -> Instruction:
    _, task, text = handling_ref(handling)
    return replace(
        screen,
        dispatch=handling.id,
        kind=handling.kind,
        board=handling.board,
        product=observed.products.layout_id(handling.product, handling.revision),
        revision=handling.revision,
        task=task,
        text=text,
        face=handling.face or screen.face or "top",
    )


def _with_task(observed: ObservedCell, screen: Instruction, work: Dispatch) -> Instruction:
    partner = next((other.agent for other in observed.dispatches.bundle_of(work) if other is not work), "")
    screen = replace(screen, partner=partner)
    if work.stage is not Stage.SENT:
        key = "wait.joint_start" if work.stage is Stage.HELD else "wait.joint_finish"
        return _waiting(screen, Phrase.of(key, agent=partner, task=work.task, board=work.board))
    board = observed.boards[work.board]
    task, parts = board.product.task_by_id[work.task], _parts_of(board, work)
    text = task_text(narrowed(task, parts) if parts else task, board.product)
    if board.graph.is_turn(work.task):
        screen = replace(screen, face=board.graph.face_changes[work.task].after)
        text = task.text or handling_text(Kind.TURN_BOARD, board.id, screen.face)
    if board.graph.takes_from_bins(work.task):
        screen = replace(screen, lots=tuple(observed.lots.of(work.station, board.product, part) for part in parts))
    screen = replace(screen, needs_serial=observed.needs_serial(board) and not work.void)
    started = work.started_at is not None
    return replace(
        screen, dispatch=work.id, task=work.task, text=text, parts=parts, duration_s=work.nominal_s, started=started
    )


def _parts_of(board: BoardRecord, work: Dispatch) -> tuple[str, ...]:
    return () if work.void else tuple(part for part in board.graph.parts(work.task) if part not in work.left_out)


def _warnings(
    observed: ObservedCell, worker: str, work: Dispatch | None, handling: Handling | None
) -> Iterator[Phrase]:
    """The gravest first."""
    stations = observed.stations_of(worker)
    for goal in observed.stray_goals():
        if goal.station in stations:
            yield Phrase.of("warning.robot_moves", agent=goal.robot, station=goal.station)
    if work and work.left_open and work.asked_as:
        yield Phrase.of("warning.left_open", person=observed.crew.label_of(work.person))
    elif work and not work.left_open:
        yield from _task_warnings(observed, observed.boards[work.board], work)
    on_the_bench = [observed.boards.open_or_ended(handling.board)] if handling else map(observed.board_at, stations)
    for board in filter(None, on_the_bench):
        if board.phase is Phase.SCRAPPED:
            yield Phrase.of("warning.scrapped", board=board.id)
    if (work or handling) and (time_off := why_not_working(observed)):
        yield time_off.phrase
    if (notice := observed.crew.notices.get(worker)) and not _is_shown_again(notice, work):
        yield notice


def _is_shown_again(notice: Phrase, work: Dispatch | None) -> bool:
    about = dict(notice.values)
    return work is not None and (work.board, work.task) == (about["board"], about["task"])


def _task_warnings(observed: ObservedCell, board: BoardRecord, work: Dispatch) -> Iterator[Phrase]:
    if board.phase is Phase.SCRAPPED:
        yield Phrase.of("warning.scrapped_stop", board=board.id)
    if work.void:
        yield Phrase.of("warning.called_off", board=board.id)
    for other in observed.dispatches.bundle_of(work):
        if other is not work and work.maybe_unseen:
            yield Phrase.of("warning.seen_late", agent=other.agent)
        if other is not work and (other.question or other.stage is Stage.NOT_DONE):
            yield Phrase.of("warning.partner_stopped", agent=other.agent)
    soldered_in = [part for part in _parts_of(board, work) if part in board.to_unsolder]
    if soldered_in and board.graph.step(work.task) == "place":
        yield Phrase.of("warning.replace", parts=english().listed(soldered_in))
    if not_there := sorted(work.left_out & board.parts_left(work.task)):
        yield Phrase.of("warning.leave_out", parts=english().listed(not_there))
