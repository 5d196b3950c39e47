"""Outside programs that some tests need."""

import os
import shutil

import pytest


def require_program(*names, in_ci=False):
    """The path of the first one that is installed. Without any the test skips, unless CI should have installed it."""
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        lacking(f"{' or '.join(names)} is not installed", in_ci=in_ci)
    return path


def lacking(reason, *, in_ci=False):
    if in_ci and os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)
