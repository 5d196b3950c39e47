"""The entry point: finds the command and turns errors into messages and exit codes."""

import io
import sys
from importlib import import_module

import typer

from hrc_scheduler.model.errors import InputError, NoScheduleError

# Command name: its module in this package, and its function there.
COMMANDS = {
    "demo": ("demo", "demo"),
    "init": ("init", "init"),
    "import": ("importing", "import_files"),
    "generate": ("generate", "generate"),
    "solve": ("solve", "solve"),
    "check": ("check", "check"),
    "simulate": ("simulate", "simulate"),
    "sweep": ("sweep", "sweep"),
    "report": ("report", "report"),
    "trace": ("trace", "trace"),
    "archive": ("upkeep", "archive"),
    "forget": ("upkeep", "forget"),
    "backup": ("backup", "backup"),
    "restore": ("backup", "restore"),
    "teach": ("teach", "teach"),
    "reach": ("reach", "reach"),
    "world": ("world", "world"),
}


def build_app(arguments: list[str]) -> typer.Typer:
    """Only the command that is asked for is imported, since start-up time counts."""
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback(help="Plan and run a human-robot assembly cell.")(lambda: None)
    wanted = arguments[:1] if arguments and arguments[0] in COMMANDS else list(COMMANDS)
    for name in wanted:
        module, function = COMMANDS[name]
        app.command(name)(getattr(import_module(f"{__package__}.{module}"), function))
    return app


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # An id such as Zoë must not crash an ASCII terminal.
    try:
        build_app(arguments)(arguments, prog_name="hrc-scheduler")
    except (InputError, NoScheduleError) as error:
        _fail(error)


def _fail(error: InputError | NoScheduleError) -> None:
    # Imported only now: the consoles take longer to load than `trace` takes to run.
    from hrc_scheduler.cli.common import EXIT_BAD_INPUT, EXIT_FAILED, err

    is_bad_input = isinstance(error, InputError)
    err.print(f"error: {error}" if is_bad_input else str(error))
    sys.exit(EXIT_BAD_INPUT if is_bad_input else EXIT_FAILED)
