"""The tasks of a process file of version 1, which knows no rounds."""

from collections.abc import Sequence

from hrc_scheduler.formats.process.file import Process
from hrc_scheduler.formats.process.fitting import Fitting
from hrc_scheduler.formats.process.task_data import TaskData, ToUnits, task_data


def unordered_tasks(fittings: Sequence[Fitting], process: Process, to_units: ToUnits) -> list[TaskData]:
    """Load the board, fit the parts in any order, and unload it."""
    tasks, last_of_each_part = [task_data("load", process.load, [], [], to_units)], []
    for fitting in fittings:
        before = "load"
        for name in process.route(fitting.leads):
            task_id = f"{fitting.part.reference}.{name}"
            tasks.append(task_data(task_id, process.steps[name], [fitting], [before], to_units))
            before = task_id
        last_of_each_part.append(before)
    return [*tasks, task_data("unload", process.unload, [], last_of_each_part, to_units)]
