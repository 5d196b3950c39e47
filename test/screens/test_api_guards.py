"""What the API refuses before the coordinator hears of it."""

import asyncio
import gzip
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from http_requests import send
from screens_stage import eventually

from hrc_scheduler.hmi.api import coordinator
from hrc_scheduler.hmi.link import NoAnswerError, RefusedError
from hrc_scheduler.hmi.tokens import load_tokens

ORDER = {"product": "psu"}
PRODUCT = "products: [{id: lamp, tasks: [{id: a, durations: {human: 1}}]}]\n"


def operations(stage, **headers):
    paths = send("GET", f"{stage.url}/api/v1/openapi.json", **headers).data["paths"]
    return [(method.upper(), path) for path, methods in paths.items() for method in methods]


def test_the_manual_lists_every_operation(stage):
    manual = (Path(__file__).parents[2] / "docs" / "http-api.md").read_text()
    listed = re.findall(r"`(GET|PUT|DELETE) (/[^`? ]+)`", manual)
    assert {(method, re.sub(r"{\w+}", "ID", path)) for method, path in operations(stage)} == {
        (method, "/api/v1" + re.sub(r"<\w+>", "ID", path)) for method, path in listed
    }


def test_the_read_only_token_reads_and_changes_nothing(make_stage, tmp_path):
    stage = make_stage(token_file=str(tmp_path / "token"))
    stage.failure = RefusedError("it has come through", "conflict")
    tokens = load_tokens(tmp_path / "token")
    reader, worker = (f"Bearer {token}" for token in (tokens.read_only, tokens.of_worker("w1")))
    for method, path in [*operations(stage, Authorization=reader), ("GET", "/metrics")]:
        url = stage.url + re.sub(r"{\w+}", "w1", path)
        assert send(method, url, Accept="text/html").data["status"] == 401
        assert send(method, url, Authorization=worker).status == 401
        if method != "GET":
            assert send(method, url, Authorization=reader).data["status"] == 403
            assert send(method, f"{url}?token={tokens.read_only}").status == 401
    assert send("GET", f"{stage.url}/metrics", Authorization=reader).status == 200
    board = f"{stage.url}/api/v1/boards/b1"
    assert send("GET", board, Authorization=reader).data["message"] == "it has come through"
    assert send("PUT", board, ORDER, Authorization=f"bearer {tokens.supervisor}").status == 409


BAD_REQUESTS = [
    ("PUT /boards/b1", ORDER, {"Host": "other.example"}, 403, "", "allowed_hosts"),
    ("PUT /boards/b1", ORDER, {"Origin": "http://other.example"}, 403, "", "other sites"),
    ("PUT /boards/b1", ORDER, {"Content_Type": "text/plain"}, 415, "Content-Type", "application/json"),
    ("PUT /boards/b1", b" " * 20_000, {}, 413, "", "16 KiB"),
    ("PUT /boards/b1", [b" " * 10_000] * 2, {}, 413, "", "16 KiB"),
    ("PUT /boards/b1", gzip.compress(b" " * 10**6), {"Content_Encoding": "gzip"}, 413, "", "16 KiB"),
    ("PUT /boards/b1", b"no gzip", {"Content_Encoding": "gzip"}, 400, "", "Content-Encoding"),
    ("PUT /boards/b1", b'{"product": "psu",}', {}, 400, "line 1, column 19", "stray commas"),
    ("PUT /boards/b1", b"[" * 5000, {}, 400, "", "nested deeper"),
    ("PUT /boards/b1", b"[]", {}, 400, "", "a JSON object"),
    ("PUT /boards/b1", b'{"product": "\xff"}', {}, 400, "", "not UTF-8"),
    ("PUT /boards/b1", {"product": "\ud800"}, {}, 400, "product", "control character"),
    ("PUT /boards/b1", None, {}, 400, "product", "missing"),
    ("PUT /boards/b1", {"prodcut": "psu"}, {}, 400, "prodcut", "did you mean 'product'"),
    ("PUT /boards/b1", ORDER | {"due": "2030-05-17T14:30:00"}, {}, 400, "due", "offset"),
    ("PUT /boards/b1", ORDER | {"due": 1900000000}, {}, 400, "due", "offset"),
    ("PUT /boards/b1", ORDER | {"due": "2030-02-30T14:30:00Z"}, {}, 400, "due", "day"),
    ("PUT /boards/a%00b", ORDER, {}, 400, "board_id", "control character"),
    ("PUT /boards/a%0Ab", ORDER, {}, 400, "board_id", "control character"),
    ("PUT /boards/b1/rush", {"rush": False}, {}, 400, "", "no body"),
    ("PUT /orders/o1", ORDER | {"quantity": 1001}, {}, 400, "quantity", "1,000 or less"),
    ("PUT /orders/o1", ORDER | {"quantity": True}, {}, 400, "quantity", "a number"),
    ("PUT /orders/o1", ORDER | {"quantity": 2, "serials": ["s"]}, {}, 400, "serials", "one for each"),
    ("PUT /products/lamp", f"{PRODUCT}include: [{__file__}]".encode(), {}, 400, "line 2, include", "in full"),
    ("PUT /products/lamp", f"{PRODUCT}Include: x.yaml".encode(), {}, 400, "line 2, include", "in full"),
    ("PUT /products/lamb", PRODUCT.encode(), {}, 400, "product_id", "did you mean 'lamp'"),
    ("PUT /products/lamp", None, {"Content_Length": "3000000"}, 413, "", "2048 KiB"),
    ("GET /boards?limit=0", None, {}, 400, "limit", "1 or more"),
    ("GET /boards?stat=done", None, {}, 400, "stat", "did you mean 'state'"),
    ("GET /nothing", None, {}, 404, "", "openapi.json"),
    ("POST /boards/b1", ORDER, {}, 405, "", "Allow"),
]


def test_a_bad_request_is_told_its_place_and_the_remedy(stage):
    for request, body, headers, status, place, words in BAD_REQUESTS:
        method, path = request.split()
        reply = send(method, f"{stage.url}/api/v1{path}", body, **headers)
        assert (reply.status, reply.data["status"], reply.data["place"]) == (status, status, place), (request, reply)
        assert words in reply.data["message"]
    assert stage.calls == []


@pytest.mark.parametrize("failure", [NoAnswerError("away"), RefusedError("the disk is full", "unavailable")])
def test_without_the_coordinator_or_its_journal_a_client_is_told_to_try_again(stage, failure):
    stage.failure = failure
    reply = send("PUT", f"{stage.url}/api/v1/boards/b1", ORDER)
    assert (reply.status, reply.headers["Retry-After"], reply.data["message"]) == (503, "1", str(failure))
    metrics = send("GET", f"{stage.url}/metrics").data
    assert "hrc_coordinator_up 0" in metrics
    assert 'hrc_api_requests_total{operation="order_board",status="503"} 1' in metrics


@pytest.mark.parametrize(("method", "body"), [("GET", None), ("PUT", ORDER)])
def test_the_coordinator_gets_one_call_at_a_time_and_a_flood_is_turned_away(make_stage, monkeypatch, method, body):
    monkeypatch.setattr(coordinator, "MAX_WAITING_CALLS", 3)
    stage, answer = make_stage(), asyncio.Event()

    async def slow_call(service, request):
        stage.calls.append(service)
        await answer.wait()
        raise RefusedError("no such board", "not_found")

    stage.call = slow_call
    with ThreadPoolExecutor(5) as pool:
        replies = [pool.submit(send, method, f"{stage.url}/api/v1/boards/b1", body) for _ in range(5)]
        eventually(lambda: sum(reply.done() for reply in replies) == 2)
        assert len(stage.calls) == 1
        stage.on_loop(answer.set)
    assert sorted(reply.result().status for reply in replies) == [404, 404, 404, 429, 429]
