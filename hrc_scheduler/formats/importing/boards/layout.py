"""What is on a board, in terms that every CAD system shares. A place is x + iy, in mm, seen from the top with y up."""

import cmath
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from hrc_scheduler.formats.importing.parts import MAX_PARTS, Side
from hrc_scheduler.model.errors import InputError

MAX_BOARD_MB = 128
MAX_MM = 100_000

Stroke = tuple[complex, ...]
"""A line through these places."""


class Placement(NamedTuple):
    """From a footprint's own frame to the board's: scale, mirror in the x axis, rotate anticlockwise, then move."""

    origin: complex = 0j
    rotation_deg: float = 0
    mirrored: bool = False
    scale: tuple[float, float] = (1, 1)

    def place(self, local: complex) -> complex:
        scaled = complex(local.real * self.scale[0], local.imag * self.scale[1])
        turn = cmath.rect(1, math.radians(self.rotation_deg))
        return self.origin + (scaled.conjugate() if self.mirrored else scaled) * turn

    def stroke(self, local: Stroke) -> Stroke:
        return tuple(map(self.place, local))

    def direction(self, local_deg: float) -> float:
        return self.rotation_deg + (-local_deg if self.mirrored else local_deg)


class Land(NamedTuple):
    """A footprint's pad or hole, in the footprint's frame."""

    name: str
    kind: Literal["plated", "unplated", "surface", "contact"]
    place: complex
    size: tuple[float, float] | None = None
    drill: float | None = None
    """A slot counts by its length."""
    shape: Literal["round", "rect"] = "round"
    rotation_deg: float = 0
    function: str = ""
    """The schematic's name for the pin, such as K."""


@dataclass(frozen=True)
class Footprint:
    reference: str
    value: str
    package: str
    placement: Placement
    side: Side
    lands: Sequence[Land]
    drawings: Sequence[tuple[Stroke, ...]] = ()
    """The layers that may show its body, the most exact first, in its own frame."""
    fields: Mapping[str, str] = field(default_factory=dict)
    description: str = ""
    height_mm: float | None = None
    fitted: bool = True
    through_hole: bool | None = None
    """What the file says, which the lands may overrule."""
    in_parts_list: bool = True


@dataclass
class Layout:
    footprints: list[Footprint] = field(default_factory=list)
    edge: list[Stroke] = field(default_factory=list)
    holes: list[Land] = field(default_factory=list)
    """Those of no footprint."""
    variants: list[str] = field(default_factory=list)
    remarks: dict[str, list[str]] = field(default_factory=dict)

    def add(self, footprint: Footprint) -> None:
        if len(self.footprints) == MAX_PARTS:
            raise InputError(f"has more than the limit of {MAX_PARTS:,} footprints; import one board of the panel")
        self.footprints.append(footprint)


def number(text: str | None) -> float:
    """Raises ValueError for anything that is no measure on a board."""
    if not abs(value := float(text or "")) <= MAX_MM:
        raise ValueError(text)
    return value


def bounds(places: Iterable[complex]) -> tuple[complex, complex]:
    """The lower left and the upper right corner."""
    xs, ys = zip(*((place.real, place.imag) for place in places), strict=True)
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))
