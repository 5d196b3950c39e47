"""Curves as strokes, and outlines from strokes."""

import cmath
import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import shapely

from hrc_scheduler.formats.importing.boards.layout import Stroke

_SAG_MM = 0.04  # How far a chord may be from its arc.
_MOST_STEPS = 90
_CURVE_STEPS = 32
_GAP_MM = 0.06  # Strokes that end twice this close together are meant to meet.
_MOST_BODY_CORNERS = 64
_MOST_PLACES_TO_TRACE = 2_000
_LEAST_CLOSED_SHARE = 0.4


def rectangle(corner: complex, opposite: complex) -> Stroke:
    return corner, complex(opposite.real, corner.imag), opposite, complex(corner.real, opposite.imag), corner


def arc(centre: complex, start: complex, angle: float) -> Stroke:
    """`angle` radians anticlockwise. It keeps the places farthest along each axis, so that a board's size is exact."""
    radius, first = cmath.polar(start - centre)
    turned = min(abs(angle), math.tau)
    widest_step = 2 * math.acos(1 - _SAG_MM / radius) if radius > 4 * _SAG_MM else math.pi / 2
    steps = min(math.ceil(turned / widest_step), _MOST_STEPS) or 1
    sense = math.copysign(1, angle)
    to_axes = [sense * (quarter * math.pi / 2 - first) % math.tau for quarter in range(4)]
    turns = {turned * step / steps for step in range(steps + 1)} | {turn for turn in to_axes if turn < turned}
    return tuple(centre + cmath.rect(radius, first + sense * turn) for turn in sorted(turns))


def circle(centre: complex, radius: float) -> Stroke:
    return arc(centre, centre + radius, math.tau)


def arc_through(start: complex, middle: complex, end: complex) -> Stroke:
    to_middle, to_end = middle - start, end - start
    turn = (to_middle.conjugate() * to_end).imag
    if abs(turn) < 1e-9:
        return start, middle, end
    centre = start + (abs(to_middle) ** 2 * to_end - abs(to_end) ** 2 * to_middle) / (2j * turn)
    return arc_around(centre, start, end, clockwise=turn < 0)


def arc_around(centre: complex, start: complex, end: complex, clockwise: bool) -> Stroke:
    """An arc that ends where it starts is a whole circle."""
    if centre in (start, end):
        return start, end
    angle = cmath.phase((end - centre) / (start - centre)) % math.tau
    if abs(end - start) < 1e-6:
        return arc(centre, start, math.tau)
    return (*arc(centre, start, angle - math.tau if clockwise else angle)[:-1], end)


def bent_line(start: complex, end: complex, angle_deg: float) -> Stroke:
    """The line between two places that turns anticlockwise by this angle on its way."""
    if not 0.01 < abs(angle_deg) < 360:
        return start, end
    return arc_through(start, (start + end) / 2 - 0.5j * (end - start) * math.tan(math.radians(angle_deg) / 4), end)


def bezier(first: complex, second: complex, third: complex, fourth: complex) -> Stroke:
    return tuple(
        (1 - t) ** 3 * first + 3 * t * (1 - t) ** 2 * second + 3 * t**2 * (1 - t) * third + t**3 * fourth
        for t in (step / _CURVE_STEPS for step in range(_CURVE_STEPS + 1))
    )


@lru_cache(maxsize=512)
def body_outline(drawing: tuple[Stroke, ...]) -> Stroke:
    """The corners of what a drawing encloses, without the lines that stand for leads. An open one gives its hull."""
    lines = _lines(drawing)
    hull = lines.convex_hull
    if hull.area < _GAP_MM:
        return ()
    enclosed = _enclosed(lines) if sum(map(len, drawing)) <= _MOST_PLACES_TO_TRACE else hull
    if enclosed.area < _LEAST_CLOSED_SHARE * hull.area:
        enclosed = hull
    body = enclosed if enclosed.geom_type == "Polygon" else enclosed.convex_hull
    tolerance = _SAG_MM / 2
    while len(corners := _places(body.simplify(tolerance).exterior)[:-1]) > _MOST_BODY_CORNERS:
        tolerance *= 2
    return corners


def joined(strokes: Iterable[Stroke]) -> list[Stroke]:
    """The same lines in as few strokes as can be, the one that spans the most first."""
    rounded = [tuple(complex(round(place.real, 3), round(place.imag, 3)) for place in stroke) for stroke in strokes]
    lines = shapely.get_parts(shapely.line_merge(_lines(rounded)))
    return [_places(line.simplify(0.002)) for line in sorted(lines, key=lambda line: -line.envelope.area)]


def _enclosed(lines: Any) -> Any:
    """Thickening the lines closes small gaps. Thinning the filled result by more then removes loose lines."""
    thick = shapely.get_parts(lines.buffer(_GAP_MM, quad_segs=2, cap_style="square", join_style="mitre"))
    filled = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(thick)))
    return filled.buffer(-2 * _GAP_MM, join_style="mitre").buffer(_GAP_MM, join_style="mitre")


def _lines(strokes: Sequence[Stroke]) -> Any:
    lines = [[(place.real, place.imag) for place in stroke] for stroke in strokes if len(set(stroke)) > 1]
    return shapely.MultiLineString(lines)


def _places(line: Any) -> Stroke:
    return tuple(complex(x, y) for x, y in line.coords)
