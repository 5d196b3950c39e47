"""A part, as far as one file knows it."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from hrc_scheduler.model.part import Pad

Side = Literal["top", "bottom"]
Point = tuple[float, float]
PinMark = Literal["+", "-", "A", "K"]

MAX_PARTS = 50_000
MAX_PINS = 5_000
NOT_FITTED = "marked do-not-populate"
SURFACE_MOUNT = "surface-mount"
NO_REFERENCE = "no reference such as R1, so taken for hardware or a remark"

_TOP = ("top", "t", "toplayer", "top layer", "f.cu", "f", "front", "oben", "1")
_BOTTOM = ("bottom", "b", "bot", "bottomlayer", "bottom layer", "b.cu", "back", "unten", "2")
SIDES: dict[str, Side] = {**dict.fromkeys(_TOP, "top"), **dict.fromkeys(_BOTTOM, "bottom")}

_SHORT_MARK = r"dn[pfim]|no[ _-]?(pop|stuff|fit|load)"
_LONG_MARK = (
    r"(do[ _-]?not|don't)[ _-]?(populate|place|fit|install|mount|stuff|load)"
    r"|not[ _-]?(fitted|populated|placed|installed|mounted)|nicht bestücke?[nt]"
)
DNP_MARK = re.compile(rf"(?<![a-z0-9])({_SHORT_MARK}|{_LONG_MARK})(?![a-z0-9])", re.IGNORECASE)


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


def is_marked_dnp(remark: str) -> bool:
    """In free text a mark must stand alone: "do not fit backwards" is none."""
    return any(DNP_MARK.fullmatch(clause.strip(" +-*!.")) for clause in re.split(r"[(),;:/]| - ", remark))
