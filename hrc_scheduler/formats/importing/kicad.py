"""Parts from a KiCad board. The pads decide what a part is: old files have no attributes, and names mislead."""

import cmath
import math
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from hrc_scheduler.formats.importing.outline import SHAPES, edge_points, number, point
from hrc_scheduler.formats.importing.parts import (
    DNP_MARK,
    MAX_PARTS,
    NOT_FITTED,
    SURFACE_MOUNT,
    Source,
    SourcePart,
    is_marked_dnp,
)
from hrc_scheduler.formats.importing.sexpr import Node, error_at, items
from hrc_scheduler.model.errors import InputError

MAX_BOARD_MB = 128
SMALLEST_SCREW_HOLE_MM = 2.1
LARGEST_VIA_MM = 0.65

_FOOTPRINTS = ("footprint", "module")
_FILLS_A_LARGE_HOLE = re.compile(r"jack|banana|terminal|wire|turret", re.IGNORECASE)
_BARE_PAD = re.compile(r"test.?point.(thtpad|plated.hole)|net.?tie", re.IGNORECASE)


def is_board(text: str) -> bool:
    return bool(re.match(r"\s*\(\s*kicad_pcb\b", text))


def read_board(path: Path, text: str) -> Source:
    try:
        parts, edge = _parts_and_edge(text)
    except InputError as error:
        raise InputError(error.message, file=str(path), place=error.place) from None
    low, high = _bounds(edge or [0j])
    if low.real == high.real or low.imag == high.imag:
        return Source(path, parts)
    corner = (low.real, -high.imag)
    parts = [
        replace(part, position=(part.position[0] - corner[0], part.position[1] - corner[1])) if part.position else part
        for part in parts
    ]
    return Source(path, parts, (high.real - low.real, high.imag - low.imag))


def _parts_and_edge(text: str) -> tuple[list[SourcePart], list[complex]]:
    parts: list[SourcePart] = []
    edge: list[complex] = []
    for item in items(text, {*_FOOTPRINTS, *SHAPES}):
        try:
            if item.word(0) in SHAPES:
                edge += edge_points(item)
            else:
                parts.append(_part(item))
                edge += [_on_board(item, place) for shape in item.all(*SHAPES) for place in edge_points(shape)]
        except (ValueError, ArithmeticError):
            raise error_at(text, item.offset, f"this {item.word(0)} has a missing or impossible measure") from None
        if len(parts) > MAX_PARTS:
            raise InputError(f"has more than the limit of {MAX_PARTS:,} footprints; import one board of the panel")
    return parts, edge


def _part(footprint: Node) -> SourcePart:
    """A part's position is the middle of its holes. The footprint's own origin is usually pin 1."""
    fields = {field.word(1).lower(): " ".join(field.word(2).split()) for field in footprint.all("fp_text", "property")}
    holes = _holes(footprint)
    low, high = _bounds([point(pad.get("at")) for pad in holes] or [0j])
    middle = _on_board(footprint, (low + high) / 2)
    return SourcePart(
        reference=fields.get("reference") or "REF",
        value=fields.get("value", "").strip("~?"),
        footprint=footprint.word(1),
        pins=len(holes) or len(footprint.all("pad")) or None,
        through_hole=bool(holes),
        position=(middle.real, -middle.imag),
        side="bottom" if footprint.get("layer")[:1] in (["B.Cu"], ["Back"]) else "top",
        left_out=NOT_FITTED if _is_not_fitted(footprint, fields) else _why_no_work(footprint, holes, fields),
    )


def _holes(footprint: Node) -> list[Node]:
    """The plated holes, without the vias that cool a surface pad."""
    surface = {name for pad in footprint.all("pad") if pad.word(2) == "smd" for name in (pad.word(1), "")}
    plated = [pad for pad in footprint.all("pad") if pad.word(2) == "thru_hole"]
    return [pad for pad in plated if pad.word(1) not in surface or _drill_mm(pad) > LARGEST_VIA_MM]


def _is_not_fitted(footprint: Node, fields: dict[str, str]) -> bool:
    """`exclude_from_bom` does not count: it is set on real parts too."""
    return (
        "dnp" in footprint.get("attr")
        or bool(DNP_MARK.search(fields.get("value", "")))
        or fields.get("dnp", "").lower() in ("1", "x", "y", "yes", "true")
        or any(is_marked_dnp(text) for name, text in fields.items() if name != "user")
    )


def _why_no_work(footprint: Node, holes: Sequence[Node], fields: dict[str, str]) -> str:
    name, kinds = footprint.word(1), {pad.word(2) for pad in footprint.all("pad")}
    if not holes:
        if "smd" in kinds:
            return SURFACE_MOUNT
        return "a mounting hole" if kinds == {"np_thru_hole"} else "no pins (a logo, a mark or an edge connector)"
    is_one_pin = len({pad.word(1) for pad in holes}) == 1
    screw_holes = sum(_drill_mm(pad) >= SMALLEST_SCREW_HOLE_MM for pad in holes)
    if is_one_pin and screw_holes == 1 and not _FILLS_A_LARGE_HOLE.search(name):
        return "a mounting hole"
    if _BARE_PAD.search(name) or (is_one_pin and fields.get("reference", "").endswith("**")):
        return "a bare pad or via"
    return ""


def _drill_mm(pad: Node) -> float:
    """A slot counts by its length. A pad that states no drill is taken for a pin's."""
    return max((number(word) for word in pad.get("drill") if word != "oval"), default=1)


def _on_board(footprint: Node, place: complex) -> complex:
    """Angles run anticlockwise on the screen, where y points down. A bottom footprint is stored mirrored already."""
    at = footprint.get("at") or ["0", "0"]
    angle = number(at[2]) if len(at) > 2 and at[2] != "unlocked" else 0
    return point(at) + place * cmath.rect(1, -math.radians(angle))


def _bounds(places: Sequence[complex]) -> tuple[complex, complex]:
    xs, ys = [place.real for place in places], [place.imag for place in places]
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))
