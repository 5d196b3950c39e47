"""`hrc-scheduler reach`."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean
from typing import Annotated

import typer
from rich.table import Table
from rich.text import Text

from hrc_scheduler.cli.common import EXIT_FAILED, err, out
from hrc_scheduler.formats import load_cell
from hrc_scheduler.formats.editing import edit_cell
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.motion import require_cobot_extra
from hrc_scheduler.motion.corrections import Timing, corrections, served_stations, timings
from hrc_scheduler.motion.robot import load_robot
from hrc_scheduler.motion.survey import Survey

LISTED = 3


def reach(
    cell_file: Annotated[Path, typer.Argument(metavar="CELL", help="A cell file.", show_default=False)],
    arm: Annotated[str, typer.Option(help="An arm file, in place of every robot's `arm`.")] = "",
    tools: Annotated[str, typer.Option(help="A tool file, in place of every robot's `tools`.")] = "",
    speed: Annotated[float, typer.Option(help="The share of its limits at which the arm moves, up to 1.")] = 1,
    exact: Annotated[bool, typer.Option("--exact", help="Plan every task as the cobot node does. Slower.")] = False,
    list_all: Annotated[bool, typer.Option("--all", help="List every task and every time.")] = False,
    write: Annotated[
        bool, typer.Option("--write", help="Write the corrected times and each robot's `stations` into the files.")
    ] = False,
) -> None:
    """Say which tasks each arm can do at each station, and how long they take. Exits with 1 if one cannot be done."""
    if not 0.01 <= speed <= 1:
        raise InputError(f"{speed:g} is not possible; give a share from 0.01 to 1", place="--speed")
    cell = load_cell(cell_file)
    if not cell.robots:
        out.print("This cell has no robot.")
        return
    require_cobot_extra()
    from hrc_scheduler.motion.surveyor import Surveyor

    robots = [load_robot(cell, agent.id, cell_file, arm=arm, tools=tools) for agent in cell.robots]
    surveys, faults = [], []
    for agent, robot in zip(cell.robots, robots, strict=True):
        assumed_tools = not (tools or agent.tools)
        with err.status(Text(f"Planning the motions of {robot.id}")):
            survey = Surveyor(cell, robot, speed=speed, exact=exact, assumed_tools=assumed_tools).survey()
        surveys.append(survey)
        _print_robot(cell, survey, arm or agent.arm, tools or agent.tools)
        _print_stations(cell, survey, list_all)
        _print_timings(timings(cell, survey), speed, list_all)
        if not (write and served_stations(cell, survey)):
            faults += _unreached(cell, survey)
        if assumed_tools:
            for reason in _lacking(cell, survey)[:LISTED]:
                out.print(f"Left out, since the tools are only the example's: {reason}")
        else:
            faults += [f"{robot.id}: {reason}" for reason in _lacking(cell, survey)]
    if write:
        written = edit_cell(cell_file, corrections(cell, surveys))
        out.print(f"Wrote {', '.join(map(str, written))}." if written else "The files are correct already.")
    for fault in faults:
        out.print(fault, style="bold")
    if faults:
        raise typer.Exit(EXIT_FAILED)


def _unreached(cell: Problem, survey: Survey) -> list[str]:
    remedy = "change the `pose` of one of them, or leave it out of the robot's `stations`"
    return [
        f"{survey.robot.id} cannot reach station {station!r}; {remedy}"
        for station in cell.stations_of(cell.agent_by_id[survey.robot.id])
        if station in survey.unreachable
    ]


def _lacking(cell: Problem, survey: Survey) -> list[str]:
    outcomes = (outcome for station in served_stations(cell, survey) for outcome in survey.outcomes[station].values())
    return list(dict.fromkeys([*filter(None, (outcome.unequipped for outcome in outcomes)), *survey.blocked]))


def _print_robot(cell: Problem, survey: Survey, arm: str | None, tools: str | None) -> None:
    robot = survey.robot
    place = ", ".join(f"{round(value, 3) + 0:g}" for value in robot.base[:3, 3])
    assumed = "" if cell.agent_by_id[robot.id].pose else " (assumed)"
    equipment = f"{arm or 'a UR5e (assumed)'} at [{place}]{assumed}, with {tools or 'the example tools (assumed)'}"
    out.print(f"{robot.id}: {equipment}", style="bold")


def _print_stations(cell: Problem, survey: Survey, list_all: bool) -> None:
    own = cell.stations_of(cell.agent_by_id[survey.robot.id])
    for station, outcomes in survey.outcomes.items():
        failed = {key: outcome.out_of_reach for key, outcome in outcomes.items() if outcome.out_of_reach}
        verdict = f"reaches {len(outcomes) - len(failed)} of {len(outcomes)} tasks"
        if not outcomes:
            verdict = survey.unreachable.get(station, "reaches the whole board")
        out.print(f"  {station}{'' if station in own else ' (not its own)'}: {verdict}")
        listed = list(outcomes if list_all else failed)[: None if list_all else LISTED]
        for key in listed:
            outcome = outcomes[key]
            result = outcome.out_of_reach or outcome.unequipped or f"{outcome.seconds:.1f} s"
            out.print(f"    {key.task} of {key.product}: {result}")
        if len(failed) > len(listed):
            out.print(f"    and {len(failed) - len(listed)} more, which --all lists")


def _print_timings(all_timings: Sequence[Timing], speed: float, list_all: bool) -> None:
    if not all_timings:
        return
    rows = defaultdict(list)
    for timing in all_timings:
        rows[timing.name if list_all else timing.kind].append(timing)
    table = Table("", box=None, pad_edge=False)
    for title in ("count", "file, mean s", "motion, mean s", "too short in the file"):
        table.add_column(title, justify="right")
    for name, group in rows.items():
        at_least = "" if all(timing.is_whole for timing in group) else "at least "
        file_s, motion_s = fmean(timing.file_s for timing in group), fmean(timing.motion_s for timing in group)
        too_short = sum(timing.file_s < timing.motion_s for timing in group)
        table.add_row(Text(name), str(len(group)), f"{file_s:.1f}", f"{at_least}{motion_s:.1f}", str(too_short))
    out.print(f"\nTimes at {speed:.0%} of full speed:")
    out.print(table)
    if unlisted := [timing.name for timing in all_timings if not timing.place]:
        out.print(f"`setups` has no row for the {', '.join(unlisted)}; add one for each, which --write then corrects.")
    out.print()
