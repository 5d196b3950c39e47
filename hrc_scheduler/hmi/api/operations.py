"""An operation is an annotated function. Its annotations check each request, and describe it in the OpenAPI file."""

import inspect
from collections.abc import Awaitable, Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, TypeVar, get_args, get_origin

from aiohttp import web
from aiohttp.http import HttpProcessingError
from pydantic import create_model

from hrc_scheduler.formats.conform import conform
from hrc_scheduler.formats.document import validate
from hrc_scheduler.formats.syntax import parse_json
from hrc_scheduler.formats.text import decode
from hrc_scheduler.hmi.api.coordinator import Coordinator
from hrc_scheduler.hmi.api.errors import ApiError, input_errors_as
from hrc_scheduler.hmi.guards import max_body_bytes, too_large
from hrc_scheduler.model.base import Model
from hrc_scheduler.model.errors import InputError, unknown

# curl and urllib call any body a form unless they are told otherwise, and aiohttp calls one with no type a stream.
# That is safe to take with PUT, which no browser sends to another site without asking it first.
JSON_TYPES = ("application/json", "application/x-www-form-urlencoded", "application/octet-stream")
YAML_TYPES = ("application/yaml", "application/x-yaml", "text/yaml")

_Resource = TypeVar("_Resource", bound=Model)
_Function = TypeVar("_Function", bound=Callable[..., Awaitable[Any]])


@dataclass(frozen=True)
class Created(Generic[_Resource]):
    """The resource is new, so the status is 201."""

    resource: _Resource


@dataclass(frozen=True)
class Operation:
    """Its function takes the coordinator, then parameters of the path and the query, and perhaps a `body`.

    A body is a model, or the text of a file if `upload` names the model of that.
    """

    method: str
    path: str
    function: Callable[..., Awaitable[Model | Created[Any]]]
    errors: Collection[int]
    """The statuses that it can fail with, beside those of any request."""
    upload: type[Model] | None

    @property
    def name(self) -> str:
        return self.function.__name__

    @cached_property
    def parameters(self) -> type[Model]:
        _, *arguments = self._signature.parameters.values()
        fields: dict[str, Any] = {
            argument.name: (argument.annotation, ... if argument.default is argument.empty else argument.default)
            for argument in arguments
            if argument.name != "body"
        }
        return create_model(self.name, __base__=Model, **fields)

    @cached_property
    def body(self) -> type[Model] | None:
        argument = self._signature.parameters.get("body")
        return self.upload or (argument.annotation if argument else None)

    @property
    def answer(self) -> type[Model]:
        returned = self._signature.return_annotation
        model: type[Model] = get_args(returned)[0] if self.may_create else returned
        return model

    @property
    def may_create(self) -> bool:
        return any(get_origin(choice) is Created for choice in get_args(self._signature.return_annotation))

    async def serve(self, coordinator: Coordinator, request: web.Request) -> web.StreamResponse:
        with input_errors_as(400):
            arguments = dict(_checked(self.parameters, self._given_parameters(request)))
            if self.upload:
                arguments["body"] = decode(Path("upload"), await _content_of(request, (*JSON_TYPES, *YAML_TYPES)))
            elif self.body:
                arguments["body"] = _checked(self.body, await _json_object_of(request))
            elif request.body_exists and await _json_object_of(request):
                raise InputError("this operation takes no body; leave it out")
        answer = await self.function(coordinator, **arguments)
        resource, status = (answer.resource, 201) if isinstance(answer, Created) else (answer, 200)
        return web.json_response(text=resource.model_dump_json(exclude_defaults=True), status=status)

    @cached_property
    def _signature(self) -> inspect.Signature:
        return inspect.signature(self.function)

    def _given_parameters(self, request: web.Request) -> dict[str, Any]:
        in_query = [name for name in self.parameters.model_fields if name not in request.match_info]
        given: dict[str, Any] = dict(request.match_info)
        for name in request.query:
            if name not in in_query:
                message = unknown("parameter", name, in_query).message if in_query else "unknown parameter; remove it"
                raise InputError(message, place=(name,))
            if values := [value for value in request.query.getall(name) if value]:
                given[name] = values if len(values) > 1 else values[0]
        return given


class Operations(list[Operation]):
    """Those of one kind of resource. Every change is a PUT or a DELETE, and is safe to repeat."""

    def __init__(self, tag: str) -> None:
        super().__init__()
        self.tag = tag

    def route(
        self, method: str, path: str, errors: Collection[int] = (), upload: type[Model] | None = None
    ) -> Callable[[_Function], _Function]:
        def add(function: _Function) -> _Function:
            self.append(Operation(method, path, function, errors, upload))
            return function

        return add


def _checked(model: type[Model], data: dict[str, Any]) -> Model:
    return validate(model, conform(data, model))


async def _content_of(request: web.Request, media_types: Collection[str]) -> bytes:
    if request.content_type not in media_types:
        raise ApiError(415, "this media type is not read here; send the body as application/json", "Content-Type")
    try:
        return await request.clone(client_max_size=max_body_bytes(request)).read()
    except web.HTTPRequestEntityTooLarge:
        raise too_large(max_body_bytes(request)) from None
    except (web.RequestPayloadError, HttpProcessingError, ConnectionError):
        raise InputError("the body cannot be read; check its Content-Length and Content-Encoding") from None


async def _json_object_of(request: web.Request) -> dict[str, Any]:
    """An empty body is an object without keys."""
    try:
        text = (await _content_of(request, JSON_TYPES)).decode("utf-8-sig")
    except UnicodeDecodeError:
        raise InputError("the body is not UTF-8; encode it so") from None
    data = parse_json(text.strip() or "{}")
    if not isinstance(data, dict):
        raise InputError('the body holds no keys; send a JSON object, such as {"key": "value"}')
    return data
