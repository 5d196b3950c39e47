"""What an import left out or had to assume."""

import re
from collections.abc import Iterable
from itertools import groupby

from hrc_scheduler.model.errors import quoted

_LONGEST_NAME = 80
_NUMBERED = re.compile(r"([A-Za-z_]+)([1-9]\d{0,8})")


class ImportReport:
    """Remarks in the order that they were made, each with the names that it is about."""

    def __init__(self) -> None:
        self.remarks: dict[str, list[str]] = {}

    def add(self, remark: str, *names: str) -> None:
        self.remarks.setdefault(remark, []).extend(names)

    def lines(self) -> list[str]:
        return [
            f"{remark} ({len(names)}): {in_short(names)}" if names else remark for remark, names in self.remarks.items()
        ]


def natural_order(name: str) -> list[tuple[str, int, str]]:
    """R2 comes before R10."""
    return [(text, len(digits), digits) for text, digits in re.findall(r"(\D*)(\d*)", name)]


def in_short(names: Iterable[str]) -> str:
    """Every name once, with R1, R2, R3 as R1-R3."""

    def series(entry: tuple[int, str]) -> object:
        match = _NUMBERED.fullmatch(entry[1])
        return (match[1], int(match[2]) - entry[0]) if match else entry

    words = []
    for _, entries in groupby(enumerate(sorted(set(names), key=natural_order)), series):
        run = [name if name.isprintable() and len(name) <= _LONGEST_NAME else quoted(name) for _, name in entries]
        words += [f"{run[0]}-{run[-1]}"] if len(run) > 2 else run
    return ", ".join(words)
