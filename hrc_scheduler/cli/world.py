"""`hrc-scheduler world`: the cell as a Gazebo world."""

import math
from pathlib import Path
from typing import Annotated

import typer

from hrc_scheduler.cli.common import err
from hrc_scheduler.gazebo.release import GazeboRelease
from hrc_scheduler.model.errors import InputError


def world(
    cell: Annotated[Path, typer.Argument(metavar="CELL", help="A cell file or a whole problem.", show_default=False)],
    output: Annotated[Path, typer.Option("--output", "-o", help="The SDF file to write.")] = Path("cell.sdf"),
    bridge: Annotated[Path | None, typer.Option(help="Also write this file for ros_gz_bridge.")] = None,
    gazebo: Annotated[
        GazeboRelease, typer.Option(help="harmonic also serves every later release.")
    ] = GazeboRelease.HARMONIC,
    speed: Annotated[float, typer.Option(min=0.01, max=1000, help="Times faster than life.")] = 1.0,
    arm: Annotated[
        str, typer.Option(help="ur5e, or an arm file. By default each robot's `arm`, else a generated one.")
    ] = "",
    tools: Annotated[str, typer.Option(help="The tool file of real arms. By default each robot's `tools`.")] = "",
) -> None:
    """Write the cell as a Gazebo world: benches, boards, workers, and an arm for each robot."""
    from hrc_scheduler.formats.writing import require_writable, write_file
    from hrc_scheduler.gazebo.arms import ArmChoice
    from hrc_scheduler.gazebo.world import gazebo_files_for
    from hrc_scheduler.ros.names import ros_token

    if math.isnan(speed):
        raise InputError("must be a number, such as 1", place="--speed")
    outputs = [output, bridge] if bridge else [output]
    if len({path.resolve() for path in (cell, *outputs)}) <= len(outputs):
        raise InputError("the cell, the world and the bridge file each need a name of their own", file=str(output))
    for path in outputs:
        require_writable(path)
    files = gazebo_files_for(cell, ros_token, gazebo, speed, ArmChoice(arm, tools))
    write_file(output, files.world)
    if bridge:
        write_file(bridge, files.bridge)
    err.print(f"Wrote {' and '.join(map(str, outputs))}. To look at it: {' '.join(gazebo.command)} {output}")
