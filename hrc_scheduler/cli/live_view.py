"""The cell at a glance, in the terminal."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from rich.console import Group, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from hrc_scheduler.cli.common import err

SHOWN_ALERTS = 3


class Glance(NamedTuple):
    now_s: float
    note: str
    agents: Sequence[tuple[str, bool, str]]
    """Each agent, whether it works, and at what or why not."""
    boards: Sequence[tuple[str, str, int, int]]
    """Each board in progress, its station, and how many of how many tasks are done."""
    boards_done: int
    alerts: Sequence[str]


class LiveView:
    """Redraws itself in a terminal. Into a pipe it prints a line whenever a board ends or something goes wrong."""

    def __init__(self, live: Live, board_count: int) -> None:
        self._live, self._board_count = live, board_count
        self._last = Glance(0, "", (), (), 0, ())

    def show(self, glance: Glance) -> None:
        if err.is_terminal:
            self._live.update(self._drawing(glance), refresh=True)
        else:
            news = [alert for alert in glance.alerts if alert not in self._last.alerts]
            news += [glance.note] if glance.note not in ("", self._last.note) else []
            news += [self._progress(glance)] if glance.boards_done != self._last.boards_done else []
            for line in news:
                err.print(f"{clock_time(glance.now_s)}  {line}")
        self._last = glance

    def note(self, text: str) -> None:
        """Keep the last picture, with this said over it."""
        self.show(self._last._replace(note=text))

    def _progress(self, glance: Glance) -> str:
        return f"{glance.boards_done} of {max(self._board_count, glance.boards_done)} boards done"

    def _drawing(self, glance: Glance) -> RenderableType:
        table = Table.grid(padding=(0, 2))
        for agent, is_working, text in glance.agents:
            mark, style = ("▶", "cyan") if is_working else ("·", "dim")
            table.add_row(Text(agent, "bold"), Text(f"{mark} {text}", style, no_wrap=True, overflow="ellipsis"))
        for board, station, done, total in glance.boards:
            row = Table.grid(padding=(0, 2))
            row.add_row(ProgressBar(total, done, width=30), Text(f"{board}: {done} of {total} tasks"))
            table.add_row(Text(station, "bold"), row)
        title = Text.assemble(
            (f"{clock_time(glance.now_s)}  {self._progress(glance)}  ", "bold"), (glance.note, "yellow")
        )
        return Group(title, table, *(Text(alert, "yellow") for alert in glance.alerts[-SHOWN_ALERTS:]))


@contextmanager
def live_view(board_count: int) -> Iterator[LiveView]:
    with Live(console=err, auto_refresh=False, transient=True) as live:
        yield LiveView(live, board_count)


def clock_time(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{second:02}"
