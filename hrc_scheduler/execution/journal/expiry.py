"""Taking people's ids out of old records, with the texts that may name them. What was done to each board stays."""

import json
import sqlite3
from typing import NamedTuple

from hrc_scheduler.execution.journal import schema
from hrc_scheduler.execution.journal.older_work import robots_of

_ROWS_SEARCHED_AT_ONCE = 5000
_IS_ROBOT = "IN (SELECT value FROM json_each(:robots))"


class Rule(NamedTuple):
    table: str
    is_old: str
    column: str = ""
    cleaned: str = ""
    """What the column is to hold. Without it, the row is deleted."""

    @property
    def is_due(self) -> str:
        return f"{self.is_old} AND {self.column} != {self.cleaned}" if self.cleaned else self.is_old


# The supervisor's reasons for a hold, a rework or a scrap are part of the board's record.
_KEEPS_DETAIL = "kind IN ('board_held', 'board_reworked', 'board_scrapped', 'task_done', 'cell_state')"
RULES = (
    Rule(
        "events",
        "at < :before",
        "data",
        f"""json_remove(data, '$.person_id',
            iif(json_extract(data, '$.by_robot'), '$.nothing', '$.agent_id'),
            iif({_KEEPS_DETAIL}, '$.nothing', '$.detail'))""",
    ),
    Rule(
        "dispatches",
        "settled AND json_extract(data, '$.ended_at') < :before",
        "data",
        f"""json_replace(data, '$.person', '', '$.note', '', '$.question', '',
            iif(json_extract(data, '$.agent') {_IS_ROBOT}, '$.nothing', '$.agent'), '{schema.ANONYMOUS}')""",
    ),
    Rule(
        "boards",
        "ended_at < :before",
        "data",
        "json_replace(data, '$.failures', json('{}'), '$.barred', json('{}'), '$.barred_people', json('{}'))",
    ),
    Rule("idle", f"end < :before AND agent != '' AND agent NOT {_IS_ROBOT}", "agent", f"'{schema.ANONYMOUS}'"),
    Rule("alerts", "at < :before"),
    Rule("samples", f"at < :before AND who != '' AND who NOT {_IS_ROBOT}"),
)


def find_due(database: sqlite3.Connection, rule: Rule, before: float, after_row: int) -> list[int]:
    """The next rows that the rule would change; none once there are no more. No one read holds up a checkpoint."""
    query = f"SELECT rowid FROM {rule.table} WHERE rowid > :row AND rowid <= :row + {_ROWS_SEARCHED_AT_ONCE}"
    values = _values(database, before)
    first, last = database.execute(
        f"SELECT (SELECT min(rowid) FROM {rule.table}), (SELECT max(rowid) FROM {rule.table})"
    ).fetchone()
    for row in range(max(after_row, (first or 1) - 1), last or 0, _ROWS_SEARCHED_AT_ONCE):
        if due := database.execute(f"{query} AND {rule.is_due} ORDER BY rowid", values | {"row": row}).fetchall():
            return [found for (found,) in due]
    return []


def apply(database: sqlite3.Connection, rule: Rule, before: float, rows: list[int]) -> int:
    """Returns how many rows have changed. The caller commits."""
    action = f"UPDATE {rule.table} SET {rule.column} = {rule.cleaned}" if rule.cleaned else f"DELETE FROM {rule.table}"
    statement = f"{action} WHERE rowid IN (SELECT value FROM json_each(:rows)) AND {rule.is_old}"
    return database.execute(statement, _values(database, before) | {"rows": json.dumps(rows)}).rowcount


def expire_all(database: sqlite3.Connection, before: float) -> int:
    """In a file that no coordinator is using. Returns how many rows have changed."""
    changed = 0
    for rule in RULES:
        rows = [0]
        while rows := find_due(database, rule, before, rows[-1]):
            with database:
                changed += apply(database, rule, before, rows)
    return changed


def _values(database: sqlite3.Connection, before: float) -> dict[str, object]:
    return {"before": before, "robots": json.dumps(sorted(robots_of(database)))}
