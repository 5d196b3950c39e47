"""Which parts the cell fits, and with how many pins."""

from collections.abc import Sequence
from dataclasses import replace

from hrc_scheduler.formats.importing.footprints import NOT_A_PART, infer_pins, infer_through_hole, usual_pins
from hrc_scheduler.formats.importing.options import Options
from hrc_scheduler.formats.importing.parts import SURFACE_MOUNT, SourcePart
from hrc_scheduler.formats.importing.report import ImportReport, natural_order

_LONGEST_REFERENCE = 100


def select(parts: Sequence[SourcePart], unknown_pins: int, options: Options, report: ImportReport) -> list[SourcePart]:
    """The parts to fit, in order, each with a reference of its own and a pin count."""
    parts = [_judged(part, report) for part in parts]
    known = [part.through_hole for part in parts]
    assume_smd = options.assume == "smd" if options.assume else known.count(False) > known.count(True)
    fitted = []
    for part in parts:
        if reason := _why_left_out(part, assume_smd, options):
            report.add(f"Left out, {reason}", part.reference)
            continue
        if part.through_hole is None:
            report.add("Mounting could not be inferred, taken as through-hole (else give --assume smd)", part.reference)
        fitted.append(replace(part, pins=part.pins or _guess_pins(part, unknown_pins, report)))
    return _named_apart(sorted(fitted, key=lambda part: natural_order(part.reference)), report)


def _judged(part: SourcePart, report: ImportReport) -> SourcePart:
    if part.left_out or part.through_hole is not None:
        return part
    if NOT_A_PART.search(part.footprint.lower()):
        return replace(part, left_out="a mounting hole, mark or bare pad, by its footprint's name")
    through_hole = infer_through_hole(part)
    if through_hole:
        report.add("Through-hole, inferred from the footprint's name or the description", part.reference)
    left_out = (
        f"{SURFACE_MOUNT}, inferred from the footprint's name or the description" if through_hole is False else ""
    )
    return replace(part, through_hole=through_hole, left_out=left_out)


def _why_left_out(part: SourcePart, assume_smd: bool, options: Options) -> str:
    if part.reference.upper() in options.keep:
        return ""
    if part.reference.upper() in options.skip:
        return "by --skip"
    if part.left_out or part.through_hole is False:
        return part.left_out or SURFACE_MOUNT
    if part.through_hole is None and assume_smd:
        return "mounting could not be inferred, taken as surface-mount (else give --assume through-hole)"
    return ""


def _guess_pins(part: SourcePart, unknown_pins: int, report: ImportReport) -> int:
    if pins := infer_pins(part):
        report.add("Pin count inferred from the footprint's name or the description", part.reference)
    elif pins := usual_pins(part):
        report.add("Pin count inferred from the reference's letter", part.reference)
    else:
        report.add(f"Pin count could not be inferred, taken as {unknown_pins} (else add a Pins column)", part.reference)
    return pins or unknown_pins


def _named_apart(parts: Sequence[SourcePart], report: ImportReport) -> list[SourcePart]:
    """A second R1 is a real part too. It becomes R1_2."""
    taken = {part.reference for part in parts}
    copies: dict[str, int] = {}
    named = []
    for part in parts:
        name = reference = part.reference[:_LONGEST_REFERENCE]
        if reference in copies:
            while name in taken or name == reference:
                copies[reference] += 1
                name = f"{reference}_{copies[reference]}"
            taken.add(name)
            report.add("The reference repeats, so these got a number", name)
        copies.setdefault(reference, 1)
        named.append(replace(part, reference=name))
    return named
