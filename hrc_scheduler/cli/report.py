"""`hrc-scheduler report`."""

from pathlib import Path
from typing import Annotated

import typer
from rich import box
from rich.table import Column, Table
from rich.text import Text

from hrc_scheduler.charts.gantt import check_gantt_path, write_gantt
from hrc_scheduler.cli.common import out
from hrc_scheduler.cli.live_view import clock_time
from hrc_scheduler.execution.journal.report import WORK, ShiftReport, read_report
from hrc_scheduler.execution.state.board_record import Phase

SHORTEST_SHOWN_S = 0.5


def report(
    journal: Annotated[Path, typer.Argument(help="A coordinator's journal. It may be in use.", show_default=False)],
    gantt: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the work as HTML, SVG or PNG.")] = None,
    tasks: Annotated[int, typer.Option(min=0, help="How many tasks to list, the furthest from their plan first.")] = 10,
) -> None:
    """Show throughput, idle time and its causes, and planned against real durations."""
    if gantt is not None:
        check_gantt_path(gantt)
    shift = read_report(journal)
    boards = shift.boards
    open_boards = boards[Phase.ACTIVE] + boards[Phase.ON_HOLD]
    out.print(f"Boards: {boards[Phase.DONE]} done, {boards[Phase.SCRAPPED]} scrapped, {open_boards} open")
    out.print(f"Tasks: {len(shift.done)} done, {shift.failed_tries} tries not done, {shift.open_tasks} under way")
    out.print(f"Throughput: {shift.boards_per_hour:.1f} boards an hour, over {clock_time(shift.span_s)}")
    if shift.time_off_s >= SHORTEST_SHOWN_S:
        out.print(f"All times are working time: {clock_time(shift.time_off_s)} of breaks and off hours are left out.")
    if shift.lateness_s:
        late = [seconds for seconds in shift.lateness_s if seconds > 0]
        amounts = f", by {clock_time(sum(late))} in all and {clock_time(max(late))} at most" if late else ""
        out.print(f"Late: {len(late)} of {len(shift.lateness_s)} finished boards with a due time{amounts}")
    if shift.done:
        out.print(_time_table(shift), _duration_table(shift, tasks), soft_wrap=False)
    if gantt is not None:
        write_gantt(gantt, shift.cell, shift.schedule())
        out.print(f"Wrote {gantt}")


def _table(title: str, words: list[str], figures: list[str]) -> Table:
    columns = [*(Column(Text(name)) for name in words), *(Column(Text(name), justify="right") for name in figures)]
    return Table(
        *columns, title=f"\n{title}", title_justify="left", title_style="bold", box=box.SIMPLE_HEAD, show_edge=False
    )


def _time_table(shift: ShiftReport) -> Table:
    table = _table("Work and idle time", ["Agent", "Work, or idle for"], ["Time", "Share"])
    for agent, uses in shift.time_spent.items():
        for use, seconds in sorted(uses.items(), key=lambda entry: (entry[0] != WORK, -entry[1])):
            if use == WORK or seconds >= SHORTEST_SHOWN_S:
                share = seconds / shift.span_s if shift.span_s else 0
                table.add_row(Text(agent if use == WORK else ""), use, clock_time(seconds), f"{share:.1%}")
    return table


def _duration_table(shift: ShiftReport, count: int) -> Table:
    table = _table("Planned against real durations", ["Product", "Task", "By"], ["Done", "Planned", "Real", "Ratio"])

    def add(words: tuple[str, str, str], times_done: int, planned_s: float, real_s: float) -> None:
        ratio = f"{real_s / planned_s:.2f}" if planned_s else ""
        table.add_row(*map(Text, words), str(times_done), f"{planned_s:.1f} s", f"{real_s:.1f} s", ratio)

    for who in dict.fromkeys(timing.who for timing in shift.timings):
        theirs = [timing for timing in shift.timings if timing.who == who]
        done = sum(timing.times_done for timing in theirs)
        planned_s = sum(timing.planned_s * timing.times_done for timing in theirs) / done
        add(("all", "all", who), done, planned_s, sum(timing.real_s * timing.times_done for timing in theirs) / done)
    for timing in sorted(shift.timings, key=lambda t: -t.times_done * abs(t.real_s - t.planned_s))[:count]:
        add(timing[:3], *timing[3:])
    return table
