"""The layout of an IPC-2581 file, revision A to C.

Exporters differ in how they mirror a package, and in what they say of its pins. They agree on the board's copper and
holes. So the pads come from there wherever the file has them, and the package only gives the body.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

from hrc_scheduler.formats.importing.boards.ipc2581_shapes import Drawings
from hrc_scheduler.formats.importing.boards.layout import (
    Footprint,
    Land,
    LandKind,
    Layout,
    Placement,
    Stroke,
    bounds,
    measuring,
)
from hrc_scheduler.formats.importing.parts import Side
from hrc_scheduler.formats.importing.xml_items import Element, items
from hrc_scheduler.model.errors import InputError, quoted

_DEFINITIONS = ("EntryStandard", "EntryUser", "CadHeader", "Layer", "BomItem", "PadStackDef", "SoftwarePackage")
_IN_A_STEP = ("Profile", "Package", "Component", "Pad", "LayerPad", "Hole", "LayerHole", "SlotCavity")
_COPPER_LAYERS = ("CONDUCTOR", "CONDFILM", "CONDFOIL", "SIGNAL", "PLANE", "MIXED")
_THROUGH_HOLE = {"THMT": True, "THT": True, "PRESSFIT": True, "SMT": False}
_HOLE_GRID_MM = 0.1
_SAME_PLACE_MM = 0.2


class _Package(NamedTuple):
    pins: list[Land]
    drawings: list[tuple[Stroke, ...]]
    height_mm: float


class _Listed(NamedTuple):
    """What the parts list in the file says of one reference."""

    package: str = ""
    fitted: bool = True
    fields: dict[str, str] | None = None
    description: str = ""


@dataclass
class _Step:
    """One board, or a panel of them."""

    edge: list[Stroke] = field(default_factory=list)
    components: list[Element] = field(default_factory=list)
    pads: dict[str, dict[tuple[str, complex], Land]] = field(default_factory=lambda: defaultdict(dict))
    """By reference, then by pin and place: each pad once, of all its layers."""
    holes: dict[complex, Land] = field(default_factory=dict)
    """By their place on a grid."""
    used_holes: set[complex] = field(default_factory=set)

    def take_hole(self, place: complex) -> Land | None:
        """The hole at this place, which then belongs to a part."""
        for right, up in product((0, -1, 1), repeat=2):
            if (cell := _grid_cell(place) + complex(right, up)) in self.holes:
                self.used_holes.add(cell)
                return self.holes[cell]
        return None


def read_layout(text: str, variant: str | None) -> Layout:
    reader = _Reader()
    for item in items(text, {*_DEFINITIONS, *_IN_A_STEP}):
        with measuring(item):
            if item.tag in _DEFINITIONS:
                reader.define(item)
            elif step := item.above("Step"):
                reader.add(item, reader.steps[step.get("name")])
    return reader.layout(variant)


class _Reader:
    def __init__(self) -> None:
        self.steps: dict[str, _Step] = defaultdict(_Step)
        self._drawings = Drawings()
        self._layers: dict[str, Element] = {}
        self._packages: dict[str, _Package] = {}
        self._stack_holes: dict[str, Element] = {}
        self._lists: dict[str, dict[str, _Listed]] = defaultdict(dict)
        self._is_from_kicad = False

    def define(self, item: Element) -> None:
        match item.tag:
            case "CadHeader":
                self._drawings.set_unit(item)
            case "Layer":
                self._layers[item.get("name")] = item
            case "BomItem":
                self._lists[(item.parent or item).get("name")] |= _listed(item)
            case "PadStackDef":
                self._stack_holes |= {item.get("name"): hole for hole in item.all("PadstackHoleDef")}
            case "SoftwarePackage":
                self._is_from_kicad = "kicad" in item.get("name").lower()
            case _:
                self._drawings.define(item)

    def add(self, item: Element, step: _Step) -> None:
        match item.tag:
            case "Profile":
                step.edge += self._drawings.strokes(item)
            case "Package":
                self._packages[item.get("name")] = self._package(item)
            case "Component":
                step.components.append(item)
            case "Pad" | "LayerPad":
                self._add_pad(item, step)
            case _:
                if hole := self._hole(item):
                    step.holes.setdefault(_grid_cell(hole.place), hole)

    def layout(self, variant: str | None) -> Layout:
        """Several parts lists in one file are its assembly variants."""
        boards = {name: step for name, step in self.steps.items() if step.components}
        if not boards:
            raise InputError("is IPC-2581 with no components; export it again for assembly, or with all its data")
        if len(boards) > 1:
            raise InputError(f"holds the boards {', '.join(map(quoted, boards))}; export one board, not the panel")
        (step,) = boards.values()
        layout = Layout(edge=step.edge, variants=list(self._lists) if len(self._lists) > 1 else [])
        chosen = [entries for name, entries in self._lists.items() if name.casefold() == (variant or "").casefold()]
        listed = next(iter(chosen or self._lists.values()), {})
        for component in step.components:
            with measuring(component):
                layout.add(self._footprint(component, step, listed.get(component.get("refDes"), _Listed())))
        layout.holes = [hole for cell, hole in step.holes.items() if cell not in step.used_holes]
        return layout

    def _package(self, package: Element) -> _Package:
        """An assembly drawing's outline may be a mere box around its lines and texts, so the lines come first."""
        pins = [self._drawings.land(pin, pin.get("number"), self._kind_of(pin)) for pin in package.all("Pin")]
        views = [*package.all("AssemblyDrawing"), *package.all("SilkScreen")]
        if self._is_from_kicad:
            views += [view for side in package.all("OtherSideView") for view in side.all("AssemblyDrawing")]
            shown = [view.all("Marking") for view in views]
        else:
            shown = [view.all("Outline", "Marking") for view in views]
        drawings = [
            tuple(stroke for shape in shapes for stroke in self._drawings.strokes(shape))
            for shapes in (*shown, package.all("Outline"))
        ]
        return _Package(pins, drawings, self._height_mm(package))

    def _kind_of(self, pin: Element) -> LandKind:
        if hole := self._stack_holes.get(pin.get("padstackDefRef")):
            return "unplated" if hole.get("platingStatus") == "NONPLATED" else "plated"
        if pin.get("type") == "THRU":
            return "unplated" if pin.get("number").startswith("NPTH") else "plated"
        return "surface" if pin.get("type") else "contact"

    def _add_pad(self, pad: Element, step: _Step) -> None:
        pin, layer = pad.first("PinRef"), self._layers.get((pad.above("LayerFeature") or pad).get("layerRef"))
        if pin is None or (layer and layer.get("layerFunction") not in _COPPER_LAYERS):
            return
        land = self._drawings.land(pad, pin.get("pin"), "surface")
        step.pads[pin.get("componentRef")].setdefault((land.name, _grid_cell(land.place)), land)
        if (stacked := self._stack_holes.get(pad.get("padstackDefRef"))) and (hole := self._hole(stacked)):
            step.holes.setdefault(_grid_cell(land.place), hole._replace(place=land.place))

    def _hole(self, hole: Element) -> Land | None:
        """Nothing for a via."""
        if (plating := hole.get("platingStatus")).startswith("VIA"):
            return None
        kind: LandKind = "unplated" if plating == "NONPLATED" else "plated"
        if hole.tag != "SlotCavity":
            place = self._drawings.place(hole) if hole.get("x") else 0j
            return Land("", kind, place, drill=self._drawings.length(hole, "diameter"))
        if not (places := [place for stroke in self._drawings.strokes(hole) for place in stroke]):
            return None
        low, high = bounds(places)
        size = ((high - low).real, (high - low).imag)
        return Land("", kind, (low + high) / 2, size, drill=max(size))

    def _footprint(self, component: Element, step: _Step, listed: _Listed) -> Footprint:
        reference = component.get("refDes")
        if (stated := self._drawings.placement(component)) is None:
            raise component.error(f"the component {quoted(reference)} has no placement")
        package = self._packages.get(component.get("packageRef"), _Package([], [], 0))
        pads = list(step.pads[reference].values())
        placement = _best_fit(stated, package.pins, pads)
        lands = _lands(placement, package.pins, pads, step)
        fields = (listed.fields or {}) | {
            entry.get("name").lower(): entry.get("value") for entry in component.all("NonstandardAttribute")
        }
        name = listed.package or component.get("packageRef")
        return Footprint(
            reference=reference,
            value=fields.pop("value", "") or fields.pop("comment", "") or self._value_in_part(component, name),
            package=name,
            placement=placement,
            side=self._side(component, stated),
            lands=lands if any(land.kind != "contact" for land in lands) else None,
            drawings=package.drawings,
            fields=fields,
            description=listed.description,
            height_mm=self._height_mm(component) or package.height_mm,
            fitted=listed.fitted,
            through_hole=_THROUGH_HOLE.get(component.get("mountType")),
        )

    def _value_in_part(self, component: Element, package: str) -> str:
        """KiCad names a part by its library, its package and its value."""
        part = component.get("part")
        return part.rpartition(f"{package}_")[2] if self._is_from_kicad else "" if part == package else part

    def _side(self, component: Element, stated: Placement) -> Side:
        layer = self._layers.get(component.get("layerRef"))
        name = (layer and layer.get("side")) or component.get("layerRef")
        if re.match(r"top|f\.", name, re.IGNORECASE):
            return "top"
        return "bottom" if stated.mirrored or re.match(r"bot|b\.", name, re.IGNORECASE) else "top"

    def _height_mm(self, owner: Element) -> float:
        return self._drawings.length(owner, "height") if owner.get("height") else 0


def _listed(item: Element) -> dict[str, _Listed]:
    fields = {
        entry.get("textualCharacteristicName").lower(): entry.get("textualCharacteristicValue")
        for characteristics in item.all("Characteristics")
        for entry in characteristics.all("Textual")
    }
    return {
        entry.get("name"): _Listed(
            entry.get("packageRef"),
            entry.get("populate").lower() not in ("false", "0"),
            fields,
            item.get("description"),
        )
        for entry in item.all("RefDes")
    }


def _best_fit(stated: Placement, pins: list[Land], pads: list[Land]) -> Placement:
    """The reading of a placement that puts the most pins of the package on their pads. The standard's comes first."""
    places = {pad.name: pad.place for pad in pads}
    angles = (stated.rotation_deg, -stated.rotation_deg, 180 - stated.rotation_deg, 180 + stated.rotation_deg)
    readings = [
        Placement(stated.origin, angle, mirrored)
        for angle in angles
        for mirrored in (stated.mirrored, not stated.mirrored)
    ]

    def pins_on_pads(reading: Placement) -> int:
        return sum(
            abs(reading.place(pin.place) - places[pin.name]) < _SAME_PLACE_MM for pin in pins if pin.name in places
        )

    return stated if pins_on_pads(stated) == len(pins) else max(readings, key=pins_on_pads)


def _lands(placement: Placement, pins: list[Land], pads: list[Land], step: _Step) -> list[Land]:
    """The board's pads, and the package's pins that have none. A hole in the board overrules what a pin claims."""
    kinds, with_copper = {pin.name: pin.kind for pin in pins}, {pad.name for pad in pads}
    lands = [placement.to_own_frame(pad)._replace(kind=kinds.get(pad.name, "surface")) for pad in pads]
    lands += [pin for pin in pins if pin.name not in with_copper]
    holes = [step.take_hole(placement.place(land.place)) for land in lands]
    drilled = {land.name for land, hole in zip(lands, holes, strict=True) if hole}
    return [
        land._replace(kind=hole.kind, drill=hole.drill)
        if hole
        else land._replace(kind="surface" if land.name in drilled else land.kind)
        for land, hole in zip(lands, holes, strict=True)
    ]


def _grid_cell(place: complex) -> complex:
    return complex(round(place.real / _HOLE_GRID_MM), round(place.imag / _HOLE_GRID_MM))
