"""A plan as a list for spreadsheets: each agent's tasks in order."""

from pathlib import Path

from hrc_scheduler.charts.text import clock
from hrc_scheduler.formats.csv_out import write_csv
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Run, Schedule, runs_by_agent
from hrc_scheduler.model.wording import task_text

HEADER = (
    *("agent", "step", "start_time", "end_time", "station", "board", "product"),
    *("task", "instruction", "tool", "with", "start", "end"),
)
PART_COLUMNS = ("parts", "face")


def write_worklist(path: Path, problem: Problem, schedule: Schedule) -> None:
    """`start_time` and `end_time` are h:mm:ss; `start` and `end` are time units. A joint task is in both lists."""
    has_part_columns = any(task.parts or task.face for product in problem.products for task in product.tasks)

    def row(agent: str, step: int, run: Run) -> list[str | int | float]:
        product, task = problem.product_of(run.board), problem.task_of(run.board, run.task)
        times = [clock(moment * problem.time_unit_s) for moment in (run.start, run.end)]
        place = [schedule.stations[run.board], run.board, product.id]
        partner = next((other for other in run.agents if other != agent), "")
        work = [task.id, task_text(task, product), task.tool or "", partner]
        on_board = [" ".join(task.parts), task.face or ""] if has_part_columns else []
        return [agent, step, *times, *place, *work, run.start, run.end, *on_board]

    runs = runs_by_agent(schedule.tasks)
    rows = [row(agent, step, run) for agent in problem.agent_by_id for step, run in enumerate(runs.get(agent, []), 1)]
    write_csv(path, HEADER + PART_COLUMNS if has_part_columns else HEADER, rows)
