"""What a footprint's name, a description or a reference tells about a part."""

import math
import re
from functools import lru_cache
from typing import Literal

from hrc_scheduler.formats.importing.parts import MAX_PINS, SourcePart

Leads = Literal["axial", "radial", "rigid"]

_LONGEST_NAME = 300


def _words(*patterns: str) -> re.Pattern[str]:
    """Any of the patterns, where no letter stands before it."""
    return re.compile(rf"(?<![a-z])(?:{'|'.join(patterns)})")


_SAYS_SMD = _words(r"sm[dt](?![a-z])", r"surface.?mount")
_SAYS_THROUGH_HOLE = _words(r"(p?th|tht|thd)(?![a-z])", r"thr(u|ough).?hole")
_SMD_PACKAGES = _words(
    r"(?<![\d.])(?<!din)(?<!din.)(sm|[rcld]|res|cap|ind|led)?(0201|0402|0603|0805|1206|1210|1812|2010|2512)(?![\d.])",
    r"t?sot.?\d", r"sod.?(80|\d{3})", r"soic", r"s[o0].?\d", r"[a-z]{0,3}sop", r"[a-z]?(qfp|qfn|dfn|bga|lga)",
    r"[wuv]son", r"sc.?70", r"d2?pak", r"to.?2(52|63)", r"do.?21[349]", r"d.sm[abc]", r"(mini|micro)?melf",
    r"(res|cap|ind|dio)[cm]\d{4}", r"cp?.elec", r"eia.\d{4}",
)  # fmt: skip
_AXIAL = _words(
    r"axial", r"do.?(7|15|27|34|35|41|201|204)(?!\d)", r"din.?0[2-6]\d\d", r"(res|dio|cap|ind)ad\d", r"sod.?27"
)
_RADIAL = _words(
    r"radial", r"rad.?\d", r"disc(?![a-z])", r"c.rect", r"to.?(5|18|39|92|126|220|247)(?!\d)", r"hc.?49",
    r"led.{0,4}[35](\.0)?mm", r"[35] ?mm led",
)  # fmt: skip
_RIGID = _words(
    r"[pc]?di[pl]s?(?![a-z])", r"si[pl](?![a-z])", r"(pin.?)?(header|socket)", r"hdr", r"terminal.?block", r"idc",
    r"d.?sub", r"molex.kk", r"jst.[xpev]h", r"sw.push.\d", r"potentiometer",
)  # fmt: skip
NOT_A_PART = _words(r"mounting.?hole", r"fiducial", r"logo", r"solder.?jumper", r"net.?tie", r"test.?point.(tht)?pad")

# The product of a pattern's groups is the pin count.
_PIN_COUNTS = [
    re.compile(r"(?<![a-z\d.])(\d{1,2})x(\d{1,2})(?![\d.]|mm|x)"),
    re.compile(r"(?<![a-z])(?:[pc]?di[pl]|si[pl]|plcc|db|d.?sub|to.?(?:92|220|247)(?=\D))[ _-]?(\d{1,3})(?![\d.]|mm)"),
    re.compile(r"(?<![\d.])(\d{1,3})[ _-]?(?:p?dip|pins?|positions?|pos|way)(?![a-z])"),
    re.compile(r"[_-](\d{1,2})p(?![a-z\d])"),
]
_USUAL_PINS = [(_words(r"to.?\d", r"potentiometer"), 3), (_words(r"sw.push", r"tactile"), 4), (_AXIAL, 2), (_RADIAL, 2)]
_AXIAL_LETTERS = ("R", "D", "ZD", "DZ", "CR", "L", "FB")
_RADIAL_LETTERS = ("C", "LED", "F", "Y", "X", "XTL", "XTAL", "Q", "TR", "TH")


def stated_mounting(text: str) -> bool | None:
    """Whether the text says through-hole (true) or surface-mount (false)."""
    text = text[:_LONGEST_NAME].lower()
    through_hole, smd = bool(_SAYS_THROUGH_HOLE.search(text)), bool(_SAYS_SMD.search(text))
    return through_hole if through_hole != smd else None


def infer_through_hole(part: SourcePart) -> bool | None:
    """A value is no evidence of a chip size: 1206 may be a resistance or part of a type number."""
    for name in _names(part.footprint, part.description):
        if (stated := stated_mounting(name)) is not None:
            return stated
        if any(pattern.search(name) for pattern in (_AXIAL, _RADIAL, _RIGID)):
            return True
        if _SMD_PACKAGES.search(name):
            return False
    return None


def infer_pins(part: SourcePart) -> int | None:
    names = _names(part.footprint, part.description, part.value)
    for name in names:
        for pattern in _PIN_COUNTS:
            if (match := pattern.search(name)) and 0 < (count := math.prod(map(int, match.groups()))) <= MAX_PINS:
                return count
    return next((pins for name in names for pattern, pins in _USUAL_PINS if pattern.search(name)), None)


def usual_pins(part: SourcePart) -> int | None:
    """By the reference's letters alone: a resistor has two."""
    letters = _letters(part)
    return 3 if letters in ("Q", "TR", "RV", "POT") else 2 if letters in (*_AXIAL_LETTERS, *_RADIAL_LETTERS) else None


def infer_leads(part: SourcePart, pins: int) -> Leads:
    """Axial leads are bent and cut, radial ones only cut, and rigid pins neither."""
    names = _names(part.footprint, part.description)
    for name in names:
        if _RIGID.search(name):
            return "rigid"
        if _AXIAL.search(name):
            return "axial"
        if _RADIAL.search(name) or re.search(r"(?<![a-z])led(?![a-z])", name):
            return "radial" if pins <= 5 else "rigid"
    if pins == 2 and _letters(part) in _AXIAL_LETTERS:
        return "axial"
    return "radial" if pins <= 3 and _letters(part) in _RADIAL_LETTERS else "rigid"


@lru_cache(maxsize=1024)
def _names(*texts: str) -> tuple[str, ...]:
    return tuple(text[:_LONGEST_NAME].lower() for text in texts if text)


def _letters(part: SourcePart) -> str:
    return re.split(r"[^A-Z]", part.reference.upper(), maxsplit=1)[0]
