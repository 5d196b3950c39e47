"""What a part's named fields say, be they a footprint's or the cells of its row."""

import re
from collections.abc import Mapping
from functools import lru_cache

from hrc_scheduler.formats.importing.references import letters
from hrc_scheduler.formats.numbers import parse_number
from hrc_scheduler.model.errors import InputError

MM_IN = {"mm": 1, "cm": 10, "mil": 0.0254, "mils": 0.0254, "thou": 0.0254, "in": 25.4, "inch": 25.4, "inches": 25.4}
TALLEST_PART_MM = 300
BIN_TITLES = "bin binno binnumber binlocation storagebin storagelocation stocklocation storage lagerplatz lagerort fach"
HEIGHT_TITLES = "height heightmm componentheight partheight bodyheight maxheight maximumpackageheight höhe bauhöhe"
DNP_TITLES = "dnp dnf dni dnm donotpopulate donotplace donotfit donotinstall nopop nofit notfitted notpopulated"
POPULATE_TITLES = (
    "populate populated fitted fit assemble assembled assembly install installed place placed stuff stuffed mounted "
    "load loaded bestückt bestücken"
)

YES = ("yes", "y", "true", "1", "x", "ja", "wahr", "oui")
NO = ("no", "n", "false", "0", "nein", "falsch", "non")
BLANK = ("", "-", "–", "~", "?", "n/a", "na", "#n/a", "none", "null")

_SHORT_MARK = r"dn[pfimsl]|d\.n\.[pfi]\.?|no[ _-]?(pop|stuff|fit|load|mount|place)|un(populated|fitted|stuffed)"
_LONG_MARK = (
    r"(do[ _-]?not|don'?t)[ _-]?(populate|pop|place|fit|install|mount|stuff|load|assemble|solder)"
    r"|not[ _-]?(fitted|populated|placed|installed|mounted|stuffed|loaded|assembled)"
    r"|nicht[ _]best(ü|ue)cke?[nt]|unbestückt|non[ _]montée?|ne pas monter|no montar|不贴|不焊|未実装"
)
DNP_MARK = re.compile(rf"(?<![a-z0-9])({_SHORT_MARK}|{_LONG_MARK})(?![a-z0-9])", re.IGNORECASE)
PERHAPS_DNP = re.compile(rf"{DNP_MARK.pattern}|(?<![a-z])(optional|omit|not used)(?![a-z])", re.IGNORECASE)

# These mean other things too: NP is non-polarised, NC normally closed, and nF a unit.
_MARK_AS_VALUE = re.compile(r"N[./]?[FPMIUB]\.?|(?i:n\.[bfm]\.?|n/[fp]|not[ _]used|unused|omit)")
_MARK_BESIDE_A_PASSIVE_VALUE = re.compile(r"(.*[/(_] ?)?(N[./]?[CFM]\.?|nc|(?i:open))\)?")


def says_not_fitted(reference: str, value: str, fields: Mapping[str, str]) -> bool:
    """Being left off the parts list does not count: that is set on real parts too."""
    is_passive = letters(reference) in ("R", "C", "L", "D", "FB")
    return bool(
        DNP_MARK.search(value)
        or _MARK_AS_VALUE.fullmatch(value)
        or (is_passive and _MARK_BESIDE_A_PASSIVE_VALUE.fullmatch(value))
        or _field(fields, DNP_TITLES).lower() not in (*NO, *BLANK, *POPULATE_TITLES.split())
        or _field(fields, f"{POPULATE_TITLES} mount").lower() in (*NO, "nf", "np", "nm", "nc")
        or any(map(_is_marked, fields.values()))
    )


def _is_marked(remark: str) -> bool:
    """In free text a mark must stand alone: "do not fit backwards" is none."""
    if not DNP_MARK.search(remark):
        return False
    return any(DNP_MARK.fullmatch(clause.strip(" +-*!.")) for clause in re.split(r"[(),;:/]| - ", remark))


def stated_bin(fields: Mapping[str, str]) -> str:
    return _field(fields, BIN_TITLES).strip("~-")


def stated_height_mm(fields: Mapping[str, str]) -> float | None:
    return height_mm(_field(fields, HEIGHT_TITLES))


def height_mm(text: str, unit: str = "") -> float | None:
    """Nothing for what is no height: libraries fill the field with 0 or a remark where they know none."""
    match = re.fullmatch(r'([\d.,]+(?:e[+-]?\d+)?) ?([a-z]*|")(?: max\.?)?', text.lower())
    if not match or (factor := MM_IN.get(match[2].replace('"', "in") or unit or "mm")) is None:
        return None
    try:
        height = parse_number(match[1], "," if "," in match[1] else ".") * factor
    except InputError:
        return None
    return round(height, 3) if 0 < height <= TALLEST_PART_MM else None


def _field(fields: Mapping[str, str], titles: str) -> str:
    found = (text for name, text in fields.items() if text and _is_one_of(name, titles))
    return " ".join(next(found, "").split())


@lru_cache(maxsize=4096)
def _is_one_of(name: str, titles: str) -> bool:
    return re.sub(r"[\W_]", "", name.lower()) in titles.split()
