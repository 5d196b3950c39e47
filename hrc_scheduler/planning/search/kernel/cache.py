"""Where compiled kernels are kept: in the user's cache folder, since the package itself may be read-only."""

import hashlib
import os
import platform
import sys
import tempfile
from contextlib import suppress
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


def lasting_copy(source: Path, folder: Path) -> Path:
    """A copy of a source file in the cache folder.

    numba ties compiled code to its source file's path and date. Tied to this copy, it serves every install of the same
    kernel, and outlives a rebuild of the workspace. Where no copy can be made, the source itself will do.
    """
    copy = folder / source.name
    if not copy.exists():
        with suppress(OSError), tempfile.NamedTemporaryFile(dir=folder) as draft:
            Path(draft.name).write_bytes(source.read_bytes())
            os.link(draft.name, copy)  # It appears whole, and never replaces another process's copy.
    return copy if copy.exists() else source


def _fingerprint() -> str:
    """numba notices a change only in a function's own file, not in the files of the functions that it calls."""
    sources = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))]
    return hashlib.sha256(repr((sources, version("numba"), sys.version, _processor())).encode()).hexdigest()[:16]


def _processor() -> str:
    try:
        lines = Path("/proc/cpuinfo").read_text().splitlines()
    except OSError:
        return platform.machine()
    return next((line for line in lines if line.startswith(("flags", "Features"))), platform.machine())
