"""Patterns for the words in a name, and the families of packages that several guesses share."""

import re
from functools import lru_cache

_LONGEST_NAME = 300


def words(*patterns: str) -> re.Pattern[str]:
    """Any of the patterns, where no letter stands before it. Names are in lower case by then."""
    return re.compile(rf"(?<![a-z])(?:{'|'.join(patterns)})")


@lru_cache(maxsize=1024)
def names(*texts: str) -> tuple[str, ...]:
    return tuple(text[:_LONGEST_NAME].lower() for text in texts if text)


# Each family lists common and KiCad names first, then IPC-7251 and Altium, then Eagle and Proteus.
AXIAL = words(
    r"axial", r"do.?(7|15|27|34|35|41|201|204)(?!\d)", r"din.?0[2-6]\d\d", r"sod.?27",
    r"(res|dio|cap|capp|ind|fus)a[dr][hv]?\d", r"diode.?0\.\d", r"dio\d+(\.\d+)?-\d",
    r"(?<![\d.-])p?0(20[47]|309|41[14]|61[37]|817|922)(/\d|v(?![a-z])|$|_\d\d?$)", r"zdio-", r"^res[3-9]0$",
)  # fmt: skip
RADIAL = words(
    r"radial", r"rad.?\d", r"disc(?![a-z])", r"c.rect", r"to.?(5|18|39|92|126|220|247)(?![\d]|p\d)", r"hc.?49",
    r"led.{0,4}([35](\.0)?|10) ?mm", r"[35] ?mm led", r"t-?1 ?3/4",
    r"(capp?|res|ind|led|dio|fus)r[drb]?[hv]?\d", r"rb\.?\d+(\.\d+)?[-/]\.?\d", r"bcy-w\d", r"rad/",
    r"(^|:)e\d\d?(,\d)?-\d\d?(,\d)?(?![\w])", r"(^|:)c\d{3}(_\d{3})?-\d{3}x\d{3}", r"(^|:)c\d+(\.\d)?[b/]\d",
    r"(^|:)tt\dd\d", r"^cap[1-9]0$", r"cpol-radial",
)  # fmt: skip
RIGID = words(
    r"[pc]?di[pl]s?(?![a-z])", r"si[pl](?![a-z])", r"(pin.?)?(header|socket)", r"m?hdr", r"terminal.?block", r"idc",
    r"d.?sub", r"molex.kk", r"jst.[xpev]h", r"sw.push.\d", r"potentiometer",
    r"pinhd", r"(^|:)[123]x\d\d(?![\d.])", r"(^|:)(ma|fe)\d\d-[12]",
)  # fmt: skip
