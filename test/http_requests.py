"""Requests as urllib sends them when it is told nothing."""

import json
from typing import Any, NamedTuple
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener


class Reply(NamedTuple):
    status: int
    data: Any
    """Parsed, if it is JSON."""
    headers: Any


def send(method, url, body=None, **headers):
    content = json.dumps(body).encode() if isinstance(body, dict) else body
    request = Request(url, content, {name.replace("_", "-"): value for name, value in headers.items()}, method=method)
    try:
        response = build_opener(ProxyHandler({})).open(request, timeout=120)
    except HTTPError as error:
        response = error
    with response:
        text = response.read().decode()
    is_json = response.headers.get_content_type() == "application/json"
    return Reply(response.status, json.loads(text) if is_json else text, response.headers)
