"""Where compiled kernels are kept: in the user's cache folder, since the package itself may be read-only."""

import hashlib
import os
import platform
import sys
import tempfile
from functools import cache
from importlib.metadata import version
from pathlib import Path


@cache
def cache_folder() -> Path | None:
    """A folder for this very kernel on this machine, or None if nothing is writable."""
    homes = [os.environ.get("NUMBA_CACHE_DIR"), os.environ.get("XDG_CACHE_HOME"), os.path.expanduser("~/.cache")]  # noqa: PTH111
    roots = [Path(home, "hrc_scheduler") for home in homes if home and Path(home).is_absolute()]
    for root in [*roots, Path(tempfile.gettempdir(), f"hrc_scheduler-{os.getuid()}")]:
        try:
            root.mkdir(0o700, parents=True, exist_ok=True)
            # Loading a kernel runs its code, so never take one from a folder that somebody else has made.
            if root.stat().st_uid == os.getuid() and os.access(root, os.W_OK):
                (folder := root / _fingerprint()).mkdir(exist_ok=True)
                return folder
        except OSError:
            continue
    return None


def _fingerprint() -> str:
    """numba notices a change only in a function's own file, not in the files of the functions that it calls."""
    sources = [
        (path, path.stat().st_mtime_ns, path.stat().st_size) for path in sorted(Path(__file__).parent.glob("*.py"))
    ]
    return hashlib.sha256(repr((sources, version("numba"), sys.version, _processor())).encode()).hexdigest()[:16]


def _processor() -> str:
    try:
        lines = Path("/proc/cpuinfo").read_text().splitlines()
    except OSError:
        return platform.machine()
    return next((line for line in lines if line.startswith(("flags", "Features"))), platform.machine())
