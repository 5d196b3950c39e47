"""The HTTP API of the real hmi_web, in front of the real coordinator. The tests share one cell."""

import importlib
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import datetime, timedelta, timezone

import pytest
from http_requests import send
from live_probe import Probe
from prometheus_client.parser import text_string_to_metric_families

from hrc_scheduler.action import ExecuteTask

TASKS = [
    {"id": "load", "durations": {"human": 60}},
    {"id": "R1.place", "step": "place", "parts": ["R1"], "durations": {"human": 60}, "after": ["load"]},
    {"id": "R1.solder", "step": "solder", "parts": ["R1"], "durations": {"robot": 60}, "after": ["R1.place"]},
]
CELL = {
    "stations": [{"id": "ws1"}],
    "agents": [{"id": "w1", "kind": "human", "station": "ws1"}, {"id": "cobot", "kind": "robot"}],
    "people": [{"id": "ann", "name": "Ann Example"}],
    "objective": {"makespan": 1, "tardiness": 1},
    "products": [{"id": "p", "tasks": TASKS}, {"id": "q", "tasks": [{"id": "test", "durations": {"human": 60}}]}],
}
LAMP = "products:\n  - id: lamp\n    tasks:\n      - {id: lid, durations: {human: 3}}\n"
# Made-up ids would hardly ever get past "there is no such board".
FUZZING = """
[dictionaries]
boards.values = ["once", "s1", "s2", "l1", "o7-2", "o7-3"]
products.values = ["p", "q"]
[parameters]
"path.board_id" = {dictionary = "boards", probability = 0.7}
"body.product" = {dictionary = "products", probability = 0.8}
"path.worker_id" = "w1"
"query.wait_s" = 0
"""
NEEDS_PYTHON = "it is part of the dev extra from Python 3.11 on"


class Api:
    def __init__(self, probe, cell=CELL):
        self.probe = probe
        self.coordinator = probe.start(cell)
        self.address = probe.start_pages()
        self.wait_until_running()
        self("PUT /workers/w1/person", {"person": "ann"})

    def __call__(self, request, body=None, status=200, **headers):
        method, path = request.split()
        reply = send(method, f"{self.address}/api/v1{path}", body, **headers)
        assert reply.status == status, reply
        return reply.data

    def wait_until_running(self):
        def is_running():
            cell, boards = (send("GET", f"{self.address}/api/v1/{path}") for path in ("cell", "boards"))
            return cell.status == boards.status == 200 and cell.data["agents"] and not cell.data["halted"]

        self.probe.until(is_running)

    def metrics(self):
        families = text_string_to_metric_families(send("GET", f"{self.address}/metrics").data)
        return {(sample.name, *sample.labels.values()): sample.value for each in families for sample in each.samples}


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with ExitStack() as cleanup:
        yield Api(Probe(tmp_path_factory.mktemp("cell"), cleanup))


def generate_client(address, folder):
    pytest.importorskip("openapi_python_client", reason=NEEDS_PYTHON)
    (folder / "openapi.json").write_text(json.dumps(send("GET", f"{address}/api/v1/openapi.json").data))
    (folder / "no_formatting.json").write_text('{"post_hooks": []}')
    options = "--path openapi.json --config no_formatting.json --meta none --output-path generated --fail-on-warning"
    subprocess.run(
        [sys.executable, "-m", "openapi_python_client", "generate", *options.split()], cwd=folder, check=True
    )


@pytest.mark.filterwarnings("ignore::SyntaxWarning")  # The generated code has not been formatted.
def test_a_generated_client_orders_and_follows_a_board(api, tmp_path, monkeypatch):
    generate_client(api.address, tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    models, probe = importlib.import_module("generated.models"), api.probe
    client = importlib.import_module("generated").Client(api.address, httpx_args={"trust_env": False})

    def call(operation, *arguments, **more):
        return importlib.import_module(f"generated.api.{operation}").sync(*arguments, client=client, **more)

    board_id, due = "Ä 1/{x}", datetime.now(timezone(timedelta(hours=-7))).replace(microsecond=0) - timedelta(hours=2)
    cursor = call("events.read_events", limit=1).last_cursor
    ordered = call("boards.order_board", board_id, body=models.BoardRequest(product="p", due=due))
    assert (ordered.id, ordered.product, ordered.due, ordered.tasks_done) == (board_id, "p", due, 0)
    expected_end = probe.until(lambda: call("boards.get_board", board_id).expected_end)
    assert timedelta(seconds=60) < expected_end - datetime.now(timezone.utc) < timedelta(seconds=200)

    probe.do("load")
    probe.do("R1.place")
    probe.goal(1)
    probe.end_goal(ExecuteTask.Result.INTERRUPTED)
    (question,) = probe.until(lambda: call("cell.get_cell").questions)
    assert (question.board, question.task, question.agent) == (board_id, "R1.solder", "cobot")
    probe.until(lambda: api.metrics()["hrc_questions_open",] == 1)
    done = models.Reply(outcome=models.ReplyOutcome.DONE)
    assert call("cell.answer_question", question.id, body=done).questions == []
    assert call("cell.answer_question", question.id, body=done).status == 404

    board = call("boards.get_board", board_id)
    work = [(event.task, event.person or event.agent) for event in board.history if event.kind == "task_done"]
    assert (board.state, work) == ("done", [("load", "ann"), ("R1.place", "ann"), ("R1.solder", "cobot")])
    followed = []
    while (page := call("events.read_events", after=cursor, limit=3)).events:
        followed, cursor = followed + page.events, page.cursor
    told = [(event.kind, event.time) for event in followed if event.board == board_id and event.kind != "task_started"]
    assert told == [(event.kind, event.time) for event in board.history]
    (part,) = call("traces.get_trace", board_id).parts
    assert part.reference == "R1"

    probe.until(lambda: api.metrics()["hrc_boards_total", "done"] == 1)
    metrics = api.metrics()
    assert 7200 <= metrics["hrc_board_lateness_seconds_sum",] < 7200 + 600
    assert (metrics["hrc_tasks_total", "worker", "done"], metrics["hrc_tasks_total", "robot", "done"]) == (2, 1)
    assert metrics["hrc_idle_seconds_total", "robot", "earlier task"] > 0
    assert metrics["hrc_planner_seconds_count",] > 0 < metrics["hrc_dispatch_seconds_count",]
    assert not {"ann", "Ann Example", "w1", board_id} & {label for series in metrics for label in series}


def test_an_order_outlives_a_kill_and_is_never_built_twice(api):
    assert api("PUT /boards/once", {"product": "q"}, 201)["product"] == "q"
    api.probe.do("test")
    cursor = api("GET /events?limit=1")["last_cursor"]
    order = {"product": "q", "quantity": 250, "release": "2040-01-01T00:00:00Z"}
    assert api("PUT /orders/o7", order, 201)["queued"] == 250
    api.coordinator.process.kill()
    assert api("PUT /boards/unheard", {"product": "q"}, 503)["message"]
    api.coordinator.process.wait()
    api.coordinator.restart()
    api.wait_until_running()

    assert api("PUT /boards/once", {"product": "q"})["state"] == "done"
    assert api("PUT /boards/once", {"product": "p"}, 409)["place"] == "board_id"
    assert api("PUT /boards/other", {"product": "pp"}, 422)["place"] == "product"
    assert api("GET /boards/other", status=404)["place"] == "board_id"
    assert api("PUT /orders/o7", order | {"quantity": 251}, 409)["place"] == "quantity"
    api("PUT /boards/o7-1/scrap")
    assert api("PUT /orders/o7", order | {"quantity": 249}, 409)["place"] == "quantity"
    assert api("PUT /boards/o7-again", {"product": "p", "order": "o7"}, 409)["place"] == "order"
    api("PUT /boards/o7-again", {"product": "q", "order": "o7", "hold": True}, 201)
    progress = api("PUT /orders/o7", order)
    assert (progress["quantity"], progress["queued"], progress["scrapped"], progress["ended"]) == (251, 249, 1, False)

    ids = [f"o7-{number}" for number in (*range(1, 251), "again")]
    first = api("GET /boards?order=o7&limit=200")
    last = api(f"GET /boards?order=o7&limit=200&after={first['next_after']}")
    assert ([board["id"] for board in first["boards"] + last["boards"]], last["next_after"]) == (ids, None)
    beyond_cell_state = api("GET /boards/o7-250")
    assert beyond_cell_state["history"][0]["kind"] == "board_ordered"
    assert beyond_cell_state["expected_end"] == "2040-01-01T04:09:00Z"  # After 249 boards of a minute each.
    for _ in range(2):  # 500 at most come at once.
        page = api(f"GET /events?after={cursor}&limit=500")
        assert page["gap"] == "no_gap"
        ids = [board for board in ids if ("board_ordered", board) not in map(kind_and_board, page["events"])]
        cursor = page["cursor"]
    assert ids == []


def kind_and_board(event):
    return event["kind"], event.get("board")


def test_a_board_is_steered_reworked_and_scrapped(api):
    api("PUT /cell/pause")
    api("PUT /boards/s1", {"product": "q", "serial": "SN 1"}, 201)
    assert api("PUT /boards/s0", {"product": "q", "serial": "SN 1"}, 409)["place"] == "serial"
    assert api("GET /cell")["paused"]
    assert api("PUT /boards/s1/hold", {"reason": "no lids"})["state"] == "on_hold"
    assert api("PUT /boards/s1/rush")["rush"]
    dated = api("PUT /boards/s1/dates", {"due": "2040-01-01T01:00:00+01:00"})
    assert (dated["state"], dated["rush"], dated["due"]) == ("on_hold", True, "2040-01-01T00:00:00Z")
    assert api("PUT /boards/s1", {"product": "q"}) == dated | {"late_s": pytest.approx(dated["late_s"], abs=120)}
    assert api("PUT /boards/s1/reworks/early", {"task": "test"}, 409)
    assert not api("DELETE /boards/s1/rush")["rush"]
    assert api("DELETE /boards/s1/hold")["state"] == "queued"
    assert (api("GET /traces/SN%201")["board"], api("GET /boards/SN%201", status=404)["place"]) == ("s1", "board_id")
    assert api("PUT /boards/s1/scrap", {"reason": "cracked"})["state"] == api("PUT /boards/s1/scrap")["state"]
    assert api("PUT /boards/s1/hold", status=409)
    reasons = [event["detail"] for event in api("GET /boards/s1")["history"] if "detail" in event]
    assert reasons == ["no lids", "cracked"]

    assert api("PUT /boards/s2", {"product": "q", "due": "0001-01-01T00:00:00Z"}, 201)["due"] is None
    assert not api("DELETE /cell/pause")["paused"]
    api.probe.do("test")
    assert api("PUT /boards/s2/reworks/r1", {"task": "tset"}, 422)["place"] == "task"
    for _ in range(2):
        assert api("PUT /boards/s2/reworks/r1", {"task": "test"})["tasks_done"] == 0
    assert [event["kind"] for event in api("GET /boards/s2")["history"]].count("board_reworked") == 1


def test_a_waiting_reader_gets_the_next_event(api):
    api("PUT /cell/pause")
    cursor = api("GET /events?limit=1&after=")["last_cursor"]
    with ThreadPoolExecutor(1) as pool:
        waiting = pool.submit(api, f"GET /events?after={cursor}&wait_s=60")
        api("GET /boards")
        api("DELETE /cell/pause")
        assert waiting.result(timeout=50)["events"]
    assert api("GET /events?after=nonsense", status=422)["place"] == "after"


def test_a_product_is_uploaded_once(api):
    uploaded = api("PUT /products/lamp", LAMP.encode(), 201, Content_Type="application/yaml")
    assert (uploaded["tasks"], api("PUT /products/lamp", LAMP.encode("utf-16"))) == (["lid"], uploaded)
    assert uploaded in api("GET /products")["products"]
    assert api("PUT /boards/l1", {"product": "lamp", "hold": True}, 201)["revision"] == uploaded["revision"]
    assert api("PUT /products/lamp", LAMP.replace("3", "4").encode(), 409)["place"] == "product_id"
    assert "time-unit" in api("PUT /products/lamp", f"time_unit_s: 0.1\n{LAMP}".encode(), 422)["message"]
    unbuildable = api("PUT /products/l2", LAMP.replace("lamp", "l2").replace("human", "w9").encode(), 422)
    assert "w9" in unbuildable["message"]
    refused = api.probe.call("load_products", text=f"include: [{api.probe.folder / 'cell.json'}]")
    assert (refused.success, "in full" in refused.message) == (False, True)


def test_people_come_and_go(api):
    api("PUT /people/bo", {"name": "Bo", "skills": ["solder"], "badge": "4711"})
    crew = api("PUT /workers/w1/person", {"badge": "4711"})
    assert {person["id"]: person["worker"] for person in crew["people"]} == {"ann": "", "bo": "w1"}
    assert "4711" not in json.dumps(crew)
    assert api("PUT /workers/w1/person", {"person": "nobody"}, 404)
    assert [person["worker"] for person in api("DELETE /workers/w1/person")["people"]] == ["", ""]
    assert [person["id"] for person in api("DELETE /people/bo")["people"]] == ["ann"]


def test_a_supervisor_orders_overtime_withdraws_a_task_and_moves_a_board(tmp_path):
    now = datetime.now(timezone.utc)
    holidays = f"{now.date() - timedelta(days=1)} to {now.date() + timedelta(days=2)}"
    closed_cell = CELL | {
        "stations": [{"id": "ws1"}, {"id": "ws2"}],
        "agents": [*CELL["agents"], {"id": "w2", "kind": "human", "station": "ws2"}],
        "calendar": {"time_zone": "UTC", "shifts": [{"from": "06:00", "to": "14:00"}], "days_off": [holidays]},
    }
    with ExitStack() as cleanup:
        probe = Probe(tmp_path, cleanup)
        api = Api(probe, closed_cell)
        api("PUT /boards/b", {"product": "q", "station": "ws1"}, 201)
        assert not probe.screen.dispatch_id
        api("PUT /cell/overtime", {"end": (now + timedelta(hours=1)).isoformat()})
        shown = probe.until(lambda: probe.screen.dispatch_id)
        api(f"DELETE /dispatches/{shown}")
        probe.until(lambda: probe.screen.dispatch_id != shown)
        assert api("PUT /boards/b/station", {"station": "ws2"})["station"] == "ws2"


def test_generated_requests_get_only_the_described_answers_and_leave_the_cell_running(api, tmp_path):
    pytest.importorskip("schemathesis", reason=NEEDS_PYTHON)
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    options = f"--seed 1 --max-examples 6 --phases fuzzing --generation-database none --checks {checks}"
    (tmp_path / "schemathesis.toml").write_text(FUZZING)
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{api.address}/api/v1/openapi.json", *options.split()]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    assert not any(series[-1] == "500" for series in api.metrics())
    assert (api("GET /cell")["halted"], api.coordinator.process.poll()) == ("", None)
    assert not [line for line in api.coordinator.lines if "Traceback" in line]
