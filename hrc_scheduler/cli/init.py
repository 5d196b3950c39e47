"""`hrc-scheduler init`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from hrc_scheduler.cli.common import err, out
from hrc_scheduler.formats.starter import starter_cell
from hrc_scheduler.formats.writing import is_standard_stream, require_not_an_input, write_file
from hrc_scheduler.model.errors import InputError


def init(
    products: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[PRODUCT...]", help="Files from `import`. Without any, the cell gets a small example."),
    ] = None,
    output: Annotated[Path, typer.Option("--output", "-o", help="The YAML file to write.")] = Path("cell.yaml"),
    workers: Annotated[int, typer.Option(min=1, max=50, help="Workers.")] = 2,
    fixtures: Annotated[
        int, typer.Option(min=1, max=26, help="Stations for each worker. With two, the cobot solders at the other.")
    ] = 1,
    robots: Annotated[int, typer.Option(min=0, max=50, help="Robots.")] = 1,
    boards: Annotated[int, typer.Option(min=1, max=10_000, help="Boards of each product.")] = 4,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """Write a commented starter cell with an order, ready to solve and run."""
    for path in products or []:
        if not path.is_file():
            raise InputError("there is no such product file; to name the file to write, use --output", file=str(path))
    if output.suffix.lower() == ".json":
        raise InputError("a starter has comments, which JSON cannot hold; name a .yaml file", file=str(output))
    require_not_an_input(output, products or [])
    if output.is_file() and not force and not is_standard_stream(output):
        raise InputError("exists already; choose another --output, or replace it with --force", file=str(output))
    folder = Path() if is_standard_stream(output) else output.parent
    write_file(output, starter_cell(products or [], folder, workers, robots, boards, fixtures))
    console = err if is_standard_stream(output) else out
    console.print(f"Wrote {output}. Edit it to match your cell, then: hrc-scheduler solve {shlex.quote(str(output))}")
