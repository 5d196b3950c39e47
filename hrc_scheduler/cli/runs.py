"""What `demo` and `simulate` share: options, the check before a run, and the summary after it."""

import math
from pathlib import Path
from typing import Annotated

import typer

from hrc_scheduler.cli.common import err, out
from hrc_scheduler.execution.replanning.request import Method
from hrc_scheduler.formats import require_writable
from hrc_scheduler.model.calendar import Calendar
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Schedule, runs_by_agent
from hrc_scheduler.model.working_time import ALWAYS, WorkingTime
from hrc_scheduler.planning import METHODS, ORDERS, solve, warm_up
from hrc_scheduler.planning.search.loading import is_compiled
from hrc_scheduler.simulation.faults import DEFAULT_RATE, Fault

DATE = "%a %Y-%m-%d %H:%M"


def finite(value: float | None) -> float | None:
    if value is not None and not math.isfinite(value):
        raise typer.BadParameter("give a number")
    return value


MethodName = Annotated[str, typer.Option("--method", metavar="|".join(METHODS), help="The planner.")]
OrderName = Annotated[str | None, typer.Option(metavar="RULE", help=f"The boards' order: {', '.join(ORDERS)}.")]
Noise = Annotated[
    float,
    typer.Option(metavar="CV", min=0, max=10, callback=finite, help="Coefficient of variation of workers' durations."),
]
TimeLimit = Annotated[
    float | None, typer.Option(metavar="SECONDS", min=0.001, callback=finite, help="The time for each replan.")
]
RunFile = Annotated[Path | None, typer.Option(metavar="RUN.json", help="Write the executed schedule here.")]
JournalFile = Annotated[Path | None, typer.Option(metavar="FILE", help="Keep the journal here, for `report`.")]
Faults = Annotated[
    list[str] | None,
    typer.Option(
        "--fault",
        metavar="NAME[=RATE]",
        help=f"Inject a fault, by default in {DEFAULT_RATE:.0%} of tasks: all, {', '.join(f.value for f in Fault)}.",
    ),
]


def require_runnable(problem: Problem, method: Method, output: Path | None, journal: Path | None) -> None:
    """Refuse now what would otherwise fail at the end, or leave the cell waiting for ever."""
    method.require_known("--")
    if output is not None:
        require_writable(output)
    if journal is not None and journal.exists():
        raise InputError("this journal exists, and would know the boards already; give a new path", file=str(journal))
    first_of_product = {board.product: board for board in problem.boards}
    solve(problem.replace(boards=tuple(first_of_product.values())), method="heuristic", order="given")


def compile_search(method: str) -> None:
    """Before the run, since a sped-up cell's clock would count hours of it."""
    if method != "heuristic" and not is_compiled():
        err.print("Compiling the planner's search. This happens once and takes about a minute.")
        warm_up()


def print_summary(problem: Problem, run: Schedule, output: Path | None, calendar: Calendar | None = None) -> None:
    """`calendar` is that of a run which began at its `start`."""
    length_s = run.makespan * problem.time_unit_s
    hours = calendar.working_time(calendar.start_timestamp, calendar.start_timestamp) if calendar else ALWAYS
    out.print(
        f"Built {len(run.stations)} of {len(problem.boards)} boards in {len(run.tasks)} tasks; no rule was broken."
    )
    out.print(f"Makespan: {run.makespan:.1f} time units ({length_s / 60:.1f} min)")
    if calendar:
        start, end = (calendar.local(calendar.start_timestamp + seconds) for seconds in (0, length_s))
        out.print(f"Working time: {hours.between(0, length_s) / 60:.1f} min, from {start:{DATE}} to {end:{DATE}}")
    out.print("Idle: " + ", ".join(f"{agent} {idle:.1f}" for agent, idle in _idle_times(problem, run, hours).items()))
    if output is not None:
        out.print(f"Wrote {output}")


def _idle_times(problem: Problem, run: Schedule, hours: WorkingTime) -> dict[str, float]:
    """In time units of working time."""

    def worked(start: float, end: float) -> float:
        return hours.between(start * problem.time_unit_s, end * problem.time_unit_s) / problem.time_unit_s

    work = runs_by_agent(run.tasks)
    busy = {agent: sum(worked(task.start, task.end) for task in work.get(agent, [])) for agent in problem.agent_by_id}
    return {agent: worked(0, run.makespan) - time for agent, time in busy.items()}
