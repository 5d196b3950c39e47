"""What a footprint's holes are for. They decide what a part is: old files state no mounting, and names mislead."""

import re
from collections.abc import Sequence

from hrc_scheduler.formats.importing.boards.layout import Footprint, Land
from hrc_scheduler.formats.importing.parts import SURFACE_MOUNT

SMALLEST_SCREW_HOLE_MM = 2.1
LARGEST_VIA_MM = 0.65
THINNEST_LEAD_HOLE_MM = 0.45
MOST_PEGS = 4
HELD_BY_PEGS = f"{SURFACE_MOUNT} with plated pegs (--keep has them soldered)"
MOUNTING_HOLE = "a mounting hole"

_FILLS_A_LARGE_HOLE = re.compile(r"jack|banana|terminal|wire|turret", re.IGNORECASE)
_BARE_PAD = re.compile(r"test.?point.(thtpad|plated.hole)|net.?tie|^wirepad:", re.IGNORECASE)
_PEG_NAME = re.compile(r"(s|sh|shield|shell|m|mp|mh|mnt|mt|gnd|g|ep|tab)[_@$]?\d*|0|", re.IGNORECASE)


def pin_holes(footprint: Footprint) -> list[Land]:
    """The plated holes, without the vias that cool a surface pad."""
    plated = [land for land in footprint.lands or () if land.kind == "plated"]
    surface = {land.name for land in footprint.lands or () if land.kind == "surface"}
    if not surface:
        return plated

    def is_via(hole: Land) -> bool:
        is_suspect = hole.name in surface or not hole.name or footprint.through_hole is False
        return _drill_mm(hole) <= (LARGEST_VIA_MM if is_suspect else THINNEST_LEAD_HOLE_MM)

    return [hole for hole in plated if not is_via(hole)]


def why_no_work(footprint: Footprint, holes: Sequence[Land]) -> str:
    kinds = {land.kind for land in footprint.lands or ()}
    if not holes:
        if "surface" in kinds:
            return SURFACE_MOUNT
        return MOUNTING_HOLE if kinds == {"unplated"} else "no pins (a logo, a mark or an edge connector)"
    is_one_pin = len({hole.name for hole in holes}) == 1
    screw_holes = sum(_drill_mm(hole) >= SMALLEST_SCREW_HOLE_MM for hole in holes)
    if is_one_pin and screw_holes == 1 and not _FILLS_A_LARGE_HOLE.search(footprint.package):
        return MOUNTING_HOLE
    if _BARE_PAD.search(footprint.package) or (is_one_pin and footprint.reference.endswith("**")):
        return "a bare pad or via"
    return HELD_BY_PEGS if _are_pegs(footprint, holes) else ""


def _are_pegs(footprint: Footprint, holes: Sequence[Land]) -> bool:
    """Whether the signals are all on surface pads, and the holes only hold the part, as a USB socket's shield does."""
    signals = {
        land.name for land in footprint.lands or () if land.kind == "surface" and not _PEG_NAME.fullmatch(land.name)
    }
    numbered = {hole.name for hole in holes if not _PEG_NAME.fullmatch(hole.name)}
    if len(numbered) <= 1:
        return len(signals - numbered) >= 2
    return len(holes) <= MOST_PEGS and len(signals - numbered) > len(holes)


def _drill_mm(hole: Land) -> float:
    """A hole that states no drill is taken for a pin's."""
    return hole.drill or 1
