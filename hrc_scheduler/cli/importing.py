"""`hrc-scheduler import`."""

from enum import Enum
from pathlib import Path
from typing import Annotated

import typer

from hrc_scheduler.cli.common import err, out
from hrc_scheduler.formats import require_writable, write_document
from hrc_scheduler.formats.importing import Imported, Options, import_products
from hrc_scheduler.formats.importing.references import expand_range, split_references
from hrc_scheduler.formats.importing.tables.columns import COLUMNS
from hrc_scheduler.formats.numbers import parse_number
from hrc_scheduler.formats.writing import is_standard_stream, require_not_an_input
from hrc_scheduler.model.errors import InputError, quoted, unknown

_UNCLEAR = "Where the files leave it open"


class Units(str, Enum):
    mm = "mm"
    mil = "mil"
    inch = "inch"


class Decimal(str, Enum):
    point = "point"
    comma = "comma"


class Mounting(str, Enum):
    through_hole = "through-hole"
    smd = "smd"


def _settles(help_text: str, metavar: str | None = None) -> object:
    return typer.Option(help=help_text, metavar=metavar, rich_help_panel=_UNCLEAR, show_default=False)


def import_files(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...", help="Boards (KiCad, Eagle, IPC-2581), parts lists, placement files or task tables."
        ),
    ],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The .yaml or .json file to write. Without it, only report.")
    ] = None,
    product_id: Annotated[
        str | None, typer.Option("--id", help="The product's id, in place of the file's name.")
    ] = None,
    group: Annotated[
        bool, typer.Option("--group", help="Make one task of parts of one value, and of neighbouring joints.")
    ] = False,
    time_unit: Annotated[float, typer.Option(metavar="SECONDS", help="The cell's time_unit_s.")] = 1,
    process: Annotated[Path | None, typer.Option(help="Your own process file: steps, times and rounds.")] = None,
    keep: Annotated[
        list[str] | None, typer.Option(metavar="REFS", help="Parts to fit, whatever the files say.")
    ] = None,
    skip: Annotated[
        list[str] | None, typer.Option(metavar="REFS", help="Parts to leave out, such as J1,R3-R5.")
    ] = None,
    variant: Annotated[str | None, typer.Option(metavar="NAME", help="The board's assembly variant.")] = None,
    review: Annotated[
        Path | None,
        typer.Option(metavar="FILE.csv", help="Write what was assumed of each part. Correct it, and import it too."),
    ] = None,
    assume: Annotated[Mounting | None, _settles("The mounting of parts where it cannot be inferred.")] = None,
    units: Annotated[Units | None, _settles("The unit of positions.")] = None,
    origin: Annotated[tuple[float, float] | None, _settles("The board's lower left corner, in mm.", "X Y")] = None,
    decimal: Annotated[Decimal | None, _settles("The decimal mark.")] = None,
    encoding: Annotated[str | None, _settles("The code page, such as cp1250.", "NAME")] = None,
    sheet: Annotated[str | None, _settles("The sheet of a workbook.", "NAME")] = None,
    column: Annotated[list[str] | None, _settles("A column's title, such as reference=Pos.", "COLUMN=TITLE")] = None,
) -> None:
    """Make products from boards, parts lists, placement files or task tables."""
    if not 0.001 <= time_unit <= 86_400:
        raise InputError("give from 0.001 to 86400 seconds", place="--time-unit")
    if origin and not all(abs(length) <= 100_000 for length in origin):
        raise InputError("give two lengths in mm, up to 100000", place="--origin")
    for written in filter(None, (output, review)):
        require_writable(written)
        require_not_an_input(written, [*files, *([process] if process else [])])
    if review and (review.suffix.lower() != ".csv" or review == output):
        raise InputError("name a file of its own that ends in .csv", place="--review")
    options = Options(
        time_unit_s=time_unit,
        process=process,
        group=group,
        product_id=product_id,
        encoding=encoding,
        decimal=None if decimal is None else "," if decimal is Decimal.comma else ".",
        units=units.value if units else None,
        origin=origin,
        sheet=sheet,
        columns=dict(map(_column_title, column or [])),
        assume=assume.value if assume else None,
        variant=variant,
        review=review,
        keep=_references(keep or []),
        skip=_references(skip or []),
    )
    results = import_products(files, options)
    report = "\n".join(line for result in results for line in _describe(result, estimated=process is None))
    if output:
        products = [result.product.to_data() for result in results]
        data = {"version": 1, "time_unit_s": parse_number(f"{time_unit:.10g}"), "products": products}
        write_document(output, data, comment=f"Times are in units of {time_unit:g} s.\n{report}")
    console = err if output and is_standard_stream(output) else out
    console.print(report)
    if review:
        console.print(f"Wrote {review}.")
    console.print(f"Wrote {output}, with times in units of {time_unit:g} s." if output else "Add --output to write it.")


def _column_title(text: str) -> tuple[str, str]:
    column, _, title = (part.strip() for part in text.partition("="))
    if not title:
        raise InputError(f"{quoted(text)} names no title; write it as reference=Pos", place="--column")
    if column.lower() not in COLUMNS:
        raise InputError(unknown("column", column, COLUMNS).message, place="--column")
    return column.lower(), title


def _references(texts: list[str]) -> frozenset[str]:
    return frozenset(name.upper() for text in texts for word in split_references(text) for name in expand_range(word))


def _describe(result: Imported, estimated: bool) -> list[str]:
    product, lines = result.product, result.report.lines()
    counts = [f"{len(product.tasks)} tasks"]
    if result.pins:
        counts.insert(0, f"{len(result.pins)} parts with {sum(result.pins.values())} pins")
        lines += ["The times are estimates; --process takes your own"] if estimated else []
    if joint := sum(task.joint_duration is not None for task in product.tasks):
        counts.append(f"{joint} with a joint time")
    if product.size_mm:
        counts.append("{:.1f} x {:.1f} mm".format(*product.size_mm))
    return [f"{product.id}: {', '.join(counts)}", *(f"  {line}" for line in lines)]
