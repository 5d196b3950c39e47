"""A schedule as a Gantt chart, in the format that the file's suffix names."""

import os
from pathlib import Path

from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Schedule

SUFFIXES = (".html", ".htm", ".svg", ".png")


def check_gantt_path(path: Path) -> None:
    """Raise the `InputError` that `write_gantt` would, before there is a schedule to lose."""
    if path.suffix.lower() not in SUFFIXES:
        raise InputError("a chart is HTML, SVG or PNG; end the name in .html, .svg or .png", file=str(path))
    if path.is_dir():
        raise InputError("this is a folder; name a file", file=str(path))
    if not path.parent.is_dir():
        raise InputError(f"there is no folder {str(path.parent)!r}; create it first", file=str(path))
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError("this cannot be written; choose another place", file=str(path))


def write_gantt(path: Path, problem: Problem, schedule: Schedule) -> None:
    """Only the problem's agents and time unit are used, so the schedule may be the record of any run."""
    check_gantt_path(path)
    from hrc_scheduler.charts import documents  # matplotlib is slow to import

    render = {".svg": documents.as_svg, ".png": documents.as_png}.get(path.suffix.lower(), documents.as_html)
    content = render(problem, schedule)
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"cannot be written ({error.strerror}); choose another place", file=str(path)) from None
