"""Planners count in whole numbers. In the live cell these are ticks, a tenth of a time unit each, and now is 0."""

import math

from hrc_scheduler.model.base import MAX_TIME

TICKS = 10
_ROUNDING = 1e-6


def in_ticks(units: float) -> int:
    return min(round(units * TICKS), MAX_TIME)


def ticks_in(seconds: float, tick_s: float) -> int:
    """Rounded up, and within the planners' range however long the time is."""
    return math.ceil(max(-MAX_TIME, min(seconds / tick_s - _ROUNDING, MAX_TIME)))
