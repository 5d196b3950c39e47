"""The errors that users see."""

from collections.abc import Iterable
from difflib import get_close_matches

Place = tuple[str | int, ...]

_LISTED_IDS = 12
_QUOTED_LENGTH = 60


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


def quoted(text: str) -> str:
    """A user's text, short and printable, for a message."""
    return repr(text if len(text) <= _QUOTED_LENGTH else f"{text[:_QUOTED_LENGTH]}...")


def spell_place(place: Place) -> str:
    """`("products", 0, "id")` reads `products[0].id`."""
    return "".join(f"[{step}]" if isinstance(step, int) else f".{_spell_key(step)}" for step in place).lstrip(".")


def _spell_key(key: str) -> str:
    return key if key.isprintable() and 0 < len(key) <= _QUOTED_LENGTH else quoted(key)


def unknown(what: str, name: str, known: Iterable[str], place: Place = ()) -> InputError:
    """The error for a name that refers to nothing, with the likeliest remedy."""
    names = list(known)
    in_other_case = [other for other in names if other.casefold() == name.casefold()]
    if close := in_other_case or get_close_matches(name[:_QUOTED_LENGTH], names, n=1):
        remedy = f"did you mean {close[0]!r}?"
    elif names:
        remedy = f"use one of {', '.join(names[:_LISTED_IDS])}{', ...' if len(names) > _LISTED_IDS else ''}"
    else:
        remedy = "define it first"
    return InputError(f"unknown {what} {quoted(name)}; {remedy}", place=place)
