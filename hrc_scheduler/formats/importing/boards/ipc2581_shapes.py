"""IPC-2581's places, pads and drawn shapes, in mm."""

from dataclasses import dataclass, field
from typing import Literal

from hrc_scheduler.formats.importing.boards import shapes
from hrc_scheduler.formats.importing.boards.layout import (
    MAX_DRAWN_POINTS,
    Land,
    LandKind,
    Placement,
    Stroke,
    bounds,
    number,
)
from hrc_scheduler.formats.importing.xml_items import Element
from hrc_scheduler.model.errors import quoted

_MM_IN = {"MILLIMETER": 1, "MM": 1, "MICRON": 0.001, "INCH": 25.4}
_ROUND = ("Circle", "Oval", "Ellipse", "Donut", "Octagon", "Hexagon")
_REFERENCES = ("StandardPrimitiveRef", "UserPrimitiveRef")
_POLYGONS = ("Polygon", "Polyline", "Cutout")
_GROUPS = ("UserSpecial", "Contour", "Outline")
_SIZED = (*_ROUND, "RectCenter", "RectRound", "RectCham", "Diamond")

_Copper = tuple[tuple[float, float] | None, Literal["round", "rect"]]


@dataclass
class Drawings:
    """Reads in the file's unit, with its dictionaries of shapes. Each dictionary may have a unit of its own."""

    mm_per_unit: float | None = None
    _strokes: dict[str, list[Stroke]] = field(default_factory=dict)
    _copper: dict[str, _Copper] = field(default_factory=dict)
    _drawn_points: int = 0

    def set_unit(self, header: Element) -> None:
        if (unit := header.get("units").upper()) not in _MM_IN:
            raise header.error(f"{quoted(unit)} is no unit of IPC-2581")
        self.mm_per_unit = _MM_IN[unit]

    def define(self, entry: Element) -> None:
        dictionary = entry.parent or entry
        own = Drawings(_MM_IN.get(dictionary.get("units").upper(), self.mm_per_unit or 1))
        self._strokes[entry.get("id")] = own.strokes(entry)
        self._copper[entry.get("id")] = own._copper_of(entry)

    def length(self, element: Element, name: str) -> float:
        if self.mm_per_unit is None:
            raise element.error("no CadHeader has stated the unit")
        return number(float(element.get(name)) * self.mm_per_unit)

    def place(self, element: Element, x: str = "x", y: str = "y") -> complex:
        return complex(self.length(element, x), self.length(element, y))

    def placement(self, owner: Element) -> Placement | None:
        """An offset applies first, then the rotation, and then the mirror, which turns x round."""
        turn = owner.first("Xform") or Element("Xform", {}, owner.line, owner)
        located = next((entry for entry in (owner.first("Location"), owner, turn) if entry and entry.get("x")), None)
        if located is None:
            return None
        angle, mirrored = number(turn.get("rotation", "0")), turn.get("mirror") in ("true", "1")
        placed = Placement(self.place(located), 180 - angle if mirrored else angle, mirrored)
        offset_x, offset_y = (self.length(turn, name) if turn.get(name) else 0 for name in ("xOffset", "yOffset"))
        return placed._replace(origin=placed.place(complex(offset_x, offset_y)))

    def land(self, pad: Element, name: str, kind: LandKind) -> Land:
        placed = self.placement(pad) or Placement()
        size, shape = self._copper_of(pad)
        return Land(name, kind, placed.origin, size, shape=shape, rotation_deg=placed.rotation_deg)

    def strokes(self, owner: Element) -> list[Stroke]:
        """All that is drawn inside an element, in the frame around it."""
        found: list[Stroke] = []
        for shape in owner.children:
            if shape.tag in (*_GROUPS, "Marking"):
                found += self.strokes(shape)
            elif shape.tag in _REFERENCES:
                found += self._defined_strokes(shape)
            elif stroke := self._stroke(shape):
                found.append(stroke)
        placed = self.placement(owner) if owner.first("Location") else None
        return [placed.stroke(stroke) for stroke in found] if placed else found

    def _defined_strokes(self, reference: Element) -> list[Stroke]:
        strokes = self._strokes.get(reference.get("id"), [])
        self._drawn_points += sum(map(len, strokes))
        if self._drawn_points > MAX_DRAWN_POINTS:
            raise reference.error(f"past the limit of {MAX_DRAWN_POINTS:,} drawn points")
        return strokes

    def _stroke(self, shape: Element) -> Stroke:
        if shape.tag in _POLYGONS:
            return self._polygon(shape)
        if shape.tag in ("Line", "Arc"):
            return self._segment(shape, self.place(shape, "startX", "startY"), self.place(shape, "endX", "endY"))
        if shape.tag not in _SIZED or not (size := self._size(shape)):
            return ()
        half = complex(*size) / 2
        return shapes.circle(0, half.real) if shape.tag == "Circle" else shapes.rectangle(-half, half)

    def _polygon(self, polygon: Element) -> Stroke:
        places: list[complex] = []
        for step in polygon.all("PolyBegin", "PolyStepSegment", "PolyStepCurve"):
            end = self.place(step)
            places += self._segment(step, places[-1], end)[1:] if places else [end]
        return tuple(places)

    def _segment(self, shape: Element, start: complex, end: complex) -> Stroke:
        if not shape.get("centerX"):
            return start, end
        is_clockwise = shape.get("clockwise", "true").lower() in ("true", "1")
        return shapes.arc_around(self.place(shape, "centerX", "centerY"), start, end, is_clockwise)

    def _size(self, shape: Element) -> tuple[float, float] | None:
        if shape.get("width") and shape.get("height"):
            return self.length(shape, "width"), self.length(shape, "height")
        across = next(
            (self.length(shape, name) for name in ("diameter", "outerDiameter", "length") if shape.get(name)), 0
        )
        return (across, across) if across else None

    def _copper_of(self, pad: Element) -> _Copper:
        for shape in pad.children:
            if shape.tag in _REFERENCES:
                return self._copper.get(shape.get("id"), (None, "round"))
            if shape.tag in _SIZED:
                return self._size(shape), "round" if shape.tag in _ROUND else "rect"
            if shape.tag in _GROUPS and (places := [place for stroke in self.strokes(shape) for place in stroke]):
                low, high = bounds(places)
                return ((high - low).real, (high - low).imag), "rect"
        return None, "round"
