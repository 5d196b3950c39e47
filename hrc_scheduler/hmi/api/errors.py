"""Every error of the API as JSON, whoever raised it: an operation, a guard or the router."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus

from aiohttp import web
from aiohttp.typedefs import Handler

from hrc_scheduler.hmi.guards import is_for_api
from hrc_scheduler.hmi.link import NoAnswerError
from hrc_scheduler.model.base import Model
from hrc_scheduler.model.errors import InputError, spell_place

MEANINGS = {
    400: "The request does not fit its schema.",
    401: "A token is needed.",
    403: "The host name, the origin or the token does not allow this.",
    404: "There is no such thing.",
    409: "It conflicts with what the cell has already. Nothing has changed.",
    413: "The body is too large.",
    415: "The body is of another media type.",
    422: "The request is well formed, and the cell cannot carry it out. Nothing has changed.",
    429: "A limit has been reached. Try again later.",
    503: "The coordinator is away, or cannot write its journal. It is safe to try again.",
}
RETRY_AFTER_S = 1
_REMEDIES = {
    404: "there is no such route; see /api/v1/openapi.json",
    405: "this route does not take that method; use one that the Allow header lists",
}
_KEPT_HEADERS = ("Allow", "WWW-Authenticate")


class Error(Model):
    status: int
    """The HTTP status."""
    place: str
    """The parameter, key or line at fault. Empty if it is the request as a whole."""
    message: str
    """What is wrong, and the remedy."""


class ApiError(Exception):
    def __init__(self, status: int, message: str, place: str = "") -> None:
        super().__init__(message)
        self.error = Error(status=status, place=place, message=message)


@contextmanager
def input_errors_as(status: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        place = error.place if isinstance(error.place, str) else spell_place(error.place)
        raise ApiError(status, error.message, place) from None


@web.middleware
async def errors_as_json(request: web.Request, handler: Handler) -> web.StreamResponse:
    if not is_for_api(request):
        return await handler(request)
    headers = {}
    try:
        return await handler(request)
    except ApiError as raised:
        error = raised.error
    except NoAnswerError as silence:
        error = Error(status=503, place="", message=str(silence))
    except web.HTTPError as raised:
        error = Error(status=raised.status, place="", message=_REMEDIES.get(raised.status, raised.text or ""))
        headers = {name: raised.headers[name] for name in _KEPT_HEADERS if name in raised.headers}
    except Exception:
        logging.getLogger(__name__).exception("The API failed at %s.", request.match_info.route.name)
        error = Error(status=500, place="", message="an internal error; the log of hmi_web has the details")
    if error.status in (HTTPStatus.TOO_MANY_REQUESTS, HTTPStatus.SERVICE_UNAVAILABLE):
        headers["Retry-After"] = str(RETRY_AFTER_S)
    return web.json_response(text=error.model_dump_json(), status=error.status, headers=headers)
