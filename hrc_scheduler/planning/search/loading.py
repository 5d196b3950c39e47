"""Load the kernel without ever making a solve wait for the compiler. Run as a program, this module compiles it."""

import fcntl
import os
import subprocess
import sys
import threading
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from random import Random

from hrc_scheduler.model.snapshot import EMPTY
from hrc_scheduler.planning.bounds.assessment import assess
from hrc_scheduler.planning.budget import POLL_S, Budget, Deadline
from hrc_scheduler.planning.generator import generate_problem
from hrc_scheduler.planning.heuristic.board_by_board import plan_by_priority
from hrc_scheduler.planning.instance import Instance
from hrc_scheduler.planning.search.kernel.cache import cache_folder

_loaded = threading.Event()
_compilers: list[subprocess.Popen[bytes]] = []


def load_kernel() -> None:
    """Load the kernel from the cache, or compile it. Processes take turns, so that only the first one compiles."""
    if _loaded.is_set():
        return
    folder = cache_folder()
    with Path(folder / "lock" if folder else os.devnull).open("w") as lock:
        if folder:
            fcntl.flock(lock, fcntl.LOCK_EX)
        _call_every_entry()
        if folder:
            (folder / "ready").touch()
    _loaded.set()


def is_compiled() -> bool:
    folder = cache_folder()
    return _loaded.is_set() or (folder is not None and (folder / "ready").exists())


def last_compile_error() -> str:
    """Why the last process that was to fill the cache failed, if it did."""
    folder = cache_folder()
    return (folder / "error").read_text() if folder and (folder / "error").exists() else ""


def compile_elsewhere() -> None:
    """Start a process that fills the cache and then ends, unless one is at it already."""
    if _compilers or (folder := cache_folder()) is None:
        return
    # Without the lock or the process, this solve and later ones just go on without the kernel.
    with suppress(OSError):
        with (folder / "lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        quiet, home = subprocess.DEVNULL, Path(__file__).parents[3]
        _compilers.append(
            subprocess.Popen([sys.executable, "-m", __name__], stdin=quiet, stdout=quiet, stderr=quiet, cwd=home)
        )


def wait_for_cpsat(deadline: Deadline) -> bool:
    """Import OR-Tools in another thread, so that the time limit and a stop hold. Returns whether there is time left."""
    importer = _cpsat_importer()
    while importer.is_alive() and deadline.left:
        importer.join(POLL_S)
    return bool(deadline.left)


@cache
def _cpsat_importer() -> threading.Thread:
    importer = threading.Thread(target=import_module, args=["hrc_scheduler.planning.exact"])
    importer.start()
    return importer


def _call_every_entry() -> None:
    from hrc_scheduler.planning.search.encoding import Encoding
    from hrc_scheduler.planning.search.rollout_tables import RolloutTables
    from hrc_scheduler.planning.search.rollouts import Rollouts
    from hrc_scheduler.planning.search.starts import Starts

    instance, deadline = Instance(generate_problem(boards=1), EMPTY), Deadline(Budget(work=1))
    plan = plan_by_priority(instance, "given", Random(0), deadline)
    assert plan is not None
    encoding = Encoding(instance, deadline)
    Starts(encoding, assess(instance), plan).rearranged(0, deadline)
    Rollouts(RolloutTables(encoding, deadline), seed=0).tune(0)


def _compile_for_others() -> None:
    """Nobody sees this process's output, so an error is left in the cache for the next solve to show."""
    try:
        load_kernel()
    except Exception as error:
        if folder := cache_folder():
            (folder / "error").write_text(f"{type(error).__name__}: {error}")
        raise


if __name__ == "__main__":
    os.nice(5)
    _compile_for_others()
