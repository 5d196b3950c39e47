"""The journal: the dispatcher's records in SQLite, written before anything is sent."""

import hashlib
import json
import secrets
import sqlite3
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from weakref import WeakValueDictionary

from pydantic import TypeAdapter

from hrc_scheduler.execution.journal import log, schema, sqlite_file
from hrc_scheduler.execution.journal.bill import bill_of
from hrc_scheduler.execution.journal.sqlite_file import JournalError, explained
from hrc_scheduler.execution.journal.wal import Stamp, checkpoint, stamp_in
from hrc_scheduler.execution.state.alerts import RECENT_ALERTS
from hrc_scheduler.execution.state.board_record import BoardRecord
from hrc_scheduler.execution.state.boards import RECENT_BOARDS
from hrc_scheduler.execution.state.cell_events import CellEvent, EventKind
from hrc_scheduler.execution.state.dispatches import RECENT_WORK
from hrc_scheduler.execution.state.records import (
    Alert,
    BinLot,
    Counters,
    Dispatch,
    Idle,
    Record,
    RestoredState,
    Roster,
    Samples,
    Stage,
)
from hrc_scheduler.model.cell import Cell
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.product import Product

_BOARD = TypeAdapter(BoardRecord)
_DISPATCH = TypeAdapter(Dispatch)
_COUNTERS = TypeAdapter(Counters)
_ROSTER = TypeAdapter(Roster)
_PRODUCTS_REMEMBERED = 256
_PRODUCTS_KEPT_PARSED = 32
_MOST_BOARDS_NAMED = 10
_PUT_BACK_BY_HAND = "an older copy that was put back by hand"


def mark_as_copy(database: sqlite3.Connection, what: str) -> None:
    """A coordinator that starts on it will pause, and tell the operator `what` it is. The caller commits."""
    schema.write_fact(database, "copy", json.dumps({"what": what}))


class JournalReader:
    """It may read a journal while a coordinator writes it."""

    def __init__(self, database: sqlite3.Connection, path: Path | None) -> None:
        self.path = path
        self.database = database
        self._products: WeakValueDictionary[str, Product] = WeakValueDictionary()
        self._last_parsed: deque[Product] = deque(maxlen=_PRODUCTS_KEPT_PARSED)

    def cell(self) -> Problem | None:
        """The cell as it was last started, without its products."""
        data = self._fact("cell")
        return None if data is None else Problem.model_validate_json(data)

    def boards(self, condition: str = "", *values: object) -> Iterator[BoardRecord]:
        for digest, data in self.database.execute(f"SELECT digest, data FROM boards {condition}", values):
            yield _BOARD.validate_python(json.loads(data) | {"product": self._product(digest)})

    def registered(self, condition: str, *values: object) -> Iterator[BoardRecord]:
        """Like `boards`, by the columns of the register. Of an archived board it gives the short record."""
        whole = "(SELECT data FROM boards WHERE boards.id = register.id)"
        query = f"SELECT digest, archive, coalesce(short_record, {whole}) FROM register {condition}"
        for digest, archive, data in self.database.execute(query, values).fetchall():
            yield _BOARD.validate_python(
                json.loads(data) | {"product": self._product(digest), "archive": archive or ""}
            )

    def dispatches(self, condition: str = "ORDER BY rowid", *values: object) -> Iterator[Dispatch]:
        for (data,) in self.database.execute(f"SELECT data FROM dispatches {condition}", values):
            yield _DISPATCH.validate_json(data)

    def idle(self) -> Iterator[Idle]:
        return (Idle(*row) for row in self.database.execute("SELECT agent, cause, start, end FROM idle"))

    def roster(self) -> Roster:
        data = self._fact("roster")
        return Roster() if data is None else _ROSTER.validate_json(data)

    def copy_mark(self) -> str | None:
        data = self._fact("copy")
        return None if data is None else str(json.loads(data)["what"])

    def _fact(self, key: str) -> str | None:
        return schema.read_fact(self.database, key)

    def _product(self, digest: str) -> Product:
        if (product := self._products.get(digest)) is None:
            rows = self.database.execute("SELECT data FROM products WHERE digest = ?", (digest,)).fetchall()
            product = self._products[digest] = Product.model_validate_json(rows[0][0])
            self._last_parsed.append(product)
        return product


class Journal(JournalReader):
    """Only one at a time has a file open. With no path, it lives in memory. All methods raise `JournalError`."""

    def __init__(self, path: Path | None = None) -> None:
        path = path and path.expanduser().resolve()
        self.warning = ""
        """Set if it is known to be behind the real cell."""
        self.last_cursor = ""
        """That of the newest event."""
        self._run, self._last_event, self._is_older_copy = "", 0, False
        self._stored: dict[int, tuple[Product, str]] = {}
        with explained(path), ExitStack() as cleanup:
            self._lock = cleanup.enter_context(closing(sqlite_file.Lock(path))) if path else None
            had_foreign_wal = path is not None and sqlite_file.set_foreign_wal_aside(path)
            super().__init__(sqlite_file.connect_to_write(path), path)
            cleanup.callback(lambda: self.database.close())
            if schema.is_archive(self.database):
                raise JournalError("this is an archive; give the path of the cell's journal", file=str(path))
            self._stamp = stamp_in(self.database) or Stamp(secrets.token_hex(8), 0, 0)
            if path is not None and self._lock is not None:
                self._inode = path.stat().st_ino
                self._notice_older_copy(self._lock.last_stamp, had_foreign_wal)
            self.checkpoint()
            self._cleanup = cleanup.pop_all()

    def close(self) -> None:
        self.checkpoint()
        self._cleanup.close()

    def checkpoint(self) -> None:
        """Bring the journal's own file up to date with its log. It never raises, and is best called when idle."""
        if self._lock is not None and self._stamp.checkpointed < self._stamp.writes and checkpoint(self.database):
            self._stamp = self._stamp._replace(checkpointed=self._stamp.writes)
            with suppress(OSError):
                self._lock.remember(self._stamp)

    def empty_log(self) -> bool:
        """A checkpoint leaves earlier states in the log's file, and this does not. False if a reader is in the way."""
        with explained(self.path):
            self.database.execute("PRAGMA busy_timeout = 0")
            try:
                is_busy = self.database.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]
            finally:
                self.database.execute(f"PRAGMA busy_timeout = {1000 * sqlite_file.BUSY_TIMEOUT_S}")
        return not is_busy

    def reopen(self) -> None:
        """After a failure: check the file again."""
        if self.path is not None:
            with explained(self.path):
                self._require_same_file()
                fresh = sqlite_file.connect_to_write(self.path)
                self.database.close()
                self.database = fresh

    def load(self, cell: Cell) -> RestoredState:
        """What a dispatcher of this cell goes on from. Its cost does not grow with the finished work."""
        self._stored.clear()
        with explained(self.path):
            stored = self._fact("ledger")
            restored = RestoredState(_COUNTERS.validate_json(stored) if stored else Counters(secrets.token_hex(4)))
            restored.boards += self.boards("WHERE ended_at IS NULL")
            restored.boards += self.boards("WHERE ended_at IS NOT NULL ORDER BY ended_at DESC LIMIT ?", RECENT_BOARDS)
            recent = self.dispatches("WHERE settled ORDER BY rowid DESC LIMIT ?", RECENT_WORK)
            restored.dispatches += reversed([dispatch for dispatch in recent if dispatch.stage is Stage.DONE])
            restored.dispatches += self.dispatches("INDEXED BY open_dispatches WHERE NOT settled ORDER BY rowid")
            query = self.database.execute
            restored.products += [self._product(digest) for (digest,) in query("SELECT digest FROM catalog").fetchall()]
            for who, product, task, ratios in query("SELECT who, product, task, ratios FROM samples"):
                restored.samples.append(Samples(who, product, task, tuple(json.loads(ratios))))
            alerts = query("SELECT at, text FROM alerts ORDER BY rowid DESC LIMIT ?", (RECENT_ALERTS,)).fetchall()
            restored.alerts += [Alert(*row) for row in reversed(alerts)]
            restored.roster = self.roster()
            self._require_same_time_unit(cell, restored)
            restored.lots += [BinLot(*row) for row in query("SELECT station, material, lot FROM bins")]
            self._begin_run()
            if (what := self.copy_mark()) is not None:
                self._pause_on_copy(restored, what)
        return restored

    def board_named(self, name: str) -> BoardRecord | None:
        """By its id or its serial number, even if it has been archived."""
        with explained(self.path):
            return next(self.registered("WHERE id = ? OR serial = ?", name, name), None)

    def write_cell(self, cell: Cell) -> None:
        data = {key: value for key, value in cell.to_data().items() if key in Cell.model_fields}
        with self.transaction():
            self._put_fact("cell", json.dumps(data))

    def write(self, counters: Counters, records: Iterable[Record]) -> None:
        """All or nothing, and on the disk when this returns."""
        with self.transaction():
            self._put_all(counters, records)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        stamp, last_event = self._stamp._replace(writes=self._stamp.writes + 1), self._last_event
        with explained(self.path), self.database:
            self._require_same_file()
            self._put_fact("stamp", str(stamp))
            yield
        self._stamp = stamp
        if self._last_event != last_event:
            self.last_cursor = f"{self._run}-{self._last_event}"

    def _begin_run(self) -> None:
        """After a failed write too, so that the numbers of events that were rolled back are given out again."""
        self._run, self._last_event = secrets.token_hex(6), log.last_number(self.database)
        self.last_cursor = log.cursor_of(self.database, self._last_event)
        is_on_copy = self._is_older_copy or self.copy_mark() is not None
        with self.transaction():
            self.database.execute("INSERT INTO runs VALUES (?, ?, ?)", (self._run, self._last_event + 1, is_on_copy))
        self._is_older_copy = False

    def _notice_older_copy(self, last: Stamp | None, had_foreign_wal: bool) -> None:
        """With no open board and a clean stop, no goal can go to a board that has moved on: a warning is enough."""
        is_older = last is not None and last.journal == self._stamp.journal and last.writes > self._stamp.writes
        if not (is_older or had_foreign_wal) or self.copy_mark() is not None:
            return
        self._is_older_copy = True
        self.warning = f"The journal is {_PUT_BACK_BY_HAND}. It does not know the boards that were ordered since."
        if had_foreign_wal or self.database.execute("SELECT 1 FROM boards WHERE ended_at IS NULL").fetchone():
            with self.transaction():
                mark_as_copy(self.database, _PUT_BACK_BY_HAND)

    def _pause_on_copy(self, restored: RestoredState, what: str) -> None:
        open_boards = [board.id for board in restored.boards if board.ended_at is None]
        named = ", ".join(open_boards[:_MOST_BOARDS_NAMED]) + (", …" if len(open_boards) > _MOST_BOARDS_NAMED else "")
        self.warning = (
            f"The cell is paused, because its journal is {what}, and knows nothing of the work since. "
            f"Check what lies in each fixture, and what has been done of the open boards ({named or 'none'}). "
            "Report that, or scrap those boards, and then resume."
        )
        restored.counters.paused = restored.counters.catching_up = True
        restored.alerts.append(Alert(restored.counters.now, self.warning))
        told = CellEvent(
            EventKind.ALERT, restored.counters.outside_time or 0.0, restored.counters.now, detail=self.warning
        )
        with self.transaction():
            self._put_all(restored.counters, [restored.alerts[-1], told])
            self.database.execute("DELETE FROM facts WHERE key = 'copy'")

    def _put_all(self, counters: Counters, records: Iterable[Record]) -> None:
        self._put_fact("ledger", _COUNTERS.dump_json(counters, by_alias=True).decode())
        for record in records:
            self._put(record, counters.now)

    def _put(self, record: Record, now: float) -> None:
        run = self.database.execute
        match record:
            case CellEvent():
                self._put_event(record)
            case BoardRecord():
                self._put_board(record)
            case Dispatch():
                data = _DISPATCH.dump_json(record, by_alias=True).decode()
                run(
                    "INSERT INTO dispatches VALUES (:id, :settled, :data) "
                    "ON CONFLICT (id) DO UPDATE SET settled = :settled, data = :data",
                    {"id": record.id, "settled": record.settled, "data": data},
                )
            case Samples(who, product, task, ratios):
                row = (who, product, task, json.dumps(ratios), now)
                run("INSERT OR REPLACE INTO samples VALUES (?, ?, ?, ?, ?)", row)
            case BinLot(station, material, lot):
                run("INSERT OR REPLACE INTO bins VALUES (?, ?, ?)", (station, material, lot))
            case Idle(agent, cause, start, end):
                run("INSERT INTO idle VALUES (?, ?, ?, ?)", (agent, cause, start, end))
            case Alert(at, text):
                run("INSERT INTO alerts VALUES (?, ?)", (at, text))
            case Roster():
                self._put_fact("roster", _ROSTER.dump_json(record).decode())
            case Product():
                run("INSERT OR REPLACE INTO catalog VALUES (?, ?)", (record.id, self._put_product(record)))

    def _put_event(self, event: CellEvent) -> None:
        self._last_event += 1
        row = (self._last_event, event.at_s, event.board_id or None, event.kind.value, event.to_json())
        self.database.execute("INSERT INTO events VALUES (?, ?, ?, ?, ?)", row)
        for lot in {part.lot for part in event.installed if part.lot}:
            self.database.execute("INSERT OR IGNORE INTO used_lots VALUES (?, ?)", (event.board_id, lot))

    def _put_board(self, board: BoardRecord) -> None:
        digest, data = (
            self._put_product(board.product),
            _BOARD.dump_json(board, exclude={"product", "archive"}).decode(),
        )
        self.database.execute(
            "INSERT OR REPLACE INTO boards VALUES (?, ?, ?, ?)", (board.id, digest, board.ended_at, data)
        )
        self.database.execute(
            "INSERT INTO register (id, number, digest, order_id, state, serial) VALUES (?, ?, ?, ?, ?, ?) "
            "ON CONFLICT (id) DO UPDATE SET state = excluded.state, serial = excluded.serial "
            "WHERE state != excluded.state OR serial IS NOT excluded.serial",
            (board.id, board.number, digest, board.order, board.state.value, board.serial or None),
        )

    def _put_product(self, product: Product) -> str:
        """A board keeps the product that it was ordered as, whatever becomes of the files."""
        if id(product) not in self._stored:
            data = json.dumps(product.to_data())
            digest = hashlib.sha256(data.encode()).hexdigest()[:32]
            if self.database.execute("INSERT OR IGNORE INTO products VALUES (?, ?)", (digest, data)).rowcount:
                self.database.execute("INSERT OR REPLACE INTO bills VALUES (?, ?)", (digest, bill_of(product)))
            if len(self._stored) >= _PRODUCTS_REMEMBERED:
                del self._stored[next(iter(self._stored))]
            self._stored[id(product)] = (product, digest)
        return self._stored[id(product)][1]

    def _put_fact(self, key: str, data: str) -> None:
        schema.write_fact(self.database, key, data)

    def _require_same_file(self) -> None:
        """SQLite would go on writing to a file that has been deleted."""
        if self.path is not None and not (self.path.exists() and self.path.stat().st_ino == self._inode):
            raise JournalError("the journal has been moved or deleted; put it back", file=str(self.path))

    def _require_same_time_unit(self, cell: Cell, restored: RestoredState) -> None:
        before = self.cell()
        if before is not None and before.time_unit_s != cell.time_unit_s and restored.counters.boards:
            message = f"its products count in units of {before.time_unit_s:g} s; keep that unit, or start a new journal"
            raise JournalError(message, file=str(self.path))
