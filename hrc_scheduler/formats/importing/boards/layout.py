"""What is on a board, in terms that every CAD system shares. A place is x + iy, in mm, seen from the top with y up."""

import cmath
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from hrc_scheduler.formats.importing.parts import MAX_PARTS, MAX_PINS, Side
from hrc_scheduler.formats.importing.xml_items import Element
from hrc_scheduler.model.errors import InputError, quoted

MAX_BOARD_MB = 128
MAX_MM = 100_000
MAX_LANDS = 200_000
MAX_DRAWN_POINTS = 5_000_000

Stroke = tuple[complex, ...]
"""A line through these places."""
LandKind = Literal["plated", "unplated", "surface", "contact"]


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

    def to_own_frame(self, land: "Land") -> "Land":
        """The reverse, for a land that is given in the board's frame."""
        turned = (land.place - self.origin) / cmath.rect(1, math.radians(self.rotation_deg))
        angle = land.rotation_deg - self.rotation_deg
        if self.mirrored:
            return land._replace(place=turned.conjugate(), rotation_deg=-angle)
        return land._replace(place=turned, rotation_deg=angle)


class Land(NamedTuple):
    """A footprint's pad or hole, in the footprint's frame."""

    name: str
    kind: LandKind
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
    lands: Sequence[Land] | None
    """None if the file does not have them."""
    drawings: Sequence[tuple[Stroke, ...]] = ()
    """The layers that may show its body, the most exact first, in its own frame."""
    fields: Mapping[str, str] = field(default_factory=dict)
    description: str = ""
    height_mm: float | None = None
    fitted: bool = True
    through_hole: bool | None = None
    """What the file says, which the lands may overrule."""


@dataclass
class Layout:
    footprints: list[Footprint] = field(default_factory=list)
    edge: list[Stroke] = field(default_factory=list)
    holes: list[Land] = field(default_factory=list)
    """Those of no footprint."""
    variants: list[str] = field(default_factory=list)
    _lands: int = 0
    _drawn_points: int = 0

    def add(self, footprint: Footprint, edge: Sequence[Stroke] = ()) -> None:
        """With its share of the board's edge. Counts are of what is placed, since one package may be placed often."""
        if len(self.footprints) == MAX_PARTS:
            raise InputError(f"has more than the limit of {MAX_PARTS:,} footprints; import one board of the panel")
        lands = len(footprint.lands or ())
        self._lands += lands
        self._drawn_points += sum(len(stroke) for drawing in (*footprint.drawings, edge) for stroke in drawing)
        if lands > MAX_PINS or self._lands > MAX_LANDS or self._drawn_points > MAX_DRAWN_POINTS:
            limits = f"{MAX_PINS:,} pads in a footprint, {MAX_LANDS:,} in all, or {MAX_DRAWN_POINTS:,} drawn points"
            raise InputError(f"past the limit of {limits}; import less", place=quoted(footprint.reference))
        self.footprints.append(footprint)
        self.edge += map(footprint.placement.stroke, edge)


def number(text: str | float) -> float:
    """Raises ValueError for anything that is no measure on a board."""
    if not abs(value := float(text)) <= MAX_MM:
        raise ValueError(text)
    return value


@contextmanager
def measuring(element: Element) -> Iterator[None]:
    """Names the element if one of its numbers cannot be read."""
    try:
        yield
    except InputError:
        raise
    except (ValueError, ArithmeticError):
        raise element.error(f"this {element.tag} has a missing or impossible measure") from None


def bounds(places: Iterable[complex]) -> tuple[complex, complex]:
    """The lower left and the upper right corner."""
    xs, ys = zip(*((place.real, place.imag) for place in places), strict=True)
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))
