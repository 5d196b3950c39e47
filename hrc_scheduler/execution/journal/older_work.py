"""A board's history from before its journal had an event log, as far as its dispatches tell it."""

import json
import sqlite3
from collections.abc import Iterator
from typing import Any

from hrc_scheduler.execution.journal import schema
from hrc_scheduler.execution.journal.bill import Bill
from hrc_scheduler.execution.state.cell_events import CellEvent, EventKind, InstalledPart

_Data = dict[str, Any]


def older_history(database: sqlite3.Connection, board: _Data, bill: Bill, logged: list[CellEvent]) -> list[CellEvent]:
    """`board` is its stored record, and `logged` what the log has of it since."""
    ends_of_tries = (EventKind.TASK_DONE, EventKind.TASK_NOT_DONE)
    logged_tries = {event.dispatch_id for event in logged if event.kind in ends_of_tries}
    settled = (work for work in _dispatches(database, board["id"]) if work["settled"])
    dispatches = [work for work in settled if work["id"] not in logged_tries]
    history = [*_tries(dispatches, bill, robots_of(database)), *_reworks(dispatches, bill)]
    accounted_for = {event.task_id for event in (*history, *logged) if event.kind is EventKind.TASK_DONE}
    for task, (_, end) in board["done"].items():
        if task not in accounted_for:
            history.append(_task_event(EventKind.TASK_DONE, bill, task, board.get("owed", {}).get(task, ()), end))
            history[-1].detail = "reported by the plant"
    ending = _ending(board, logged)
    if ending is not None:
        history.append(CellEvent(ending, at_s=board["ended_at"]))
    zero_s = schema.time_zero_s(database)
    for event in history:
        event.time_s, event.at_s = round(zero_s + event.at_s, 3), round(event.at_s, 3)
        event.board_id = event.serial = board["id"]
        event.product_id, event.revision = bill.product, bill.revision
    return sorted(history, key=lambda event: event.at_s)


def robots_of(database: sqlite3.Connection) -> set[str]:
    """Those of the cell as it was last started. The first release's dispatches do not say who is a worker."""
    cell = json.loads(schema.read_fact(database, "cell") or "{}")
    return {agent["id"] for agent in cell.get("agents", ()) if agent["kind"] == "robot"}


def _dispatches(database: sqlite3.Connection, board: str) -> list[_Data]:
    condition, values = f"{schema.BOARD_OF_DISPATCH} = ?", [board]
    if schema.version_of(database) == 1:
        # It has no index, and a search for the text is faster than parsing each row.
        condition, values = f"instr(data, ?) AND {condition}", [json.dumps(board, ensure_ascii=False), board]
    rows = database.execute(f"SELECT data FROM dispatches WHERE {condition} ORDER BY rowid", values)
    return [json.loads(data) for (data,) in rows]


def _tries(dispatches: list[_Data], bill: Bill, robots: set[str]) -> Iterator[CellEvent]:
    """A worker and a robot who did one task together installed its parts once, in the worker's name."""
    joint_with_worker = {(work["job"], work["task"]) for work in dispatches if work["agent"] not in robots}
    for work in dispatches:
        kind = EventKind.TASK_DONE if work["stage"] == "done" else EventKind.TASK_NOT_DONE
        event = _task_event(kind, bill, work["task"], work.get("left_out", ()), work["ended_at"])
        event.station_id, event.dispatch_id, event.detail = work["station"], work["id"], work["note"]
        event.agent_id = "" if work["agent"] == schema.ANONYMOUS else work["agent"]
        event.by_robot = work["agent"] in robots
        event.duration_s = round(work["ended_at"] - (work["started_at"] or work["sent_at"]), 3)
        if event.by_robot and (work["job"], work["task"]) in joint_with_worker:
            event.installed = ()
        yield event


def _reworks(dispatches: list[_Data], bill: Bill) -> list[CellEvent]:
    """Work that was done again shows a rework or an undo, though not when that was asked for."""
    reworks: list[CellEvent] = []
    done: set[tuple[str, str]] = set()
    redone: set[tuple[str, str]] = set()
    for work in {(work["job"], work["task"]): work for work in dispatches if work["stage"] == "done"}.values():
        task = work["task"]
        parts = [part for part in bill.tasks[task].parts if part not in work.get("left_out", ())]
        pieces = {(task, part) for part in parts or [""]}
        if pieces & done:
            if not reworks or pieces & redone:
                reworks.append(CellEvent(EventKind.BOARD_REWORKED, at_s=work["sent_at"]))
                redone.clear()
            reworks[-1].tasks += (task,)
            reworks[-1].parts = tuple(sorted({*reworks[-1].parts, *parts}))
            redone |= pieces
        done |= pieces
    return reworks


def _task_event(kind: EventKind, bill: Bill, task: str, left_out: list[str], end_s: float) -> CellEvent:
    step, all_parts = bill.tasks[task]
    parts = tuple(part for part in all_parts if part not in left_out)
    event = CellEvent(kind, at_s=end_s, task_id=task, step=step, parts=parts)
    if kind is EventKind.TASK_DONE:
        fitted = ((name, bill.parts[name]) for name in parts if bill.parts[name].fitting_task == task)
        event.installed = tuple(InstalledPart(name, part.value, part.package, part.bin) for name, part in fitted)
    return event


def _ending(board: _Data, logged: list[CellEvent]) -> EventKind | None:
    endings = [event for event in logged if event.kind in (EventKind.BOARD_DONE, EventKind.BOARD_SCRAPPED)]
    if board["ended_at"] is None:
        return None
    if endings:
        return EventKind.BOARD_DONE if endings[0].previous == "done" else None
    return EventKind.BOARD_SCRAPPED if board["phase"] == "scrapped" else EventKind.BOARD_DONE
