"""Runs our commands in this process, and the outside referee where there is one."""

import contextlib
import io
import os
import runpy
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pytest

from hrc_scheduler.cli.main import main


class Result(NamedTuple):
    status: int
    out: str
    err: str


def run_command(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err), pytest.raises(SystemExit) as ended:
        main([str(argument) for argument in arguments])
    return Result(ended.value.code or 0, out.getvalue(), err.getvalue())


def shared_path(*names):
    if not os.environ.get("HRC_SHARED"):
        pytest.skip("HRC_SHARED does not name the folder of sample files")
    return Path(os.environ["HRC_SHARED"], *names)


@cache
def referee():
    """Takes a problem's and a schedule's data, and gives the broken rules and the objective."""
    return runpy.run_path(str(shared_path("referee.py")))["judge"]
