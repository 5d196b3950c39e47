"""From what the files say about a part to what its product says."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from typing import Any

from hrc_scheduler.formats.document import validate
from hrc_scheduler.formats.importing.parts import Point, SourcePart
from hrc_scheduler.formats.importing.report import ImportReport
from hrc_scheduler.formats.process.families import Clues, Family, families_of
from hrc_scheduler.formats.process.file import Process
from hrc_scheduler.formats.process.fitting import Fitting
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.part import Pad, Part

UNKNOWN_HEIGHT_MM = 12

_LONGEST_PACKAGE = 80
# Libraries differ in which pad is which. These names are KiCad's own, where pad 1 is always the same.
_MARKS_IN_KICAD = {"K": re.compile(r"(D_(DO-|A-405|5W|5KP|T-1|P600)|LED_D\d)"), "+": re.compile(r"CP_(Radial|Axial)_")}


def describe(parts: Sequence[SourcePart], process: Process, report: ImportReport) -> list[Fitting]:
    """Adds heights, directions and bins. Parts with the same clues are looked up once."""
    look_up = cache(partial(families_of, families=process.families))
    fittings = [_fitting(part, process, look_up, report) for part in parts]
    estimated = sum(fitting.part.height_estimated for fitting in fittings)
    if estimated and process.has_rounds:
        report.add(f"{estimated} of the heights are estimates, from the process file's `families`")
    return fittings


def rounded_points(points: Iterable[Point]) -> list[Point]:
    """To a micrometre, and with no negative zero."""
    return [(round(x, 3) + 0.0, round(y, 3) + 0.0) for x, y in points]


def rounded_pads(pads: Iterable[Pad]) -> list[dict[str, Any]]:
    return [pad.model_dump(exclude_defaults=True) | {"position": _rounded(pad.position)} for pad in pads]


def _fitting(
    source: SourcePart, process: Process, look_up: Callable[[Clues], list[Family]], report: ImportReport
) -> Fitting:
    part = _as_stated(source)
    clues = Clues.of(part, library=source.footprint.rpartition(":")[0], description=source.description)
    families = look_up(clues)
    height_mm = source.height_mm or clues.stated_mm("height")
    additions: dict[str, object] = {}
    if height_mm is None:
        additions["height_estimated"] = True
        height_mm = next((height for family in families if (height := family.height_of(clues)) is not None), None)
    if height_mm is None:
        height_mm = UNKNOWN_HEIGHT_MM
        if process.has_rounds:
            report.add(f"In no family of packages, so taken as {height_mm} mm tall", part.reference)
    additions["height_mm"] = height_mm
    polarised = next((family.polarised for family in families if family.polarised is not None), None)
    if mark := _pin_1_mark(source, part):
        additions |= {"polarised": True, "pin_1_mark": mark}
    elif polarised is not None:
        additions["polarised"] = polarised
    if bin_name := source.bin or process.bin_of(part):
        additions["bin"] = bin_name
    part, leads = part.replace(**additions), source.lead_form
    # Without a value or a package, only the reference's letters tell a resistor from a diode.
    letters = "" if part.value and part.package else clues.letters
    return Fitting(part, leads, kind=(part.value, part.package, part.bin, part.pins, leads, letters))


def _as_stated(source: SourcePart) -> Part:
    """A list with no footprints often has the package in its description."""
    data = {
        "reference": source.reference,
        "value": source.value,
        "package": source.footprint.rpartition(":")[2] or source.description[:_LONGEST_PACKAGE].rstrip(),
        "side": "bottom" if source.side == "bottom" else None,
        "position": _rounded(source.position),
        "rotation_deg": source.rotation_deg,
        "pins": source.pins,
        "pads": rounded_pads(source.pads),
        "body": rounded_points(source.body),
        "pin_1": _rounded(source.pin_1),
    }
    try:
        return validate(Part, {key: value for key, value in data.items() if value not in (None, "", [])})
    except InputError as error:
        raise InputError(error.message, place=(source.reference, *error.place)) from None


def _pin_1_mark(source: SourcePart, part: Part) -> str | None:
    """Only where the file leaves no doubt: a wrong mark would turn every such part round."""
    if part.pin_1 is None or part.pins != 2:
        return None
    by_convention = next((mark for mark, names in _MARKS_IN_KICAD.items() if names.match(part.package)), None)
    return source.pin_1_mark or by_convention


def _rounded(point: Point | None) -> Point | None:
    return point and rounded_points([point])[0]
