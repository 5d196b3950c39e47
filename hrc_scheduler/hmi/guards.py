"""What every request must pass: a known host name, no other site behind it, a small body, and a token where set."""

import socket
from collections.abc import Iterable
from pathlib import Path

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware
from yarl import URL

from hrc_scheduler.hmi.tokens import Tokens, cookie_name, is_same

STATIC = Path(__file__).resolve().parent / "static"
MAX_BODY_BYTES = 16 * 1024
COOKIE_LIFE_S = 365 * 24 * 3600
SAFETY_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


async def add_safety_headers(_: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(SAFETY_HEADERS)


def known_hosts_only(allowed_hosts: Iterable[str]) -> Middleware:
    """Another site's name can be made to point here, and the browser would then take our pages for that site's."""
    machine = socket.gethostname()
    names = {
        _host_name(host) for host in (*allowed_hosts, "localhost", "127.0.0.1", "::1", machine, f"{machine}.local")
    }

    @web.middleware
    async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
        name, reached_at = _host_name(request.headers.get("Host", "")), request.get_extra_info("sockname", ("",))[0]
        if not name or (name not in names and name != reached_at):
            raise web.HTTPForbidden(text="This server does not know that host name. Add it to allowed_hosts.")
        return await handler(request)

    return guard


@web.middleware
async def same_site_only(request: web.Request, handler: Handler) -> web.StreamResponse:
    """Another site may link to a page, and nothing more."""
    headers = request.headers
    followed_link = request.method == "GET" and headers.get("Sec-Fetch-Dest") == "document"
    other_site = headers.get("Sec-Fetch-Site", "none") not in ("same-origin", "none") and not followed_link
    other_origin = "Origin" in headers and headers["Origin"].partition("://")[2].lower() != request.host.lower()
    if other_site or other_origin:
        raise web.HTTPForbidden(text="Requests from other sites are refused.")
    return await handler(request)


@web.middleware
async def small_json_only(request: web.Request, handler: Handler) -> web.StreamResponse:
    """No browser sends JSON to another site without asking it first, so this also stops forms in old browsers."""
    if (request.content_length or 0) > MAX_BODY_BYTES:
        raise web.HTTPRequestEntityTooLarge(MAX_BODY_BYTES, request.content_length or 0)
    if request.method == "POST" and request.content_type != "application/json":
        raise web.HTTPUnsupportedMediaType(text="Send the body as application/json.")
    return await handler(request)


def token_holders_only(tokens: Tokens) -> Middleware:
    """A route that names a worker is that worker's. All others, but for static files, are the supervisor's."""

    @web.middleware
    async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
        if isinstance(request.match_info.route.resource, web.StaticResource):
            return await handler(request)
        bearer = request.headers.get("Authorization", "").removeprefix("Bearer ")
        for token in tokens.accepted_for(request.match_info.get("worker")):
            if request.method == "GET" and is_same(request.query.get("token", "").strip(), token):
                return _move_to_cookie(request, token)
            if is_same(bearer, token) or is_same(request.cookies.get(cookie_name(token), ""), token):
                return await handler(request)
        challenge = {"WWW-Authenticate": "Bearer"}
        if "text/html" in request.headers.get("Accept", ""):
            return web.Response(
                status=401, body=(STATIC / "sign-in.html").read_bytes(), content_type="text/html", headers=challenge
            )
        raise web.HTTPUnauthorized(text="This needs a token that allows it.", headers=challenge)

    return guard


def _move_to_cookie(request: web.Request, token: str) -> web.Response:
    """The token leaves the address bar, where anybody could read it."""
    query = [(key, value) for key, value in request.query.items() if key != "token"]
    response = web.Response(status=303, headers={"Location": str(request.rel_url.with_query(query))})
    response.set_cookie(cookie_name(token), token, max_age=COOKIE_LIFE_S, httponly=True, samesite="Lax")
    return response


def _host_name(host: str) -> str:
    """Without the port, and in lower case. Empty if it is no host name."""
    bare_ipv6 = host.count(":") > 1 and not host.startswith("[")
    try:
        url = URL(f"//[{host}]" if bare_ipv6 else f"//{host}")
        return (url.host or "") if url.user is None else ""
    except ValueError:
        return ""
