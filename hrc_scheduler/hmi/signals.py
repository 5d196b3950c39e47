"""Lets coroutines wait for something that happens again and again."""

import asyncio
from contextlib import suppress


class Signal:
    def __init__(self) -> None:
        self.next = asyncio.Event()
        """Set at the next `emit`. Whoever takes it before looking at the present misses nothing in between."""

    def emit(self) -> None:
        self.next.set()
        self.next = asyncio.Event()


async def wait_at_most(seconds: float, event: asyncio.Event) -> None:
    if not event.is_set():
        with suppress(asyncio.TimeoutError):
            await asyncio.wait_for(event.wait(), seconds)
