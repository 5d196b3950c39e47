"""What a part's named fields say, be they a footprint's or the cells of its row."""

import re
from collections.abc import Mapping

from hrc_scheduler.formats.numbers import parse_number
from hrc_scheduler.model.errors import InputError

MM_IN = {"mm": 1, "cm": 10, "mil": 0.0254, "mils": 0.0254, "thou": 0.0254, "in": 25.4, "inch": 25.4, "inches": 25.4}
TALLEST_PART_MM = 300
BIN_TITLES = "bin binno binnumber binlocation storagebin storagelocation stocklocation storage lagerplatz lagerort fach"
HEIGHT_TITLES = "height heightmm componentheight partheight bodyheight maxheight maximumpackageheight höhe bauhöhe"


def stated_bin(fields: Mapping[str, str]) -> str:
    return _field(fields, BIN_TITLES).strip("~-")


def stated_height_mm(fields: Mapping[str, str]) -> float | None:
    return height_mm(_field(fields, HEIGHT_TITLES))


def height_mm(text: str, unit: str = "") -> float | None:
    """Nothing for what is no height: libraries fill the field with 0 or a remark where they know none."""
    match = re.fullmatch(r'([\d.,]+) ?([a-z]*|")(?: max\.?)?', text.lower())
    if not match or (factor := MM_IN.get(match[2].replace('"', "in") or unit or "mm")) is None:
        return None
    try:
        height = parse_number(match[1], "," if "," in match[1] else ".") * factor
    except InputError:
        return None
    return round(height, 3) if 0 < height <= TALLEST_PART_MM else None


def _field(fields: Mapping[str, str], titles: str) -> str:
    wanted = titles.split()
    found = (text for name, text in fields.items() if re.sub(r"[\W_]", "", name.lower()) in wanted)
    return " ".join(next(found, "").split())
