"""The host's steady clock, on which lags run, so that setting the time of day cannot shorten one."""

import secrets
import time
from functools import cache
from pathlib import Path

from hrc_scheduler.execution.clock import SteadyTime


def steady_now() -> SteadyTime:
    return SteadyTime(_boot_id(), time.monotonic())


@cache
def _boot_id() -> str:
    """Without Linux's, no reading of an earlier process is trusted."""
    try:
        return Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    except OSError:
        return secrets.token_hex(8)
