"""How many pins a part has, by its names or else by its reference."""

import math
import re

from hrc_scheduler.formats.importing.names.words import AXIAL, RADIAL, names, words
from hrc_scheduler.formats.importing.parts import SourcePart
from hrc_scheduler.formats.importing.references import letters

_MOST_PINS_IN_A_NAME = 200

# The product of a pattern's groups is the pin count.
_COUNTS = [
    re.compile(r"(?<![a-z\d.,])0?([1-4]) ?x ?(\d{1,2})(?![\dx]|[.,]\d| ?mm)"),
    re.compile(r"(?:hdr|header|pinhd|conn?|[_-]0)[_-]?([1-4])x(\d{1,2})(?![\d.,]|mm|x)"),
    re.compile(r"(?:header|hdr|pin.?array|socket|idc)\D{0,12}(?<![\d.])(\d{1,2})x([12])(?![\d.,]|mm|x)"),
    re.compile(r"(?<![a-z])(?:ma|fe)(\d\d)-([12])"),
    re.compile(r"(?<![a-z])(?:[pc]?dip|hdrv|hdrra)\d+w\d+p\d+\w*?q(\d{1,3})"),
    re.compile(r"(?<![a-z])(?:dip|to)\d+p\d+x\d+-(\d{1,3})"),
    re.compile(r"(?<![a-z])hdr(?:v|ra)(\d{1,3})w"),
    re.compile(r"(?<![a-z])(?:[pc]?di[pl]|si[pl]|plcc|d.?sub|idc|ml|multiwatt)[ _-]?(\d{1,3})(?![\d.]|mm|[wp]\d)"),
    re.compile(r"(?<![a-z])to.?(?:5|18|39|78|92|99|100|220|247)[a-z]?-(\d{1,2})(?![\d.]|mm)"),
    re.compile(r"(?<![\d.])(\d{1,3})[ _-]?(?:p?dip|pins?|positions?|pos|way|pol(?:es?|ig)?|ckt|circuits)(?![a-z])"),
    re.compile(r"(?:[_-]|^)(\d{1,2})p(?![a-z\d])"),
    re.compile(
        r"(?<![a-z])(?:22-2[37]-2(?=\d\d1)|6410-|ak[35]00/|mstbv?a?|w237-(?:1[03]|(?=\d\d?$))|bornier-?)(\d\d?)"
    ),
    re.compile(r"(?<![a-z\d])[bs](\d{1,2})b.(?:xh|ph|eh)"),
    re.compile(r"(?<![a-z])d[abe][ _-]?(9|15|25|37)(?!\d)"),
    re.compile(r"(?:^|:)[fm](09|15|25|37)[hv]"),
]
_TWO_PER_SWITCH = re.compile(r"sw.dip.(?:spst)?x(\d\d)")
_USUAL_FOR_NAME = [
    (
        words(
            r"to.?\d",
            r"potentiometer",
            r"r?trim(m|pot|\d)",
            r"barrel",
            r"dc.?(power.?)?jack",
            r"(?<!relay.)spdt",
            r"bcy-w3",
        ),
        3,
    ),
    (words(r"sw.push", r"tactile", r"b3f-", r"usb.?[ab](?![a-z])", r"rgb", r"bridge"), 4),
    (words(r"relay.dpdt"), 8),
    (words(r"relay"), 5),
    (words(r"dpdt"), 6),
    (words(r"^jp2$", r"resonator"), 3),
    (words(r"^jp1$", r"photo.?(cell|resistor)", r"buzzer"), 2),
    (words(r"cherry.?mx|mx.?only|sw.mx|kailh"), 2),
    (AXIAL, 2),
    (RADIAL, 2),
]
_OSCILLATOR_CAN = re.compile(r"osc.*di[pl].?(8|14)(?!\d)")
_USUAL_FOR_LETTERS = {
    **dict.fromkeys(("TP",), 1),
    **dict.fromkeys(("R", "C", "L", "D", "ZD", "DZ", "CR", "FB", "LED", "F", "Y", "X", "XTL", "XTAL", "TH"), 2),
    **dict.fromkeys(("HS", "MX", "BT", "BAT", "BZ", "LS", "JP"), 2),
    **dict.fromkeys(("Q", "TR", "RV", "VR", "POT"), 3),
}
_MOST_FOR_LETTERS = {"TP": 2, "HS": 4, "C": 4, "F": 4, "FB": 4, "Y": 4, "XTL": 4, "XTAL": 4, "L": 6, "BT": 4, "MX": 4}


def infer_pins(part: SourcePart) -> int | None:
    """The reference caps the guess: the 5x20 of a fuse is its size, and the TO-220 of a heat sink is another part."""
    kind = letters(part.reference)
    texts = names(part.footprint, part.description, part.device, part.value)
    if kind == "HS":
        return None
    if any(map(_OSCILLATOR_CAN.search, texts)):
        return 4
    counts = [count for text in texts for count in _counts_in(text)]
    counts += [pins for text in texts for pattern, pins in _USUAL_FOR_NAME if pattern.search(text)]
    return next((count for count in counts if 0 < count <= _MOST_FOR_LETTERS.get(kind, _MOST_PINS_IN_A_NAME)), None)


def usual_pins(part: SourcePart) -> int | None:
    """By the reference's letters alone: a resistor has two."""
    return _USUAL_FOR_LETTERS.get(letters(part.reference))


def _counts_in(name: str) -> list[int]:
    if switches := _TWO_PER_SWITCH.search(name):
        return [2 * int(switches[1])]
    return [math.prod(map(int, match.groups())) for pattern in _COUNTS if (match := pattern.search(name))]
