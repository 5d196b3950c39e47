"""A schedule as a Gantt chart, in the format that the file's suffix names."""

from pathlib import Path

from hrc_scheduler.formats.writing import require_writable, write_file
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Schedule

SUFFIXES = (".html", ".htm", ".svg", ".png")


def check_gantt_path(path: Path) -> None:
    """Raise the `InputError` that `write_gantt` would, before there is a schedule to lose."""
    if path.suffix.lower() not in SUFFIXES:
        raise InputError("a chart is HTML, SVG or PNG; end the name in .html, .svg or .png", file=str(path))
    require_writable(path)


def write_gantt(path: Path, problem: Problem, schedule: Schedule) -> None:
    """Only the problem's agents and time unit are used, so the schedule may be the record of any run."""
    check_gantt_path(path)
    from hrc_scheduler.charts import documents  # matplotlib is slow to import

    render = {".svg": documents.as_svg, ".png": documents.as_png}.get(path.suffix.lower(), documents.as_html)
    write_file(path, render(problem, schedule))
