"""Reading the event log after a cursor.

A cursor is an event's number behind a random token of the coordinator's run that wrote it. A restored backup uses
numbers again, but no token, so the cursor of an event that it does not have never names another.
"""

import re
import sqlite3
from enum import Enum
from typing import NamedTuple

from hrc_scheduler.execution.journal.schema import read_value
from hrc_scheduler.execution.state.cell_events import CellEvent
from hrc_scheduler.model.errors import InputError, quoted

ARCHIVED_THROUGH = "archived through"
"""The fact that holds the highest number that has left the log. All events after it are there."""

_CURSOR = re.compile(r"([0-9a-f]{1,32})-([0-9]{1,18})")


class Gap(Enum):
    """srv/ReadEvents.srv explains them."""

    NO_GAP = "none"
    ARCHIVED = "archived"
    REWOUND = "rewound"


class LoggedEvent(NamedTuple):
    number: int
    cursor: str
    event: CellEvent


class EventPage(NamedTuple):
    gap: Gap
    events: list[LoggedEvent]
    cursor: str
    last_cursor: str


def read_events(database: sqlite3.Connection, after: str, limit: int) -> EventPage:
    """Call it in a transaction."""
    archived, last = archived_through(database), last_number(database)
    gap, number = _place_of(database, after, last) if after else (Gap.NO_GAP, archived)
    if number < archived:
        gap, number = Gap.ARCHIVED if gap is Gap.NO_GAP else gap, archived
    rows = database.execute("SELECT number, data FROM events WHERE number > ? ORDER BY number LIMIT ?", (number, limit))
    events = [LoggedEvent(own, cursor_of(database, own), CellEvent.from_json(data)) for own, data in rows.fetchall()]
    cursor = events[-1].cursor if events else cursor_of(database, number)
    return EventPage(gap, events, cursor, cursor_of(database, last))


def archived_through(database: sqlite3.Connection) -> int:
    return read_value(database, ARCHIVED_THROUGH, 0)


def last_number(database: sqlite3.Connection) -> int:
    newest: int = database.execute("SELECT coalesce(max(number), 0) FROM events").fetchone()[0]
    return max(newest, archived_through(database))


def cursor_of(database: sqlite3.Connection, number: int) -> str:
    """The start of any log is `0-0`."""
    run = "SELECT token FROM runs WHERE first_event <= ? ORDER BY first_event DESC, rowid DESC LIMIT 1"
    (token,) = database.execute(run, (number,)).fetchone() or ("0",)
    return f"{token}-{number}"


def _place_of(database: sqlite3.Connection, cursor: str, last: int) -> tuple[Gap, int]:
    """The number to read on from. For a cursor that is lost, that is where this log parted from the reader's."""
    match = _CURSOR.fullmatch(cursor)
    if match is None:
        raise InputError(f"{quoted(cursor)} is no cursor; give that of an event, or none to read from the start")
    token, number = match[1], int(match[2])
    if number <= last and cursor_of(database, number) == cursor:
        return Gap.NO_GAP, number
    run_after = "SELECT min(first_event) FROM runs WHERE rowid > (SELECT rowid FROM runs WHERE token = ?)"
    last_restore = "SELECT max(first_event) FROM runs WHERE on_copy"
    first_unseen = database.execute(f"SELECT coalesce(({run_after}), ({last_restore}), 1)", (token,)).fetchone()[0]
    return Gap.REWOUND, first_unseen - 1
