"""`hrc-scheduler archive` and `forget`."""

import math
from pathlib import Path
from typing import Annotated

import typer

from hrc_scheduler.cli.common import out
from hrc_scheduler.execution.journal.upkeep import DAY_S, Retention
from hrc_scheduler.execution.journal.upkeep_request import keep_up
from hrc_scheduler.model.errors import InputError

Days = Annotated[float, typer.Option(metavar="DAYS", help="The age from which on, in days.", show_default=False)]


def archive(
    journal: Annotated[Path, typer.Argument(help="A coordinator's journal. It may be in use.", show_default=False)],
    older_than: Days,
    to: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The archive. By default, beside the journal.")
    ] = None,
) -> None:
    """Move old boards from a journal to an archive, in which `trace` still finds them."""
    target = str(to.expanduser().resolve()) if to else ""
    outcome = keep_up(journal, Retention(boards_s=_seconds(older_than), archive=target))
    out.print(f"Boards moved to {outcome.archive}: {outcome.archived_boards}")


def forget(
    journal: Annotated[
        Path, typer.Argument(help="A journal, which may be in use, an archive or a backup.", show_default=False)
    ],
    older_than: Days,
) -> None:
    """Take people's ids out of old records, for good. What was done to each board stays."""
    outcome = keep_up(journal, Retention(people_s=_seconds(older_than)))
    out.print(f"Records that no longer name anybody: {outcome.expired_records}")


def _seconds(days: float) -> float:
    if not (math.isfinite(days * DAY_S) and days >= 0):
        raise InputError(f"{days} is no age; give 0 or more days", place="--older-than")
    return days * DAY_S
