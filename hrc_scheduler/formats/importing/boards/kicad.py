"""The layout of a KiCad board, from version 4 on."""

import re

from hrc_scheduler.formats.importing.boards.kicad_shapes import SHAPES, place, stroke
from hrc_scheduler.formats.importing.boards.layout import (
    Footprint,
    Land,
    LandKind,
    Layout,
    Placement,
    Stroke,
    number,
)
from hrc_scheduler.formats.importing.boards.sexpr import Node, error_at, items
from hrc_scheduler.model.errors import InputError, quoted

_EDGE = "Edge.Cuts"
_BODY_LAYERS = ("Fab", "SilkS", "CrtYd")
_LAND_KINDS: dict[str, LandKind] = {
    "thru_hole": "plated",
    "np_thru_hole": "unplated",
    "smd": "surface",
}


def is_board(text: str) -> bool:
    return bool(re.match(r"\s*\(\s*kicad_pcb\b", text))


def read_layout(text: str, variant: str | None) -> Layout:
    layout = Layout()
    for item in items(text, {"footprint", "module", "variants", *SHAPES}):
        try:
            if item.word(0) == "variants":
                layout.variants += [entry.first("name") for entry in item.all("variant")]
            elif item.word(0) in SHAPES:
                layout.edge += [stroke(item)] if item.first("layer") == _EDGE else []
            else:
                layout.add(_footprint(text, item, variant), _drawing(item, _EDGE))
                layout.variants += [entry.first("name") for entry in item.all("variant")]
        except InputError:
            raise
        except (ValueError, ArithmeticError):
            raise error_at(text, item.offset, f"this {item.word(0)} has a missing or impossible measure") from None
    return layout


def _footprint(text: str, node: Node, variant: str | None) -> Footprint:
    fields = {entry.word(1).lower(): entry.word(2) for entry in node.all("fp_text", "property")}
    fields.pop("user", None)
    flags = node.get("attr")
    fitted = "dnp" not in flags
    for entry in node.all("variant"):
        if variant is not None and entry.first("name").casefold() == variant.casefold():
            fields |= {change.first("name").lower(): change.first("value") for change in entry.all("field")}
            fitted = entry.first("dnp") == "no" if entry.all("dnp") else fitted
    reference = fields.pop("reference", "")
    if (placement := _placement(node)) is None:
        raise error_at(text, node.offset, f"the footprint {quoted(reference)} has no placement")
    lands = [_land(pad, placement) for pad in node.all("pad")]
    is_bottom = node.first("layer") in ("B.Cu", "Back")
    layers = [f"{'B' if is_bottom else 'F'}.{layer}" for layer in _BODY_LAYERS]
    has_holes = any(land.kind == "plated" for land in lands)
    return Footprint(
        reference=reference,
        value=fields.pop("value", ""),
        package=node.word(1),
        placement=placement,
        side="bottom" if is_bottom else "top",
        lands=lands,
        drawings=[_drawing(node, layer) for layer in layers] if has_holes else (),
        fields=fields,
        height_mm=_height_mm(node),
        fitted=fitted,
        through_hole=False if "smd" in flags else True if "through_hole" in flags else None,
    )


def _placement(footprint: Node) -> Placement | None:
    """A footprint on the bottom is stored mirrored already. KiCad 11 writes `transform` in place of `at`."""
    for transform in footprint.all("transform"):
        scale_x, scale_y = map(number, transform.get("scale") or ("1", "1"))
        rotation_deg = number(transform.first("rotate") or "0")
        return Placement(place(transform.get("translate")), rotation_deg, scale=(scale_x, scale_y))
    at = footprint.get("at")
    return Placement(place(at), _angle(at)) if at else None


def _angle(at: list[str]) -> float:
    return number(at[2]) if len(at) > 2 and at[2] != "unlocked" else 0


def _land(pad: Node, placement: Placement) -> Land:
    """A pad's place is stored in the footprint's frame, but its angle in the board's."""
    at, size = pad.get("at") or ["0", "0"], place(pad.get("size") or ["0", "0"])
    width, height = abs(size.real * placement.scale[0]), abs(size.imag * placement.scale[1])
    drills = [abs(number(word)) for word in pad.get("drill") if word != "oval"]
    return Land(
        name=pad.word(1),
        kind=_LAND_KINDS.get(pad.word(2), "contact"),
        place=place(at),
        size=(width, width if pad.word(3) == "circle" else height) if size else None,
        drill=max(drills, default=None),
        shape="round" if pad.word(3) in ("circle", "oval") else "rect",
        rotation_deg=_angle(at) - placement.rotation_deg,
        function=pad.first("pinfunction"),
    )


def _drawing(footprint: Node, layer: str) -> tuple[Stroke, ...]:
    return tuple(stroke(shape) for shape in footprint.all(*SHAPES) if shape.first("layer") == layer)


def _height_mm(footprint: Node) -> float | None:
    """Its own height, or that of an extruded 3D body."""
    stated = [footprint.first("height"), *(model.first("overall_height") for model in footprint.all("model"))]
    return next((number(text) for text in stated if text), None)
