"""The bridge's file: how far it has reported, the work orders that it knows, and the messages that it has had."""

import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from hrc_scheduler.cfx.cell import Times
from hrc_scheduler.cfx.reported import Reported
from hrc_scheduler.cfx.work_orders import BATCH_MARK
from hrc_scheduler.model.errors import InputError

APPLICATION_ID = 0x48524358  # "HRCX"
VERSION = 1
REPEATS_KNOWN_FOR_S = 30 * 24 * 3600

_SCHEMA = f"""
BEGIN;
CREATE TABLE reported (id INTEGER PRIMARY KEY, data TEXT NOT NULL);
CREATE TABLE orders (id TEXT PRIMARY KEY, work_order TEXT NOT NULL, data TEXT NOT NULL);
CREATE TABLE messages (id TEXT PRIMARY KEY, at REAL NOT NULL);
CREATE INDEX orders_by_work_order ON orders (work_order);
CREATE INDEX messages_by_age ON messages (at);
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {VERSION};
COMMIT;
"""


class StoreError(Exception):
    """The file cannot be read or written now."""


class Order(BaseModel):
    """A work order, or one batch of it. A new field needs a default."""

    id: str

    # What the plant wants
    product: str = ""
    quantity: float = 0
    dates: Times = Times()
    slot: Times | None = None
    """When it is scheduled in our work area, if it is."""
    on_hold: bool = False
    ended: bool = False
    deleted: bool = False

    # What the cell has been told
    boards: list[str] = []
    """Those that count towards the quantity."""
    last_number: int = 0
    board_times: Times = Times()
    held: list[str] = []
    """The boards that the bridge has put on hold. It releases no others."""


class Store:
    def __init__(self, path: Path) -> None:
        self._path, self._one_thread = path, threading.Lock()
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self._database = sqlite3.connect(path, timeout=1.0, check_same_thread=False)
            self._lock_and_check()
            self.reported()
        except (OSError, ValueError, sqlite3.Error, StoreError) as error:
            reason = "another bridge is using it" if "locked" in str(error) else str(error).partition("\n")[0]
            message = f"cannot be used as the bridge's state file ({reason}); name another in state_file"
            raise InputError(message, file=str(path)) from None

    def close(self) -> None:
        self._database.close()

    def reported(self) -> Reported | None:
        rows = self._select("SELECT data FROM reported")
        return Reported.model_validate_json(rows[0]) if rows else None

    def save_reported(self, reported: Reported) -> None:
        with self._transaction() as database:
            database.execute("REPLACE INTO reported VALUES (1, ?)", (reported.model_dump_json(),))

    def order(self, order_id: str) -> Order | None:
        rows = self._select("SELECT data FROM orders WHERE id = ?", order_id)
        return Order.model_validate_json(rows[0]) if rows else None

    def order_and_batches(self, order_id: str) -> list[Order]:
        rows = self._select("SELECT data FROM orders WHERE id = ? OR work_order = ? ORDER BY id", order_id, order_id)
        return [Order.model_validate_json(row) for row in rows]

    def save_order(self, order: Order) -> None:
        work_order = order.id.partition(BATCH_MARK)[0]
        with self._transaction() as database:
            database.execute("REPLACE INTO orders VALUES (?, ?, ?)", (order.id, work_order, order.model_dump_json()))

    def has_dealt_with(self, message_id: str) -> bool:
        return bool(self._select("SELECT 1 FROM messages WHERE id = ?", message_id))

    def note_dealt_with(self, message_id: str) -> None:
        with self._transaction() as database:
            database.execute("DELETE FROM messages WHERE at < ?", (time.time() - REPEATS_KNOWN_FOR_S,))
            database.execute("REPLACE INTO messages VALUES (?, ?)", (message_id, time.time()))

    def _lock_and_check(self) -> None:
        """In this mode, SQLite keeps the lock until the file is closed or the process dies."""
        self._database.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT;")
        if not self._select("SELECT 1 FROM sqlite_master"):
            self._database.executescript(_SCHEMA)
        if self._select("PRAGMA application_id") != [APPLICATION_ID]:
            raise ValueError("it is another program's")
        if self._select("PRAGMA user_version") != [VERSION]:
            raise ValueError("a later release wrote it")

    def _select(self, query: str, *values: str) -> list[Any]:
        with self._transaction() as database:
            return [value for (value,) in database.execute(query, values)]

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        try:
            with self._one_thread, self._database:
                yield self._database
        except sqlite3.Error as error:
            raise StoreError(f"{self._path} cannot be used ({error}); check the disk") from error
