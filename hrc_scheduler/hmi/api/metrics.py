"""/metrics: the coordinator's figures, and this server's own."""

import math
import time

from aiohttp import web
from aiohttp.typedefs import Handler
from prometheus_client import CollectorRegistry, Counter, Gauge, disable_created_metrics, generate_latest

from hrc_scheduler.hmi.api.coordinator import Coordinator
from hrc_scheduler.hmi.api.errors import ApiError
from hrc_scheduler.hmi.guards import is_for_api
from hrc_scheduler.hmi.link import NoAnswerError

CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"
# However many scrape, the coordinator is asked no more often than this.
FRESH_S = 1.0


class Metrics:
    def __init__(self, coordinator: Coordinator) -> None:
        disable_created_metrics()  # type: ignore[no-untyped-call]
        self._coordinator = coordinator
        self._registry = registry = CollectorRegistry()
        self._up = Gauge("hrc_coordinator_up", "Whether the coordinator has given its figures.", registry=registry)
        self._requests = Counter("hrc_api_requests", "Answered requests.", ["operation", "status"], registry=registry)
        self._figures, self._asked_at = "", -math.inf

    async def serve(self, _: web.Request) -> web.StreamResponse:
        """Without the coordinator it still answers, so that an alert can tell which of the two is away."""
        if time.monotonic() >= self._asked_at + FRESH_S:
            try:
                self._figures = (await self._coordinator.ask("get_metrics"))["text"]
            except (ApiError, NoAnswerError):
                self._figures = ""
            self._asked_at = time.monotonic()
            self._up.set(bool(self._figures))
        body = self._figures.encode() + generate_latest(self._registry)
        return web.Response(body=body, headers={"Content-Type": CONTENT_TYPE})

    @web.middleware
    async def count_requests(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        response = await handler(request)
        if is_for_api(request):
            self._requests.labels(request.match_info.route.name or "unknown", response.status).inc()
        return response
