"""A part as the process sees it."""

from dataclasses import dataclass

from hrc_scheduler.formats.process.file import Leads
from hrc_scheduler.model.part import Part, Point


@dataclass(frozen=True, eq=False)
class Fitting:
    """A part that is to be fitted."""

    part: Part
    leads: Leads
    kind: tuple[object, ...]
    """The same for parts that the worker takes from one bin."""

    @property
    def pins(self) -> int:
        return self.part.pins or 0

    @property
    def height_mm(self) -> float:
        return self.part.height_mm or 0

    @property
    def places(self) -> list[Point]:
        """Its pads, or where those are not known, its position."""
        if self.part.pads:
            return [pad.position for pad in self.part.pads]
        return [self.part.position] if self.part.position else []
