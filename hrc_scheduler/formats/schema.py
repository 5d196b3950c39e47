"""The JSON Schema of problem files, for editors. `python -m hrc_scheduler.formats.schema` writes it anew."""

from typing import Any

from hrc_scheduler.formats.includes import ProblemFile
from hrc_scheduler.formats.writing import write_document
from hrc_scheduler.model.base import MAX_ID_LENGTH
from hrc_scheduler.resources import config_path

SCHEMA_FILE = "problem.schema.json"

_ID = {"type": ["string", "number"], "minLength": 1, "maxLength": MAX_ID_LENGTH}


def problem_schema() -> dict[str, Any]:
    """No top-level key is required, since a file may hold only a part of a problem."""
    schema = _for_editors(ProblemFile.model_json_schema())
    del schema["required"]
    schema["properties"]["$schema"] = {"type": "string"}
    schema["$defs"]["Link"] = {"anyOf": [_ID, schema["$defs"]["Link"]]}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "hrc_scheduler problem", **schema}


def _for_editors(node: Any) -> Any:
    """Without the titles that only repeat a key, and with ids such as 007, which an editor takes for numbers."""
    if isinstance(node, list):
        return [_for_editors(item) for item in node]
    if not isinstance(node, dict):
        return node
    tidy = {key: _for_editors(value) for key, value in node.items() if key != "title"}
    return tidy | _ID if tidy.get("maxLength") == MAX_ID_LENGTH and "type" in tidy else tidy


if __name__ == "__main__":
    write_document(config_path(SCHEMA_FILE), problem_schema())
