"""Numbers as people write them."""

import re

from hrc_scheduler.model.errors import InputError, quoted

_NUMBER = re.compile(r"[+-]?(\d{1,30}([.,]\d{0,30})?|[.,]\d{1,30})([eE][+-]?\d{1,2})?")
_WHOLE = re.compile(r"[+-]?\d{1,30}")
_GROUPED_OR_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def parse_number(text: str) -> int | float:
    """A number with a decimal point or comma. `1,250` could be either of two numbers, and is refused."""
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    if _WHOLE.fullmatch(text):
        return int(text)
    if _GROUPED_OR_DECIMAL.fullmatch(text):
        raise InputError(f"{text} is ambiguous; write {text.replace(',', '')} or {text.replace(',', '.')}")
    if not _NUMBER.fullmatch(text):
        raise InputError(f"{quoted(text)} is not a number; write one such as 12, without a unit")
    return float(text.replace(",", "."))
