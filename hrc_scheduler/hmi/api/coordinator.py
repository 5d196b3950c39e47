"""The API's way to the coordinator, which keeps requests from piling up in front of dispatch."""

import asyncio
from collections.abc import AsyncIterator, Iterator, Mapping
from contextlib import asynccontextmanager, contextmanager
from typing import Any

from hrc_scheduler.hmi.api.errors import ApiError
from hrc_scheduler.hmi.cell_view import SILENCE_S, CellView
from hrc_scheduler.hmi.link import Data, NoAnswerError, RefusedError
from hrc_scheduler.hmi.signals import wait_at_most

MAX_WAITING_CALLS = 200
MAX_FOLLOWERS = 50
MAX_UPLOADS = 4
# A long list is asked for in slices. The coordinator builds one in a few milliseconds, and dispatches in between.
SLICE = 20
# std_srvs/Trigger has no code, and fails only with the journal.
_STATUS_OF_REFUSAL = {"not_found": 404, "conflict": 409, "full": 429, "unavailable": 503, "": 503}


class Places:
    """So many requests may wait for one thing, and the next is turned away."""

    def __init__(self, count: int, waiting_for: str) -> None:
        self._count, self._waiting_for = count, waiting_for
        self._taken = 0

    @contextmanager
    def take_one(self) -> Iterator[None]:
        if self._taken >= self._count:
            raise ApiError(429, f"{self._count} requests wait for {self._waiting_for} already; send fewer at once")
        self._taken += 1
        try:
            yield
        finally:
            self._taken -= 1


class Coordinator:
    def __init__(self, cell: CellView) -> None:
        self.cell = cell
        self.followers = Places(MAX_FOLLOWERS, "events")
        self.uploads = Places(MAX_UPLOADS, "their products to be read")
        self._callers = Places(MAX_WAITING_CALLS, "the coordinator")
        self._orderers = Places(MAX_WAITING_CALLS, "their orders to be placed")
        self._turn, self._order_turn = asyncio.Lock(), asyncio.Lock()
        self._state_since_change: asyncio.Event | None = None

    async def ask(self, service: str, places: Mapping[str, str] | None = None, **request: Any) -> Data:
        """One call at a time, so that a worker's report never queues behind several.

        `places` names the parameter that is at fault for each kind of refusal.
        """
        given = {field: value for field, value in request.items() if value is not None}
        try:
            with self._callers.take_one():
                async with self._turn:
                    return await self.cell.link.call(service, given)
        except RefusedError as refusal:
            place = (places or {}).get(refusal.code, "")
            raise ApiError(_STATUS_OF_REFUSAL.get(refusal.code, 422), str(refusal), place) from None

    async def change(self, service: str, **request: Any) -> Data:
        response = await self.ask(service, **request)
        self._state_since_change = self.cell.state_heard.next
        return response

    @asynccontextmanager
    async def ordering(self) -> AsyncIterator[None]:
        """From looking an order up until its boards have been ordered, no other order gets in between."""
        with self._orderers.take_one():
            async with self._order_turn:
                yield

    async def state(self) -> Data:
        """A `CellState` that shows every change which the API has confirmed."""
        await self._catch_up()
        return self._while_alive(self.cell.state)

    async def layout(self) -> Data:
        """A `CellLayout`, likewise: the coordinator publishes a new one before its next state."""
        await self._catch_up()
        return self._while_alive(self.cell.layout)

    async def crew(self) -> Data:
        """A `Crew`, likewise."""
        await self._catch_up()
        return self._while_alive(self.cell.crew)

    async def _catch_up(self) -> None:
        if self._state_since_change and self.cell.coordinator_alive:
            await wait_at_most(SILENCE_S, self._state_since_change)

    def _while_alive(self, message: Data | None) -> Data:
        if message is None or not self.cell.coordinator_alive:
            raise NoAnswerError("The coordinator cannot be reached. Try again later.")
        return message
