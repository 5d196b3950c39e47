"""From a board's layout to its parts, measured from its lower left corner."""

from pathlib import Path

from hrc_scheduler.formats.importing.boards.holes import pin_holes, why_no_work
from hrc_scheduler.formats.importing.boards.layout import Footprint, Land, Layout, Placement, Stroke, bounds
from hrc_scheduler.formats.importing.boards.poles import first_pin, pole
from hrc_scheduler.formats.importing.boards.shapes import body_outline, joined
from hrc_scheduler.formats.importing.fields import says_not_fitted, stated_bin, stated_height_mm
from hrc_scheduler.formats.importing.parts import (
    NOT_FITTED,
    Point,
    Source,
    SourcePart,
)
from hrc_scheduler.model.errors import InputError, quoted
from hrc_scheduler.model.part import Pad

_SMALLEST_BODY_SHARE = 0.25
_PERHAPS_BARE = "Doubtful: a single hole, which may be a bare pad, kept as a part (else give --skip)"


def survey(path: Path, layout: Layout) -> Source:
    """Without an outline, positions stay as the file has them."""
    low, high = bounds([place for stroke in layout.edge for place in stroke] or [0j])
    size = high - low
    variants = tuple(dict.fromkeys(layout.variants))
    if not (size.real and size.imag):
        return Source(path, [_part(footprint, 0) for footprint in layout.footprints], variants=variants)
    parts = [_part(footprint, low) for footprint in layout.footprints]
    holes = [_pad(hole, Placement(-low)) for hole in layout.holes]
    for footprint, part in zip(layout.footprints, parts, strict=True):
        holes += [_pad(land, _from(low, footprint)) for land in footprint.lands or () if land.kind == "unplated"]
        holes += part.pads if part.left_out else ()
    outline = tuple(tuple(_point(place - low) for place in stroke) for stroke in joined(layout.edge))
    return Source(path, parts, (size.real, size.imag), outline, tuple(holes), variants)


def _part(footprint: Footprint, corner: complex) -> SourcePart:
    """A part's position is the middle of its holes. The footprint's own origin is often pin 1."""
    placement, holes = _from(corner, footprint), pin_holes(footprint)
    low, high = bounds([hole.place for hole in holes] or [0j])
    middle = footprint.placement.place((low + high) / 2) - corner
    body = _body(footprint, span=abs(high - low)) if holes else ()
    pin = first_pin(holes)
    has_lands = footprint.lands is not None
    if not footprint.fitted or says_not_fitted(footprint.reference, footprint.value, footprint.fields):
        left_out = NOT_FITTED
    else:
        left_out = why_no_work(footprint, holes) if has_lands else ""
    return SourcePart(
        reference=" ".join(footprint.reference.split()) or "REF",
        value=" ".join(footprint.value.split()).strip("~?"),
        footprint=footprint.package,
        description=footprint.description,
        pins=len(holes) or len(footprint.lands or ()) or None,
        through_hole=bool(holes) if has_lands else footprint.through_hole,
        position=(middle.real, middle.imag),
        side=footprint.side,
        left_out=left_out,
        rotation_deg=_degrees(placement.rotation_deg),
        pads=tuple(_pad(hole, placement) for hole in holes),
        body=tuple(map(_point, placement.stroke(body))),
        pin_1=_point(placement.place(pin.place)) if pin else None,
        pin_1_mark=pole(pin, holes, footprint) if pin else None,
        height_mm=footprint.height_mm if (footprint.height_mm or 0) > 0 else stated_height_mm(footprint.fields),
        bin=stated_bin(footprint.fields),
        assumed=(_PERHAPS_BARE,) if len(holes) == 1 else (),
    )


def _body(footprint: Footprint, span: float) -> Stroke:
    """From the first drawing that shows more than a mark, such as a dot at pin 1."""
    for outline in filter(None, map(body_outline, footprint.drawings)):
        low, high = bounds(outline)
        if abs(high - low) > _SMALLEST_BODY_SHARE * span:
            return outline
    return ()


def _from(corner: complex, footprint: Footprint) -> Placement:
    return footprint.placement._replace(origin=footprint.placement.origin - corner)


def _pad(land: Land, placement: Placement) -> Pad:
    """Only what differs from a plain round hole is stated, which keeps product files short."""
    has_copper = land.size and max(land.size) >= (land.drill or 0)
    size = (round(land.size[0], 3), round(land.size[1], 3)) if land.size and has_copper else None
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
