"""Live updates over a WebSocket. The page gets what has changed, at least twice a second, and answers each message."""

import asyncio
from collections.abc import Callable
from contextlib import suppress

from aiohttp import web

from hrc_scheduler.hmi.link import Data

TICK_S = 0.5
# A tablet that sleeps or leaves the network closes nothing. It just stops answering.
PAGE_SILENCE_S = 3.0
MAX_ANSWER_BYTES = 256


def new_socket() -> web.WebSocketResponse:
    return web.WebSocketResponse(timeout=1, receive_timeout=PAGE_SILENCE_S, max_msg_size=MAX_ANSWER_BYTES)


async def stream(socket: web.WebSocketResponse, view: Callable[[], Data | None], changed: asyncio.Event) -> None:
    """Serve the page until it leaves or falls silent, or until `view` has nothing more to show."""
    sides = [asyncio.create_task(_send_changes(socket, view, changed)), asyncio.create_task(_hear_answers(socket))]
    try:
        ended, _ = await asyncio.wait(sides, return_when=asyncio.FIRST_COMPLETED)
        for side in ended:
            side.result()
    finally:
        for side in sides:
            side.cancel()


async def _send_changes(socket: web.WebSocketResponse, view: Callable[[], Data | None], changed: asyncio.Event) -> None:
    """Nothing queues up for a slow page: it skips to the present."""
    shown: Data = {}
    with suppress(ConnectionError):
        while (present := view()) is not None:
            changed.clear()
            await socket.send_json({key: part for key, part in present.items() if (key, part) not in shown.items()})
            shown |= present  # The page keeps all that it was sent.
            with suppress(asyncio.TimeoutError):
                await asyncio.wait_for(changed.wait(), TICK_S)


async def _hear_answers(socket: web.WebSocketResponse) -> None:
    with suppress(asyncio.TimeoutError):
        async for _ in socket:
            pass
