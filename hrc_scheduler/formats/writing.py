"""Files out. A file is replaced whole or not at all."""

import json
import os
import re
import secrets
import shutil
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path

import yaml

from hrc_scheduler.model.errors import InputError

_ONE_LINE = 280
_STANDARD_STREAMS = {"/dev/stdout": 1, "/dev/fd/1": 1, "-": 1, "/dev/stderr": 2}
_PLAIN_TEXT = re.compile(r"[A-Za-z_][A-Za-z0-9_./+-]*( [A-Za-z0-9_./+-]+)*")
_YAML_WORDS = frozenset(("y", "n", "yes", "no", "on", "off", "true", "false", "null"))
# Characters that JSON lets stand in a string, and that YAML forbids or takes for a line's end.
_UNSAFE_IN_YAML = re.compile("[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]")


def write_document(path: str | Path, data: Mapping[str, object], *, comment: str = "") -> None:
    """YAML for .yaml and .yml, else JSON. Only YAML has room for the comment."""
    if Path(path).suffix.lower() in (".yaml", ".yml"):
        heading = [f"# {line if line.isprintable() else ascii(line)}".rstrip() for line in comment.splitlines()]
        write_file(path, "\n".join([*heading, *_yaml_block(data), ""]))
    else:
        write_file(path, _json_block(data) + "\n")


def write_file(path: str | Path, content: str | bytes) -> None:
    path = Path(path)
    payload = content.encode(errors="replace") if isinstance(content, str) else content
    require_writable(path)
    try:
        if is_standard_stream(path):
            sys.stdout.flush()
            with os.fdopen(_STANDARD_STREAMS[str(path)], "wb", closefd=False) as stream:
                stream.write(payload)
        elif path.exists() and not path.is_file():
            path.write_bytes(payload)
        else:
            _replace(Path(os.path.realpath(path)), payload)
    except OSError as error:
        raise _unwritable(path, error) from None


def require_writable(path: str | Path) -> None:
    """Fail before the long work, not after it."""
    path = Path(path)
    if is_standard_stream(path):
        return
    try:
        folder, exists = Path(os.path.realpath(path)).parent, path.exists()
        if path.is_dir():
            raise InputError("this is a folder; name a file", file=str(path))
        if not exists and not folder.is_dir():
            raise InputError(f"there is no folder {path.parent}; create it first", file=str(path))
        needs_folder = not exists or path.is_file()
        if (exists and not os.access(path, os.W_OK)) or (needs_folder and not os.access(folder, os.W_OK)):
            raise InputError("you may not write here; choose another place", file=str(path))
    except OSError as error:
        raise _unwritable(path, error) from None


def require_not_an_input(path: Path, inputs: Iterable[Path]) -> None:
    if path.is_file() and any(os.path.realpath(other) == os.path.realpath(path) for other in inputs):
        raise InputError("this is one of the input files; choose another name for the output", file=str(path))


def is_standard_stream(path: Path) -> bool:
    return str(path) in _STANDARD_STREAMS


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"cannot be written ({error.strerror}); choose another place", file=str(path))


def _replace(path: Path, payload: bytes) -> None:
    draft = path.with_name(f".{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(payload)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _json_block(value: object, indent: str = "") -> str:
    """What fits on a line stays on one, so that a task is a line."""
    line = json.dumps(value, ensure_ascii=False, allow_nan=False)
    inner = indent + "  "
    if indent and len(line) <= _ONE_LINE:
        return line
    if isinstance(value, Mapping):
        entries = [
            f"{inner}{json.dumps(str(key), ensure_ascii=False)}: {_json_block(value[key], inner)}" for key in value
        ]
    elif isinstance(value, list | tuple):
        entries = [inner + _json_block(item, inner) for item in value]
    else:
        return line
    return "\n".join([line[0], ",\n".join(entries), indent + line[-1]])


def _yaml_block(value: object) -> list[str]:
    lines = []
    if isinstance(value, Mapping):
        for key, item in value.items():
            if _is_yaml_block(item):
                lines += [f"{yaml_line(key)}:", *(f"  {line}" for line in _yaml_block(item))]
            else:
                lines.append(f"{yaml_line(key)}: {yaml_line(item)}")
    elif isinstance(value, list | tuple):
        for item in value:
            first, *rest = _yaml_block(item) if _is_yaml_block(item) else [yaml_line(item)]
            lines += [f"- {first}", *(f"  {line}" for line in rest)]
    return lines


def _is_yaml_block(value: object) -> bool:
    """Lists of records, and whatever holds one or is too long, take several lines."""
    if isinstance(value, Mapping):
        return "tasks" in value or len(yaml_line(value)) > _ONE_LINE
    return isinstance(value, list | tuple) and bool(value) and all(isinstance(item, Mapping) for item in value)


def yaml_line(value: object) -> str:
    """Text is quoted unless every version of YAML reads it as text. PyYAML's own writer leaves 1e3 and 09 bare."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{yaml_line(key)}: {yaml_line(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(yaml_line, value)) + "]"
    if isinstance(value, str) and _PLAIN_TEXT.fullmatch(value) and value.lower() not in _YAML_WORDS:
        return value
    if isinstance(value, float):
        return str(yaml.representer.SafeRepresenter().represent_float(value).value)
    return _UNSAFE_IN_YAML.sub(lambda match: f"\\u{ord(match[0]):04x}", json.dumps(value, ensure_ascii=False))
