"""`solve`: plan a problem file."""

import gc
import math
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event, Thread
from typing import Annotated

import typer

from hrc_scheduler import planning
from hrc_scheduler.charts.gantt import check_gantt_path, write_gantt
from hrc_scheduler.charts.worklist import write_worklist
from hrc_scheduler.cli.common import EXIT_INTERRUPTED, ProblemFile, Seed, err, out
from hrc_scheduler.cli.solve_report import headline, print_report
from hrc_scheduler.formats import load_problem, require_writable, write_document
from hrc_scheduler.model.errors import InputError, NoScheduleError
from hrc_scheduler.model.schedule import Schedule
from hrc_scheduler.planning.heuristic.board_order import DEFAULT_ORDER
from hrc_scheduler.planning.search.loading import last_compile_error
from hrc_scheduler.planning.solver import preload, require_known

START_UP_S = 1.3
"""Starting Python, loading libraries and reading the file take from the time limit once they last longer than this."""
PROGRESS_EVERY_S = 2.0


def solve(
    problem_file: ProblemFile,
    method: Annotated[str, typer.Option(help=f"{', '.join(planning.METHODS)}.")] = "auto",
    order: Annotated[
        str, typer.Option(help=f"The order of boards in the paper's methods: {', '.join(planning.ORDERS)}.")
    ] = DEFAULT_ORDER,
    time_limit: Annotated[float, typer.Option(min=0, metavar="SECONDS", help="For the whole solve.")] = 10,
    work: Annotated[
        int | None,
        typer.Option(
            min=0,
            help="A fixed amount of work in place of the time limit, for a repeatable plan; 1000 is about a second.",
        ),
    ] = None,
    threads: Annotated[int, typer.Option(min=1, max=64, help="How many cores to use.")] = 2,
    seed: Seed = 0,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write the schedule: .json, .yaml or .csv.")
    ] = None,
    gantt: Annotated[Path | None, typer.Option(help="Draw a Gantt chart: .html, .svg or .png.")] = None,
    csv: Annotated[Path | None, typer.Option(help="Write a work list for spreadsheets.")] = None,
) -> None:
    """Plan a problem, and say what limits the plan. Ctrl-C returns the best plan so far."""
    require_known(method, order)
    if not math.isfinite(time_limit):
        raise InputError("give a number of seconds", place="--time-limit")
    _check_outputs(problem_file, [path for path in (output, gantt, csv) if path])
    if gantt:
        check_gantt_path(gantt)
    problem = load_problem(problem_file)
    with _stop_on_interrupt() as stop:
        if not preload(method):
            err.print(_why_plans_are_weaker())
        gc.freeze()  # Collecting among the libraries' objects would stall the solve, and the exit by half a second.
        budget = planning.Budget(_less_start_up(time_limit), work, threads, stop)
        try:
            with _progress() as on_plan:
                schedule = planning.solve(
                    problem, budget=budget, method=method, order=order, seed=seed, on_plan=on_plan
                )
        except NoScheduleError as error:
            if stop.is_set() and not error.proved:
                err.print("stopped before any schedule was found")
                raise typer.Exit(EXIT_INTERRUPTED) from None
            raise
    if output and output.suffix.lower() != ".csv":
        write_document(output, schedule.to_data())
    elif output:
        write_worklist(output, problem, schedule)
    if csv:
        write_worklist(csv, problem, schedule)
    if gantt:
        write_gantt(gantt, problem, schedule)
    print_report(problem, schedule)
    written = [str(path) for path in (output, csv, gantt) if path]
    out.print(f"\nwrote {', '.join(written)}" if written else "\nSave the plan with --output, --csv or --gantt.")


def _less_start_up(time_limit: float) -> float:
    """Until now this thread has only computed, so its processor time is the age of the process."""
    return max(time_limit / 2, time_limit - max(0, time.thread_time() - START_UP_S))


def _check_outputs(problem_file: Path, outputs: list[Path]) -> None:
    taken = {problem_file.resolve()}
    for path in outputs:
        if path.resolve() in taken:
            raise InputError("this command already reads or writes that file; choose another name", file=str(path))
        taken.add(path.resolve())
        require_writable(path)


@contextmanager
def _stop_on_interrupt() -> Iterator[Event]:
    stop = Event()
    usual = signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, usual)


@contextmanager
def _progress() -> Iterator[Callable[[Schedule], None]]:
    """A line for the best plan every few seconds, whether or not it has changed."""
    best: list[Schedule] = []
    done, began = Event(), time.monotonic()

    def report() -> None:
        pause = PROGRESS_EVERY_S
        while not done.wait(pause):
            elapsed = time.monotonic() - began
            err.print(f"{elapsed:5.0f} s  {headline(best[0]) if best else 'looking for a first plan'}")
            pause = max(PROGRESS_EVERY_S, elapsed / 10)

    def on_plan(schedule: Schedule) -> None:
        best[:] = [schedule]

    reporter = Thread(target=report)
    reporter.start()
    try:
        yield on_plan
    finally:
        done.set()
        reporter.join()


def _why_plans_are_weaker() -> str:
    if error := last_compile_error():
        return f"The fast search could not be compiled, so plans are weaker. See docs/install.md. The cause: {error}"
    return "The fast search is being compiled, which takes about a minute. Until then plans are weaker."
