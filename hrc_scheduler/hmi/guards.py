"""What every request must pass: a known host name, no other site behind it, a small body, and a token where set."""

import socket
from collections.abc import Iterable
from pathlib import Path

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware
from yarl import URL

from hrc_scheduler.hmi.tokens import Tokens, cookie_name, is_same

STATIC = Path(__file__).resolve().parent / "static"
API_ROOT = "/api/v1"
METRICS_PATH = "/metrics"
MAX_BODY_BYTES = 16 * 1024
MAX_UPLOAD_BYTES = 2 * 1024 * 1024
UPLOAD_ROUTE = "upload_product"
COOKIE_LIFE_S = 365 * 24 * 3600
SAFETY_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


def is_for_api(request: web.Request) -> bool:
    return request.path.startswith("/api/") or request.path == METRICS_PATH


def max_body_bytes(request: web.Request) -> int:
    return MAX_UPLOAD_BYTES if request.match_info.route.name == UPLOAD_ROUTE else MAX_BODY_BYTES


def too_large(limit: int) -> web.HTTPError:
    return web.HTTPRequestEntityTooLarge(limit, 0, text=f"The body's size is above {limit // 1024} KiB. Send less.")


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
    if (request.content_length or 0) > max_body_bytes(request):
        raise too_large(max_body_bytes(request))
    is_routed = request.match_info.http_exception is None
    if is_routed and request.method == "POST" and request.content_type != "application/json":
        raise web.HTTPUnsupportedMediaType(text="Send the body as application/json.")
    return await handler(request)


def token_holders_only(tokens: Tokens) -> Middleware:
    """A route that names a worker is that worker's. All others, but for static files, are the supervisor's.

    The read-only token opens no page: a worker's socket sends heartbeats, and the supervisor's shows other tokens.
    """

    @web.middleware
    async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
        if isinstance(request.match_info.route.resource, web.StaticResource):
            return await handler(request)
        accepted = tokens.accepted_for(request.match_info.get("worker"))
        if is_for_api(request) and request.method in ("GET", "HEAD"):
            accepted.append(tokens.read_only)
        for token in accepted:
            if request.method == "GET" and is_same(request.query.get("token", "").strip(), token):
                return _move_to_cookie(request, token)
            if is_same(_bearer(request), token) or is_same(request.cookies.get(cookie_name(token), ""), token):
                return await handler(request)
        if is_same(_bearer(request), tokens.read_only):
            raise web.HTTPForbidden(text="The read-only token only reads the API. Use the one in the token file.")
        challenge = {"WWW-Authenticate": "Bearer"}
        if "text/html" in request.headers.get("Accept", "") and not is_for_api(request):
            return web.Response(
                status=401, body=(STATIC / "sign-in.html").read_bytes(), content_type="text/html", headers=challenge
            )
        remedy = " Send it as `Authorization: Bearer <token>`." if is_for_api(request) else ""
        raise web.HTTPUnauthorized(text=f"This needs a token that allows it.{remedy}", headers=challenge)

    return guard


def _bearer(request: web.Request) -> str:
    scheme, _, token = request.headers.get("Authorization", "").rpartition(" ")
    return token if scheme.strip().lower() in ("bearer", "") else ""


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
