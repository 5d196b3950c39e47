"""`hrc-scheduler sweep`."""

import json
import math
import re
import signal
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from itertools import product, starmap
from pathlib import Path
from typing import Annotated

import typer
from rich import box
from rich.progress import MofNCompleteColumn, Progress
from rich.table import Table

from hrc_scheduler.charts.text import clock, printable
from hrc_scheduler.cli.common import EXIT_FAILED, EXIT_INTERRUPTED, ProblemFile, Seed, err, out
from hrc_scheduler.formats import load_problem, require_writable
from hrc_scheduler.formats.csv_out import write_csv
from hrc_scheduler.formats.writing import is_standard_stream, require_not_an_input, write_file
from hrc_scheduler.model.errors import InputError, quoted, unknown
from hrc_scheduler.planning import METHODS
from hrc_scheduler.planning.search.loading import is_compiled
from hrc_scheduler.sizing.cells import CellSize
from hrc_scheduler.sizing.progress import SavedOutcomes
from hrc_scheduler.sizing.study import Outcomes, Study, TrialResult

MAX_OF_A_KIND = 50
PLOT_FORMATS = ("png", "svg", "pdf")


def sweep(
    problem_file: ProblemFile,
    workers: Annotated[str, typer.Option(metavar="COUNTS", help="Numbers of workers, such as 1-4 or 2,4,6.")] = "1-4",
    robots: Annotated[str, typer.Option(metavar="COUNTS", help="Numbers of robots.")] = "0-2",
    fixtures: Annotated[
        str | None,
        typer.Option(metavar="COUNTS", help="Numbers of stations for each worker; by default as in the file."),
    ] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Write the table to this CSV file.")] = None,
    plot: Annotated[Path | None, typer.Option(help="Draw it in this .png, .svg or .pdf file.")] = None,
    method: Annotated[str, typer.Option(metavar="|".join(METHODS), help="The planner.")] = "auto",
    time_limit: Annotated[float, typer.Option(min=0, metavar="SECONDS", help="Planning time for each cell.")] = 2,
    noise: Annotated[float, typer.Option(min=0, max=2, metavar="CV", help="How uneven the workers' pace is.")] = 0.25,
    runs: Annotated[int, typer.Option(min=0, max=10_000, help="Runs at uneven pace for each cell.")] = 10,
    seed: Seed = 0,
    jobs: Annotated[int | None, typer.Option(min=1, help="Local processes; by default, one a core.")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    fresh: Annotated[bool, typer.Option("--fresh", help="Do not resume from an earlier run.")] = False,
) -> None:
    """Compare cells with different numbers of workers, robots and fixtures on one order."""
    from hrc_scheduler.sizing.runners import run_locally, run_on_dask

    fixture_counts = [None] if fixtures is None else _counts(fixtures, "--fixtures", least=1)
    sizes = list(starmap(CellSize, product(_counts(workers, "--workers"), _counts(robots, "--robots"), fixture_counts)))
    _check_options(problem_file, output, plot, method, time_limit + noise)
    problem = load_problem(problem_file)
    if not problem.boards:
        raise InputError("there is nothing to compare on; add boards", file=str(problem_file), place="boards")
    study = Study(json.dumps(problem.to_data()), method, time_limit, noise, runs, seed)
    run = partial(run_on_dask, study, address=scheduler) if scheduler else partial(run_locally, study, jobs=jobs)
    if method == "auto" and not scheduler and not is_compiled():
        err.print("The fast search is compiled first. That happens once, and takes about a minute.")
    outcomes = _gather(sizes, run, SavedOutcomes(study), fresh)
    console = err if output and is_standard_stream(output) else out
    console.print(_table(outcomes, problem.time_unit_s), soft_wrap=False)
    console.print(f"{len(problem.boards)} boards; times are h:mm:ss.")
    if runs:
        console.print(f"Uneven pace: the makespan's 10th to 90th percentile over {runs} runs at noise {noise:g}.")
    if not problem.walk_time and any((size.fixtures or 0) > 1 for size in sizes):
        console.print("The file has no walk_time, so going from one fixture to another takes a worker no time.")
    if output:
        _write_table(output, outcomes, problem.time_unit_s)
    if plot:
        from hrc_scheduler.sizing.plot import plot as draw

        write_file(plot, draw(outcomes, problem.time_unit_s, plot.suffix[1:].lower()))
    if all(outcome.makespan is None for outcome in outcomes):
        raise typer.Exit(EXIT_FAILED)


def _counts(text: str, option: str, least: int = 0) -> list[int]:
    counts: set[int] = set()
    for piece in text.replace(" ", "").split(","):
        match = re.fullmatch(r"(\d{1,9})(?:[-–](\d{1,9}))?", piece)
        if not match or not least <= int(match[1]) <= int(match[2] or match[1]) <= MAX_OF_A_KIND:
            raise InputError(
                f"cannot use {quoted(text)}; give counts from {least} to {MAX_OF_A_KIND}, such as 1-4 or 2,4",
                place=option,
            )
        counts.update(range(int(match[1]), int(match[2] or match[1]) + 1))
    return sorted(counts)


def _check_options(problem_file: Path, output: Path | None, plot: Path | None, method: str, numbers: float) -> None:
    if method not in METHODS:
        raise unknown("method", method, METHODS, ("--method",))
    if not math.isfinite(numbers):
        raise InputError("give a finite number", place="--time-limit or --noise")
    if plot and plot.suffix[1:].lower() not in PLOT_FORMATS:
        raise InputError("cannot draw this kind of file; name a .png, .svg or .pdf", file=str(plot))
    for path in filter(None, (output, plot)):
        require_writable(path)
        require_not_an_input(path, [problem_file])


def _gather(
    sizes: list[CellSize], run: Callable[[list[CellSize]], Outcomes], saved: SavedOutcomes, fresh: bool
) -> list[TrialResult]:
    done = {} if fresh else {size: outcome for size in sizes if (outcome := saved.get(size))}
    if done:
        err.print(f"Resuming: {len(done)} of {len(sizes)} cells are done already (--fresh starts over).")
    if not (to_do := [size for size in sizes if size not in done]):
        return [done[size] for size in sizes]
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    on_terminate = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with (
            Progress(*columns, console=err, transient=True, disable=not err.is_terminal) as bar,
            closing(run(to_do)) as outcomes,
        ):
            cells = bar.add_task("Cells", total=len(sizes), completed=len(done))
            for outcome in outcomes:
                saved.save(outcome)
                done[outcome.size] = outcome
                bar.advance(cells)
                if not err.is_terminal:
                    err.print(f"{len(done)}/{len(sizes)} done: {outcome.size}")
    except KeyboardInterrupt:
        err.print(f"Interrupted after {len(done)} of {len(sizes)} cells. The same command goes on from here.")
        raise typer.Exit(EXIT_INTERRUPTED) from None
    finally:
        signal.signal(signal.SIGTERM, on_terminate)
    return [done[size] for size in sizes]


def _size_cells(outcome: TrialResult) -> list[str]:
    return [str(number) for number in outcome.size if number is not None]


def _table(outcomes: Sequence[TrialResult], unit_s: float) -> Table:
    def time(units: float | None) -> str:
        return "" if units is None else clock(units * unit_s)

    def share(fraction: float | None) -> str:
        return "" if fraction is None else f"{fraction:.0%}"

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, padding=0)
    counts = ("Workers", "Robots", "Fixtures\neach")[: len(_size_cells(outcomes[0]))]
    for title in (*counts, "Makespan", "Boards\nan hour", "Workers\nbusy", "Robots\nbusy", "Uneven pace"):
        table.add_column(title, justify="right", no_wrap=True)
    if has_reasons := any(outcome.reason for outcome in outcomes):
        table.add_column("Why not", overflow="fold")
    for cell in outcomes:
        table.add_row(
            *_size_cells(cell),
            time(cell.makespan) or "none",
            "" if cell.boards_per_hour is None else f"{cell.boards_per_hour:.2f}",
            share(cell.worker_utilisation),
            share(cell.robot_utilisation),
            "" if cell.uneven_p10 is None else f"{time(cell.uneven_p10)}-{time(cell.uneven_p90)}",
            *([printable(cell.reason)] if has_reasons else []),
        )
    return table


def _write_table(path: Path, outcomes: Sequence[TrialResult], unit_s: float) -> None:
    def tidy(value: object) -> object:
        return value if not isinstance(value, float) else int(value) if value.is_integer() else round(value, 4)

    columns = [name for name in TrialResult.model_fields if name != "fixtures" or outcomes[0].fixtures]
    rows = [[*(tidy(getattr(outcome, name)) for name in columns), tidy(unit_s)] for outcome in outcomes]
    write_csv(path, [*columns, "time_unit_s"], rows)
