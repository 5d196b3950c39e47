"""Where the trials run: in local processes, or on a Dask cluster. Both yield each outcome as it ends."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from typing import Any

from hrc_scheduler.model.errors import InputError, NoScheduleError
from hrc_scheduler.sizing.cells import CellSize
from hrc_scheduler.sizing.study import Outcomes, Study
from hrc_scheduler.sizing.trial import try_cell

CONNECT_S = 10
WAIT_FOR_WORKERS_S = 60


def run_locally(study: Study, sizes: Sequence[CellSize], jobs: int | None = None) -> Outcomes:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(min(jobs or cores, len(sizes)), multiprocessing.get_context("spawn"), _follow_parent)
    try:
        # Ctrl-C is the parent's business. The children inherit this mask, and never see it.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            trials = [pool.submit(try_cell, study, size) for size in sizes]
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        for trial in as_completed(trials):
            yield trial.result()
    except BrokenProcessPool:
        raise NoScheduleError("a planning process died; run the command again to go on, with fewer --jobs") from None
    finally:
        for child in set(multiprocessing.active_children()) - others:
            child.terminate()
        pool.shutdown()


def _follow_parent() -> None:
    """End with the parent, even if that is killed outright."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def run_on_dask(study: Study, sizes: Sequence[CellSize], address: str) -> Outcomes:
    try:
        import distributed
    except ImportError:
        raise InputError('Dask is not installed; in the checkout, pip install ".[dask]"', place="--scheduler") from None
    dask: Any = distributed
    try:
        client = dask.Client(address, timeout=CONNECT_S, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        message = f"no Dask scheduler answers at {address} ({error}); give its address, such as tcp://127.0.0.1:8786"
        raise InputError(message, place="--scheduler") from None
    with client:
        _require_workers(client)
        try:
            for trial in dask.as_completed(
                [client.submit(try_cell, study, size, pure=False) for size in sizes], loop=client.loop
            ):
                yield trial.result()
        except (dask.KilledWorker, dask.client.CancelledError, OSError) as error:
            raise NoScheduleError(f"the Dask cluster failed ({error}); run the command again to go on") from None


def _require_workers(client: Any) -> None:
    try:
        client.wait_for_workers(1, timeout=WAIT_FOR_WORKERS_S)
    except TimeoutError:
        raise InputError("the cluster has no worker; start one with `dask worker`", place="--scheduler") from None
    # The scheduler, too, unpacks each task. The lambda travels by value, so it runs where our package is missing.
    probe = lambda: __import__("importlib.util").util.find_spec("hrc_scheduler") is not None  # noqa: E731
    has_package = {"the scheduler": client.run_on_scheduler(probe), **client.run(probe)}
    if lacking := [name for name, found in has_package.items() if not found]:
        raise InputError(
            f"hrc-scheduler is not installed on {', '.join(lacking)}; install it there", place="--scheduler"
        )
