"""Listens, on loopback unless there is a token file."""

import asyncio
import errno
import ipaddress
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from pathlib import Path
from typing import NamedTuple

from aiohttp import web
from yarl import URL

from hrc_scheduler.hmi.api.app import add_api
from hrc_scheduler.hmi.cell_view import CellView
from hrc_scheduler.hmi.routes import build_app
from hrc_scheduler.hmi.tokens import Tokens, load_tokens, save_read_only_token
from hrc_scheduler.hmi.translation import Languages
from hrc_scheduler.model.errors import InputError

WILDCARDS = {"0.0.0.0": "127.0.0.1", "::": "::1"}


class WebSettings(NamedTuple):
    host: str = "127.0.0.1"
    port: int = 8080
    token_file: str = ""
    allowed_hosts: Sequence[str] = ()
    wording: str = "en"


@asynccontextmanager
async def serving(cell: CellView, settings: WebSettings) -> AsyncIterator[str]:
    """Serves the pages and the API, and yields their address."""
    app = build_app(cell, _tokens(settings), [settings.host, *settings.allowed_hosts], Languages(settings.wording))
    add_api(app, cell)
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=1)  # An access log would hold tokens.
    await runner.setup()
    repeating = asyncio.create_task(cell.keep_repeating())
    try:
        await _listen(runner, settings)
        host, port = runner.addresses[0][:2]
        yield str(URL.build(scheme="http", host=WILDCARDS.get(host, host), port=port, path="/"))
    finally:
        repeating.cancel()
        await runner.cleanup()


def _tokens(settings: WebSettings) -> Tokens | None:
    if settings.token_file:
        token_file = Path(settings.token_file).expanduser()
        tokens = load_tokens(token_file)
        save_read_only_token(tokens, token_file)
        return tokens
    if not _is_loopback(settings.host):
        raise InputError(
            f"other machines can reach {settings.host!r}, so the pages need tokens; "
            "set token_file to a path, and a token is created there",
            place="host",
        )
    return None


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


async def _listen(runner: web.AppRunner, settings: WebSettings) -> None:
    host, port = settings.host, settings.port
    if not 0 <= port <= 65535:
        raise InputError(f"{port} is not a port; use 1 to 65535, or 0 for any free one", place="port")
    try:
        await web.TCPSite(runner, host, port).start()
    except (OSError, UnicodeError) as error:
        trouble = {errno.EADDRINUSE: "is in use", errno.EACCES: "is reserved"}.get(getattr(error, "errno", 0))
        if trouble:
            raise InputError(
                f"{port} {trouble} on {host}; choose another, or 0 for any free one", place="port"
            ) from None
        raise InputError(f"cannot listen on {host!r}; use one of this machine's addresses", place="host") from None
