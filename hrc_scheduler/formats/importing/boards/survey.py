"""From a board's layout to its parts, measured from its lower left corner."""

import re
from collections.abc import Sequence
from pathlib import Path

from hrc_scheduler.formats.importing.boards.holes import pin_holes, why_no_work
from hrc_scheduler.formats.importing.boards.layout import Footprint, Land, Layout, Placement, bounds
from hrc_scheduler.formats.importing.boards.shapes import body_outline, joined
from hrc_scheduler.formats.importing.fields import stated_bin, stated_height_mm
from hrc_scheduler.formats.importing.parts import (
    DNP_MARK,
    MAX_PINS,
    NOT_FITTED,
    PinMark,
    Point,
    Source,
    SourcePart,
    is_marked_dnp,
)
from hrc_scheduler.model.errors import InputError, quoted
from hrc_scheduler.model.part import Pad

_FIRST_PIN_NAMES = ("1", "01", "A1", "P$1", "P1", "+", "K", "C", "A", "-")
_PIN_MARKS: dict[str, PinMark] = {
    **{"+": "+", "POS": "+", "-": "-", "NEG": "-"},
    **{"A": "A", "ANODE": "A", "K": "K", "CATHODE": "K"},
}


def survey(path: Path, layout: Layout) -> Source:
    """Without an outline, positions stay as the file has them."""
    low, high = bounds([place for stroke in layout.edge for place in stroke] or [0j])
    size = high - low
    if not (size.real and size.imag):
        return Source(path, [_part(footprint, 0) for footprint in layout.footprints])
    parts = [_part(footprint, low) for footprint in layout.footprints]
    holes = [_pad(hole, Placement(-low)) for hole in layout.holes]
    for footprint, part in zip(layout.footprints, parts, strict=True):
        holes += [_pad(land, _from(low, footprint)) for land in footprint.lands if land.kind == "unplated"]
        holes += part.pads if part.left_out else ()
    outline = tuple(tuple(_point(place - low) for place in stroke) for stroke in joined(layout.edge))
    return Source(path, parts, (size.real, size.imag), outline, tuple(holes))


def _part(footprint: Footprint, corner: complex) -> SourcePart:
    """A part's position is the middle of its holes. The footprint's own origin is often pin 1."""
    if len(footprint.lands) > MAX_PINS:
        raise InputError(f"{quoted(footprint.reference)} has more than the limit of {MAX_PINS:,} pads; remove it")
    placement, holes = _from(corner, footprint), pin_holes(footprint)
    low, high = bounds([hole.place for hole in holes] or [0j])
    middle = placement.place((low + high) / 2)
    body = next(filter(None, map(body_outline, footprint.drawings)), ()) if holes else ()
    first_pin = _first_pin(holes)
    return SourcePart(
        reference=" ".join(footprint.reference.split()) or "REF",
        value=" ".join(footprint.value.split()).strip("~?"),
        footprint=footprint.package,
        description=footprint.description,
        pins=len(holes) or len(footprint.lands) or None,
        through_hole=bool(holes),
        position=(middle.real, middle.imag),
        side=footprint.side,
        left_out=NOT_FITTED if _is_not_fitted(footprint) else why_no_work(footprint, holes),
        rotation_deg=_degrees(placement.rotation_deg),
        pads=tuple(_pad(hole, placement) for hole in holes),
        body=tuple(map(_point, placement.stroke(body))),
        pin_1=_point(placement.place(first_pin.place)) if first_pin else None,
        pin_1_mark=_mark(first_pin, holes) if first_pin else None,
        height_mm=footprint.height_mm if (footprint.height_mm or 0) > 0 else stated_height_mm(footprint.fields),
        bin=stated_bin(footprint.fields),
    )


def _is_not_fitted(footprint: Footprint) -> bool:
    """Being left off the parts list does not count: that is set on real parts too."""
    return (
        not footprint.fitted
        or bool(DNP_MARK.search(footprint.value))
        or footprint.fields.get("dnp", "").lower() in ("1", "x", "y", "yes", "true")
        or any(map(is_marked_dnp, (footprint.reference, *footprint.fields.values())))
    )


def _first_pin(holes: Sequence[Land]) -> Land | None:
    by_name = {hole.name.upper(): hole for hole in reversed(holes)}
    return next((by_name[name] for name in _FIRST_PIN_NAMES if name in by_name), None)


def _mark(pin: Land, holes: Sequence[Land]) -> PinMark | None:
    """The pole of a part with two leads, if the file names it. KiCad 10 appends the pin's number, as in K_1."""
    names = {hole.name.upper() for hole in holes}
    if len(names) != 2:
        return None
    if names == {"A", "C"}:
        return "K"
    return _PIN_MARKS.get(pin.name.upper()) or _PIN_MARKS.get(re.sub(r"_\d+$", "", pin.function.upper()))


def _from(corner: complex, footprint: Footprint) -> Placement:
    return footprint.placement._replace(origin=footprint.placement.origin - corner)


def _pad(land: Land, placement: Placement) -> Pad:
    """Only what differs from a plain round hole is stated, which keeps product files short."""
    size = land.size and (round(land.size[0], 3), round(land.size[1], 3))
    is_square = size is None or size[0] == size[1]
    rotation_deg = _degrees(placement.direction(land.rotation_deg)) % (90 if is_square else 180)
    known = {
        "name": land.name,
        "position": _point(placement.place(land.place)),
        "size_mm": size,
        "drill_mm": land.drill and round(min(land.drill, *size) if size and min(size) else land.drill, 3),
        "shape": "rect" if land.shape == "rect" else None,
        "rotation_deg": 0 if is_square and land.shape == "round" else rotation_deg,
    }
    try:
        return Pad.model_validate({key: value for key, value in known.items() if value})
    except ValueError:
        raise InputError(f"the pad {quoted(land.name)} has an impossible place or size; correct it") from None


def _point(place: complex) -> Point:
    return round(place.real, 3) + 0.0, round(place.imag, 3) + 0.0  # Adding zero turns -0.0 into 0.0.


def _degrees(angle: float) -> float:
    return round(angle, 3) % 360
