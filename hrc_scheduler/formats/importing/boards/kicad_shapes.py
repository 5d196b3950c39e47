"""KiCad's drawn shapes as strokes. In its files y points down."""

import cmath
import math

from hrc_scheduler.formats.importing.boards import shapes
from hrc_scheduler.formats.importing.boards.layout import Stroke, number
from hrc_scheduler.formats.importing.boards.sexpr import Node

_KINDS = ("line", "rect", "poly", "arc", "circle", "curve", "ellipse", "ellipse_arc")
SHAPES = tuple(f"{owner}_{kind}" for owner in ("gr", "fp") for kind in _KINDS)


def place(words: list[str]) -> complex:
    x, y = words[:2]
    return complex(number(x), -number(y))


def stroke(shape: Node) -> Stroke:
    match shape.word(0)[3:]:
        case "line":
            return place(shape.get("start")), place(shape.get("end"))
        case "rect":
            return shapes.rectangle(place(shape.get("start")), place(shape.get("end")))
        case "arc":
            return _arc(shape)
        case "circle":
            centre = place(shape.get("center"))
            return shapes.circle(centre, abs(place(shape.get("end")) - centre))
        case "curve":
            first, second, third, fourth = _corners(shape)
            return shapes.bezier(first, second, third, fourth)
        case "poly":
            corners = _corners(shape)
            return corners + corners[:1]
        case _:
            return _ellipse(shape)


def _corners(shape: Node) -> Stroke:
    pieces = [piece for points in shape.all("pts") for piece in points.all("xy", "arc")]
    strokes = [_arc(piece) if piece.word(0) == "arc" else (place(piece.words[1:]),) for piece in pieces]
    return tuple(corner for stroke in strokes for corner in stroke)


def _arc(arc: Node) -> Stroke:
    """Up to KiCad 5 an arc is a centre, a start and a clockwise angle. Since then it is three points."""
    start, end = place(arc.get("start")), place(arc.get("end"))
    if not arc.get("mid"):
        return shapes.arc(start, end, -math.radians(number(arc.first("angle"))))
    return shapes.arc_through(start, place(arc.get("mid")), end)


def _ellipse(shape: Node) -> Stroke:
    """A circle, squeezed and turned. Its angles run clockwise."""
    major, minor = number(shape.first("major_radius")), number(shape.first("minor_radius"))
    tilt, start, end = (
        math.radians(number(shape.first(name) or "0")) for name in ("rotation_angle", "start_angle", "end_angle")
    )
    round_arc = shapes.arc(0, cmath.rect(major, -start), -((end - start) % math.tau or math.tau))
    centre, turn = place(shape.get("center")), cmath.rect(1, -tilt)
    return tuple(centre + complex(point.real, point.imag * minor / major) * turn for point in round_arc)
