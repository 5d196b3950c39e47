"""The errors that users see."""

from collections.abc import Iterable
from difflib import get_close_matches

Place = tuple[str | int, ...]

_LISTED_IDS = 8


class InputError(ValueError):
    """Bad input. The message says what is wrong and the remedy; `file` and `place` say where."""

    def __init__(self, message: str, *, file: str = "", place: Place | str = ()) -> None:
        super().__init__(message)
        self.message = message
        self.file = file
        self.place = place

    def __str__(self) -> str:
        where = self.place if isinstance(self.place, str) else spell_place(self.place)
        return ": ".join(part for part in (self.file, where, self.message) if part)


class NoScheduleError(Exception):
    """No schedule exists (`proved`), or none was found in time."""

    def __init__(self, message: str, proved: bool = False) -> None:
        super().__init__(message)
        self.proved = proved


def spell_place(place: Place) -> str:
    """`("products", 0, "id")` reads `products[0].id`."""
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in place).lstrip(".")


def unknown(what: str, name: str, known: Iterable[str], place: Place = ()) -> InputError:
    """The error for a name that refers to nothing, with the likeliest remedy."""
    names = list(known)
    if close := get_close_matches(name, names, n=1):
        remedy = f"did you mean {close[0]!r}?"
    elif names:
        remedy = f"use one of {', '.join(names[:_LISTED_IDS])}{', ...' if len(names) > _LISTED_IDS else ''}"
    else:
        remedy = "define it first"
    return InputError(f"unknown {what} {name!r}; {remedy}", place=place)
