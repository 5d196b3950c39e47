"""The two pages, their live updates, and their buttons."""

import asyncio
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager
from typing import TypeVar
from urllib.parse import quote

from aiohttp import web
from aiohttp.typedefs import Handler
from pydantic import ValidationError

from hrc_scheduler.hmi import guards
from hrc_scheduler.hmi.cell_view import CellView
from hrc_scheduler.hmi.link import (
    SERVICES,
    Data,
    NoAnswerError,
    RefusedError,
    ScanReport,
    SignIn,
    StationReport,
    WorkerReport,
)
from hrc_scheduler.hmi.stream import new_socket, stream
from hrc_scheduler.hmi.tokens import Tokens
from hrc_scheduler.hmi.translation import Languages
from hrc_scheduler.hmi.worker_screen import scan_answer, worker_screen
from hrc_scheduler.hmi.worker_session import TapRefusedError, WorkerSession
from hrc_scheduler.model.base import Model
from hrc_scheduler.model.errors import spell_place
from hrc_scheduler.model.wording import Wording

_Request = TypeVar("_Request", bound=Model)


def build_app(
    cell: CellView, tokens: Tokens | None, allowed_hosts: Iterable[str], languages: Languages
) -> web.Application:
    checks = [guards.known_hosts_only(allowed_hosts), guards.same_site_only, guards.small_json_only]
    if tokens:
        checks.append(guards.token_holders_only(tokens))
    pages, worker = Pages(cell, tokens, languages), "/worker/{worker:[^/]+}"
    app = web.Application(middlewares=[*checks, pages.explain_refusals], client_max_size=guards.MAX_BODY_BYTES)
    app.add_routes(
        [
            web.get("/", pages.supervisor_page),
            web.get("/live", pages.supervisor_updates),
            web.post(f"/call/{{service:{'|'.join(SERVICES)}}}", pages.call_service),
            web.get(worker, pages.worker_page),
            web.get(f"{worker}/wording", pages.wording),
            web.get(f"{worker}/live", pages.worker_updates),
            web.post(f"{worker}/report", pages.report),
            web.post(f"{worker}/station", pages.set_station),
            web.post(f"{worker}/crew", pages.sign_in_or_out),
            web.post(f"{worker}/scan", pages.scan),
            web.static("/static", guards.STATIC),
        ]
    )
    app.on_response_prepare.append(guards.add_safety_headers)
    app.on_shutdown.append(pages.close_sockets)
    return app


class Pages:
    def __init__(self, cell: CellView, tokens: Tokens | None, languages: Languages) -> None:
        self._cell = cell
        self._tokens = tokens
        self._languages = languages
        self._sockets: set[web.WebSocketResponse] = set()

    async def supervisor_page(self, _: web.Request) -> web.StreamResponse:
        return web.FileResponse(guards.STATIC / "supervisor.html")

    async def supervisor_updates(self, request: web.Request) -> web.StreamResponse:
        def view() -> Data:
            links = [{"worker_id": worker, "path": self._link_for(worker)} for worker in self._cell.sessions]
            return self._cell.for_supervisor() | {"links": links}

        async with self._socket(request) as socket:
            await stream(socket, view, asyncio.Event())
        return socket

    async def call_service(self, request: web.Request) -> web.StreamResponse:
        service = request.match_info["service"]
        await self._cell.link.call(service, await _read(request, SERVICES[service]))
        return web.Response(status=204)

    async def worker_page(self, request: web.Request) -> web.StreamResponse:
        if self._cell.layout is not None:  # A tablet may be switched on before the cell.
            self._session(request)
        return web.FileResponse(guards.STATIC / "worker.html")

    async def wording(self, request: web.Request) -> web.StreamResponse:
        return web.json_response(self._wording(request).texts)

    async def worker_updates(self, request: web.Request) -> web.StreamResponse:
        session, changed = self._session(request), asyncio.Event()
        remembered = _parse(request.query.get("station", "{}"), StationReport)

        def view() -> Data | None:
            is_current = self._cell.sessions.get(session.worker_id) is session
            return worker_screen(self._cell, session, self._wording(request)) if is_current else None

        async with self._socket(request) as socket:
            with session.page_open(changed, remembered):
                await stream(socket, view, changed)
        return socket

    async def report(self, request: web.Request) -> web.StreamResponse:
        self._session(request).answer(await _read(request, WorkerReport))
        return web.Response(status=204)

    async def set_station(self, request: web.Request) -> web.StreamResponse:
        self._session(request).set_station_state(await _read(request, StationReport))
        return web.Response(status=204)

    async def sign_in_or_out(self, request: web.Request) -> web.StreamResponse:
        await self._session(request).sign_in_or_out(await _read(request, SignIn))
        return web.Response(status=204)

    async def scan(self, request: web.Request) -> web.StreamResponse:
        """A code that the cell refuses is an answer like any other, since the page may have a question to ask."""
        stations = [fixture["station_id"] for fixture in self._cell.fixtures_of(self._session(request).worker_id)]
        scan = dict(await _read(request, ScanReport))
        if scan["station_id"] not in stations:
            raise TapRefusedError("tap.changed")
        scan["replace"] = scan.pop("replace_serial")
        try:
            response = await self._cell.link.call("scan", scan)
        except RefusedError as refusal:
            response = refusal.response
        return web.json_response(scan_answer(response, self._wording(request)))

    async def close_sockets(self, _: web.Application) -> None:
        await asyncio.gather(*(socket.close() for socket in self._sockets))

    @web.middleware
    async def explain_refusals(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        try:
            return await handler(request)
        except TapRefusedError as refusal:
            raise web.HTTPConflict(text=self._wording(request).say(refusal.key)) from None
        except RefusedError as refusal:
            raise web.HTTPConflict(text=str(refusal)) from None
        except NoAnswerError as silence:
            raise web.HTTPServiceUnavailable(text=str(silence)) from None

    @asynccontextmanager
    async def _socket(self, request: web.Request) -> AsyncIterator[web.WebSocketResponse]:
        socket = new_socket()
        await socket.prepare(request)
        self._sockets.add(socket)
        try:
            yield socket
        finally:
            self._sockets.discard(socket)

    def _session(self, request: web.Request) -> WorkerSession:
        if self._cell.layout is None:
            raise NoAnswerError("The coordinator has not been heard from yet.")
        if session := self._cell.sessions.get(request.match_info["worker"]):
            return session
        raise web.HTTPNotFound(text=f"This cell has no such worker. Its workers are: {', '.join(self._cell.sessions)}.")

    def _wording(self, request: web.Request) -> Wording:
        return self._languages.wording(request.query.get("language", ""))

    def _link_for(self, worker_id: str) -> str:
        token = f"?token={self._tokens.of_worker(worker_id)}" if self._tokens else ""
        return f"/worker/{quote(worker_id, safe='')}{token}"


async def _read(request: web.Request, model: type[_Request]) -> _Request:
    return _parse(await request.read() or "{}", model)


def _parse(json: str | bytes, model: type[_Request]) -> _Request:
    try:
        return model.model_validate_json(json)
    except ValidationError as invalid:
        first = invalid.errors()[0]
        raise web.HTTPBadRequest(text=f"{spell_place(first['loc']) or 'body'}: {first['msg']}") from None
