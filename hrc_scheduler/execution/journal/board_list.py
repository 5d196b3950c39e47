"""The journal's boards, a page at a time."""

from collections.abc import Collection
from typing import NamedTuple

from hrc_scheduler.execution.journal.store import JournalReader
from hrc_scheduler.execution.state.board_record import BoardRecord, Progress


class BoardFilter(NamedTuple):
    """An empty field lets every board through."""

    order: str = ""
    states: Collection[Progress] = ()
    lot: str = ""


class BoardPage(NamedTuple):
    boards: list[BoardRecord]
    has_more: bool
    counts: dict[Progress, int]
    """Of all the boards that pass the filter, whatever their state."""


def list_boards(journal: JournalReader, wanted: BoardFilter, after: int, limit: int) -> BoardPage:
    """Those whose number is above `after`, in their order of arrival. Archived ones are among them."""
    conditions: list[str] = ["1"]
    values: list[object] = []
    if wanted.order:
        conditions.append("order_id = ?")
        values.append(wanted.order)
    if wanted.lot:
        conditions.append("id IN (SELECT board FROM used_lots WHERE lot = ?)")
        values.append(wanted.lot)
    counting = f"SELECT state, count(*) FROM register WHERE {' AND '.join(conditions)} GROUP BY state"
    counts = {Progress(state): count for state, count in journal.database.execute(counting, values)}
    if wanted.states:
        conditions.append(f"state IN ({', '.join('?' * len(wanted.states))})")
        values += [state.value for state in wanted.states]
    page = f"WHERE {' AND '.join(conditions)} AND number > ? ORDER BY number LIMIT ?"
    boards = list(journal.registered(page, *values, after, limit + 1))
    return BoardPage(boards[:limit], len(boards) > limit, counts)
