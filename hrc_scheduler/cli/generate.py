"""`generate`: draw a random problem."""

import json
from pathlib import Path
from typing import Annotated

import typer

from hrc_scheduler.cli.common import Seed, out
from hrc_scheduler.formats import require_writable, write_document
from hrc_scheduler.model.cell import MAX_STATIONS
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.planning.generator import generate_problem
from hrc_scheduler.planning.shop_generator import generate_shop_order


def generate(
    boards: Annotated[int, typer.Option(min=1, max=1000, help="One board is a large one, as in the paper.")] = 10,
    workers: Annotated[int, typer.Option(min=1, max=100, help="Each gets a station.")] = 2,
    robots: Annotated[int, typer.Option(min=0, max=100)] = 1,
    category: Annotated[
        int,
        typer.Option(
            min=1,
            max=3,
            help="1: the robot has a few tasks of its own. 2: most tasks are shared, at very different speeds. "
            "3: all are shared, at similar speeds.",
        ),
    ] = 2,
    shop: Annotated[
        bool,
        typer.Option("--shop", help="An order of real size instead: three products of 25 to 190 parts, in seconds."),
    ] = False,
    fixtures: Annotated[int, typer.Option(min=1, max=4, help="With --shop: stations for each worker.")] = 1,
    seed: Seed = 0,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A .json or .yaml file; else JSON is printed.")
    ] = None,
) -> None:
    """Draw a random problem by the recipe of the paper's section 6.1, or an order of real size."""
    if fixtures > 1 and not shop:
        raise InputError("the paper's recipe has one station for each worker; add --shop", place="--fixtures")
    if workers * fixtures > MAX_STATIONS:
        raise InputError(f"a cell has at most {MAX_STATIONS} stations; give fewer", place="--fixtures")
    if output:
        require_writable(output)
    if shop:
        problem = generate_shop_order(boards, workers=workers, robots=robots, fixtures=fixtures, seed=seed)
    else:
        problem = generate_problem(boards, workers, robots, category, seed)
    if output is None:
        typer.echo(json.dumps(problem.to_data()))
        return
    write_document(output, problem.to_data())
    tasks = sum(len(problem.product_of(board.id).tasks) for board in problem.boards)
    out.print(f"wrote {output}: {tasks} tasks")
