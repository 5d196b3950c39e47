"""The entry point of every node's program, so that a missing ROS gets a message and not a traceback."""

import sys
from importlib import import_module
from pathlib import Path

from hrc_scheduler.model.errors import InputError
from hrc_scheduler.ros.interfaces import ensure_ros

EXIT_BAD_INPUT = 2


def main() -> None:
    """Run the node whose module has this program's name."""
    try:
        ensure_ros()
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(EXIT_BAD_INPUT)
    import_module(f"{__package__}.{Path(sys.argv[0]).name}").main()
