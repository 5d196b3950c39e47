"""Reads the wording for the worker's page: a language that ships, or the plant's own file."""

import logging
import re
from collections.abc import Mapping
from pathlib import Path

from hrc_scheduler.formats.document import Document
from hrc_scheduler.formats.syntax import parse_yaml
from hrc_scheduler.formats.text import decode, read_bytes
from hrc_scheduler.model.errors import InputError, quoted, unknown
from hrc_scheduler.model.wording import Wording, english
from hrc_scheduler.resources import config_path

MAX_FILE_MB = 1
LANGUAGE_TAG = re.compile(r"[A-Za-z]{2,3}([-_][A-Za-z0-9]{2,8})*")
BRACED = re.compile(r"\{([^{}]*)\}")

log = logging.getLogger(__name__)


class Languages:
    """The wording that the cell is set to, and the others that a page may ask for."""

    def __init__(self, setting: str = "en") -> None:
        """`setting` is a language that ships, or the path of a file."""
        shipped = {path.stem: _completed(path, {}) for path in sorted(config_path("wording").glob("*.yaml"))}
        if setting.lower() in shipped:
            self._default = shipped[setting.lower()]
        elif LANGUAGE_TAG.fullmatch(setting) or not setting:
            remedy = f"use {' or '.join(shipped)}, or the path of your own copy of {config_path('wording/en.yaml')}"
            raise InputError(f"there is no wording for {setting!r}; {remedy}", place="wording")
        else:
            self._default = _completed(Path(setting).expanduser(), shipped)
        self._by_language = shipped | {self._default.texts["language"].lower(): self._default}

    def wording(self, language: str = "") -> Wording:
        return self._by_language.get(language.lower(), self._default)


def _completed(path: Path, shipped: Mapping[str, Wording]) -> Wording:
    """What the file leaves out comes from the shipped wording of its language, or else from the English one."""
    texts = _read_texts(path)
    language = re.split("[-_]", texts.get("language", "en"))[0].lower()
    fallback = shipped.get(language, english())
    left_out = [key for key in fallback.texts if key not in texts]
    if left_out and language not in shipped:
        log.warning("%s: %d texts are left out and stay in English; the first is %s", path, len(left_out), left_out[0])
    return Wording({**fallback.texts, **texts})


def _read_texts(path: Path) -> dict[str, str]:
    content = decode(path, read_bytes(path, MAX_FILE_MB))
    document = Document(path, content, {})
    try:
        entries = parse_yaml(content)
        if not isinstance(entries, dict):
            raise InputError(f"holds no lines of `key: text`; begin with a copy of {config_path('wording/en.yaml')}")
        return {key: _checked(key, text) for key, text in entries.items() if text}
    except InputError as error:
        raise document.error(error.message, error.place) from None


def _checked(key: str, text: object) -> str:
    originals = english().texts
    is_own_step = key.startswith("task.") and key not in originals
    if key not in originals and not is_own_step:
        raise unknown("key", key, originals, (key,))
    if not isinstance(text, str):
        raise InputError("expected a text; put it in quotes, on the line of its key", place=(key,))
    if key == "language" and not LANGUAGE_TAG.fullmatch(text):
        raise InputError(f"{quoted(text)} is no language code; write one such as pl or pt-BR", place=(key,))
    allowed = ["parts"] if is_own_step else BRACED.findall(originals[key])
    for name in BRACED.findall(text):
        if name not in allowed:
            remedy = f"use {', '.join(f'{{{other}}}' for other in allowed)}" if allowed else "remove it"
            raise InputError(f"nothing fills in {quoted(f'{{{name}}}')} here; {remedy}", place=(key,))
    return text
