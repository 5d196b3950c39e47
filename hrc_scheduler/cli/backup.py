"""`hrc-scheduler backup` and `restore`."""

from pathlib import Path
from typing import Annotated

import typer

from hrc_scheduler.cli.common import out
from hrc_scheduler.execution.journal import backup as journal_backup


def backup(
    journal: Annotated[Path, typer.Argument(help="A coordinator's journal. It may be in use.", show_default=False)],
    target: Annotated[Path, typer.Argument(help="The file to write, or a folder for it.", show_default=False)],
) -> None:
    """Copy the journal of a running, stopped or crashed cell to one file."""
    copied = journal_backup.back_up(journal, target)
    out.print(f"Wrote {copied.path}. {_contents(copied)}")


def restore(
    backup: Annotated[Path, typer.Argument(help="A file that `backup` wrote.", show_default=False)],
    journal: Annotated[Path, typer.Argument(help="The cell's journal. Stop the cell first.", show_default=False)],
) -> None:
    """Put a backup in the place of a cell's journal. The cell then starts paused."""
    copied = journal_backup.restore(backup, journal)
    out.print(f"Restored {copied.path}. {_contents(copied)}")
    if copied.replaced is not None:
        out.print(f"The journal that was there is kept as {copied.replaced}.")
    out.print(
        "The backup knows nothing of the work since it was made, so the cell will start paused. "
        "Check each fixture and each open board before you resume."
    )


def _contents(copied: journal_backup.Copied) -> str:
    return f"Boards: {copied.open_boards} open, {copied.ended_boards} ended."
