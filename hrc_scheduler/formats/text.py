"""The one place where bytes become text."""

import codecs
import logging
import os
import re
from pathlib import Path

from hrc_scheduler.model.errors import InputError

MAX_FILE_MB = 32
ENCODING_VARIABLE = "HRC_ENCODING"

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_NAME_THE_ENCODING = f"save it as UTF-8, or name its encoding: {ENCODING_VARIABLE}=cp1250 (for import, --encoding)"
# Western text has an accent here and there. Cyrillic, Greek and Asian code pages give runs of high bytes.
_NOT_WESTERN = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}|[\x81\x8d\x8f\x90\x9d]")
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5\xce][\x80-\xbf]|\xe2[\x80-\xbf]{2}")
_MIXED = "UTF-8 and Windows-1252"
_CODE_FENCE = re.compile(r"^```\w*$", re.MULTILINE)

log = logging.getLogger(__name__)


def read_bytes(path: Path, limit_mb: int = MAX_FILE_MB) -> bytes:
    limit = limit_mb * 2**20
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except FileNotFoundError:
        raise InputError("there is no such file; check the path", file=str(path)) from None
    except IsADirectoryError:
        raise InputError("this is a folder; name a file in it", file=str(path)) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "no such name is possible"
        raise InputError(f"cannot be read ({reason}); check the path and its permissions", file=str(path)) from None
    if len(content) > limit:
        raise InputError(f"is larger than the limit of {limit_mb} MB; split it", file=str(path))
    return content


def read_text(path: Path) -> str:
    return decode(path, read_bytes(path))


def decode(path: Path, content: bytes, encoding: str | None = None) -> str:
    """The file's text with plain line ends. `encoding` settles only what the file itself leaves open."""
    encoding = _marked_encoding(content) or _unmarked_encoding(content, path, encoding)
    try:
        text = _mixed_text(content) if encoding == _MIXED else content.decode(encoding)
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}; use a name such as cp1252", file=str(path)) from None
    except UnicodeError as error:
        place = _line_at(content, getattr(error, "start", 0))
        raise InputError(f"this is not {encoding}; {_NAME_THE_ENCODING}", file=str(path), place=place) from None
    text = text.rstrip("\0\x1a")
    text = text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise _not_text(path, f"line {len(text[: text.index(chr(0)) + 1].splitlines())}")
    return _CODE_FENCE.sub("", text) if "```" in text else text


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = content[:512:2].count(0), content[1:512:2].count(0)
    if max(even, odd) > len(content[:512]) / 4 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _unmarked_encoding(content: bytes, path: Path, named: str | None) -> str:
    try:
        content.decode("utf-8")
    except UnicodeDecodeError as error:
        return named or os.environ.get(ENCODING_VARIABLE) or _western_code_page(content, error.start, path)
    return "utf-8"


def _western_code_page(content: bytes, offset: int, path: Path) -> str:
    """No file says which code page it is in, so the guess is made aloud, and only where the text looks Western."""
    if b"\0" in content:
        raise _not_text(path, _line_at(content, content.index(0)))
    line = _line_at(content, offset)
    rest, utf8_letters = _UTF8_LETTER.subn(b" ", content)
    if _NOT_WESTERN.search(rest):
        raise InputError(f"neither UTF-8 nor Western European text; {_NAME_THE_ENCODING}", file=str(path), place=line)
    sample = _mixed_text(content[max(offset - 8, 0) : offset + 8]).strip()
    if utf8_letters:
        log.warning("%s: %s: mixes UTF-8 with other text, which is read as Windows-1252: %r", path, line, sample)
        return _MIXED
    log.warning(
        "%s: %s: not UTF-8, so read as Windows-1252: %r. If that is wrong, %s", path, line, sample, _NAME_THE_ENCODING
    )
    return "cp1252"


def _mixed_text(content: bytes) -> str:
    """UTF-8 wherever the bytes are that, and Windows-1252 elsewhere. Altium joins texts of both kinds in one file."""
    stray_bytes = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
    return content.decode("utf-8", "surrogateescape").translate(stray_bytes)


def _line_at(content: bytes, offset: int) -> str:
    return f"line {len(content[: offset + 1].splitlines())}"


def _not_text(path: Path, line: str) -> InputError:
    return InputError(
        "holds a zero byte, so it is damaged or no text file; export it again", file=str(path), place=line
    )
