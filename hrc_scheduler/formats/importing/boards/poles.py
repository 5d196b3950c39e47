"""Which hole of a part is pin 1, and which pole that is."""

import re
from collections.abc import Sequence
from itertools import combinations

from hrc_scheduler.formats.importing.boards.layout import Footprint, Land, Stroke
from hrc_scheduler.formats.importing.parts import PinMark

_FIRST_PIN_NAMES = ("1", "01", "A1", "P$1", "P1", "+", "K", "C", "A", "-")
_MARKS: dict[str, PinMark] = {
    **{"+": "+", "POS": "+", "-": "-", "NEG": "-"},
    **{"A": "A", "ANODE": "A", "K": "K", "CATHODE": "K"},
}
_HAS_A_PLUS = re.compile(r"(C|BZ|BT|BAT|LS|MIC|MK)\d")
_LONGEST_BAR_MM = 4
_MOST_BARS = 100


def first_pin(holes: Sequence[Land]) -> Land | None:
    by_name = {hole.name.upper(): hole for hole in reversed(holes)}
    return next((by_name[name] for name in _FIRST_PIN_NAMES if name in by_name), None)


def pole(pin: Land, holes: Sequence[Land], footprint: Footprint) -> PinMark | None:
    """For a part with two leads, if its pins' names or a drawn plus tell. KiCad 10 appends a number, as in K_1."""
    names = {hole.name.upper() for hole in holes}
    if len(names) != 2:
        return None
    if names == {"A", "C"}:
        return "K"
    if named := _MARKS.get(pin.name.upper()) or _MARKS.get(re.sub(r"_\d+$", "", pin.function.upper())):
        return named
    if len(holes) != 2 or not _HAS_A_PLUS.match(footprint.reference):
        return None
    other = next(hole for hole in holes if hole is not pin)
    middle, to_pin = (pin.place + other.place) / 2, (pin.place - other.place) / 2
    signs = [sign for drawing in footprint.drawings for sign in _plus_signs(drawing)]
    towards_pin = [((sign - middle) / to_pin).real for sign in signs] if to_pin else []
    sides = {share > 0 for share in towards_pin if abs(share) > 0.4}
    return None if len(sides) != 1 else "+" if sides.pop() else "-"


def _plus_signs(drawing: Sequence[Stroke]) -> list[complex]:
    """Where two short lines of about one length cross at right angles, in their middles."""
    lines = [((stroke[0] + stroke[1]) / 2, stroke[1] - stroke[0]) for stroke in drawing if len(stroke) == 2]
    bars = [(middle, run) for middle, run in lines if 0 < abs(run) <= _LONGEST_BAR_MM]
    if len(bars) > _MOST_BARS:  # Hatching, whose lines would take long to compare.
        return []
    return [
        middle
        for (middle, run), (other_middle, other_run) in combinations(bars, 2)
        if abs(middle - other_middle) < abs(run) / 5 and min(abs(other_run / run - turn) for turn in (1j, -1j)) < 0.4
    ]
