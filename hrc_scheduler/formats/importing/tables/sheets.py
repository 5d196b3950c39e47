"""What the readers of all workbooks give."""

import re
from collections.abc import Iterator
from typing import NamedTuple

NumberedRows = Iterator[tuple[int, list[str]]]


class Sheet(NamedTuple):
    name: str
    visible: bool
    rows: NumberedRows
    """Those that hold something, with each cell as it is shown."""


def shown_number(value: float, number_format: str) -> str:
    """With all its digits, and with the leading zeros of a format such as 0000."""
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    return text.zfill(len(number_format)) if text.isdecimal() and re.fullmatch("00+", number_format) else text


def shown_duration(seconds: float, number_format: str) -> str:
    """A spreadsheet takes a typed 1:30 for hours and minutes, but shows it as typed."""
    minutes, seconds = divmod(round(seconds, 3), 60)
    shown = f"{minutes // 60:.0f}:{minutes % 60:02.0f}"
    return f"{shown}:{seconds:06.3f}" if "s" in number_format.lower() else shown
