"""The layout of an Eagle or Fusion board, from Eagle 6 on. Its XML is in mm, with y up."""

import html
import math
import re
from typing import NamedTuple

from hrc_scheduler.formats.importing.boards import shapes
from hrc_scheduler.formats.importing.boards.layout import Footprint, Land, Layout, Placement, Stroke, measuring, number
from hrc_scheduler.formats.importing.xml_items import Element, items
from hrc_scheduler.model.errors import InputError, quoted

_EDGE = ("20",)
_PRINT_AND_DOCUMENTATION = ("21", "51")  # A body is drawn partly on each, since no print may cross a pad.
_SEEN_FROM_BELOW = ("22", "52")
_KEEP_OUT = ("39",)
_DRAWN = ("wire", "circle", "rectangle", "polygon")
_TURN = re.compile(r"([SM]{0,2})R(.+)")
_LONGEST_DESCRIPTION = 80


class _Package(NamedTuple):
    lands: list[Land]
    drawings: list[tuple[Stroke, ...]]
    edge: tuple[Stroke, ...]
    description: str


def read_layout(text: str, variant: str | None) -> Layout:
    layout = Layout()
    packages: dict[tuple[str, str, str], _Package] = {}
    elements: list[Element] = []
    for item in items(text, {"package", "element", "variantdef", "hole", "part", *_DRAWN}, with_text=True):
        if item.tag == "part" or not (item.above("board") or item.above("schematic")):
            raise InputError("is an Eagle schematic or library; name the board's .brd file")
        with measuring(item):
            if item.tag == "package" and (library := item.above("library")):
                packages[library.get("name"), library.get("urn"), item.get("name")] = _package(item)
            elif item.tag == "element":
                elements.append(item)
            elif item.tag == "variantdef":
                layout.variants.append(item.get("name"))
            elif item.tag == "hole":
                layout.holes.append(_land(item))
            elif item.get("layer") in _EDGE:
                layout.edge.append(_stroke(item))
    for element in elements:
        package = packages.get((element.get("library"), element.get("library_urn"), element.get("package")))
        if package is None:
            raise element.error(f"the package of {quoted(element.get('name'))} is not in the file")
        with measuring(element):
            layout.add(_footprint(element, package, variant), package.edge)
    return layout


def placement(origin: complex, turn: str) -> Placement:
    """`MR90` is turned by 90 degrees and then mirrored in the y axis, which puts it on the bottom."""
    if not (match := _TURN.fullmatch(turn or "R0")):
        raise ValueError(turn)
    mirrored, angle = "M" in match[1], number(match[2])
    return Placement(origin, 180 - angle if mirrored else angle, mirrored)


def _footprint(element: Element, package: _Package, variant: str | None) -> Footprint:
    stated = dict(element.attributes)
    for entry in element.all("variant"):
        if variant is not None and entry.get("name").casefold() == variant.casefold():
            stated |= {"populate": "yes", **entry.attributes}
    placed = placement(_place(element), element.get("rot"))
    return Footprint(
        reference=element.get("name"),
        value=stated.get("value", ""),
        package=f"{element.get('library')}:{element.get('package')}",
        placement=placed,
        side="bottom" if placed.mirrored else "top",
        lands=package.lands,
        drawings=package.drawings,
        fields={entry.get("name").lower(): entry.get("value") for entry in element.all("attribute")},
        description=package.description,
        fitted=stated.get("populate") != "no",
    )


def _package(package: Element) -> _Package:
    lands = [_land(entry) for entry in package.all("pad", "smd", "hole")]

    def drawing(layers: tuple[str, ...], *tags: str) -> tuple[Stroke, ...]:
        return tuple(_stroke(shape) for shape in package.all(*tags) if shape.get("layer") in layers)

    # Filled rectangles stand for leads and pins.
    outlines = [drawing(layers, "wire", "circle") for layers in (_PRINT_AND_DOCUMENTATION, _SEEN_FROM_BELOW)]
    drawings = [*outlines, drawing(_KEEP_OUT, *_DRAWN)]
    return _Package(lands, drawings, drawing(_EDGE, *_DRAWN), _description(package))


def _description(package: Element) -> str:
    markup = "".join(entry.text for entry in package.all("description")[:1])[: 10 * _LONGEST_DESCRIPTION]
    return " ".join(html.unescape(re.sub(r"<[^<>]*>", " ", markup)).split())[:_LONGEST_DESCRIPTION]


def _land(entry: Element) -> Land:
    if entry.tag == "smd":
        return Land(entry.get("name"), "surface", _place(entry))
    drill = number(entry.get("drill"))
    if entry.tag == "hole":
        return Land("", "unplated", _place(entry), drill=drill)
    ring = min(max(drill / 4, 0.254), 0.508)  # Eagle's usual design rule, which widens any pad that has less.
    width = max(number(entry.get("diameter", "0")), drill + 2 * ring)
    shape = entry.get("shape")
    return Land(
        name=entry.get("name"),
        kind="plated",
        place=_place(entry),
        size=(2 * width if shape == "long" else width, width),
        drill=drill,
        shape="rect" if shape == "square" else "round",
        rotation_deg=placement(0, entry.get("rot")).rotation_deg,
    )


def _stroke(shape: Element) -> Stroke:
    if shape.tag == "wire":
        return shapes.bent_line(_place(shape, "1"), _place(shape, "2"), number(shape.get("curve", "0")))
    if shape.tag == "circle":
        return shapes.arc(_place(shape), _place(shape) + number(shape.get("radius")), math.tau)
    if shape.tag == "rectangle":
        middle, half = (_place(shape, "1") + _place(shape, "2")) / 2, (_place(shape, "2") - _place(shape, "1")) / 2
        return placement(middle, shape.get("rot")).stroke(shapes.rectangle(-half, half))
    corners = shape.all("vertex")
    sides = zip(corners, corners[1:] + corners[:1], strict=True)
    bent = (shapes.bent_line(_place(start), _place(end), number(start.get("curve", "0"))) for start, end in sides)
    return tuple(place for side in bent for place in side)


def _place(entry: Element, suffix: str = "") -> complex:
    return complex(number(entry.get(f"x{suffix}")), number(entry.get(f"y{suffix}")))
