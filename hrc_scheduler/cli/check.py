"""`hrc-scheduler check`."""

from pathlib import Path
from typing import Annotated

import typer

from hrc_scheduler.cli.common import EXIT_FAILED, ProblemFile, out
from hrc_scheduler.formats import load_problem, load_schedule
from hrc_scheduler.model import checker
from hrc_scheduler.model.objective import objective_terms, weigh


def check(
    problem_file: ProblemFile,
    schedule_file: Annotated[Path, typer.Argument(metavar="SCHEDULE", help="A plan or a recorded run.")],
) -> None:
    """Judge a schedule by the rules. Prints each broken rule, and exits with 1 if there is one."""
    problem, schedule = load_problem(problem_file), load_schedule(schedule_file)
    if violations := checker.check(problem, schedule):
        out.print("\n".join(map(str, violations)))
        out.print(f"invalid: {len(violations)} broken {'rule' if len(violations) == 1 else 'rules'}")
        raise typer.Exit(EXIT_FAILED)
    objective = weigh(problem, objective_terms(problem, schedule.tasks, schedule.stations))
    out.print(f"valid: makespan {schedule.makespan:.10g}, objective {objective:.10g}")
