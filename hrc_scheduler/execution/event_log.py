"""Tells what has happened, as entries for the event log.

It compares the records that a step has saved with what it told last, so no handler can forget to log a change.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from hrc_scheduler.execution import events
from hrc_scheduler.execution.state.board_record import BoardRecord, Phase
from hrc_scheduler.execution.state.boards import RECENT_BOARDS
from hrc_scheduler.execution.state.cell_events import CellEvent, EventKind, InstalledPart
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.records import Alert, Dispatch, Record, RestoredState, Stage

SILENT = "silent"
_RANK = {kind: rank for rank, kind in enumerate(EventKind)}


class _Told(NamedTuple):
    """A board, as the log has it."""

    phase: Phase = Phase.ACTIVE
    is_held: bool = False
    has_ended: bool = False
    serial: str = ""
    scanned: bool = False
    done: frozenset[str] = frozenset()
    owed: Mapping[str, frozenset[str]] = {}
    missing: frozenset[str] = frozenset()

    @classmethod
    def of(cls, board: BoardRecord) -> "_Told":
        return cls(
            board.phase,
            board.phase is Phase.ON_HOLD or bool(board.set_aside),
            board.ended_at is not None,
            board.serial,
            board.scanned,
            frozenset(board.done),
            {task: frozenset(parts) for task, parts in board.owed.items()},
            frozenset(board.missing),
        )

    def parts_left(self, board: BoardRecord, task: str) -> frozenset[str]:
        return self.owed.get(task) or frozenset(() if task in self.done else board.graph.parts(task))


class EventLogger:
    """It owns each board's `started_at` and `visit`, and the counters' `logged_states`."""

    def __init__(self, restored: RestoredState) -> None:
        self._boards = {board.id: _Told.of(board) for board in restored.boards}
        self._started = {work.id for work in restored.dispatches if work.stage is not Stage.HELD and not work.settled}

    def recall(self, board: BoardRecord) -> None:
        self._boards[board.id] = _Told.of(board)

    def entries(self, observed: ObservedCell, saved: Collection[Record], cause: events.Event | None) -> list[CellEvent]:
        """For the records that `cause` has changed. At a start there is none, and nobody has been heard from yet."""
        boards = {record.id: record for record in saved if isinstance(record, BoardRecord)}
        dispatches = [record for record in saved if isinstance(record, Dispatch)]
        entries = [record for record in saved if isinstance(record, CellEvent)]
        entries += [CellEvent(EventKind.ALERT, detail=record.text) for record in saved if isinstance(record, Alert)]
        for board in boards.values():
            credited = {work.task for work in dispatches if work.board == board.id and work.settled}
            entries += self._board_entries(observed, board, credited, cause)
        entries += self._task_entries(observed, dispatches, boards)
        if cause is not None:
            entries += _state_entries(observed)
        for entry in entries:
            _complete(observed, entry, boards.get(entry.board_id) or observed.boards.open_or_ended(entry.board_id))
        if len(self._boards) > len(observed.boards) + 2 * RECENT_BOARDS:
            self._boards = {name: told for name, told in self._boards.items() if observed.boards.open_or_ended(name)}
        return sorted(entries, key=lambda entry: _RANK[entry.kind])

    def _board_entries(
        self, observed: ObservedCell, board: BoardRecord, credited: Collection[str], cause: events.Event | None
    ) -> Iterator[CellEvent]:
        before, now = self._boards.get(board.id), _Told.of(board)
        self._boards[board.id] = now
        if before is None:
            before = _Told(serial=board.serial)
            yield _about(board, EventKind.BOARD_ORDERED)
        if before.has_ended and not now.has_ended:
            board.visit, board.started_at = board.visit + 1, None
        if now.serial != before.serial or (now.scanned and not before.scanned):
            previous = before.serial if before.serial != now.serial else ""
            scanner = observed.cell.worker_at.get(cause.station) if isinstance(cause, events.Scanned) else None
            yield _about(board, EventKind.SERIAL_TIED, previous=previous, agent_id=scanner.id if scanner else "")
        newly_done = now.done - before.done
        stays_ended = before.has_ended and now.has_ended
        if board.started_at is None and (board.touched or newly_done) and not stays_ended:
            board.started_at = min((board.done[task].start for task in newly_done), default=observed.now)
            yield _about(board, EventKind.BOARD_STARTED)
        if (before.done, before.owed, before.missing) != (now.done, now.owed, now.missing):
            yield from _undispatched_work(observed, board, before, now, credited, cause)
            yield from _reopened_work(board, before, now, cause)
        yield from _phase_entries(observed, board, before, now, cause)

    def _task_entries(
        self, observed: ObservedCell, dispatches: list[Dispatch], saved: Mapping[str, BoardRecord]
    ) -> Iterator[CellEvent]:
        """A worker and a robot who do one task together install its parts once, in the worker's name."""
        installing: set[tuple[str, str]] = set()
        for work in sorted(dispatches, key=lambda work: not work.by_worker):
            board = saved.get(work.board) or observed.boards.open_or_ended(work.board)
            if board is None:
                continue
            if work.stage is Stage.SENT and work.id not in self._started:
                self._started.add(work.id)
                yield _about_work(board, work, EventKind.TASK_STARTED)
            elif work.settled and work.stage is Stage.DONE:
                entry = _about_work(board, work, EventKind.TASK_DONE)
                if (work.board, work.task) not in installing:
                    installing.add((work.board, work.task))
                    entry.installed = _installed(observed, board, work.station, work.task, entry.parts)
                yield entry
            elif work.settled and work.id in self._started:
                yield _about_work(board, work, EventKind.TASK_NOT_DONE)
            if work.settled:
                self._started.discard(work.id)


def _about(board: BoardRecord, kind: EventKind, **fields: Any) -> CellEvent:
    return CellEvent(kind, board_id=board.id, station_id=board.station or "", **fields)


def _about_work(board: BoardRecord, work: Dispatch, kind: EventKind) -> CellEvent:
    return CellEvent(
        kind,
        board_id=work.board,
        station_id=work.station,
        agent_id=work.agent,
        by_robot=not work.by_worker,
        person_id=work.person,
        dispatch_id=work.id,
        task_id=work.task,
        step=board.graph.step(work.task),
        duration_s=round(max(0.0, (work.left_open_at or work.ended_at or work.start) - work.start), 3),
        parts=tuple(part for part in board.graph.parts(work.task) if part not in work.left_out),
        detail=work.note or _whose_word(work),
    )


def _whose_word(work: Dispatch) -> str:
    """If it is not its agent who says that the task is done."""
    if not work.answered:
        return ""
    return "confirmed by the operator" if work.left_open_at is None else "left open, and confirmed later"


def _complete(observed: ObservedCell, entry: CellEvent, board: BoardRecord | None) -> None:
    entry.time_s, entry.at_s = round(observed.counters.outside_time or 0.0, 3), round(observed.now, 3)
    if entry.agent_id and not entry.person_id and not entry.task_id:
        entry.person_id = observed.counters.signed_in.get(entry.agent_id, "")
    if board is not None:
        entry.serial, entry.order_id, entry.visit = board.serial or board.id, board.order, board.visit
        entry.product_id, entry.revision = board.product.id, board.product.revision


def _installed(
    observed: ObservedCell, board: BoardRecord, station: str, task: str, parts: Iterable[str]
) -> tuple[InstalledPart, ...]:
    installed = []
    for reference in board.graph.installed_by(task, parts):
        lot, part = observed.lots.of(station, board.product, reference), board.product.part_by_reference.get(reference)
        described = (part.value, part.package, part.bin) if part else ("", "", "")
        installed.append(InstalledPart(reference, *described, lot))
    return tuple(installed)


def _undispatched_work(
    observed: ObservedCell,
    board: BoardRecord,
    before: _Told,
    now: _Told,
    credited: Collection[str],
    cause: events.Event | None,
) -> Iterator[CellEvent]:
    """The plant has reported it. Nobody knows who did it, or from which bin."""
    if not isinstance(cause, events.BoardHeard):
        return
    for task in sorted(now.done - before.done, key=board.product.number_of.__getitem__):
        if task not in credited:
            covered = before.parts_left(board, task) - now.parts_left(board, task)
            parts = tuple(part for part in board.graph.parts(task) if part in covered)
            entry = _about(board, EventKind.TASK_DONE, task_id=task, step=board.graph.step(task), parts=parts)
            entry.installed, entry.detail = _installed(observed, board, "", task, parts), "reported by the plant"
            yield entry


def _reopened_work(board: BoardRecord, before: _Told, now: _Told, cause: events.Event | None) -> Iterator[CellEvent]:
    tasks, parts, removed = [], set(before.missing ^ now.missing), []
    for task in sorted((before.done - now.done).union(before.owed, now.owed), key=board.product.number_of.__getitem__):
        owed_again = now.parts_left(board, task) - before.parts_left(board, task)
        if owed_again or (task in before.done and task not in now.done):
            tasks.append(task)
            parts |= owed_again
            removed += board.graph.installed_by(task, sorted(owed_again))
    if not tasks and not parts:
        return
    entry = _about(board, EventKind.BOARD_REWORKED, tasks=tuple(tasks), parts=tuple(sorted(parts)))
    entry.removed = tuple(removed)
    if isinstance(cause, events.WorkerUndid):
        entry.kind, entry.agent_id, entry.dispatch_id = EventKind.TASK_UNDONE, cause.worker, cause.dispatch
    elif isinstance(cause, events.PartReported):
        entry.kind, entry.agent_id, entry.parts = EventKind.PART_MISSING, cause.worker, (cause.part,)
        entry.state, entry.detail = "bad" if cause.bad else "missing", cause.detail
    elif isinstance(cause, events.BoardCommanded):
        entry.task_id, entry.detail = cause.task, cause.reason
    yield entry


def _phase_entries(
    observed: ObservedCell, board: BoardRecord, before: _Told, now: _Told, cause: events.Event | None
) -> Iterator[CellEvent]:
    reason = cause.reason if isinstance(cause, events.BoardCommanded) and cause.board == board.id else ""
    took_s = 0.0 if board.started_at is None else round((board.ended_at or observed.now) - board.started_at, 3)
    if now.phase is Phase.SCRAPPED:
        if before.phase is not Phase.SCRAPPED:
            was = "done" if before.has_ended else "queued" if board.started_at is None else "started"
            yield _about(board, EventKind.BOARD_SCRAPPED, previous=was, duration_s=took_s, detail=reason)
    elif now.has_ended:
        if not before.has_ended:
            yield _about(board, EventKind.BOARD_DONE, duration_s=took_s)
    elif now.is_held and not before.is_held:
        yield _about(board, EventKind.BOARD_HELD, detail=board.set_aside or reason)
    elif before.is_held and not now.is_held:
        yield _about(board, EventKind.BOARD_RELEASED)


def _state_entries(observed: ObservedCell) -> Iterator[CellEvent]:
    """What was logged last is in the journal, so that a restart neither repeats a state nor skips one."""
    stations = observed.presence.stations
    states = {name: heartbeat.state.value if heartbeat.state else SILENT for name, heartbeat in stations.items()}
    for name, previous, state in _changes(observed, "stations", states):
        state = state or SILENT  # The cell file no longer has it.
        if state != (previous or SILENT):
            detail = stations[name].detail if state != SILENT else ""
            yield CellEvent(EventKind.STATION_STATE, station_id=name, state=state, previous=previous, detail=detail)

    for name, previous, state in _changes(observed, "robots", dict.fromkeys(observed.presence.robots, "connected")):
        yield CellEvent(EventKind.ROBOT_STATE, agent_id=name, by_robot=True, state=state or "gone", previous=previous)

    halt = observed.fault or observed.halted
    for _, previous, state in _changes(observed, "cell", {"": "halted" if halt else _cell_state(observed)}):
        yield CellEvent(EventKind.CELL_STATE, state=state, previous=previous, detail=halt)

    for worker, left, came in _changes(observed, "people", dict(observed.counters.signed_in)):
        station = observed.stations_of(worker)[0] if worker in observed.cell.agent_by_id else ""
        for kind, person in ((EventKind.SIGNED_OUT, left), (EventKind.SIGNED_IN, came)):
            if person:
                yield CellEvent(kind, station_id=station, agent_id=worker, person_id=person)

    questions = {question.id: question for question in observed.questions()}
    for name, station, _ in _changes(observed, "questions", {name: asked.station for name, asked in questions.items()}):
        if asked := questions.get(name):
            entry = CellEvent(EventKind.QUESTION_ASKED, board_id=asked.board, station_id=asked.station)
            entry.dispatch_id, entry.task_id, entry.detail = name, asked.task, asked.text
            entry.agent_id, entry.by_robot = asked.agent, any(r.id == asked.agent for r in observed.cell.robots)
            yield entry
        else:
            yield CellEvent(EventKind.QUESTION_CLOSED, station_id=station, dispatch_id=name)


def _cell_state(observed: ObservedCell) -> str:
    if observed.counters.paused:
        return "paused"
    return "closed" if observed.calendar.time_off else "running"


def _changes(observed: ObservedCell, subject: str, states: dict[str, str]) -> list[tuple[str, str, str]]:
    """Each name whose state is not the logged one, with both states. The state of one that is absent is empty."""
    logged = observed.counters.logged_states.get(subject, {})
    if logged == states:
        return []
    observed.counters.logged_states[subject] = states
    both = ((name, logged.get(name, ""), states.get(name, "")) for name in sorted(logged | states))
    return [(name, previous, state) for name, previous, state in both if previous != state]
