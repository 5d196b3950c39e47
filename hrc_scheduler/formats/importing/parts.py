"""A part, as far as one file knows it."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from hrc_scheduler.model.part import Pad

Side = Literal["top", "bottom"]
Point = tuple[float, float]
Leads = Literal["axial", "radial", "rigid"]
PinMark = Literal["+", "-", "A", "K"]

MAX_PARTS = 50_000
MAX_PINS = 5_000
NOT_FITTED = "marked do-not-populate"
SURFACE_MOUNT = "surface-mount"
NO_REFERENCE = "no reference such as R1, so taken for hardware or a remark"

_TOP = ("top", "t", "toplayer", "top layer", "topside", "top side", "f.cu", "f", "front", "oben", "1")
_BOTTOM = (
    "bottom",
    "b",
    "bot",
    "bottomlayer",
    "bottom layer",
    "bottomside",
    "bottom side",
    "b.cu",
    "back",
    "unten",
    "2",
)
SIDES: dict[str, Side] = {**dict.fromkeys(_TOP, "top"), **dict.fromkeys(_BOTTOM, "bottom")}


@dataclass(frozen=True)
class SourcePart:
    reference: str
    value: str = ""
    footprint: str = ""
    description: str = ""
    pins: int | None = None
    through_hole: bool | None = None
    position: Point | None = None
    """In mm, seen from the top, with y up."""
    side: Side | None = None
    left_out: str = ""
    """Why it needs no work, if it does not."""
    rotation_deg: float | None = None
    """The direction of its package's x axis: anticlockwise, seen from the top, on either side."""
    pads: tuple[Pad, ...] = ()
    """Its through-hole pads, in the frame of `position`. So are `body` and `pin_1`."""
    body: tuple[Point, ...] = ()
    pin_1: Point | None = None
    pin_1_mark: PinMark | None = None
    """The pole at `pin_1` of a part with two leads, if the file names it."""
    height_mm: float | None = None
    """Only if the file states it."""
    bin: str = ""
    device: str = ""
    """Its name in the schematic's library."""
    through_hole_by_heading: bool | None = None
    leads: Leads | None = None
    assumed: tuple[str, ...] = ()
    """Each guess about it, as the report says it."""

    @property
    def lead_form(self) -> Leads:
        """Every part that is fitted has one."""
        assert self.leads
        return self.leads

    @property
    def is_doubtful(self) -> bool:
        return not self.left_out and any(remark.startswith("Doubtful") for remark in self.assumed)

    def assuming(self, remark: str) -> "SourcePart":
        return replace(self, assumed=(*self.assumed, remark))


@dataclass(frozen=True)
class Source:
    """The parts of one file."""

    path: Path
    parts: list[SourcePart]
    size_mm: Point | None = None
    """Known only from a board's outline, whose corner the positions then count from."""
    outline: tuple[tuple[Point, ...], ...] = ()
    holes: tuple[Pad, ...] = ()
    """Those that belong to no part that is fitted."""
    variants: tuple[str, ...] = ()
