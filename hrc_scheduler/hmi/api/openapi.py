"""The OpenAPI file, made from the operations and the models that check them."""

import inspect
from collections.abc import Iterable, Iterator
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaMode, models_json_schema

from hrc_scheduler.hmi.api.errors import MEANINGS, Error
from hrc_scheduler.hmi.api.operations import Operation, Operations
from hrc_scheduler.hmi.guards import API_ROOT
from hrc_scheduler.hmi.link import Data
from hrc_scheduler.model.base import Model

REFERENCE = "#/components/schemas/{model}"
ERRORS_OF_ANY_REQUEST = (400, 401, 403, 429, 503)
ERRORS_OF_A_CHANGE = (413, 415)
DESCRIPTION = (
    "Orders boards from a human-robot assembly cell, steers them and follows them. "
    "Every change is a PUT or a DELETE, is safe to repeat, and is in the cell's journal before it is answered."
)


class _WithoutFieldTitles(GenerateJsonSchema):
    """A field's title only repeats its key, and generators would name their classes after it."""

    def field_title_should_be_set(self, schema: object) -> bool:
        return False


def openapi_document(groups: Iterable[Operations]) -> Data:
    paths: dict[str, Data] = {}
    models: list[tuple[type[Model], JsonSchemaMode]] = [(Error, "serialization")]
    for group in groups:
        for operation in group:
            described = _describe(operation) | {"tags": [group.tag]}
            paths.setdefault(API_ROOT + operation.path, {})[operation.method.lower()] = described
            models.append((operation.answer, "serialization"))
            if operation.body:
                models.append((operation.body, "validation"))
    return {
        "openapi": "3.1.0",
        "info": {"title": "hrc_scheduler", "version": "1", "description": DESCRIPTION},
        "paths": paths,
        "components": {
            "schemas": _schemas(models),
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
        "security": [{}, {"token": []}],
    }


def _describe(operation: Operation) -> Data:
    summary, _, details = inspect.cleandoc(operation.function.__doc__ or "").partition("\n\n")
    errors = {*ERRORS_OF_ANY_REQUEST, *operation.errors, *(() if operation.method == "GET" else ERRORS_OF_A_CHANGE)}
    responses = {"200": _response("It is so already." if operation.may_create else "Success.", operation.answer)}
    if operation.may_create:
        responses["201"] = _response("It has been created.", operation.answer)
    described = {
        "operationId": operation.name,
        "summary": summary,
        "description": details,
        "parameters": list(_parameters(operation)),
        "responses": responses | {str(status): _response(MEANINGS[status], Error) for status in sorted(errors)},
    }
    if operation.body:
        is_needed = any(field.is_required() for field in operation.body.model_fields.values())
        described["requestBody"] = {"required": is_needed, "content": _content(operation.body)}
    return described


def _parameters(operation: Operation) -> Iterator[Data]:
    schema = operation.parameters.model_json_schema(schema_generator=_WithoutFieldTitles)
    for name, field in schema["properties"].items():
        # A query has no way to say null. It leaves the parameter out.
        value_schema = field.pop("anyOf", [{}])[0] | {key: value for key, value in field.items() if value is not None}
        yield {
            "name": name,
            "in": "path" if f"{{{name}}}" in operation.path else "query",
            "required": name in schema.get("required", ()),
            "description": value_schema.pop("description", ""),
            "schema": value_schema,
        }


def _response(description: str, model: type[Model]) -> Data:
    return {"description": description, "content": _content(model)}


def _content(model: type[Model]) -> Data:
    return {"application/json": {"schema": {"$ref": REFERENCE.format(model=model.__name__)}}}


def _schemas(models: list[tuple[type[Model], JsonSchemaMode]]) -> dict[str, Any]:
    _, schema = models_json_schema(models, ref_template=REFERENCE, schema_generator=_WithoutFieldTitles)
    return dict(schema["$defs"])
