"""Puts the API into the pages' web application."""

import json
import re
from functools import cache, partial

from aiohttp import web

from hrc_scheduler.hmi.api import boards, cell, events, orders, people, products, traces
from hrc_scheduler.hmi.api.coordinator import Coordinator
from hrc_scheduler.hmi.api.errors import errors_as_json
from hrc_scheduler.hmi.api.metrics import Metrics
from hrc_scheduler.hmi.api.openapi import openapi_document
from hrc_scheduler.hmi.cell_view import CellView
from hrc_scheduler.hmi.guards import API_ROOT, METRICS_PATH

GROUPS = [module.operations for module in (boards, orders, products, traces, events, cell, people)]


def add_api(app: web.Application, view: CellView) -> None:
    coordinator = Coordinator(view)
    metrics = Metrics(coordinator)
    # Outside the guards, whose refusals are then counted, and given as JSON.
    app.middlewares[:0] = [metrics.count_requests, errors_as_json]
    app.router.add_get(METRICS_PATH, metrics.serve, name="metrics")
    app.router.add_get(f"{API_ROOT}/openapi.json", _serve_openapi, name="openapi")
    for group in GROUPS:
        for operation in group:
            path = API_ROOT + _taking_any_id(operation.path)
            app.router.add_route(operation.method, path, partial(operation.serve, coordinator), name=operation.name)


async def _serve_openapi(_: web.Request) -> web.StreamResponse:
    return web.json_response(text=_openapi_text())


@cache
def _openapi_text() -> str:
    return json.dumps(openapi_document(GROUPS))


def _taking_any_id(path: str) -> str:
    """By default aiohttp finds no route for an id with a brace."""
    return re.sub(r"{(\w+)}", r"{\1:[^/]+}", path)
