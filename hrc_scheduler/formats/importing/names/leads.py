"""What must be done to a part's leads. Axial ones are bent and cut, radial ones only cut, and rigid pins neither."""

import re
from typing import Literal

from hrc_scheduler.formats.importing.names.words import AXIAL, RADIAL, RIGID, names
from hrc_scheduler.formats.importing.parts import Leads, SourcePart
from hrc_scheduler.formats.importing.references import letters

Evidence = Literal["name", "pads", "letter", "pins"]

SHORTEST_LYING_PITCH_MM = 6.5

_AXIAL_LETTERS = ("R", "D", "ZD", "DZ", "CR", "L", "FB")
_RADIAL_LETTERS = ("C", "LED", "F", "Y", "X", "XTL", "XTAL", "Q", "TR", "TH")
_LED = re.compile(r"(?<![a-z])led(?![a-z])")
_CLEAR_OF_BODY_MM = 0.5


def infer_leads(part: SourcePart, pins: int) -> tuple[Leads, Evidence]:
    for name in names(part.footprint, part.description, part.device):
        if RIGID.search(name):
            return "rigid", "name"
        if AXIAL.search(name):
            return "axial", "name"
        if RADIAL.search(name) or _LED.search(name):
            return "radial" if pins <= 5 else "rigid", "name"
    kind = letters(part.reference)
    if len(part.pads) == 2 and kind in (*_AXIAL_LETTERS, "C") and part.pads[0].position != part.pads[1].position:
        return "axial" if _needs_bending(part, kind) else "radial", "pads"
    if pins == 2 and kind in _AXIAL_LETTERS:
        return "axial", "letter"
    return ("radial", "letter") if pins <= 3 and kind in _RADIAL_LETTERS else ("rigid", "pins")


def _needs_bending(part: SourcePart, kind: str) -> bool:
    """An upright part stands over its holes. One with bent leads lies between them, or stands on one of them."""
    first, second = (complex(*pad.position) for pad in part.pads)
    pitch = abs(second - first)
    may_lie = pitch >= SHORTEST_LYING_PITCH_MM
    if not part.body:
        return kind == "R" or (may_lie and kind != "C")
    # The body's corners, with the first hole at 0 and the second at `pitch` on the real axis.
    corners = [(complex(*corner) - first) * pitch / (second - first) for corner in part.body]
    along, across = [corner.real for corner in corners], [corner.imag for corner in corners]
    clear_holes = (min(along) > _CLEAR_OF_BODY_MM) + (max(along) < pitch - _CLEAR_OF_BODY_MM)
    is_slim = max(across) - min(across) < 0.75 * pitch
    if kind == "C":
        return may_lie and clear_holes == 2
    return kind == "R" or bool(clear_holes) or (may_lie and is_slim)
