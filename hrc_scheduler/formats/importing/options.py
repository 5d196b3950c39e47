"""What the user settles where the files leave it open."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from hrc_scheduler.formats.numbers import DecimalMark


@dataclass(frozen=True)
class Options:
    """Each field is an option of `hrc-scheduler import`."""

    time_unit_s: float = 1
    process: Path | None = None
    group: bool = False
    product_id: str | None = None
    encoding: str | None = None
    decimal: DecimalMark | None = None
    units: str | None = None
    origin: tuple[float, float] | None = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    assume: str | None = None
    keep: frozenset[str] = frozenset()
    skip: frozenset[str] = frozenset()
    variant: str | None = None
    review: Path | None = None
    """The review to write."""
