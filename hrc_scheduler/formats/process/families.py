"""What a part's names tell about its height and its direction."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

from pydantic import model_validator

from hrc_scheduler.model.base import Amount, Id, Model, Whole
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.part import Part

Measure = Literal["diameter", "length", "width", "height"]

_LONGEST_NAME = 300
_LARGEST_PART_MM = 200
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[^\W\d_]+")
_NUMBER = r"(\d{1,4}(?:[.,]\d+)?)"
# With a width and no length, as in LED_Rectangular_W5.0mm_H2.0mm, H is a side of the part's outline on the board.
_FLOOR_PLAN = re.compile(r"^(?!.*_L\d).*_W[\d.]+mm_H\d")
_IPC_NAME = re.compile(r"[A-Z]{3,}\d+W\d+")
_CAPACITANCE = re.compile(rf"(?<![\w.,]){_NUMBER} ?([pnuµμ])(\d*)f?(?![a-z])", re.IGNORECASE)
_MICROFARADS = {"p": 1e-6, "n": 1e-3}


@dataclass(frozen=True)
class Clues:
    """All that tells a part's family."""

    letters: str
    """Those that begin its reference. Eagle's U$1 stands for no kind of part, so the $ counts too."""
    package: str
    library: str
    description: str
    value: str
    pins: int | None
    pitch_mm: float | None
    """The distance between its pads, if it has two."""

    @classmethod
    def of(cls, part: Part, library: str, description: str) -> "Clues":
        letters = re.split(r"[^A-Z$]", part.reference.upper(), maxsplit=1)[0]
        pitch_mm = math.dist(*(pad.position for pad in part.pads)) if len(part.pads) == 2 else None
        package, library, description, value = (
            text[:_LONGEST_NAME] for text in (part.package, library, description, part.value)
        )
        return cls(letters, package, library, description, value, part.pins, pitch_mm and round(pitch_mm, 2))

    @property
    def texts(self) -> tuple[str, ...]:
        """The most telling comes first."""
        return self.package, self.library, self.description, self.value

    @cached_property
    def microfarads(self) -> float | None:
        """From a value such as 100n, 0.1 uF or 4u7."""
        found = _CAPACITANCE.search(self.value) or _CAPACITANCE.search(self.description)
        if not found:
            return None
        number, prefix, decimals = found.groups()
        amount = _number(f"{number}.{decimals}" if number.isdecimal() else number)
        return amount * _MICROFARADS.get(prefix.lower(), 1)

    def stated_mm(self, measure: Measure) -> float | None:
        """From `_H11.0mm`, from "height = 11 mm", or from an IPC-7251 name, whose `H1100` counts in 0.01 mm."""
        letter, size_mm = measure[0].upper(), None
        in_name = re.search(rf"(?<![A-Za-z]){letter}{_NUMBER} ?mm", self.package)
        if measure == "height" and _FLOOR_PLAN.search(self.package):
            in_name = None
        in_description = re.search(rf"(?<![a-z*]){measure}[ :=]+{_NUMBER} ?mm", self.description, re.IGNORECASE)
        if found := in_name or in_description:
            size_mm = _number(found[1])
        elif _IPC_NAME.match(self.package) and (found := re.search(rf"\d{letter}(\d{{3,4}})(?!\d)", self.package)):
            size_mm = int(found[1]) / 100
        return size_mm if size_mm and size_mm <= _LARGEST_PART_MM else None


class Family(Model):
    """Packages that are alike. A part belongs to the family if it meets every condition that is given."""

    name: Id
    words: tuple[Id, ...] = ()
    also: tuple[Id, ...] = ()
    letters: tuple[Id, ...] = ()
    pins: Whole | None = None
    below_pitch_mm: Amount | None = None
    below_uf: Amount | None = None
    from_uf: Amount | None = None

    height_mm: Amount | None = None
    measure: Measure | None = None
    plus_mm: Amount = 0
    polarised: bool | None = None

    def height_of(self, clues: Clues) -> float | None:
        size_mm = clues.stated_mm(self.measure) if self.measure else None
        return self.height_mm if size_mm is None else round(size_mm + self.plus_mm, 2)

    def allows(self, clues: Clues) -> bool:
        """Whether the conditions other than `words` hold."""
        if self.letters and clues.letters not in map(str.upper, self.letters):
            return False
        if self.pins is not None and clues.pins != self.pins:
            return False
        if self.also and not any(_holds_any(text, self.also) for text in clues.texts):
            return False
        if self.below_pitch_mm is not None and (clues.pitch_mm or math.inf) >= self.below_pitch_mm:
            return False
        if self.below_uf is None and self.from_uf is None:
            return True
        return clues.microfarads is not None and (self.from_uf or 0) <= clues.microfarads < (self.below_uf or math.inf)

    @model_validator(mode="after")
    def _check_words(self) -> "Family":
        for key in ("words", "also"):
            for index, phrase in enumerate(getattr(self, key)):
                if not _spaced_words(phrase).strip():
                    raise InputError("this holds no letter or digit; write a word", place=(key, index))
        return self


def families_of(clues: Clues, families: Sequence[Family]) -> list[Family]:
    """The best match comes first: by a word in the most telling text, and last those that ask for no word."""
    possible = [family for family in families if family.allows(clues)]
    by_word = [family for text in clues.texts if text for family in possible if _holds_any(text, family.words)]
    return by_word + [family for family in possible if not family.words]


def _holds_any(text: str, phrases: Sequence[str]) -> bool:
    words = _spaced_words(text)
    return any(_spaced_words(phrase) in words for phrase in phrases)


@lru_cache(maxsize=4096)
def _spaced_words(text: str) -> str:
    """`PinHeader_1x04` becomes " pin header 1 x 04 ", so that a search finds only whole words."""
    return f" {' '.join(_WORD.findall(text)).lower()} "


def _number(text: str) -> float:
    return float(text.replace(",", "."))
