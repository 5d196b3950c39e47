"""`generate`: draw a random problem."""

import json
from pathlib import Path
from typing import Annotated

import typer

from hrc_scheduler.cli.common import Seed, out
from hrc_scheduler.formats import require_writable, write_document
from hrc_scheduler.planning.generator import generate_problem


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
    seed: Seed = 0,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A .json or .yaml file; else JSON is printed.")
    ] = None,
) -> None:
    """Draw a random problem by the recipe of the paper's section 6.1."""
    if output:
        require_writable(output)
    problem = generate_problem(boards, workers, robots, category, seed)
    if output is None:
        typer.echo(json.dumps(problem.to_data()))
        return
    write_document(output, problem.to_data())
    out.print(f"wrote {output}: {sum(len(product.tasks) for product in problem.products)} tasks")
