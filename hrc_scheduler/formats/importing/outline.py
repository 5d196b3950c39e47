"""The points that bound the shapes of a KiCad board, in the file's coordinates (y down)."""

import cmath
import math

from hrc_scheduler.formats.importing.sexpr import Node

SHAPES = tuple(
    f"{owner}_{shape}" for owner in ("gr", "fp") for shape in ("line", "rect", "poly", "arc", "circle", "curve")
)
_MAX_MM = 100_000
_CURVE_STEPS = 32


def number(word: str) -> float:
    if not abs(value := float(word)) <= _MAX_MM:
        raise ValueError(word)
    return value


def point(words: list[str]) -> complex:
    x, y = words[:2]
    return complex(number(x), number(y))


def edge_points(shape: Node) -> list[complex]:
    """Nothing for a shape that is not on the board's edge."""
    if shape.get("layer")[:1] != ["Edge.Cuts"]:
        return []
    kind = shape.word(0)[3:]
    if kind == "arc":
        return _arc(shape)
    if kind == "circle":
        centre = point(shape.get("center"))
        return _sweep(centre, point(shape.get("end")), math.tau)
    if kind in ("line", "rect"):
        return [point(shape.get("start")), point(shape.get("end"))]
    corners = [point(corner.words[1:]) for points in shape.all("pts") for corner in points.all("xy")]
    if kind == "curve":
        return [_bezier(corners, step / _CURVE_STEPS) for step in range(_CURVE_STEPS + 1)]
    return corners + [place for points in shape.all("pts") for arc in points.all("arc") for place in _arc(arc)]


def _arc(arc: Node) -> list[complex]:
    """Up to KiCad 5 an arc is a centre, a start and an angle. Since then it is three points."""
    start, end = point(arc.get("start")), point(arc.get("end"))
    if not arc.get("mid"):
        return _sweep(start, end, math.radians(number("".join(arc.get("angle")))))
    to_middle, to_end = point(arc.get("mid")) - start, end - start
    turn = (to_middle.conjugate() * to_end).imag
    if abs(turn) < 1e-9:
        return [start, start + to_middle, end]
    centre = start + (abs(to_middle) ** 2 * to_end - abs(to_end) ** 2 * to_middle) / (2j * turn)
    angle = cmath.phase((end - centre) / (start - centre)) % math.tau
    return _sweep(centre, start, angle if turn > 0 else angle - math.tau)


def _sweep(centre: complex, start: complex, angle: float) -> list[complex]:
    """An arc's ends, and the points where it is farthest along an axis."""
    radius, first = cmath.polar(start - centre)
    low = min(first, first + angle)
    axes = [quarter * math.pi / 2 for quarter in range(4) if (quarter * math.pi / 2 - low) % math.tau <= abs(angle)]
    return [centre + cmath.rect(radius, bearing) for bearing in (first, first + angle, *axes)]


def _bezier(controls: list[complex], t: float) -> complex:
    first, second, third, fourth = controls
    return (1 - t) ** 3 * first + 3 * t * (1 - t) ** 2 * second + 3 * t**2 * (1 - t) * third + t**3 * fourth
