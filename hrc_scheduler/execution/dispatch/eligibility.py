"""Who can still do what on a board, once refusals and failures have barred some agents."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from hrc_scheduler.execution.state.board_record import BoardRecord
from hrc_scheduler.model.cell import Cell, Mode
from hrc_scheduler.model.product import Task


def open_modes(cell: Cell, task: Task, station: str, barred: Mapping[str, Collection[str]]) -> list[Mode]:
    """A bar on a task also rules out its joint mode."""
    modes = cell.modes(task, station)
    if bars := barred.get(task.id):
        return [mode for mode in modes if len(mode.agents) == 1 and mode.agents[0] not in bars]
    return modes


def stations_for(cell: Cell, board: BoardRecord, only: str | None) -> list[str]:
    """The stations at which the rest of the board can be built: among all, or `only` that one."""
    candidates = (station for station in cell.station_by_id if only in (None, station))
    return [station for station in candidates if not any(unstaffed_tasks(cell, board, station))]


def unstaffed_tasks(cell: Cell, board: BoardRecord, station: str) -> Iterator[str]:
    """The open tasks that the agents of the station cannot do."""
    product = board.routing
    for group in set(product.partners.values()):
        tasks = [product.task_by_id[name] for name in group if name not in board.done]
        if not _can_share_out([open_modes(cell, task, station, board.barred) for task in tasks], frozenset()):
            yield from (task.id for task in tasks)


def _can_share_out(choices: Sequence[list[Mode]], taken: frozenset[str]) -> bool:
    """Tasks that start together need different agents."""
    return not choices or any(
        taken.isdisjoint(mode.agents) and _can_share_out(choices[1:], taken.union(mode.agents)) for mode in choices[0]
    )
