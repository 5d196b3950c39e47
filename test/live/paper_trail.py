"""What the tests of the log, of scans and of traces share."""

import json
import sqlite3
from contextlib import closing

from commands import run_command
from desk import Desk, cell, task

from hrc_scheduler.execution import events
from hrc_scheduler.execution.commands import ScanTaken
from hrc_scheduler.execution.journal import log
from hrc_scheduler.execution.state.board_record import BoardNews

PARTS = [
    {"reference": "R1", "value": "10k", "bin": "A3", "position": [5, 5]},
    {"reference": "R2", "value": "10k", "bin": "A3", "position": [15, 5]},
    {"reference": "C1", "value": "47uF", "position": [25, 5]},
]
TASKS = [
    task("load", human=1, step="load"),
    task("place.1", human=1, step="place", parts=["R1", "R2"], after=["load"]),
    task("place.2", human=1, step="place", parts=["C1"], after=["place.1"]),
    task("solder.1", robot=1, step="solder", parts=["R1", "R2", "C1"], after=["place.2"]),
    task("unload", human=1, step="unload", after=["solder.1"]),
]
CELL = cell(*TASKS, product={"parts": PARTS})


def order(desk: Desk, *boards, name="", serials=(), update=False, **news):
    desk.hear(events.BoardsOrdered(boards, BoardNews(**{"product": "p"} | news), name, tuple(serials), update))


def scan(desk: Desk, code, station="ws1", **fields):
    """What the worker is told."""
    commands = desk.hear(events.Scanned(station, code, **fields))
    return next(command.phrase.text for command in commands if isinstance(command, ScanTaken))


def read(desk: Desk, after="", limit=100_000):
    return log.read_events(desk.journal.database, after, limit)


def logged(desk: Desk, after=""):
    return [entry.event for entry in read(desk, after).events]


def trace(path, *arguments):
    result = run_command("trace", path, *arguments, "--json")
    assert result.status == 0, result.err
    return json.loads(result.out)


def journal_from(script, path):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script.read_text())
    return path
