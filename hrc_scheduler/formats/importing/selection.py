"""Which parts the cell fits, with how many pins, and all that had to be assumed on the way."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from hrc_scheduler.formats.importing.names.leads import infer_leads
from hrc_scheduler.formats.importing.names.mounting import infer_through_hole, is_no_part
from hrc_scheduler.formats.importing.names.pins import infer_pins, usual_pins
from hrc_scheduler.formats.importing.options import Options
from hrc_scheduler.formats.importing.parts import NOT_FITTED, SURFACE_MOUNT, SourcePart
from hrc_scheduler.formats.importing.report import ImportReport, in_short, natural_order
from hrc_scheduler.formats.importing.review import Corrections

_LONGEST_REFERENCE = 100
_BY_NAME = "inferred from the footprint's name or the description"
_PINS_BY_NAME = f"Pin count {_BY_NAME}"
_PINS_BY_LETTER = "Pin count inferred from the reference's letter"
_PINS_UNKNOWN = "Doubtful: pin count could not be inferred (else add a Pins column)"


def settle(
    parts: Sequence[SourcePart], unknown_pins: int, corrections: Corrections, options: Options, report: ImportReport
) -> list[SourcePart]:
    """Every part, in order and with a reference of its own. Those that are not left out have pins and leads."""
    judged = [_overruled(_with_mounting(part, options), options) for part in parts]
    named = _named_apart(sorted(judged, key=lambda part: natural_order(part.reference)), report)
    guessed = [part if part.left_out else _completed(part, unknown_pins) for part in named]
    corrected = [_overruled(part, options) for part in corrections.apply(guessed, report)]
    settled = [part if part.left_out else _completed(part, unknown_pins) for part in corrected]
    _state(settled, report)
    return settled


def _with_mounting(part: SourcePart, options: Options) -> SourcePart:
    """A part of unknown mounting is kept: a task too many is noticed at the bench, and a missing part is not."""
    if part.left_out:
        return part
    if part.through_hole is not None:
        return part if part.through_hole else replace(part, left_out=SURFACE_MOUNT)
    if is_no_part(part):
        return replace(part, left_out="a mounting hole, mark or bare pad, by its name")
    for through_hole, reason in (
        (infer_through_hole(part), _BY_NAME),
        (part.through_hole_by_heading, "by the heading that it stands under"),
        (options.assume and options.assume != "smd", "by --assume, since mounting could not be inferred"),
    ):
        if through_hole:
            return replace(part, through_hole=True).assuming(f"Through-hole, {reason}")
        if through_hole is False:
            return replace(part, through_hole=False, left_out=f"{SURFACE_MOUNT}, {reason}")
    return part.assuming("Doubtful: mounting could not be inferred, kept as through-hole (else give --assume smd)")


def _overruled(part: SourcePart, options: Options) -> SourcePart:
    if part.reference.upper() in options.keep:
        return replace(part, left_out="")
    return replace(part, left_out="by --skip") if part.reference.upper() in options.skip else part


def _completed(part: SourcePart, unknown_pins: int) -> SourcePart:
    return _with_leads(_with_pins(part, unknown_pins))


def _with_pins(part: SourcePart, unknown_pins: int) -> SourcePart:
    if part.pins:
        return part
    if pins := infer_pins(part):
        return replace(part, pins=pins).assuming(_PINS_BY_NAME)
    if pins := usual_pins(part):
        return replace(part, pins=pins).assuming(_PINS_BY_LETTER)
    return replace(part, pins=unknown_pins).assuming(_PINS_UNKNOWN)


def _with_leads(part: SourcePart) -> SourcePart:
    if part.leads:
        return part
    leads, evidence = infer_leads(part, part.pins or 0)
    part = replace(part, leads=leads)
    if evidence == "letter" and leads == "axial":
        return part.assuming("Leads to bend, guessed from the reference's letter")
    return part


def _state(parts: Sequence[SourcePart], report: ImportReport) -> None:
    """What is left out comes first. Each guessed pin count is shown."""
    for part in sorted(parts, key=lambda part: part.left_out != NOT_FITTED):
        if part.left_out:
            report.add(f"Left out, {part.left_out}", part.reference)
    fitted = [part for part in parts if not part.left_out]
    pin_guesses: dict[str, dict[int, list[str]]] = {
        remark: defaultdict(list) for remark in (_PINS_BY_NAME, _PINS_BY_LETTER, _PINS_UNKNOWN)
    }
    for part in fitted:
        for remark in part.assumed:
            if remark in pin_guesses:
                pin_guesses[remark][part.pins or 0].append(part.reference)
            else:
                report.add(remark, part.reference)
    for remark, by_count in pin_guesses.items():
        if by_count:
            report.add(f"{remark}: " + "; ".join(f"{pins} for {in_short(by_count[pins])}" for pins in sorted(by_count)))
    if any(part.assumed for part in fitted):
        report.add("--review FILE.csv lists each part with what was assumed; correct it, and give it back as an input")


def _named_apart(parts: Sequence[SourcePart], report: ImportReport) -> list[SourcePart]:
    """A second R1 is a real part too. It becomes R1_2. Parts that are left out keep their names."""
    taken = {part.reference for part in parts if not part.left_out}
    copies: dict[str, int] = {}
    named = []
    for part in parts:
        if part.left_out:
            named.append(part)
            continue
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
