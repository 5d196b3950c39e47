"""The product of a board whose parts are known."""

from collections.abc import Sequence

from hrc_scheduler.formats.document import validate
from hrc_scheduler.formats.importing.describing import describe, rounded_pads, rounded_points
from hrc_scheduler.formats.importing.merging import empty_holes
from hrc_scheduler.formats.importing.options import Options
from hrc_scheduler.formats.importing.parts import Point, Source, SourcePart
from hrc_scheduler.formats.importing.report import ImportReport
from hrc_scheduler.formats.importing.rounding import Rounding
from hrc_scheduler.formats.process.file import Process
from hrc_scheduler.formats.process.fitting import Fitting
from hrc_scheduler.formats.process.rounds import split_into_rounds
from hrc_scheduler.formats.process.sequence import tasks_in_rounds
from hrc_scheduler.formats.process.task_data import TaskData
from hrc_scheduler.formats.process.unordered import unordered_tasks
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.product import MAX_TASKS, Product


def board_product(
    product_id: str,
    parts: Sequence[SourcePart],
    size_mm: Point | None,
    board: Sequence[Source],
    process: Process,
    options: Options,
    report: ImportReport,
) -> Product:
    too_many = InputError(f"{len(parts):,} parts make more than the limit of {MAX_TASKS:,} tasks; split them")
    if len(parts) > MAX_TASKS or _fewest_tasks(parts, process, options.group) > MAX_TASKS:
        raise too_many
    fittings = describe(parts, process, report)
    tasks = _tasks(fittings, process, options, report)
    if len(tasks) > MAX_TASKS:
        raise too_many
    if not size_mm:
        report.add("No positions, so no safety distance applies; add the board or a placement file")
    elif not any(source.size_mm for source in board) and any(task.get("face") == "bottom" for task in tasks):
        report.add("The board's size is an estimate; correct `size_mm` before a real robot works on the turned board")
    data = {
        "id": product_id,
        "tasks": tasks,
        "size_mm": size_mm and rounded_points([size_mm])[0],
        "outline": [rounded_points(line) for source in board for line in source.outline],
        "holes": rounded_pads(hole for source in board for hole in empty_holes(source, parts)),
        "parts": [fitting.part for fitting in fittings],
    }
    return validate(Product, {key: value for key, value in data.items() if value or key == "id"})


def _fewest_tasks(parts: Sequence[SourcePart], process: Process, grouped: bool) -> int:
    """A quick count, so that too large a board is refused before the long work."""
    if not grouped:
        return sum(len(process.route(part.lead_form)) for part in parts)
    one_of_each_value = {part.value: part for part in parts}.values()
    return sum(len(process.inserting_steps(part.lead_form)) for part in one_of_each_value)


def _tasks(fittings: Sequence[Fitting], process: Process, options: Options, report: ImportReport) -> list[TaskData]:
    rounding = Rounding(options.time_unit_s)
    if process.has_rounds:
        rounds = split_into_rounds(fittings, process)
        for number, round_ in enumerate(rounds, 1):
            references = (fitting.part.reference for fitting in round_.fittings)
            report.add(f"Round {number}, {round_.side} side, up to {round_.tallest_mm:g} mm", *references)
        tasks = tasks_in_rounds(rounds, process, rounding.units, grouped=options.group)
    else:
        report.add("The process file has no rounds, so parts go in any order; add `version: 2` to it for rounds")
        tasks = unordered_tasks(fittings, process, rounding.units)
    if not options.group:
        report.add("Each step of each part is a task; --group makes fewer tasks, of a size that suits a worker")
    rounding.state(report)
    return tasks
