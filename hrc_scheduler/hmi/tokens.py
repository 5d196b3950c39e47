"""Who may do what. The supervisor's token is kept in a file, and all others are derived from it, one way."""

import hashlib
import hmac
import logging
import os
import re
import secrets
from contextlib import suppress
from pathlib import Path

from hrc_scheduler.model.errors import InputError

TOKEN = re.compile(r"[A-Za-z0-9._~-]{16,200}")
MAX_FILE_BYTES = 1024


class Tokens:
    def __init__(self, supervisor: str) -> None:
        self.supervisor = supervisor
        self.read_only = self._derived("read-only")

    def of_worker(self, worker_id: str) -> str:
        return self._derived(f"worker {worker_id}")

    def accepted_for(self, worker_id: str | None) -> list[str]:
        """The tokens that open a worker's page or, with `None`, the supervisor's."""
        return [self.supervisor] if worker_id is None else [self.supervisor, self.of_worker(worker_id)]

    def _derived(self, holder: str) -> str:
        return hmac.new(self.supervisor.encode(), holder.encode(), "sha256").hexdigest()[:32]


def is_same(offered: str, token: str) -> bool:
    return offered.isascii() and hmac.compare_digest(offered, token)


def cookie_name(token: str) -> str:
    """One cookie for each token, since a browser may be used for two workers, or for two cells on one host."""
    return f"hrc-{hashlib.sha256(token.encode()).hexdigest()[:12]}"


def load_tokens(path: Path) -> Tokens:
    """A missing file is created, with a new token that only its owner can read."""
    try:
        with suppress(FileExistsError), open(path, "x", opener=_open_privately) as new:
            new.write(f"{secrets.token_urlsafe(24)}\n")
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES)
    except OSError as error:
        message = f"cannot be used as the token file ({error.strerror}); name a file in a folder that you can write"
        raise InputError(message, file=str(path)) from None
    # A token is ASCII, so this also reads what Windows saves as UTF-16 or with a byte-order mark.
    token = content.lstrip(b"\xef\xbb\xbf\xfe\xff").replace(b"\0", b"").decode("latin-1").strip()
    if not TOKEN.fullmatch(token):
        message = "must hold one token of 16 to 200 letters, digits or . _ ~ -; delete the file to get a new one"
        raise InputError(message, file=str(path))
    return Tokens(token)


def save_read_only_token(tokens: Tokens, token_file: Path) -> None:
    """Beside the token file, whose folder may be read-only. That must not keep the pages from starting."""
    path = Path(f"{token_file}.read-only")
    try:
        with open(path, "w", opener=_open_privately) as file:
            file.write(f"{tokens.read_only}\n")
    except OSError as error:
        logging.getLogger(__name__).warning("The read-only token cannot be written to %s: %s.", path, error.strerror)


def _open_privately(name: str, flags: int) -> int:
    return os.open(name, flags, 0o600)
