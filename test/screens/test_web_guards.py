"""What the server refuses."""

import asyncio

import aiohttp
import pytest
from screens_stage import eventually, instruction

from hrc_scheduler.hmi import stream
from hrc_scheduler.hmi.link import NoAnswerError
from hrc_scheduler.hmi.tokens import cookie_name, load_tokens
from hrc_scheduler.model.errors import InputError

DONE = {"event": "done", "dispatch_id": "d1"}


def first_update(stage, path, **headers):
    """What a WebSocket says first, or the status that turned it away."""

    async def connect():
        async with aiohttp.ClientSession(headers=headers) as session, session.ws_connect(stage.url + path) as socket:
            return await socket.receive_json()

    try:
        return asyncio.run(connect())
    except aiohttp.WSServerHandshakeError as refusal:
        return refusal.status


@pytest.fixture
def locked(make_stage, tmp_path):
    stage = make_stage(token_file=str(tmp_path / "token"))
    stage.tokens = load_tokens(tmp_path / "token")
    stage.show(instruction("d1"))
    return stage


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "cell.example"])
def test_only_loopback_goes_without_a_token(make_stage, host):
    with pytest.raises(InputError, match="set token_file"):
        make_stage(host=host)


def test_a_port_in_use_is_named(stage, make_stage):
    with pytest.raises(InputError, match=f"port: {stage.port} is in use"):
        make_stage(port=stage.port)


def test_host_names(make_stage):
    stage = make_stage(allowed_hosts=["Cell-1.Example", ""])
    for host in ("localhost:1", "127.0.0.1", "[::1]:80", "cell-1.example:8080"):
        assert stage.request("/", Host=host).status == 200
    for host in ("other.example", "localhost.other.example", "other.example@localhost", "127.0.0.9", ""):
        assert stage.request("/", Host=host).status == 403
    assert first_update(stage, "/live", Host="other.example") == 403


def test_other_sites_may_link_and_nothing_more(stage):
    for origin in ("http://other.example", "null", "http://127.0.0.1:1"):
        assert stage.request("/call/pause", {}, Origin=origin).status == 403
        assert first_update(stage, "/worker/w1/live", Origin=origin) == 403
    assert stage.request("/call/pause", {}, Sec_Fetch_Site="cross-site", Sec_Fetch_Dest="document").status == 403
    assert stage.request("/", Sec_Fetch_Site="same-site", Sec_Fetch_Dest="iframe").status == 403
    assert stage.request("/call/pause", {}, Content_Type="text/plain").status == 415
    assert (stage.calls, stage.beats) == ([], [])
    linked = stage.request("/", Sec_Fetch_Site="cross-site", Sec_Fetch_Dest="document")
    assert linked.status == 200
    assert "frame-ancestors 'none'" in linked.headers["Content-Security-Policy"]
    assert stage.request("/call/pause", {}, Origin=stage.url).status == 204


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        (" " * 20_000, 413, "size"),
        ([b" " * 10_000] * 2, 413, "size"),  # In chunks, with no length stated.
        ("{", 400, "Invalid JSON"),
        ("[" * 5000, 400, "Invalid JSON"),
        (b"\xff", 400, "Invalid JSON"),
        ({"command": "melt", "board_id": "b1"}, 400, "command"),
        ({"command": "add", "board_id": ""}, 400, "board_id"),
        ({"command": "add", "board_id": "a\0b"}, 400, "board_id"),
        ({"command": "add", "board_id": "\ud800"}, 400, "Invalid JSON"),
        ({"command": "add", "board_id": "b1", "due_in_s": float("nan")}, 400, "due_in_s"),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_bad_bodies(stage, body, status, words):
    response = stage.request("/call/command_board", body)
    assert (response.status, stage.calls) == (status, [])
    assert words in response.text


def test_an_unknown_worker_and_an_absent_coordinator_are_explained(stage):
    response = stage.request("/worker/w9")
    assert (response.status, response.text) == (404, "This cell has no such worker. Its workers are: w1, Zoë.")
    stage.failure = NoAnswerError("Nobody there.")
    response = stage.request("/call/replan", {})
    assert (response.status, response.text) == (503, "Nobody there.")


def test_a_page_that_stops_answering_stops_the_heartbeat(stage, monkeypatch):
    monkeypatch.setattr(stream, "PAGE_SILENCE_S", 0.2)

    async def listen_without_answering():
        async with aiohttp.ClientSession() as session, session.ws_connect(f"{stage.url}/worker/w1/live") as socket:
            return [message async for message in socket]

    assert asyncio.run(asyncio.wait_for(listen_without_answering(), 10))
    assert stage.beats.pop() == ("ws1", "ready", "")
    stage.beats.clear()
    stage.on_loop(stage.cell.sessions["w1"].repeat)
    assert stage.beats == []


def test_nothing_but_static_files_opens_without_a_token(locked):
    for headers in ({}, {"Authorization": "Bearer wrong"}, {"Authorization": "Bearer é"}):
        assert {locked.request(path, **headers).status for path in ("/", "/worker/w1", "/worker/w9?token=")} == {401}
        assert locked.request("/worker/w1/report", DONE, **headers).status == 401
        assert locked.request("/call/pause", {}, **headers).status == 401
    assert [first_update(locked, path) for path in ("/live", "/worker/w1/live")] == [401, 401]
    assert locked.request("/static/base.css").status == 200
    assert (locked.calls, locked.reports, locked.beats) == ([], [], [])


def test_a_workers_token_is_for_that_worker_alone(locked):
    links = first_update(locked, "/live", Authorization=f"Bearer {locked.tokens.supervisor}")["links"]
    signed_in = locked.request(f"{links[0]['path']}&pedal=b")
    assert signed_in.headers["Location"] == "/worker/w1?pedal=b"
    assert "HttpOnly" in signed_in.headers["Set-Cookie"]
    cookie = {"Cookie": signed_in.headers["Set-Cookie"].partition(";")[0]}
    for proof in (cookie, {"Authorization": f"Bearer {locked.tokens.of_worker('w1')}"}):
        assert locked.request("/", **proof).status == 401
        assert first_update(locked, "/live", **proof) == 401
        for service in ("pause", "resume", "replan", "command_board", "resolve_dispatch"):
            assert locked.request(f"/call/{service}?worker=w1", {}, **proof).status == 401
        assert locked.request("/worker/Zo%C3%AB/station", {"state": "fault"}, **proof).status == 401
        assert locked.request("/worker/w1/report", DONE, **proof).status == 204
    assert locked.calls == []
    assert eventually(lambda: locked.reports)[0][0] == "w1"


def test_the_read_only_token_opens_no_page_and_no_socket(locked, tmp_path):
    path = tmp_path / "token.read-only"
    assert path.stat().st_mode & 0o077 == 0
    token = path.read_text().strip()
    for proof in ({"Authorization": f"Bearer {token}"}, {"Cookie": f"{cookie_name(token)}={token}"}):
        statuses = [first_update(locked, socket, **proof) for socket in ("/live", "/worker/w1/live")]
        statuses += [locked.request(page, **proof).status for page in ("/", "/worker/w1", f"/?token={token}")]
        for route, body in (("/call/pause", {}), ("/worker/w1/report", DONE), ("/worker/w1/station", {})):
            statuses.append(locked.request(route, body, **proof).status)
        assert set(statuses) <= {401, 403}
    assert (locked.calls, locked.reports, locked.beats) == ([], [], [])


def test_the_token_file_is_private_and_lasts(tmp_path):
    path = tmp_path / "token"
    assert load_tokens(path).supervisor == load_tokens(path).supervisor == path.read_text().strip()
    assert path.stat().st_mode & 0o077 == 0


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
def test_a_token_file_from_any_editor(tmp_path, encoding):
    (tmp_path / "token").write_bytes("a-token-of-my-own-1\r\n".encode(encoding))
    assert load_tokens(tmp_path / "token").supervisor == "a-token-of-my-own-1"


@pytest.mark.parametrize("content", ["", "short", "two tokens-that-are-long-enough"])
def test_a_weak_token_is_refused_and_left_alone(tmp_path, content):
    (tmp_path / "token").write_text(content)
    with pytest.raises(InputError, match="delete the file to get a new one"):
        load_tokens(tmp_path / "token")
    assert (tmp_path / "token").read_text() == content
