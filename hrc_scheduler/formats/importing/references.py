"""Grouped references: `C1, C2`, `C1 C2`, `R1-R4`, `D1-48`."""

import re

from hrc_scheduler.model.errors import InputError, quoted

MAX_RANGE = 5_000

_DASH = re.compile(r"(?<=\d) ?(?:[-‐‑–—−~…]|\.\.\.?| to ) ?(?=\w)")
_RANGE = re.compile(r"(?P<prefix>[^\W\d]*)(?P<first>\d{1,18})-(?P<again>[^\W\d]*)(?P<last>\d{1,18})")
_USUAL_LETTERS = "R C L D Q T U J P K S X Y F IC SW JP TP CN CON LED RV VR RN RP FB BT ZD SV"
_USUAL = re.compile(rf"({_USUAL_LETTERS.replace(' ', '|')})\d{{1,3}}[A-Z]?")


def letters(reference: str) -> str:
    """Those that begin it, which tell the kind of part."""
    return re.split(r"[^A-Z]", reference.upper(), maxsplit=1)[0]


def is_usual_reference(word: str) -> bool:
    """R1 or IC12, but no type such as LM358."""
    return bool(_USUAL.fullmatch(word.upper()))


def split_references(text: str) -> list[str]:
    """The names and ranges in a cell."""
    return [word for word in re.split(r"[\s,;，、|&]+", _DASH.sub("-", text)) if word not in ("", "and")]


def expand_range(word: str) -> list[str]:
    """Each name in a range. Any other word, such as `J1-A`, is one name."""
    match = _RANGE.fullmatch(word)
    if not match or match["again"].casefold() not in ("", match["prefix"].casefold()):
        return [word]
    first, last = int(match["first"]), int(match["last"])
    if last < first:
        raise InputError(f"the range {quoted(word)} runs backwards; write the lower number first")
    if last - first >= MAX_RANGE:
        raise InputError(f"the range {quoted(word)} is longer than the limit of {MAX_RANGE:,}; check its numbers")
    width = len(match["first"]) if match["first"].startswith("0") else 0
    return [f"{match['prefix']}{number:0{width}}" for number in range(first, last + 1)]
