"""Numbers as people write them."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Literal

from hrc_scheduler.model.errors import InputError, quoted

DecimalMark = Literal[".", ","]

_NUMBER = re.compile(r"[+-]?(\d{1,30}([.,]\d{0,30})?|[.,]\d{1,30})([eE][+-]?\d{1,2})?")
_WHOLE = re.compile(r"[+-]?\d{1,30}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?P<gap>[.,'’ ])\d{3}((?P=gap)\d{3}){0,5}(?P<fraction>[.,]\d{1,30})?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def parse_number(text: str, mark: DecimalMark | None = None, remedy: str = "") -> int | float:
    """A number with a decimal point or comma. `1,250` is refused unless the file's decimal mark is known."""
    text = (text if text.isascii() else _plain_characters(text)).strip()
    if _WHOLE.fullmatch(text):
        return int(text)
    if _EITHER.fullmatch(text):
        if mark is None and "," in text:
            raise InputError(f"{text} is ambiguous; write {text.replace(',', '')} or {text.replace(',', '.')}{remedy}")
        return float(text.replace(",", ".")) if (mark or ".") in text else int(re.sub("[.,]", "", text))
    if (grouped := _GROUPED.fullmatch(text)) and grouped["gap"] not in (grouped["fraction"] or ""):
        return parse_number(text.replace(grouped["gap"], ""))
    if not _NUMBER.fullmatch(text):
        raise InputError(f"{quoted(text)} is not a number; write one such as 12, without a unit")
    return float(text.replace(",", "."))


def _plain_characters(text: str) -> str:
    """Full-width digits and typeset spaces. A raised or fraction character is left to be refused."""
    plain = (
        letter if unicodedata.category(letter) == "No" else unicodedata.normalize("NFKC", letter) for letter in text
    )
    return "".join(plain).replace("\N{MINUS SIGN}", "-")


def decimal_marks(texts: Iterable[str]) -> set[DecimalMark]:
    """The marks of those numbers that can be read in one way only."""
    marks: set[DecimalMark] = set()
    for text in texts:
        if not _EITHER.fullmatch(text) and (match := re.fullmatch(r"[^A-Za-z]*([.,])\d+", text)):
            marks.add("," if match[1] == "," else ".")
    return marks
