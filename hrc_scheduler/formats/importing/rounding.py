"""Seconds to whole time units."""

import math
from dataclasses import dataclass

from hrc_scheduler.formats.importing.report import ImportReport
from hrc_scheduler.model.base import MAX_TIME
from hrc_scheduler.model.errors import InputError

_NOISE = 1e-9


@dataclass
class Rounding:
    """Rounds times, and remembers by how much."""

    unit_s: float
    changed: int = 0
    worst_s: float = 0

    def units(self, seconds: float) -> int:
        """The nearest whole unit, with halves rounded up. Work that takes any time takes at least one unit."""
        if seconds / self.unit_s > MAX_TIME:
            raise InputError(f"{seconds:g} s is above the limit of {MAX_TIME:,} time units; check it and --time-unit")
        units = max(math.floor(seconds / self.unit_s + 0.5 + _NOISE), int(seconds > 0))
        if (error := abs(units * self.unit_s - seconds)) > _NOISE * max(seconds, 1):
            self.changed += 1
            self.worst_s = max(self.worst_s, error)
        return units

    def state(self, report: ImportReport) -> None:
        if self.changed:
            report.add(
                f"Rounded {self.changed} of the times to the nearest unit of {self.unit_s:g} s (never to 0), "
                f"by at most {self.worst_s:.3g} s; --time-unit sets a finer one"
            )
